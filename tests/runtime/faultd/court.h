// A protocol with its roster and referee, for tests that make up events.
#ifndef SELFSTAB_TESTS_FAULTD_COURT_H
#define SELFSTAB_TESTS_FAULTD_COURT_H

#include "runtime/faultd/referee.h"
#include "tests/support/problems.h"

// Dijkstra's ring of three, in which a process's view is its own value and then its left neighbour's.
#define RING                                                                                                 \
    "topology uniring(3)\nvar x[i] : 0..2\nlegitimate count(i: enabled(i)) == 1\n"                           \
    "action i in {0}: x[i] == x[left(i)] -> x[i] := (x[i] + 1) % 3\n"                                        \
    "action i in 1..2: x[i] != x[left(i)] -> x[i] := x[left(i)]\n"

typedef struct {
    Problem *problem;
    Protocol *protocol;
    Check *check;
    Roster roster;
    Referee referee;
} Court;

// With a bound, states are judged on demand against it.
static inline void court_open(Court *self, const char *text, const RecoveryBound *bound, const Digit *state) {
    self->problem = problem_from_text(text);
    self->protocol = protocol_new(self->problem);
    self->check =
        bound ? check_on_demand(self->problem, self->protocol, bound)
              : check_run(self->problem, self->protocol, &(CheckOptions){0}, &(Budget){0}, &(Error){0});
    assert_non_null(self->check);
    roster_init(&self->roster, self->problem, self->protocol);
    referee_init(&self->referee, &self->roster, self->check);
    referee_begin(&self->referee, state);
    referee_take(&self->referee, &(Event){.kind = EVENT_CUT});
}

// `reason` is part of the one expected.
static inline void court_close(Court *self, Outcome outcome, const char *reason) {
    if (!strstr(text_string(&self->referee.reason), reason))
        fail_msg("the reason is '%s'", text_string(&self->referee.reason));
    assert_int_equal(self->referee.outcome, outcome);
    referee_release(&self->referee);
    roster_release(&self->roster);
    check_free(self->check);
    protocol_free(self->protocol);
    problem_free(self->problem);
}

#endif
