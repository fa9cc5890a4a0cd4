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

static Solution search_and_optimize(const Problem *problem, const SolveOptions *options, const Budget *budget,
                                    size_t *refusals, Error *error) {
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
    *refusals = task.refusals;
    portfolio_free(portfolio);
    engine->free(engine);
    return solution;
}

static double measure_if_accepted(void *context, const Protocol *protocol) {
    const SolveOptions *options = context;
    return options->accept(options->context, protocol) ? options->measure(options->context, protocol)
                                                       : INFINITY;
}

// Copies and increments mean something at other sizes, where arbitrary tables do not. So when the tables that
// come first are all refused, the short ones are offered.
static void seek_short_and_accepted(const Problem *problem, SolveOptions asked, const Budget *budget,
                                    Solution *solution, Error *error) {
    SolveOptions options = asked;
    options.goal = GOAL_SIZE;
    options.context = &asked;
    options.measure = measure_if_accepted;
    options.accept = NULL;
    options.at_size = NULL;
    Error ending;
    Solution shortest = search_and_optimize(problem, &options, budget, &(size_t){0}, &ending);
    solution->candidates += shortest.candidates;
    solution->effort += shortest.effort;
    bool is_accepted = shortest.protocol && asked.accept(asked.context, shortest.protocol);
    if (is_accepted)
        *solution = (Solution){ANSWER_SAT, shortest.protocol,    shortest.lambda,
                               false,      solution->candidates, solution->effort};
    else
        protocol_free(shortest.protocol);
    if (is_accepted && asked.goal == GOAL_RECOVERY && ending.kind == ERROR_NONE)
        error_set(error, ERROR_LIMIT, "only short protocols held at every size, and they were not compared");
    else if (is_accepted || ending.kind != ERROR_NONE)
        *error = ending;
}

Solution solve(const Problem *problem, const SolveOptions *options, const Budget *budget, Error *error) {
    size_t refusals;
    Solution solution = search_and_optimize(problem, options, budget, &refusals, error);
    if (solution.answer == ANSWER_UNKNOWN && refusals >= MOST_REFUSALS && options->measure)
        seek_short_and_accepted(problem, *options, budget, &solution, error);
    return solution;
}
