// Graphs with stored edges, for the parts of a state space that need more than one pass: legitimate states,
// states that never recover, and products with automata.
//
// Every function here fails the work, and returns false or NULL, when the budget runs out.
#ifndef SELFSTAB_CHECK_GRAPH_H
#define SELFSTAB_CHECK_GRAPH_H

#include "synth/check/work.h"

#define NO_NODE UINT32_MAX

// Built node by node: push a node's edges to `targets`, then end it. A zeroed graph is empty.
typedef struct {
    List ends, targets;
} Graph;

typedef struct {
    const uint32_t *items;
    size_t count;
} Edges;

static inline size_t graph_size(const Graph *self) {
    return self->ends.count;
}

static inline Edges graph_edges(const Graph *self, uint32_t node) {
    uint32_t first = node ? self->ends.items[node - 1] : 0, end = self->ends.items[node];
    return end > first ? (Edges){self->targets.items + first, end - first} : (Edges){0};
}

static inline bool graph_end_node(Work *work, Graph *self) {
    return list_push(work, &self->ends, (uint32_t)self->targets.count);
}

void graph_release(Work *work, Graph *self);

// `distances` comes with a positive number, the same for all, at the nodes that are sought, and 0 elsewhere.
// Each other node that can reach one gets that number plus the steps to the nearest.
bool graph_measure(Work *work, const Graph *self, uint32_t *distances);

// For each node, a number for its strongly connected component, or NO_NODE if it lies on no cycle.
uint32_t *graph_components(Work *work, const Graph *self);

// Finds short cycles. Taking a node out of `components`, as NO_NODE, keeps later cycles away from it.
typedef struct {
    const Graph *graph;
    uint32_t *components, *parents, *queue;
} CycleFinder;

bool cycles_start(Work *work, CycleFinder *self, const Graph *graph);
// Appends a shortest cycle from `node` back to it, with both ends. False if it has more than `most` nodes.
bool cycles_find(Work *work, CycleFinder *self, uint32_t node, size_t most, List *path);
void cycles_release(Work *work, CycleFinder *self);

// Appends the path that `parents` record, from the node whose parent is NO_NODE down to `node`.
bool path_append(Work *work, const uint32_t *parents, uint32_t node, List *path);

// The effort that the search for a shortest cycle may take, after which a short one must do.
#define SHORTEST_CYCLE_EFFORT ((uint64_t)200000000)
// The same for the cycles of one search in refinement.
#define REFINEMENT_CYCLE_EFFORT ((uint64_t)1000000)

#endif
