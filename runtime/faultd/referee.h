// Replays events on the model, and judges the recovery from the last fault among them.
// It knows no sockets and no clock, so a live run and a stored trace get the same verdict.
#ifndef SELFSTAB_FAULTD_REFEREE_H
#define SELFSTAB_FAULTD_REFEREE_H

#include "runtime/faultd/event.h"
#include "runtime/faultd/roster.h"
#include "synth/base/text.h"
#include "synth/check/check.h"

typedef enum { OUTCOME_RECOVERED, OUTCOME_VIOLATED, OUTCOME_UNDECIDED, OUTCOME_OPEN } Outcome;

// Of the three final outcomes; ends with NULL.
extern const char *const outcome_names[];

// Others may read the fields down to `reason`.
typedef struct {
    const Roster *roster;
    Check *check;
    Digit *state;
    Digit *start;          // the state after the last fault
    int64_t lambda;        // of `start`
    double expected_steps; // from `start`; negative if unknown
    int64_t steps;         // since `start`
    int64_t recovery;      // the steps from `start` to the first legitimate state; negative until then
    bool is_disturbed;     // a fault has come since the last cut, so the five fields above are out of date
    // Violated and undecided are final: later events are ignored. Recovered lasts until the next fault.
    Outcome outcome;
    Text reason;

    Digit *next, *scratch;
    Digit *landmark; // an earlier state of this recovery, for Brent's detection of cycles
    bool *has_moved; // by process, since `start`
    size_t followed; // how many states of the checker's counterexample the run has kept to; NONE once it left
} Referee;

void referee_init(Referee *self, const Roster *roster, Check *check);
void referee_release(Referee *self);

// Forgets everything. As after a fault, the state is judged at the next cut or move.
void referee_begin(Referee *self, const Digit *state);
void referee_take(Referee *self, const Event *event);
// Ends as violated or undecided, unless it has already ended.
__attribute__((format(printf, 3, 4))) void referee_rule(Referee *self, Outcome outcome, const char *format,
                                                        ...);

static inline bool referee_has_ruled(const Referee *self) {
    return self->outcome == OUTCOME_VIOLATED || self->outcome == OUTCOME_UNDECIDED;
}

// Whether λ of the start limits the steps of this recovery.
bool referee_has_bound(const Referee *self);
// Whether `read` is what the process sees in the current state.
bool referee_is_current(const Referee *self, size_t process, const int32_t *read);
// The counterexample of a protocol that fails, if it has any states; else NULL.
const Counterexample *referee_counterexample(const Referee *self);

// For referee.c: judges the state that a cut or a step has led to.
void referee_judge_state(Referee *self);

#endif
