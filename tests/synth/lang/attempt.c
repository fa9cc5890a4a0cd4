// Shared by the unit tests and the fuzzer.
#include "tests/synth/lang/attempt.h"

#include "synth/model/protocol.h"
#include "synth/model/state.h"

#include <assert.h>
#include <string.h>

static Problem *elaborate(const char *bytes, size_t length, const Overrides *overrides, const Budget *budget,
                          Text *restated, Error *error) {
    Spec *spec = spec_parse("test.stab", bytes, length, error);
    Problem *problem = spec ? spec_elaborate(spec, overrides, budget, error) : NULL;
    if (problem && restated)
        spec_restate(spec, overrides, problem, restated);
    spec_free(spec);
    return problem;
}

Problem *attempt(const char *text, const Overrides *overrides, Text *restated, Error *error) {
    return elaborate(text, strlen(text), overrides, NULL, restated, error);
}

static bool exprs_match(const Expr *a, const Expr *b) {
    if (!a || !b)
        return a == b;
    bool match = a->kind == b->kind && a->value == b->value && a->count == b->count;
    for (size_t i = 0; match && i < a->count; i++)
        match = exprs_match(a->operands[i], b->operands[i]);
    return match;
}

static bool processes_match(const Process *a, const Process *b) {
    return a->leader == b->leader && a->read_count == b->read_count && a->view_count == b->view_count &&
           memcmp(a->reads, b->reads, a->read_count * sizeof *a->reads) == 0 &&
           (a->moves && b->moves ? table_equal(a->moves, b->moves) : a->moves == b->moves);
}

bool problems_match(const Problem *a, const Problem *b) {
    bool match = strcmp(a->name, b->name) == 0 && a->topology == b->topology && a->timing == b->timing &&
                 a->stabilization == b->stabilization && a->max_recovery == b->max_recovery &&
                 a->variable_count == b->variable_count && a->process_count == b->process_count &&
                 a->predicate_count == b->predicate_count && a->requirement_count == b->requirement_count &&
                 exprs_match(a->legitimate, b->legitimate);
    for (size_t v = 0; match && v < a->variable_count; v++)
        match = strcmp(a->variables[v].name, b->variables[v].name) == 0 &&
                a->variables[v].size == b->variables[v].size;
    for (size_t p = 0; match && p < a->process_count; p++)
        match = processes_match(&a->processes[p], &b->processes[p]);
    for (size_t i = 0; match && i < a->predicate_count; i++)
        match = exprs_match(a->predicates[i].definition, b->predicates[i].definition);
    for (size_t i = 0; match && i < a->requirement_count; i++)
        match = exprs_match(a->requirements[i].formula, b->requirements[i].formula);
    return match;
}

// In the view that `state` has, the table holds exactly what the commands give.
static void check_view(const Problem *problem, size_t p, const Digit *state, Digit *next) {
    const Process *process = &problem->processes[p];
    uint32_t view = state_view(problem, p, state);
    Interner targets = {0};
    for (size_t c = 0; c < process->command_count; c++) {
        const GuardedCommand *command = &process->commands[c];
        assert(command->guard->is_boolean && command->guard->mentions <= MENTIONS_VARIABLE);
        if (!protocol_evaluate(problem, NULL, command->guard, state))
            continue;
        state_set_view(problem, p, view, next);
        for (size_t i = 0; i < command->assignment_count; i++) {
            Assignment assignment = command->assignments[i];
            int64_t value = protocol_evaluate(problem, NULL, assignment.value, state);
            bool is_in_domain =
                variable_digit(&problem->variables[assignment.variable], value, &next[assignment.variable]);
            assert(is_in_domain);
        }
        uint32_t target = state_local(problem, p, next);
        if (target != state_local(problem, p, state)) {
            assert(table_has_move(process->moves, view, target));
            interner_add(&targets, &target, sizeof target, NULL);
        }
    }
    assert(targets.count == table_moves(process->moves, view).count);
    interner_release(&targets);
}

static void check_invariants(const Problem *problem) {
    enum { STATES_TRIED = 30 };
    Digit *state = state_new(problem), *next = state_new(problem);
    Random random = {1};
    for (size_t trial = 0; trial < STATES_TRIED; trial++) {
        state_randomize(problem, &random, state);
        for (size_t p = 0; p < problem->process_count; p++) {
            assert(problem->processes[p].moves == problem->processes[problem->processes[p].leader].moves);
            if (problem->processes[p].moves)
                check_view(problem, p, state, next);
        }
    }
    assert(!problem->legitimate ||
           (problem->legitimate->is_boolean && !expr_is_temporal(problem->legitimate)));
    for (size_t i = 0; i < problem->requirement_count; i++)
        assert(problem->requirements[i].formula->is_boolean);
    free(state);
    free(next);
}

bool attempt_anything(const char *bytes, size_t length) {
    Budget budget = {.deadline = clock_seconds() + 0.2, .memory = 50000000};
    Error error = {0};
    Text restated = {0};
    Problem *problem = elaborate(bytes, length, NULL, &budget, &restated, &error);
    if (!problem) {
        assert(error.kind == ERROR_LIMIT ||
               (error.kind == ERROR_INPUT && error.place[0] && strchr(error.excerpt, '^')));
        return false;
    }
    check_invariants(problem);
    Problem *again = attempt(text_string(&restated), NULL, NULL, &error);
    assert(again && problems_match(problem, again));
    problem_free(again);
    problem_free(problem);
    text_release(&restated);
    return true;
}
