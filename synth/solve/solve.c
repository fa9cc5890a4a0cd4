// Finds a first protocol, then pursues the goal.
#include "synth/solve/solve.h"

#include "synth/solve/readable.h"

#include <math.h>

const char *const answer_names[] = {"sat", "unsat", "unknown", NULL};

// Every clause learned under a bound holds under a lower one, so the searches go on where they were.
static void minimize_recovery(Task *task, Portfolio *portfolio, double until, Solution *best) {
    Round round = ROUND_FOUND;
    while (round == ROUND_FOUND && best->lambda > 0) {
        task->max_recovery = best->lambda - 1;
        Search *finder;
        round = portfolio_run(portfolio, until, &finder);
        if (round == ROUND_FOUND) {
            protocol_free(best->protocol);
            best->protocol = search_take(finder, &best->lambda);
        }
    }
    best->is_optimal = round == ROUND_EXHAUSTED || best->lambda == 0;
}

Solution solve(const Problem *problem, const SolveOptions *options, const Budget *budget, Error *error) {
    *error = (Error){0};
    SatEngine *engine =
        (options->solver == SOLVER_Z3 ? sat_engine_z3 : sat_engine_cadical)(options->seed, budget);
    Task task = {.problem = problem,
                 .options = options,
                 .budget = budget,
                 .error = error,
                 .engine = engine,
                 .max_recovery = problem->max_recovery};
    Portfolio *portfolio = portfolio_new(&task);
    double until = options->most_effort > 0 ? options->most_effort : INFINITY;
    Search *finder;
    Round round = portfolio_run(portfolio, until, &finder);
    Solution solution = {.answer = round == ROUND_FOUND       ? ANSWER_SAT
                                   : round == ROUND_EXHAUSTED ? ANSWER_UNSAT
                                                              : ANSWER_UNKNOWN};
    if (round == ROUND_GOES_ON)
        error_set(error, ERROR_LIMIT, "no answer within the effort allowed");
    if (round == ROUND_FOUND) {
        solution.protocol = search_take(finder, &solution.lambda);
        if (options->goal == GOAL_RECOVERY)
            minimize_recovery(&task, portfolio, until, &solution);
        else if (options->goal == GOAL_SIZE)
            readable_improve(&task, portfolio, finder, &solution);
    }
    solution.candidates = task.candidates;
    solution.effort = task.effort;
    portfolio_free(portfolio);
    engine->free(engine);
    return solution;
}
