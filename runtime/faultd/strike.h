// The faults of one trial, drawn from the seed and the trial's number: whom each hits, and with what.
#ifndef SELFSTAB_FAULTD_STRIKE_H
#define SELFSTAB_FAULTD_STRIKE_H

#include "runtime/faultd/recipe.h"
#include "runtime/faultd/roster.h"

#include <jansson.h>

typedef struct {
    bool *hits;    // by process; for a partition, the side that stops hearing the other
    Digit *values; // a state, of which each victim takes its own part
    uint64_t seed;
} Blow;

typedef struct {
    const Roster *roster;
    const Recipe *recipe;
    Digit *start; // what the nodes are released from
    Blow blows[FAULT_KINDS];
    Arena arena;
} Strike;

// `base` is the state that `corrupt` changes, or the whole start if the recipe has no `corrupt`.
void strike_draw(Strike *self, const Roster *roster, const Recipe *recipe, uint64_t seed, uint64_t trial,
                 const Digit *base);
void strike_release(Strike *self);

// The processes that any of the faults hits.
json_t *strike_victims_to_json(const Strike *self);
// An object for each fault.
json_t *strike_to_json(const Strike *self);

#endif
