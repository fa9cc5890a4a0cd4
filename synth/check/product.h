// LTL on a graph of states: its product with the automaton of the paths that break a formula.
#ifndef SELFSTAB_CHECK_PRODUCT_H
#define SELFSTAB_CHECK_PRODUCT_H

#include "synth/check/automaton.h"
#include "synth/check/collector.h"
#include "synth/check/graph.h"

// Every node has an edge: a state with no move has one to itself.
typedef struct {
    const Graph *graph;
    void *context;
    bool (*atom_holds)(void *context, size_t atom, uint32_t node);
    void (*get_state)(void *context, uint32_t node, Digit *state);
} StateGraph;

// Its nodes are numbered breadth first, and the first are those of the starts, in their order.
typedef struct {
    const StateGraph *states;
    const Automaton *automaton;
    size_t start_count;
    Graph graph;
    List nodes, modes, parents; // by product node: the state's node, the automaton's state, the way there
    List broken;                // the product nodes with a transition to BROKEN
} Product;

// Explores from the starts, which are distinct. Release the product even if this fails.
bool product_build(Product *self, Work *work, const StateGraph *states, const Automaton *automaton,
                   const List *starts);
void product_release(Product *self, Work *work);

// For each product node, not 0 if some path from it breaks the formula. Release it with work_return.
uint32_t *product_doomed(const Product *self, Work *work);
// Sets marks[node] to 1 for each start from which some path breaks the formula.
bool product_mark_broken(const Product *self, Work *work, uint32_t *marks);
// Offers such paths to the collector.
void product_collect(const Product *self, Work *work, size_t requirement, Collector *collector);
// The last part of that, outside refinement: it undercuts what the collector has, proves that no lasso does,
// or sets `may_miss_shortest`.
void product_seek_shorter_lasso(const Product *self, Work *work, size_t requirement, Collector *collector);

// Offers the path of these nodes, in the form of `found`.
void state_graph_offer(const StateGraph *self, const List *path, Counterexample found, Collector *collector);

#endif
