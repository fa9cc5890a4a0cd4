// Counts the states that could be legitimate under any protocol, by checking one that never moves.
#include "synth/check/automaton.h"

typedef VECTOR(const Expr *) Conjuncts;

static void add_conjuncts(Conjuncts *conjuncts, const Expr *formula) {
    if ((formula->mentions & ~MENTIONS_VARIABLE) == 0)
        PUSH(*conjuncts, formula);
    else if (formula->kind == EXPR_AND || formula->kind == EXPR_GLOBALLY)
        for (size_t i = 0; i < formula->count; i++)
            add_conjuncts(conjuncts, formula->operands[i]);
}

static Protocol *idle_protocol(const Problem *problem) {
    Protocol *protocol = protocol_new(problem);
    uint32_t most_views = 0;
    for (size_t p = 0; p < problem->process_count; p++)
        if (problem->processes[p].view_count > most_views)
            most_views = problem->processes[p].view_count;
    const uint32_t *zeros = ARENA_NEW(&protocol->arena, uint32_t, (size_t)most_views + 1);
    for (size_t p = 0; p < problem->process_count; p++) {
        MoveTable table = {problem->processes[p].view_count, zeros, zeros};
        protocol->tables[p] = arena_copy(&protocol->arena, &table, 1, sizeof table);
    }
    return protocol;
}

static double count_states(const Problem *problem, const Conjuncts *conjuncts, const Budget *budget) {
    Expr all = {.kind = EXPR_AND,
                .is_boolean = true,
                .mentions = MENTIONS_VARIABLE,
                .high = 1,
                .count = conjuncts->count,
                .operands = conjuncts->items};
    Problem bare = *problem;
    bare.legitimate = all.count > 1 ? &all : all.operands[0];
    bare.requirement_count = 0;
    bare.timing = TIMING_ASYNCHRONOUS;
    bare.stabilization = STABILIZATION_STRONG;
    Protocol *protocol = idle_protocol(problem);
    Error ignored = {0};
    Checker checker = problem_state_count(problem) <= 0x1p20 ? CHECKER_EXPLICIT : CHECKER_AUTOMATIC;
    Check *check = check_run(&bare, protocol, &(CheckOptions){.checker = checker}, budget, &ignored);
    double count = check ? check_findings(check)->legitimate_states : -1;
    check_free(check);
    protocol_free(protocol);
    return count;
}

double check_possible_legitimate_states(const Problem *problem, const Budget *budget) {
    Conjuncts conjuncts = {0};
    if (problem->legitimate)
        add_conjuncts(&conjuncts, problem->legitimate);
    for (size_t r = 0; !problem->legitimate && r < problem->requirement_count; r++)
        if (problem->requirements[r].kind == REQUIRE_LEGITIMATE)
            add_conjuncts(&conjuncts, problem->requirements[r].formula);
    double count = conjuncts.count ? count_states(problem, &conjuncts, budget) : problem_state_count(problem);
    free(conjuncts.items);
    return count;
}
