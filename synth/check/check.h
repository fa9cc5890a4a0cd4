// Judges a protocol: its legitimate states, closure, convergence, requirements and λ.
// It shares nothing with the solver but the model.
#ifndef SELFSTAB_CHECK_CHECK_H
#define SELFSTAB_CHECK_CHECK_H

#include "synth/base/budget.h"
#include "synth/model/protocol.h"

#include <jansson.h>

typedef enum {
    COUNTEREXAMPLE_DEADLOCK,     // one state, not legitimate, with no move
    COUNTEREXAMPLE_LIVELOCK,     // a cycle outside LS; under weak stabilization, no path from it reaches LS
    COUNTEREXAMPLE_CLOSURE,      // two states: a step out of LS
    COUNTEREXAMPLE_MONOTONICITY, // a path, outside LS but for its last state, with `process` in its first and
                                 // last step
    COUNTEREXAMPLE_REQUIREMENT,  // see `requirement`
    COUNTEREXAMPLE_RECOVERY,     // a path of w + 1 steps, outside LS but for its last state; under weak
                                 // stabilization, the start of a shortest path into LS
} CounterexampleKind;

extern const char *const counterexample_names[];

typedef struct {
    CounterexampleKind kind;
    size_t length;       // in states
    const Digit *states; // one after another; each is a step from the one before
    // For a lasso, the last state is a copy of the earlier state at this index; otherwise NONE.
    // A state with no move repeats, so it stands twice at the end of its lasso.
    size_t loop;
    size_t process;
    // The requirement that the path breaks from its first state. The path is a lasso, unless every
    // continuation of it breaks the formula. An unmet `somewhere` has no states. NONE stands for ideal
    // stabilization with one state that `legitimate` excludes.
    size_t requirement;
    // For a deadlock or a livelock outside implicit legitimate states: a `require` that fails in one of its
    // states, or else in a state that they lead to. Otherwise, and in refinement, NONE.
    size_t excluded_by;
} Counterexample;

typedef enum { CHECKER_AUTOMATIC, CHECKER_EXPLICIT, CHECKER_SYMBOLIC } Checker;

// Zeroed options ask for the verdict, with λ or one shortest counterexample.
typedef struct {
    Checker checker;
    bool wants_expected_steps;
    // For refinement: up to this many different counterexamples, short but not always shortest, found
    // quickly. The check may stop at the first kind of failure.
    size_t counterexamples;
    // For refinement with implicit legitimate states: 0 or 1 for each state number. The protocol is judged
    // as if `legitimate` gave this set.
    const uint8_t *assumed_legitimate;
    // The caller will not ask about single states, so their λ need not be kept.
    bool skips_states;
} CheckOptions;

// λ of a state with no finite one, or none that is known.
#define LAMBDA_UNKNOWN (-1)

typedef enum { VERDICT_HOLDS, VERDICT_FAILS, VERDICT_UNKNOWN } Verdict;

typedef struct {
    Verdict verdict;
    double legitimate_states; // negative if not counted
    int64_t lambda;           // LAMBDA_UNKNOWN unless the protocol holds
    bool lambda_is_exact;     // otherwise an upper bound, as is each λ(s)
    const Digit *worst_state; // NULL unless λ is exact
    // Under the scheduler of step_at_random: from the start where it is greatest, and from a uniformly random
    // start. Negative if not asked for, or out of reach.
    double expected_steps, mean_expected_steps;
    size_t counterexample_count;
    const Counterexample *counterexamples;
    bool is_shortest; // false in refinement, and where the search for a shorter counterexample was cut off
    Checker checker;  // the one that answered; CHECKER_AUTOMATIC for a check on demand
} Findings;

// The problem and the protocol must outlive a check.
typedef struct Check Check;

// Its verdict is holds or fails. NULL, with the reason, if it runs out of time, memory or states.
Check *check_run(const Problem *problem, const Protocol *protocol, const CheckOptions *options,
                 const Budget *budget, Error *error);

// For a problem with or without a protocol: how many states satisfy those parts of `legitimate`, or else of
// the `require`s, that speak of variables alone. No protocol has more legitimate states. Negative if that is
// out of reach.
double check_possible_legitimate_states(const Problem *problem, const Budget *budget);

// An upper bound on λ(s) that was proved some other way.
typedef struct {
    int64_t (*of_state)(const void *context, const Digit *state);
    const void *context;
    int64_t greatest;
} RecoveryBound;

// For protocols too large for check_run: it judges single states on demand, and never enumerates them.
// With a bound its verdict is holds; with NULL it is unknown.
Check *check_on_demand(const Problem *problem, const Protocol *protocol, const RecoveryBound *bound);

void check_free(Check *self);
const Findings *check_findings(const Check *self);

// The questions below are for checks made neither for refinement nor to skip states, whatever their verdict.

// Only a check on demand can be undecided, when its search forward from the state grows too large.
typedef enum { LEGITIMATE_NO, LEGITIMATE_YES, LEGITIMATE_UNDECIDED } Legitimacy;

Legitimacy check_legitimacy(Check *self, const Digit *state);
int64_t check_lambda(Check *self, const Digit *state);
// Negative if unknown.
double check_expected_steps(Check *self, const Digit *state);
// Sets `next` to a successor whose λ is one less. False if λ(state) is 0 or not exactly known.
bool check_worst_step(Check *self, const Digit *state, Digit *next);

// Adds the findings to a document from protocol_to_json.
void check_add_to_json(const Check *self, json_t *document);

#endif
