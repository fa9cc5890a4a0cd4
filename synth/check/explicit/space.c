// Builds the tables of a space, and lists successors.
#include "synth/check/explicit/space.h"

#include "synth/model/state.h"

#include <math.h>

// Formulas are evaluated along the low half, so it should not be tiny.
enum { LEAST_LOW_SIZE = 64 };

static void fill_half(const Problem *problem, size_t first, size_t end, const uint32_t *factors,
                      size_t columns, uint32_t *rows) {
    size_t filled = 1;
    for (size_t v = first; v < end; v++) {
        size_t count = filled * problem->variables[v].size;
        for (size_t row = filled; row < count; row++)
            for (size_t column = 0; column < columns; column++)
                rows[row * columns + column] =
                    rows[(row - filled) * columns + column] + factors[v * columns + column];
        filled = count;
    }
}

bool space_share(const Space *self, Work *work, const uint32_t *factors, size_t columns, Shares *shares) {
    shares->low = TAKE(work, uint32_t, self->low_size * columns);
    shares->high = TAKE(work, uint32_t, self->high_size * columns);
    if (!shares->low || !shares->high)
        return false;
    const Problem *problem = self->problem;
    fill_half(problem, 0, self->low_variables, factors, columns, shares->low);
    fill_half(problem, self->low_variables, problem->variable_count, factors, columns, shares->high);
    return true;
}

static bool share_views(Space *self, Work *work) {
    const Problem *problem = self->problem;
    size_t columns = problem->process_count;
    uint32_t *factors = TAKE(work, uint32_t, problem->variable_count * columns);
    if (!factors)
        return false;
    for (size_t p = 0; p < columns; p++) {
        const Process *process = &problem->processes[p];
        uint32_t factor = 1;
        for (size_t i = 0; i < process->read_count; i++) {
            factors[process->reads[i] * columns + p] = factor;
            factor *= problem->variables[process->reads[i]].size;
        }
    }
    bool is_done = space_share(self, work, factors, columns, &self->views);
    work_return(work, factors);
    return is_done;
}

static uint32_t local_share(const Space *self, const Process *process, const Digit *state) {
    uint32_t share = 0;
    for (size_t i = 0; i < process->write_count; i++)
        share += state[process->writes[i]] * self->weights[process->writes[i]];
    return share;
}

static bool fill_shifts(Space *self, Work *work, size_t p, Digit *state) {
    const Problem *problem = self->problem;
    const MoveTable *table = self->protocol->tables[p];
    self->shifts[p] =
        TAKE(work, uint32_t, self->has_choices ? table->first[table->view_count] : table->view_count);
    for (uint32_t view = 0; view < table->view_count && work_spend(work, 1); view++) {
        Moves moves = table_moves(table, view);
        if (moves.count == 0)
            continue;
        state_set_view(problem, p, view, state);
        uint32_t before = local_share(self, &problem->processes[p], state);
        for (uint32_t i = 0; i < moves.count; i++) {
            state_set_local(problem, p, moves.targets[i], state);
            self->shifts[p][self->has_choices ? table->first[view] + i : view] =
                local_share(self, &problem->processes[p], state) - before;
        }
    }
    return !work->has_failed;
}

static void count_steps(Space *self) {
    Timing timing = self->problem->timing;
    double steps = 1;
    for (size_t p = 0; p < self->problem->process_count; p++) {
        const MoveTable *table = self->protocol->tables[p];
        uint32_t most = 0;
        for (uint32_t view = 0; view < table->view_count; view++)
            if (table_moves(table, view).count > most)
                most = table_moves(table, view).count;
        self->has_choices |= most > 1;
        if (most)
            steps = timing == TIMING_ASYNCHRONOUS ? steps + most
                                                  : steps * (most + (timing == TIMING_DISTRIBUTED));
    }
    self->most_steps = (size_t)steps + 1;
}

bool space_build(Space *self, Work *work) {
    const Problem *problem = work->problem;
    *self = (Space){.problem = problem, .protocol = work->protocol, .size = 1, .low_size = 1};
    self->weights = NEW(uint32_t, problem->variable_count);
    self->shifts = NEW(uint32_t *, problem->process_count);
    double wanted = fmax(sqrt(problem_state_count(problem)) / 2, LEAST_LOW_SIZE);
    for (size_t v = 0; v < problem->variable_count; v++) {
        self->weights[v] = self->size;
        self->size *= problem->variables[v].size;
        if (self->low_size < wanted) {
            self->low_size = self->size;
            self->low_variables = v + 1;
        }
    }
    self->high_size = self->size / self->low_size;
    self->reciprocal = UINT64_MAX / self->low_size + 1;
    count_steps(self);
    Digit *state = state_new(problem);
    bool is_built = share_views(self, work);
    for (size_t p = 0; p < problem->process_count && is_built; p++)
        is_built = fill_shifts(self, work, p, state);
    free(state);
    return is_built;
}

