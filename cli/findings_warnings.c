// The mistakes that make a result empty.
#include "cli/findings.h"

#include <string.h>

// A warning is not worth a long wait.
#define SECONDS_TO_LOOK 1.0

static void mark_predicates(const Problem *problem, const Expr *expr, bool *is_seen, bool *is_used) {
    if (!(expr->mentions & MENTIONS_PREDICATE) || is_seen[expr->id])
        return;
    is_seen[expr->id] = true;
    if (expr->kind == EXPR_PREDICATE)
        is_used[problem->predicates[expr->value].leader] = true;
    for (size_t i = 0; i < expr->count; i++)
        mark_predicates(problem, expr->operands[i], is_seen, is_used);
}

// The predicates from `first` up to `end` are one family.
static void warn_of_family(Terminal *terminal, const Problem *problem, const bool *is_used, size_t first,
                           size_t end) {
    size_t unused = 0, example = first;
    for (size_t i = end; i-- > first;)
        if (!problem->predicates[i].definition && !is_used[problem->predicates[i].leader]) {
            unused++;
            example = i;
        }
    const Predicate *predicate = &problem->predicates[example];
    if (unused)
        terminal_warn(terminal,
                      "nothing constrains predicate %s%s, so any definition will do; mention it in a "
                      "'require', or remove it",
                      unused == end - first ? predicate->family : predicate->name,
                      unused > 1 && unused < end - first ? " and others of its name" : "");
}

static void warn_of_predicates(Terminal *terminal, const Problem *problem) {
    bool *is_seen = NEW(bool, problem->pool.nodes.count), *is_used = NEW(bool, problem->predicate_count);
    if (problem->legitimate)
        mark_predicates(problem, problem->legitimate, is_seen, is_used);
    for (size_t r = 0; r < problem->requirement_count; r++)
        mark_predicates(problem, problem->requirements[r].formula, is_seen, is_used);
    for (size_t first = 0, end = 1; first < problem->predicate_count; end++)
        if (end == problem->predicate_count ||
            strcmp(problem->predicates[end].family, problem->predicates[first].family) != 0) {
            warn_of_family(terminal, problem, is_used, first, end);
            first = end;
        }
    free(is_seen);
    free(is_used);
}

static double count_without_protocol(const Problem *problem, const Budget *budget) {
    Budget brief = *budget;
    double soon = clock_seconds() + SECONDS_TO_LOOK;
    brief.deadline = budget->deadline > 0 && budget->deadline < soon ? budget->deadline : soon;
    brief.progress = NULL;
    return check_possible_legitimate_states(problem, &brief);
}

static bool has_require(const Problem *problem) {
    for (size_t r = 0; r < problem->requirement_count; r++)
        if (problem->requirements[r].kind == REQUIRE_LEGITIMATE)
            return true;
    return false;
}

void findings_warn(Terminal *terminal, const Problem *problem, const Findings *findings,
                   const Budget *budget) {
    double states = problem_state_count(problem);
    double count = findings ? findings->legitimate_states : count_without_protocol(problem, budget);
    if (count == 0)
        terminal_warn(terminal, "no state is legitimate, so there is nothing to recover to: %s",
                      problem->legitimate ? "'legitimate' is false in every state"
                      : findings          ? "from every state, some path breaks a 'require'"
                                          : "no state satisfies every 'require'");
    // Past 2^53 the two counts are rounded, and only λ tells whether they are equal.
    bool is_everything =
        findings && count > 0 && (states <= 0x1p53 ? count == states : findings->lambda == 0);
    if (is_everything && problem->stabilization != STABILIZATION_IDEAL)
        terminal_warn(terminal, "every state is legitimate, so there is nothing to recover from: %s",
                      problem->legitimate ? "'legitimate' is true in every state"
                      : has_require(problem)
                          ? "each 'require' holds from every state; if that is the aim, say "
                            "'stabilization ideal'"
                          : "the file has no 'legitimate' and no 'require' that excludes one");
    warn_of_predicates(terminal, problem);
}
