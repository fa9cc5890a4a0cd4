// λ(s) as the longest path into LS, by depth-first search with one byte for each state.
//
// Threads search at once and share only finished values, which are the same whoever computes them. So no
// state is marked as being on a stack: a search that enters a cycle goes round it, until Brent's test
// notices.
#include "synth/check/explicit/tables.h"
#include "synth/check/explicit/team.h"

enum { STATES_IN_A_PIECE = 1 << 14, EFFORT_BETWEEN_LOOKS = 1 << 18, MOST_STATES_IN_FINE_STEPS = 1 << 18 };

// The successors of a frame lie from `first` up to the next frame's.
typedef struct {
    uint32_t state, greatest;
    size_t first, next;
} Frame;

typedef struct {
    Tables *tables;
    size_t stack_bytes; // for each thread
    atomic_bool has_overflowed, is_too_deep;
} Task;

typedef struct {
    Task *task;
    Tables *tables;
    Member *member;
    VECTOR(Frame) frames;
    VECTOR(uint32_t) successors;
    double *chances;
    size_t effort;
} Search;

static void set_cell(Search *self, uint32_t state, uint32_t cell) {
    if (self->tables->wide_cells)
        __atomic_store_n(&self->tables->wide_cells[state], cell, __ATOMIC_RELEASE);
    else if (cell <= UINT8_MAX)
        __atomic_store_n(&self->tables->narrow_cells[state], (uint8_t)cell, __ATOMIC_RELEASE);
    else
        self->task->has_overflowed = self->member->team->is_stopped = true;
}

static bool make_room(Search *self) {
    size_t needed = self->successors.count + self->tables->space.most_steps;
    if (self->frames.count < self->frames.capacity && needed <= self->successors.capacity)
        return true;
    if (2 * (self->frames.count * sizeof(Frame) + needed * sizeof(uint32_t)) > self->task->stack_bytes) {
        self->task->is_too_deep = self->member->team->is_stopped = true;
        return false;
    }
    self->frames.items =
        memory_grow(self->frames.items, &self->frames.capacity, self->frames.count + 1, sizeof(Frame));
    self->successors.items =
        memory_grow(self->successors.items, &self->successors.capacity, needed, sizeof(uint32_t));
    return true;
}

static bool push(Search *self, uint32_t state) {
    if (!make_room(self))
        return false;
    const Space *space = &self->tables->space;
    size_t first = self->successors.count;
    uint32_t *successors = self->successors.items + first;
    size_t count = space_successors(space, state, successors);
    for (size_t i = 0; space->rotations.low && i < count; i++)
        successors[i] = space_least_rotation(space, successors[i]);
    self->successors.count += count;
    self->frames.items[self->frames.count++] = (Frame){state, CELL_UNSET, first, first};
    self->effort += count + 1;
    if (self->effort < EFFORT_BETWEEN_LOOKS)
        return true;
    self->effort = 0;
    return member_continues(self->member);
}

static void set_steps(Search *self, const Frame *frame) {
    Tables *tables = self->tables;
    const uint32_t *successors = self->successors.items + frame->first;
    size_t count = self->successors.count - frame->first;
    double sum = 0;
    if (self->chances) {
        space_chances(&tables->space, frame->state, self->chances);
        for (size_t i = 0; i < count; i++)
            sum += self->chances[i] * tables_steps(tables, successors[i]);
    } else {
        for (size_t i = 0; i < count; i++)
            sum += tables_steps(tables, successors[i]);
        sum /= (double)count;
    }
    double fine = 1 + sum;
    float coarse = (float)fine;
    if (tables->fine_steps)
        __atomic_store(&tables->fine_steps[frame->state], &fine, __ATOMIC_RELAXED);
    else
        __atomic_store(&tables->coarse_steps[frame->state], &coarse, __ATOMIC_RELAXED);
}

// Goes through the frame's successors up to one that is not finished, and returns its cell; or CELL_ZERO.
static uint32_t advance(Search *self, Frame *frame) {
    uint32_t greatest = frame->greatest, stop = CELL_ZERO;
    size_t next = frame->next;
    for (; next < self->successors.count; next++) {
        uint32_t successor = self->successors.items[next], cell = tables_cell(self->tables, successor);
        if (cell < CELL_ZERO) {
            if (!bits_has(self->tables->legitimate, successor)) {
                stop = cell;
                break;
            }
            cell = CELL_ZERO;
        }
        greatest = cell > greatest ? cell : greatest;
    }
    frame->greatest = greatest;
    frame->next = next;
    return greatest == CELL_UNSET && stop == CELL_ZERO ? CELL_ENDLESS : stop;
}

