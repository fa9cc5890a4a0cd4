// Each shape that has a protocol is pressed with wishes, one at a time, keeping those that can be granted:
// that a role never moves, ignores a variable, always writes one copy or increment, or equals another role.
// Every protocol met on the way is measured.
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
    double until;     // when this search's share ends
    Literals granted; // the wishes so far, as assumptions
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

static void wish_same_view(Editor *self, Literal wish, const Role *a, uint32_t view, const Role *b,
                           uint32_t other) {
    for (uint32_t target = 0; a->moves && target < a->local_count; target++)
        wish_equal(self, wish, a->moves[(size_t)view * a->local_count + target],
                   b->moves[(size_t)other * b->local_count + target]);
    for (size_t i = 0; i < a->predicate_count; i++)
        wish_equal(self, wish, a->predicates[i][view], b->predicates[i][other]);
}

static bool try_sharing(Editor *self, const Role *a, const Role *b) {
    if (a->view_count != b->view_count || a->local_count != b->local_count ||
        a->predicate_count != b->predicate_count || !a->moves != !b->moves)
        return false;
    Literal wish = circuit_variable(self->circuit);
    for (uint32_t view = 0; view < a->view_count; view++)
        wish_same_view(self, wish, a, view, b, view);
    return try_wish(self, wish);
}

static bool try_standing_still(Editor *self, const Role *role) {
    Literal wish = circuit_variable(self->circuit);
    for (uint32_t view = 0; view < role->view_count; view++)
        CIRCUIT_ADD(self->circuit, -wish, -role->enabled[view]);
    return try_wish(self, wish);
}

static void try_ignoring(Editor *self, const Role *role, size_t variable, Digit *state) {
    Literal wish = circuit_variable(self->circuit);
    for (uint32_t view = 0; view < role->view_count; view++) {
        state_set_view(role->problem, role->process, view, state);
        state[variable] = 0;
        wish_same_view(self, wish, role, view, role, state_view(role->problem, role->process, state));
    }
    try_wish(self, wish);
}

// Wishes that whenever `written` changes, it becomes `source` plus `offset`. A source of NONE allows any
// copy, and adding 1 to itself.
static bool try_assignment(Editor *self, const Role *role, size_t written, size_t source, Digit offset,
                           Digit *state) {
    const Process *process = &role->problem->processes[role->process];
    Digit size = role->problem->variables[written].size, *after = state_new(role->problem);
    Literal wish = circuit_variable(self->circuit);
    for (uint32_t view = 0; view < role->view_count; view++) {
        state_set_view(role->problem, role->process, view, state);
        for (uint32_t target = 0; target < role->local_count; target++) {
            state_set_local(role->problem, role->process, target, after);
            bool fits =
                after[written] == state[written] ||
                after[written] == (source == NONE ? state[written] + 1 : state[source] + offset) % size;
            for (size_t i = 0; source == NONE && i < process->read_count; i++)
                fits |= after[written] == state[process->reads[i]];
            if (!fits)
                CIRCUIT_ADD(self->circuit, -wish, -role->moves[(size_t)view * role->local_count + target]);
        }
    }
    free(after);
    return try_wish(self, wish);
}

static void seek_simple_assignment(Editor *self, const Role *role, size_t written, Digit *state) {
    const Process *process = &role->problem->processes[role->process];
    const Variable *variables = role->problem->variables;
    if (variables[written].size <= 2)
        return;
    for (Digit offset = 0; offset <= 1; offset++)
        for (size_t i = 0; i < process->read_count && has_effort_left(self); i++) {
            size_t source = process->reads[i];
            if (variables[source].size == variables[written].size && (offset || source != written) &&
                try_assignment(self, role, written, source, offset, state))
                return;
        }
    try_assignment(self, role, written, NONE, 0, state);
}

static void press_role(Editor *self, const Role *role) {
    const Process *process = &role->problem->processes[role->process];
    bool moves = role->moves && !try_standing_still(self, role);
    if (!moves && !role->predicate_count)
        return;
    Digit *state = state_new(role->problem);
    for (size_t i = process->read_count; i-- > 0 && has_effort_left(self);)
        if (role->problem->variables[process->reads[i]].owner != role->process)
            try_ignoring(self, role, process->reads[i], state);
    for (size_t i = 0; moves && i < process->write_count && has_effort_left(self); i++)
        seek_simple_assignment(self, role, process->writes[i], state);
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
