// A set of states as a graph with stored edges.
#ifndef SELFSTAB_CHECK_EXPLICIT_REGION_H
#define SELFSTAB_CHECK_EXPLICIT_REGION_H

#include "synth/check/explicit/space.h"
#include "synth/check/product.h"

// Nodes are numbered in the order of their states. Steps out of the set are left out, and a state with no
// move has an edge to itself.
typedef struct {
    const Space *space;
    Graph graph;
    List states;     // by node
    uint32_t *exits; // by node: 1 if it has a step out of the set
    Bits *members;
    uint32_t *ranks; // by word of `members`: how many come before it
} Region;

// The set is copied. Release the region even if this fails.
bool region_build(Region *self, const Space *space, Work *work, const Bits *members);
void region_release(Region *self, Work *work);
// The node of a member.
uint32_t region_node(const Region *self, uint32_t state);

// Adds to the set every state that it leads to.
bool close_forward(const Space *space, Work *work, Bits *set);
// Offers the path of these state numbers, in the form of `found`.
void offer_states(const Space *space, const uint32_t *path, size_t length, Counterexample found,
                  Collector *collector);

#endif