static bool closes_cycle(const Search *self, uint32_t state) {
    size_t power = (size_t)1 << (63 - __builtin_clzll(self->frames.count));
    return self->frames.items[power - 1].state == state;
}

// False if the team must stop.
static bool search_from(Search *self, uint32_t start) {
    self->frames.count = self->successors.count = 0;
    if (!push(self, start))
        return false;
    while (self->frames.count) {
        Frame *frame = &self->frames.items[self->frames.count - 1];
        uint32_t stop = advance(self, frame);
        if (stop == CELL_ZERO) {
            if (tables_have_steps(self->tables))
                set_steps(self, frame);
            set_cell(self, frame->state, frame->greatest + 1);
            if (frame->greatest >= UINT8_MAX && self->tables->narrow_cells)
                return false;
            self->successors.count = frame->first;
            self->frames.count--;
        } else if (stop == CELL_ENDLESS || closes_cycle(self, self->successors.items[frame->next])) {
            while (self->frames.count)
                set_cell(self, self->frames.items[--self->frames.count].state, CELL_ENDLESS);
        } else if (!push(self, self->successors.items[frame->next]))
            return false;
    }
    return true;
}

static bool search_piece(Search *self, uint32_t first, uint32_t end) {
    const Space *space = &self->tables->space;
    for (uint32_t state = first; state < end; state++) {
        if ((space->rotations.low && !space_orbit_size(space, state)) ||
            tables_cell(self->tables, state) != CELL_UNSET)
            continue;
        if (bits_has(self->tables->legitimate, state))
            set_cell(self, state, CELL_ZERO);
        else if (!search_from(self, state))
            return false;
    }
    return true;
}

static void search_pieces(Member *member) {
    Task *task = member->team->context;
    Search search = {.task = task, .tables = task->tables, .member = member};
    if (tables_have_steps(task->tables) && task->tables->space.has_choices)
        search.chances = NEW(double, task->tables->space.most_steps);
    uint64_t first, end;
    while (member_claim(member, &first, &end) && search_piece(&search, (uint32_t)first, (uint32_t)end))
        continue;
    free(search.frames.items);
    free(search.successors.items);
    free(search.chances);
}

// False if λ does not fit the cells.
static bool fill_cells(Tables *self, Work *work) {
    size_t memory = work->budget->memory, threads = team_size(work, self->space.size);
    Task task = {.tables = self, .stack_bytes = memory ? (memory - work->bytes) / threads : SIZE_MAX};
    Team team = {.work = work,
                 .activity = "measuring recovery",
                 .count = self->space.size,
                 .piece = STATES_IN_A_PIECE,
                 .context = &task};
    team_run(&team, self->space.size, search_pieces);
    if (task.is_too_deep)
        work_give_up(work,
                     "the paths of this protocol do not fit in the limit of %.3g GB of memory; raise "
                     "--memory, or try a smaller problem",
                     (double)memory / 1e9);
    return !task.has_overflowed;
}

// Expected steps are given up before the verdict is.
static void take_steps(Tables *self, Work *work) {
    size_t size = self->space.size, memory = work->budget->memory;
    if (!work->options.wants_expected_steps || (memory && work->bytes + 10 * size > memory))
        return;
    if (size <= MOST_STATES_IN_FINE_STEPS)
        self->fine_steps = TAKE(work, double, size);
    else
        self->coarse_steps = TAKE(work, float, size);
}

bool measure_longest_paths(Tables *self, Work *work) {
    space_use_rotations(&self->space, work, self->legitimate);
    self->narrow_cells = TAKE(work, uint8_t, self->space.size);
    take_steps(self, work);
    if (work->has_failed || fill_cells(self, work))
        return !work->has_failed;
    work_return(work, self->narrow_cells);
    self->narrow_cells = NULL;
    self->wide_cells = TAKE(work, uint32_t, self->space.size);
    return self->wide_cells && fill_cells(self, work) && !work->has_failed;
}
