// What stands behind a Check: one of the checkers, with the tables that it left for questions on states.
#ifndef SELFSTAB_CHECK_ENGINE_H
#define SELFSTAB_CHECK_ENGINE_H

#include "synth/check/collector.h"

// Any of the functions may be NULL, for "unknown".
typedef struct {
    void *tables;
    Legitimacy (*legitimacy)(void *tables, const Digit *state);
    int64_t (*lambda)(void *tables, const Digit *state);
    double (*expected_steps)(void *tables, const Digit *state);
    void (*release)(void *tables);
} Engine;

// What a checker fills in. It sets the figures of `findings` as if the protocol held; the verdict follows
// from the collector.
typedef struct {
    Engine engine;
    Findings findings;
    Collector collector;
    Digit *worst_state;
} Outcome;

// Forgets what a checker left, and releases it.
void outcome_restart(Outcome *self);

// These may leave the work failed. The first picks among the others, as the options say.
void chosen_check(Work *work, Outcome *outcome);
void explicit_check(Work *work, Outcome *outcome);
// It gives up once it has made about `most_nodes` BDD nodes, unless that is 0.
void symbolic_check(Work *work, size_t most_nodes, Outcome *outcome);
// Seeded random runs, which can find counterexamples but prove nothing. LS must not be implicit.
void walks_check(Work *work, Collector *collector);

Engine on_demand_engine(const Problem *problem, const Protocol *protocol, const RecoveryBound *bound);

void findings_add_to_json(const Problem *problem, const Findings *findings, json_t *document);

// The most states that the explicit checker can number.
#define MOST_EXPLICIT_STATES 4e9

#endif