void space_release(Space *self, Work *work) {
    for (size_t p = 0; self->shifts && p < self->problem->process_count; p++)
        work_return(work, self->shifts[p]);
    free(self->shifts);
    free(self->weights);
    work_return(work, self->views.low);
    work_return(work, self->views.high);
    work_return(work, self->rotations.low);
    work_return(work, self->rotations.high);
}

void space_decode(const Space *self, uint32_t state, Digit *digits) {
    for (size_t v = 0; v < self->problem->variable_count; v++) {
        digits[v] = state % self->problem->variables[v].size;
        state /= self->problem->variables[v].size;
    }
}

// The `targets` of the result are shifts.
static Moves shifts_of(const Space *self, size_t process, uint32_t state) {
    uint32_t view = space_view(self, process, state);
    if (!self->has_choices)
        return (Moves){&self->shifts[process][view], self->shifts[process][view] != 0};
    const MoveTable *table = self->protocol->tables[process];
    return (Moves){self->shifts[process] + table->first[view], table_moves(table, view).count};
}

static size_t add_alone(const Space *self, size_t process, uint32_t state, uint32_t *successors) {
    Moves shifts = shifts_of(self, process, state);
    for (uint32_t i = 0; i < shifts.count; i++)
        successors[i] = state + shifts.targets[i];
    return shifts.count;
}

// Lets one more process take part in the `count` steps so far, which stay first if it may also stand still.
static size_t add_together(const Space *self, Moves shifts, uint32_t *successors, size_t count) {
    bool must_move = self->problem->timing == TIMING_SYNCHRONOUS && shifts.count > 0;
    size_t end = count;
    for (uint32_t i = must_move; i < shifts.count; i++)
        for (size_t j = 0; j < count; j++)
            successors[end++] = successors[j] + shifts.targets[i];
    for (size_t j = 0; must_move && j < count; j++)
        successors[j] += shifts.targets[0];
    return end;
}

size_t space_successors_by(const Space *self, size_t mover, uint32_t state, uint32_t *successors) {
    size_t count = add_alone(self, mover, state, successors);
    if (self->problem->timing != TIMING_ASYNCHRONOUS)
        for (size_t p = 0; count && p < self->problem->process_count; p++)
            if (p != mover)
                count = add_together(self, shifts_of(self, p, state), successors, count);
    return count;
}

// The hot loop: no branch depends on the state.
static size_t single_successors(const Space *self, uint32_t state, uint32_t *restrict successors) {
    size_t columns = self->problem->process_count, high = space_high_half(self, state), count = 0;
    const uint32_t *low_row = self->views.low + (state - high * self->low_size) * columns;
    const uint32_t *high_row = self->views.high + high * columns;
    for (size_t p = 0; p < columns; p++) {
        uint32_t shift = self->shifts[p][low_row[p] + high_row[p]];
        successors[count] = state + shift;
        count += shift != 0;
    }
    return count;
}

size_t space_successors(const Space *self, uint32_t state, uint32_t *successors) {
    size_t count = 0, processes = self->problem->process_count;
    if (self->problem->timing == TIMING_ASYNCHRONOUS) {
        if (!self->has_choices)
            return single_successors(self, state, successors);
        for (size_t p = 0; p < processes; p++)
            count += add_alone(self, p, state, successors + count);
        return count;
    }
    successors[count++] = state;
    for (size_t p = 0; p < processes; p++)
        count = add_together(self, shifts_of(self, p, state), successors, count);
    if (successors[0] == state) // nobody moved
        successors[0] = successors[--count];
    return count;
}

void space_chances(const Space *self, uint32_t state, double *chances) {
    Timing timing = self->problem->timing;
    size_t count = timing != TIMING_ASYNCHRONOUS;
    chances[0] = 1;
    for (size_t p = 0; p < self->problem->process_count; p++) {
        uint32_t moves = shifts_of(self, p, state).count;
        size_t before = count;
        for (uint32_t i = timing == TIMING_SYNCHRONOUS; i < moves; i++)
            if (timing == TIMING_ASYNCHRONOUS)
                chances[count++] = 1.0 / moves;
            else
                for (size_t j = 0; j < before; j++)
                    chances[count++] = timing == TIMING_SYNCHRONOUS ? 1 : chances[j] / moves;
    }
    if (timing == TIMING_DISTRIBUTED)
        chances[0] = chances[--count];
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += chances[i];
    for (size_t i = 0; i < count; i++)
        chances[i] /= total;
}
