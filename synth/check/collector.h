// Gathers counterexamples: the shortest one, or for refinement many that differ in the moves they rely on.
#ifndef SELFSTAB_CHECK_COLLECTOR_H
#define SELFSTAB_CHECK_COLLECTOR_H

#include "synth/check/work.h"

typedef struct {
    const Problem *problem;
    size_t quota; // 0 for the shortest alone
    VECTOR(struct Collected) kept;
    size_t taken, offered, allowance; // in the current search
    bool may_miss_shortest;           // for a search to set when it is cut off
    Arena arena;
} Collector;

Collector collector_start(const Work *work);
void collector_release(Collector *self);

// Begins a search, one of `searches` alike that share the quota.
void collector_begin(Collector *self, size_t searches);
// The most states that a counterexample may have and still be of use to this search; 0 if none is.
size_t collector_room(const Collector *self);
bool collector_is_empty(const Collector *self);

// With no states, and NONE for every index.
Counterexample counterexample_of(CounterexampleKind kind);

// Offers a counterexample, which is copied. A path may go on repeating a state that has no move, and a lasso
// may be unrolled: both are cut down to the form that check.h describes.
void collector_add(Collector *self, Counterexample found);

// The shortest counterexample so far, or NULL.
Counterexample *collector_best(Collector *self);
// Sets the verdict and the counterexamples, which live in the collector.
void collector_finish(Collector *self, Findings *findings);

#endif
