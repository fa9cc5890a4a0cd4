// Makes the unknowns that a shape leaves, and reads protocols from their values.
#include "synth/solve/unknowns.h"

#include "synth/model/state.h"

void unknowns_release(Unknowns *self) {
    circuit_free(self->circuit);
    interner_release(&self->keys);
    free(self->roles.items);
    arena_release(&self->arena);
    *self = (Unknowns){0};
}

double unknowns_size(const Problem *problem, Layout layout) {
    double size = 0;
    Interner keys = {0};
    for (size_t p = 0; p < problem->process_count; p++) {
        const Process *process = &problem->processes[p];
        size_t length;
        uint32_t *key = layout_key(layout, problem, p, &length);
        bool is_new;
        interner_add(&keys, key, length, &is_new);
        free(key);
        if (is_new)
            size += (double)process->view_count * (process->moves ? 1 : 8.0 * (process->local_count - 1));
    }
    interner_release(&keys);
    for (size_t i = 0; i < problem->predicate_count; i++)
        if (problem->predicates[i].process == NONE && !problem->predicates[i].definition)
            size += problem_state_count(problem);
    return size;
}

static void shift_digits(const Problem *problem, const size_t *variables, size_t count, Digit amount,
                         Digit *state) {
    for (size_t i = 0; i < count; i++) {
        Digit size = problem->variables[variables[i]].size;
        state[variables[i]] = (state[variables[i]] + size - amount) % size;
    }
}

// The view whose unknowns this one shares under the shape. Its digits are lower by `*shift`.
static uint32_t representative(Shape shape, const Role *role, uint32_t view, Digit *state, Digit *shift) {
    const Process *process = &role->problem->processes[role->process];
    state_set_view(role->problem, role->process, view, state);
    *shift = shape.is_cyclic && process->write_count ? state[process->writes[0]] : 0;
    shift_digits(role->problem, process->reads, process->read_count, *shift, state);
    for (size_t i = 0; i < process->read_count; i++)
        if (shape_hides(shape, role->problem, role->process, process->reads[i]))
            state[process->reads[i]] = 0;
    return state_view(role->problem, role->process, state);
}

// Whether the shape lets the role move to `target` from the view that `state` holds.
static bool allows_move(Shape shape, const Role *role, const Digit *state, uint32_t target) {
    if (!shape.is_plain)
        return true;
    const Problem *problem = role->problem;
    const Process *process = &problem->processes[role->process];
    Digit *after = state_new(problem);
    state_set_local(problem, role->process, target, after);
    bool allows = true;
    for (size_t w = 0; allows && w < process->write_count; w++) {
        size_t written = process->writes[w];
        allows = after[written] == (state[written] + 1) % problem->variables[written].size;
        for (size_t r = 0; r < process->read_count; r++)
            allows |= after[written] == state[process->reads[r]] &&
                      !shape_hides(shape, problem, role->process, process->reads[r]);
    }
    free(after);
    return allows;
}

// One move for each view loses no solution, since dropping a choice only removes paths. Weak stabilization
// may need those paths.
static void make_view(Unknowns *self, Role *role, uint32_t view, const Digit *state) {
    Circuit *circuit = self->circuit;
    for (size_t i = 0; i < role->predicate_count; i++)
        role->predicates[i][view] = circuit_variable(circuit);
    if (!role->moves)
        return;
    Literal *moves = role->moves + (size_t)view * role->local_count;
    uint32_t local = state_local(role->problem, role->process, state);
    for (uint32_t target = 0; target < role->local_count; target++)
        moves[target] = target != local && allows_move(self->shape, role, state, target)
                            ? circuit_variable(circuit)
                            : LITERAL_FALSE;
    role->enabled[view] = circuit_or(circuit, moves, role->local_count);
    Literals unless = {0};
    if (role->problem->stabilization != STABILIZATION_WEAK)
        circuit_at_most_one(circuit, &unless, moves, role->local_count);
    free(unless.items);
}

static void share_view(Role *role, uint32_t view, uint32_t source, Digit shift, Digit *state) {
    const Process *process = &role->problem->processes[role->process];
    for (size_t i = 0; i < role->predicate_count; i++)
        role->predicates[i][view] = role->predicates[i][source];
    if (!role->moves)
        return;
    role->enabled[view] = role->enabled[source];
    for (uint32_t target = 0; target < role->local_count; target++) {
        state_set_local(role->problem, role->process, target, state);
        shift_digits(role->problem, process->writes, process->write_count, shift, state);
        role->moves[(size_t)view * role->local_count + target] =
            role_move(role, source, state_local(role->problem, role->process, state));
    }
}

static Role *make_role(Unknowns *self, const Problem *problem, size_t p) {
    const Process *process = &problem->processes[p];
    Role *role = ARENA_NEW(&self->arena, Role, 1);
    *role = (Role){.problem = problem,
                   .process = p,
                   .view_count = process->view_count,
                   .local_count = process->local_count};
    if (!process->moves) {
        role->moves = ARENA_NEW(&self->arena, Literal, (size_t)role->view_count * role->local_count);
        role->enabled = ARENA_NEW(&self->arena, Literal, role->view_count);
    }
    for (size_t i = 0; i < problem->predicate_count; i++)
        role->predicate_count += problem->predicates[i].process == p && !problem->predicates[i].definition;
    role->predicates = ARENA_NEW(&self->arena, Literal *, role->predicate_count);
    for (size_t i = 0; i < role->predicate_count; i++)
        role->predicates[i] = ARENA_NEW(&self->arena, Literal, role->view_count);

    Digit *state = state_new(problem), shift;
    for (uint32_t view = 0; view < role->view_count; view++)
        if (representative(self->shape, role, view, state, &shift) == view)
            make_view(self, role, view, state);
    for (uint32_t view = 0; view < role->view_count; view++) {
        uint32_t source = representative(self->shape, role, view, state, &shift);
        if (source != view)
            share_view(role, view, source, shift, state);
    }
    free(state);
    return role;
}

