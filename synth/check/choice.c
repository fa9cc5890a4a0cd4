// Chooses a checker. The choice depends on the problem, the protocol and the limit on memory, never on the
// clock or the number of threads.
#include "synth/check/engine.h"

#include <math.h>

// Explicit checking is measured in steps looked at, and takes a few nanoseconds for each.
#define EFFORT_FOR_WALKS 4e5
#define EFFORT_FOR_BDDS_IN_REFINEMENT 2e6
#define EFFORT_FOR_BDDS 1e7
// Only the explicit checker gives expected steps, which is worth a wait.
#define EFFORT_FOR_EXPECTED_STEPS 1.5e8
#define EFFORT_IN_REACH 1e11
// Where the explicit checker is in reach, BDDs may make one node for this many of its steps, which takes
// about as long.
#define EFFORT_PER_NODE 150

// Past this many states BDDs get only a short trial, unless they were asked for by name.
#define STATES_FOR_A_TRIAL 0x1p64
#define NODES_FOR_A_TRIAL 300000
#define MOST_SYMBOLIC_STATES 0x1p1000

static double explicit_effort(const Work *work) {
    const Problem *problem = work->problem;
    double steps = (double)problem->process_count;
    if (problem->timing != TIMING_ASYNCHRONOUS) {
        double together = 1;
        for (size_t p = 0; p < problem->process_count; p++) {
            const MoveTable *table = work->protocol->tables[p];
            double moves = (double)table->first[table->view_count] / table->view_count;
            together *= problem->timing == TIMING_DISTRIBUTED ? 1 + moves : fmax(1, moves);
        }
        steps += together;
    }
    if (problem->stabilization == STABILIZATION_MONOTONIC)
        steps *= 1 + (double)problem->process_count / 4;
    return problem_state_count(problem) * steps;
}

// A table with an entry for each state is as large as the explicit checker's own.
static bool lists_states(const Work *work) {
    for (size_t i = 0; i < work->problem->predicate_count; i++)
        if (work->problem->predicates[i].process == NONE && !work->problem->predicates[i].definition)
            return true;
    return work->options.assumed_legitimate != NULL;
}

static void run(Work *work, Checker checker, size_t most_nodes, Outcome *outcome) {
    outcome->findings.checker = checker;
    if (checker == CHECKER_EXPLICIT)
        explicit_check(work, outcome);
    else if (problem_state_count(work->problem) > MOST_SYMBOLIC_STATES)
        work_give_up(work, "there are more than 2^1000 states, the limit of checking; try a smaller size, or "
                           "--all-sizes for a ring or a line");
    else
        symbolic_check(work, most_nodes, outcome);
}

// True if the checker failed for want of room, not of time.
static bool ran_out_of_room(const Work *work) {
    return work->has_failed && !work->is_hopeless && work->error->kind != ERROR_INTERNAL &&
           !budget_is_spent(work->budget);
}

// Tries another checker if the last ran out of room.
static void fall_back(Work *work, Checker checker, Outcome *outcome) {
    if (!ran_out_of_room(work))
        return;
    outcome_restart(outcome);
    *work->error = (Error){0};
    work->has_failed = false;
    work->bytes = 0;
    run(work, checker, 0, outcome);
}

static void run_trial(Work *work, Outcome *outcome) {
    double states = problem_state_count(work->problem);
    run(work, CHECKER_SYMBOLIC, NODES_FOR_A_TRIAL, outcome);
    if (ran_out_of_room(work) && work->error->kind == ERROR_LIMIT && states <= MOST_SYMBOLIC_STATES)
        error_set(
            work->error, ERROR_LIMIT,
            "there are %.3g states, over the limit of 2^64 for protocols whose BDDs are not small; try a "
            "smaller size, --all-sizes for a ring or a line, or --checker symbolic to go on regardless",
            states);
}

static void run_automatic(Work *work, Outcome *outcome) {
    double states = problem_state_count(work->problem), effort = explicit_effort(work);
    bool is_refinement = work_is_refinement(work);
    if (is_refinement && effort > EFFORT_FOR_WALKS && !work_has_implicit_legitimacy(work)) {
        walks_check(work, &outcome->collector);
        if (work->has_failed || !collector_is_empty(&outcome->collector))
            return;
    }
    double threshold = is_refinement                        ? EFFORT_FOR_BDDS_IN_REFINEMENT
                       : work->options.wants_expected_steps ? EFFORT_FOR_EXPECTED_STEPS
                                                            : EFFORT_FOR_BDDS;
    if (effort <= threshold || lists_states(work)) {
        run(work, CHECKER_EXPLICIT, 0, outcome);
        fall_back(work, CHECKER_SYMBOLIC, outcome);
    } else if (effort <= EFFORT_IN_REACH && states <= MOST_EXPLICIT_STATES &&
               (!work->budget->memory || 2 * states < (double)work->budget->memory)) {
        run(work, CHECKER_SYMBOLIC, (size_t)(effort / EFFORT_PER_NODE), outcome);
        fall_back(work, CHECKER_EXPLICIT, outcome);
    } else if (states > STATES_FOR_A_TRIAL && !is_refinement)
        run_trial(work, outcome);
    else
        run(work, CHECKER_SYMBOLIC, 0, outcome);
}

void chosen_check(Work *work, Outcome *outcome) {
    if (work->options.checker == CHECKER_AUTOMATIC)
        run_automatic(work, outcome);
    else
        run(work, work->options.checker, 0, outcome);
}
