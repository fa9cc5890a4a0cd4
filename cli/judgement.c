// Picks what a run is measured against: exact λ, a certificate's upper bound, or nothing.
#include "cli/all_sizes.h"

// Past this many states, or this many seconds, exact λ is sought only if --checker or --timeout asks for it.
#define MOST_STATES_FOR_EXACT_LAMBDA 1e15
#define SECONDS_FOR_EXACT_LAMBDA 60.0

static Check *check_exactly(const Subject *self, Invocation *invocation) {
    const Arguments *arguments = &invocation->arguments;
    CheckOptions options = {.checker = (Checker)arguments_choice(arguments, "checker", CHECKER_AUTOMATIC),
                            .wants_expected_steps = true};
    Budget budget = invocation->budget;
    if (options.checker == CHECKER_AUTOMATIC) {
        double states = problem_state_count(self->problem);
        if (states > MOST_STATES_FOR_EXACT_LAMBDA) {
            error_set(&invocation->error, ERROR_LIMIT, "there are over %g states",
                      MOST_STATES_FOR_EXACT_LAMBDA);
            return NULL;
        }
        if (budget.deadline == 0)
            budget.deadline = clock_seconds() + SECONDS_FOR_EXACT_LAMBDA;
    }
    return check_run(self->problem, self->protocol, &options, &budget, &invocation->error);
}

bool subject_judge(Subject *self, Invocation *invocation) {
    if (!self->check)
        self->check = check_exactly(self, invocation);
    if (self->check)
        return true;
    if (invocation->error.kind != ERROR_LIMIT)
        return false;
    terminal_note(&invocation->terminal, "Exact λ is out of reach: %s.", invocation->error.message);
    invocation->error = (Error){0};
    if (!all_sizes_find_bound(self, invocation))
        return false;
    self->check = check_on_demand(self->problem, self->protocol, self->bound.of_state ? &self->bound : NULL);
    if (self->bound.of_state)
        terminal_note(&invocation->terminal,
                      "A certificate for all sizes gives an upper bound instead: λ ≤ %lld.",
                      (long long)self->bound.greatest);
    else
        terminal_warn(&invocation->terminal, "λ is unknown, and the protocol is not proven at this size");
    return true;
}