static const Role *role_of(Unknowns *self, const Problem *problem, size_t process) {
    size_t length;
    uint32_t *key = layout_key(self->shape.layout, problem, process, &length);
    bool is_new;
    size_t number = interner_add(&self->keys, key, length, &is_new);
    free(key);
    if (is_new)
        PUSH(self->roles, make_role(self, problem, process));
    return self->roles.items[number];
}

static size_t truth_length(const Problem *problem, size_t predicate) {
    size_t process = problem->predicates[predicate].process;
    return process == NONE ? (size_t)problem_state_count(problem) : problem->processes[process].view_count;
}

Instance *unknowns_instance(Unknowns *self, const Problem *problem) {
    Instance *instance = ARENA_NEW(&self->arena, Instance, 1);
    *instance = (Instance){.problem = *problem,
                           .circuit = self->circuit,
                           .roles = ARENA_NEW(&self->arena, const Role *, problem->process_count),
                           .truths = ARENA_NEW(&self->arena, const Literal *, problem->predicate_count),
                           .is_cyclic = self->shape.is_cyclic && problem_ignores_values(problem)};
    for (size_t p = 0; p < problem->process_count; p++)
        instance->roles[p] = role_of(self, problem, p);
    size_t *taken = NEW(size_t, problem->process_count);
    for (size_t i = 0; i < problem->predicate_count; i++) {
        size_t p = problem->predicates[i].process;
        if (problem->predicates[i].definition)
            continue;
        if (p != NONE) {
            instance->truths[i] = instance->roles[p]->predicates[taken[p]++];
            continue;
        }
        size_t length = truth_length(problem, i);
        Literal *truth = ARENA_NEW(&self->arena, Literal, length);
        for (size_t number = 0; number < length; number++)
            truth[number] = circuit_variable(self->circuit);
        instance->truths[i] = truth;
        instance->is_cyclic = false;
    }
    free(taken);
    return instance;
}

Literal instance_move(const Instance *self, size_t process, uint32_t view, uint32_t target) {
    const Role *role = self->roles[process];
    if (role->moves)
        return role_move(role, view, target);
    return table_has_move(self->problem.processes[process].moves, view, target) ? LITERAL_TRUE
                                                                                : LITERAL_FALSE;
}

Literal instance_enabled(const Instance *self, size_t process, const Digit *state) {
    uint32_t view = state_view(&self->problem, process, state);
    if (self->roles[process]->moves)
        return self->roles[process]->enabled[view];
    return table_moves(self->problem.processes[process].moves, view).count ? LITERAL_TRUE : LITERAL_FALSE;
}

void instance_deny_step(const Instance *self, const Digit *from, const Digit *to, Literals *clause) {
    const Problem *problem = &self->problem;
    bool idle_views_count = problem->timing == TIMING_SYNCHRONOUS || state_equal(problem, from, to);
    for (size_t p = 0; p < problem->process_count; p++) {
        uint32_t target = state_local(problem, p, to);
        if (target != state_local(problem, p, from))
            PUSH(*clause, -instance_move(self, p, state_view(problem, p, from), target));
        else if (idle_views_count)
            PUSH(*clause, instance_enabled(self, p, from));
    }
}

static void deny_values(const Circuit *circuit, const Literal *literals, size_t count, Literals *clause) {
    for (size_t i = 0; literals && i < count; i++)
        PUSH(*clause, circuit_value(circuit, literals[i]) ? -literals[i] : literals[i]);
}

void instance_deny_moves(const Instance *self, Literals *clause) {
    for (size_t p = 0; p < self->problem.process_count; p++) {
        const Role *role = self->roles[p];
        deny_values(self->circuit, role->moves, (size_t)role->view_count * role->local_count, clause);
    }
}

void instance_deny_predicates(const Instance *self, Literals *clause) {
    for (size_t i = 0; i < self->problem.predicate_count; i++)
        if (self->truths[i])
            deny_values(self->circuit, self->truths[i], truth_length(&self->problem, i), clause);
}

static const MoveTable *read_table(const Circuit *circuit, const Role *role, Arena *arena) {
    TableBuilder builder = {0};
    const Literal *move = role->moves;
    for (uint32_t view = 0; view < role->view_count; view++) {
        for (uint32_t target = 0; target < role->local_count; target++)
            if (circuit_value(circuit, *move++))
                table_builder_add(&builder, target);
        table_builder_end_view(&builder);
    }
    return table_builder_finish(&builder, arena);
}

Protocol *instance_candidate(const Instance *self) {
    const Problem *problem = &self->problem;
    Protocol *protocol = protocol_new(problem);
    for (size_t p = 0; p < problem->process_count; p++) {
        if (protocol->tables[p])
            continue;
        size_t twin = 0;
        while (self->roles[twin] != self->roles[p])
            twin++;
        protocol->tables[p] =
            twin < p ? protocol->tables[twin] : read_table(self->circuit, self->roles[p], &protocol->arena);
    }
    for (size_t i = 0; i < problem->predicate_count; i++) {
        if (!self->truths[i])
            continue;
        size_t length = truth_length(problem, i);
        uint8_t *truth = ARENA_NEW(&protocol->arena, uint8_t, length);
        for (size_t row = 0; row < length; row++)
            truth[row] = circuit_value(self->circuit, self->truths[i][row]);
        protocol->truths[i] = truth;
    }
    return protocol;
}
