// Each shape that has a protocol is pressed with wishes, one at a time, keeping those that can be granted:
// that a role never moves, ignores a variable or leaves it alone, always writes one copy or increment, moves
// whenever it can, or equals another role. Every protocol met on the way is measured.
#include "synth/solve/readable.h"

#include "synth/model/state.h"

enum {
    EFFORT_FOR_ALL = 1500000, // or ten times what the first protocol took, if that is more
    SHARE_OF_A_SHAPE = 4,
    SHARE_OF_A_WISH = 40,
    EFFORT_PER_MEASURE = 2000,
    VARIANTS = 8, // further protocols to measure once the wishes are settled
};

typedef struct {
    Task *task;
    Solution *best;
    double least_measure, allowance;
    Search *search;
    Circuit *circuit;
    double until;       // when this search's share ends
    Literals granted;   // the wishes so far, as assumptions
    bool *is_ruled_out; // by those wishes, for each of the moves of the role at hand
} Editor;

static void consider_found(Editor *self) {
    int64_t lambda;
    Protocol *protocol = search_take(self->search, &lambda);
    double measure = self->task->options->measure(self->task->options->context, protocol);
    self->task->effort += EFFORT_PER_MEASURE;
    if (measure >= self->least_measure) {
        protocol_free(protocol);
        return;
    }
    protocol_free(self->best->protocol);
    self->best->protocol = protocol;
    self->best->lambda = lambda;
    self->least_measure = measure;
}

static bool has_effort_left(const Editor *self) {
    return self->task->effort < self->until && self->task->error->kind == ERROR_NONE;
}

static bool find_one(Editor *self) {
    double until = self->task->effort + self->allowance / SHARE_OF_A_WISH;
    Round round = ROUND_GOES_ON;
    while (round == ROUND_GOES_ON && self->task->effort < until && has_effort_left(self))
        round = search_round(self->search, self->granted.items, self->granted.count);
    if (round == ROUND_FOUND)
        consider_found(self);
    budget_progress(self->task->budget, "shortening: %zu candidates checked", self->task->candidates);
    return round == ROUND_FOUND;
}

static bool try_wish(Editor *self, Literal wish) {
    PUSH(self->granted, wish);
    if (find_one(self))
        return true;
    self->granted.count--;
    CIRCUIT_ADD(self->circuit, -wish);
    return false;
}

static void wish_equal(Editor *self, Literal wish, Literal a, Literal b) {
    CIRCUIT_ADD(self->circuit, -wish, -a, b);
    CIRCUIT_ADD(self->circuit, -wish, a, -b);
}

static void wish_same_predicates(Editor *self, Literal wish, const Role *a, uint32_t view, const Role *b,
                                 uint32_t other) {
    for (size_t i = 0; i < a->predicate_count; i++)
        wish_equal(self, wish, a->predicates[i][view], b->predicates[i][other]);
}

static bool try_sharing(Editor *self, const Role *a, const Role *b) {
    if (a->view_count != b->view_count || a->local_count != b->local_count ||
        a->predicate_count != b->predicate_count || !a->moves != !b->moves)
        return false;
    Literal wish = circuit_variable(self->circuit);
    for (uint32_t view = 0; view < a->view_count; view++) {
        for (uint32_t target = 0; a->moves && target < a->local_count; target++)
            wish_equal(self, wish, role_move(a, view, target), role_move(b, view, target));
        wish_same_predicates(self, wish, a, view, b, view);
    }
    return try_wish(self, wish);
}

static bool try_standing_still(Editor *self, const Role *role) {
    Literal wish = circuit_variable(self->circuit);
    for (uint32_t view = 0; view < role->view_count; view++)
        CIRCUIT_ADD(self->circuit, -wish, -role->enabled[view]);
    return try_wish(self, wish);
}

// If the role writes the variable, it must have been wished to leave it alone.
static void try_ignoring(Editor *self, const Role *role, size_t variable, Digit *state) {
    const Problem *problem = role->problem;
    Digit *after = state_new(problem);
    Literal wish = circuit_variable(self->circuit);
    for (uint32_t view = 0; view < role->view_count; view++) {
        state_set_view(problem, role->process, view, state);
        Digit value = state[variable];
        state[variable] = 0;
        uint32_t other = state_view(problem, role->process, state);
        wish_same_predicates(self, wish, role, view, role, other);
        for (uint32_t target = 0; role->moves && target < role->local_count; target++) {
            after[variable] = value;
            state_set_local(problem, role->process, target, after);
            if (after[variable] != value)
                continue;
            after[variable] = 0;
            wish_equal(self, wish, role_move(role, view, target),
                       role_move(role, other, state_local(problem, role->process, after)));
        }
    }
    free(after);
    try_wish(self, wish);
}

// A move sets `written` to `source` plus `offset`. A source of NONE allows any copy, and adding 1 to itself.
typedef struct {
    size_t written, source;
    Digit offset;
    bool is_optional; // a move may also leave it as it is
} Pattern;

static bool pattern_fits(Pattern pattern, const Role *role, const Digit *state, Digit value) {
    const Process *process = &role->problem->processes[role->process];
    Digit size = role->problem->variables[pattern.written].size, old = state[pattern.written];
    if (pattern.is_optional && value == old)
        return true;
    if (pattern.source != NONE)
        return value == (state[pattern.source] + pattern.offset) % size;
    bool fits = value == (old + 1) % size;
    for (size_t i = 0; i < process->read_count; i++)
        fits |= value == state[process->reads[i]];
    return fits;
}

