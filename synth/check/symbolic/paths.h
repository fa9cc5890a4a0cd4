// Fixed points, paths and cycles of a relation.
#ifndef SELFSTAB_CHECK_SYMBOLIC_PATHS_H
#define SELFSTAB_CHECK_SYMBOLIC_PATHS_H

#include "synth/check/collector.h"
#include "synth/check/symbolic/sets.h"

typedef struct {
    Encoding *encoding;
    BDD steps;
    bool has_modes;
} Relation;

typedef enum { FORWARD, BACKWARD } Direction;

// The points one step from the set, in that direction, that lie `within`.
BDD relation_image(const Relation *self, Direction direction, BDD set, BDD within);
// The set, and all that it leads to in that direction by steps to points `within`.
BDD relation_closure(const Relation *self, Direction direction, BDD set, BDD within);
// The points from which a path stays `within` for ever, and passes `accepting` again and again.
BDD relation_recurrent(const Relation *self, BDD within, BDD accepting);

// Points, one after another.
typedef struct {
    Digit *points;
    size_t length, capacity;
} Path;

// Appends a point of the set, and returns it as a set.
BDD path_pick(Path *self, const Relation *relation, BDD set);
// Appends a point one step from the last, in that direction, that lies `within`.
void path_extend(Path *self, const Relation *relation, Direction direction, BDD within);
// Turns round the points from this one on.
void path_reverse(Path *self, const Relation *relation, size_t first);
// Offers the path in the form of `found`, and releases it.
void path_offer(Path *self, Counterexample found, Collector *collector);

// Breadth-first layers.
typedef VECTOR(BDD) Layers;

// Goes forward `within` until a layer meets the goal, and is then true; at most to `most` layers.
bool layers_search(Layers *self, const Relation *relation, BDD from, BDD goal, BDD within, size_t most);
// Appends a path through the layers to the goal.
void layers_trace(const Layers *self, const Relation *relation, BDD goal, Path *path);
void layers_release(Layers *self);

// Appends a shortest cycle through some accepting point, from it and back to it. That point is in `near`, or
// follows from there. `near` is an accepting part of `recurrent`. That is from relation_recurrent, unless all
// of `near` lies on cycles within it.
void path_find_cycle(Path *self, const Relation *relation, BDD recurrent, BDD accepting, BDD near);

// Counts down the samples that a search may still draw: one, or in refinement as long as they are of use.
bool wants_sample(const Collector *collector, size_t length, size_t *drawn);

#endif
