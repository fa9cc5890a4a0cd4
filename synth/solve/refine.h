// Turns a counterexample into a clause that every solution meets and the candidate does not.
#ifndef SELFSTAB_SOLVE_REFINE_H
#define SELFSTAB_SOLVE_REFINE_H

#include "synth/check/check.h"
#include "synth/solve/unknowns.h"

// `candidate` is the protocol of the last model. False, with ERROR_INTERNAL, if the clause would not exclude
// it.
bool refine(const Instance *instance, const Protocol *candidate, const Counterexample *counterexample,
            Error *error);

// Excludes the protocol of the last model, and no other.
void refine_exclude(const Instance *instance);

#endif