static bool try_assignment(Editor *self, const Role *role, Pattern pattern, Digit *state) {
    size_t count = (size_t)role->view_count * role->local_count;
    bool *fits = NEW(bool, count);
    Digit *after = state_new(role->problem);
    Literal wish = circuit_variable(self->circuit);
    for (size_t move = 0; move < count; move++) {
        state_set_view(role->problem, role->process, (uint32_t)(move / role->local_count), state);
        state_set_local(role->problem, role->process, (uint32_t)(move % role->local_count), after);
        fits[move] = pattern_fits(pattern, role, state, after[pattern.written]);
        if (!fits[move])
            CIRCUIT_ADD(self->circuit, -wish, -role->moves[move]);
    }
    bool is_granted = try_wish(self, wish);
    for (size_t move = 0; is_granted && move < count; move++)
        self->is_ruled_out[move] |= !fits[move];
    free(after);
    free(fits);
    return is_granted;
}

static bool seek_copy_or_increment(Editor *self, const Role *role, Pattern pattern, Digit *state) {
    const Process *process = &role->problem->processes[role->process];
    const Variable *variables = role->problem->variables;
    for (pattern.offset = 0; pattern.offset <= 1; pattern.offset++)
        for (size_t i = 0; i < process->read_count && has_effort_left(self); i++) {
            pattern.source = process->reads[i];
            if (variables[pattern.source].size == variables[pattern.written].size &&
                (pattern.offset || pattern.source != pattern.written) &&
                try_assignment(self, role, pattern, state))
                return true;
        }
    return false;
}

static void seek_simple_assignment(Editor *self, const Role *role, size_t written, Digit *state) {
    if (role->problem->processes[role->process].write_count > 1) {
        if (try_assignment(self, role, (Pattern){written, written, 0, false}, state)) {
            try_ignoring(self, role, written, state);
            return;
        }
        if (seek_copy_or_increment(self, role, (Pattern){.written = written}, state))
            return;
    }
    Pattern any = {written, NONE, 0, true};
    if (role->problem->variables[written].size > 2 && !seek_copy_or_increment(self, role, any, state))
        try_assignment(self, role, any, state);
}

// Wishes for no guard but that the assignments change something.
static void try_eagerness(Editor *self, const Role *role) {
    Literal wish = circuit_variable(self->circuit);
    for (size_t move = 0; move < (size_t)role->view_count * role->local_count; move++)
        if (!self->is_ruled_out[move] && role->moves[move] != LITERAL_FALSE)
            CIRCUIT_ADD(self->circuit, -wish, role->enabled[move / role->local_count]);
    try_wish(self, wish);
}

static void press_moves(Editor *self, const Role *role, Digit *state) {
    const Process *process = &role->problem->processes[role->process];
    self->is_ruled_out = NEW(bool, (size_t)role->view_count * role->local_count);
    for (size_t i = 0; i < process->write_count && has_effort_left(self); i++)
        seek_simple_assignment(self, role, process->writes[i], state);
    try_eagerness(self, role);
    free(self->is_ruled_out);
}

static void press_role(Editor *self, const Role *role) {
    const Process *process = &role->problem->processes[role->process];
    bool moves = role->moves && !try_standing_still(self, role);
    if (!moves && !role->predicate_count)
        return;
    Digit *state = state_new(role->problem);
    // A role that ignores its neighbours writes constants, which may be right at one size only.
    bool moves_come_first = self->task->options->companion_count > 0;
    if (moves && moves_come_first)
        press_moves(self, role, state);
    for (size_t i = process->read_count; i-- > 0 && has_effort_left(self);) {
        const Variable *read = &role->problem->variables[process->reads[i]];
        if (read->owner != role->process || read->is_input)
            try_ignoring(self, role, process->reads[i], state);
    }
    if (moves && !moves_come_first)
        press_moves(self, role, state);
    free(state);
}

static void press(Editor *self) {
    const Unknowns *unknowns = search_unknowns(self->search);
    self->circuit = unknowns->circuit;
    self->until = self->task->effort + self->allowance / SHARE_OF_A_SHAPE;
    self->granted.count = 0;
    for (size_t i = 1; i < unknowns->roles.count && has_effort_left(self); i++)
        for (size_t back = 1; back <= 2 && back <= i; back++)
            if (try_sharing(self, unknowns->roles.items[i - back], unknowns->roles.items[i]))
                break;
    for (size_t i = 0; i < unknowns->roles.count && has_effort_left(self); i++)
        press_role(self, unknowns->roles.items[i]);
    for (int i = 0; i < VARIANTS && find_one(self); i++)
        search_exclude_found(self->search);
}

void readable_improve(Task *task, Portfolio *portfolio, Search *finder, Solution *best) {
    Editor self = {.task = task,
                   .best = best,
                   .search = finder,
                   .least_measure = task->options->measure(task->options->context, best->protocol),
                   .allowance = 10 * task->effort > EFFORT_FOR_ALL ? 10 * task->effort : EFFORT_FOR_ALL};
    double until = task->effort + self.allowance;
    for (;;) {
        press(&self);
        portfolio_drop(portfolio, self.search);
        if (task->error->kind != ERROR_NONE || portfolio_run(portfolio, until, &self.search) != ROUND_FOUND)
            break;
        consider_found(&self);
    }
    free(self.granted.items);
    // Running out of shapes is how this search ends.
    if (task->error->kind == ERROR_LIMIT && !budget_is_spent(task->budget))
        *task->error = (Error){0};
}
