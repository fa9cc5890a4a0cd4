// What the symbolic checker knows of the states, and the passes that find it out.
#ifndef SELFSTAB_CHECK_SYMBOLIC_PASSES_H
#define SELFSTAB_CHECK_SYMBOLIC_PASSES_H

#include "synth/check/symbolic/paths.h"
#include "synth/check/symbolic/system.h"

typedef struct {
    System system;
    Relation steps;
    BDD legitimate, outside;
    bool is_closed; // then only states outside LS have a step to one outside
    BDD endless;    // the states whose λ is not finite
    Layers slow;    // the states with λ > k, for each k up to one past the recovery bound
    Collector collector;
} Survey;

// Offers states of the set, each as a counterexample of its own.
void survey_offer_states(Survey *self, BDD states, Counterexample found);

// temporal.c
void survey_legitimate_states(Survey *self);
void survey_requirements(Survey *self);
void survey_somewheres(Survey *self);
size_t survey_excluding_requirement(Survey *self, const Counterexample *found);

// convergence.c
// True if no step leaves LS.
bool survey_closure(Survey *self);
void survey_livelocks(Survey *self);
// Seeks a shorter cycle outside LS than the collector has, where any such cycle is a livelock.
void survey_shorter_livelock(Survey *self);
void survey_second_moves(Survey *self);
void survey_slow_recoveries(Survey *self);

#endif
