// Solves variants of a problem, each a shallow copy with one part changed.
#include "synth/solve/diagnose.h"

static Answer answer_of(const Problem *variant, const SolveOptions *options, const Budget *budget) {
    SolveOptions plain = {.solver = options->solver,
                          .seed = options->seed,
                          .checker = options->checker,
                          .most_effort = options->most_effort};
    Solution solution = solve(variant, &plain, budget, &(Error){0});
    protocol_free(solution.protocol);
    return solution.answer;
}

// Drops the statements one at a time, and keeps out those that unsat does not need.
Conflict diagnose_conflict(const Problem *problem, const SolveOptions *options, const Budget *budget) {
    Conflict conflict = {.is_minimal = true};
    bool *is_needed = NEW(bool, problem->requirement_count);
    for (size_t i = 0; i < problem->requirement_count; i++)
        is_needed[i] = true;
    Problem variant = *problem;
    variant.requirements = NEW(Requirement, problem->requirement_count);
    for (size_t first = 0; first < problem->requirement_count; first++) {
        size_t statement = problem->requirements[first].statement;
        if (first > 0 && problem->requirements[first - 1].statement == statement)
            continue;
        conflict.statement_count++;
        variant.requirement_count = 0;
        for (size_t i = 0; i < problem->requirement_count; i++)
            if (is_needed[i] && problem->requirements[i].statement != statement)
                variant.requirements[variant.requirement_count++] = problem->requirements[i];
        Answer answer = answer_of(&variant, options, budget);
        conflict.is_minimal &= answer != ANSWER_UNKNOWN;
        if (answer != ANSWER_UNSAT)
            PUSH(conflict.statements, &problem->requirements[first]);
        for (size_t i = 0; answer == ANSWER_UNSAT && i < problem->requirement_count; i++)
            is_needed[i] &= problem->requirements[i].statement != statement;
    }
    free(variant.requirements);
    free(is_needed);
    return conflict;
}

// False if there was no class.
static bool dissolve_classes(Problem *variant, Arena *arena) {
    variant->processes = arena_copy(arena, variant->processes, variant->process_count, sizeof(Process));
    variant->predicates = arena_copy(arena, variant->predicates, variant->predicate_count, sizeof(Predicate));
    bool had_class = false;
    for (size_t p = 0; p < variant->process_count; p++) {
        had_class |= variant->processes[p].leader != p;
        variant->processes[p].leader = p;
    }
    for (size_t i = 0; i < variant->predicate_count; i++)
        variant->predicates[i].leader = i;
    return had_class;
}

static bool relax(Problem *variant, Relaxation relaxation, Arena *arena) {
    Problem before = *variant;
    switch (relaxation) {
    case RELAX_BOUND: variant->max_recovery = UNBOUNDED; return before.max_recovery != UNBOUNDED;
    case RELAX_TO_STRONG:
        variant->stabilization = STABILIZATION_STRONG;
        return before.stabilization == STABILIZATION_MONOTONIC || before.stabilization == STABILIZATION_IDEAL;
    case RELAX_TO_WEAK:
        variant->stabilization = STABILIZATION_WEAK;
        return before.stabilization != STABILIZATION_WEAK;
    case RELAX_TIMING: variant->timing = TIMING_ASYNCHRONOUS; return before.timing == TIMING_DISTRIBUTED;
    default: return dissolve_classes(variant, arena);
    }
}

bool diagnose_relaxation(const Problem *problem, Relaxation relaxation, const SolveOptions *options,
                         const Budget *budget, Answer *answer) {
    Problem variant = *problem;
    Arena arena = {0};
    bool applies = relax(&variant, relaxation, &arena);
    if (applies)
        *answer = answer_of(&variant, options, budget);
    arena_release(&arena);
    return applies;
}
