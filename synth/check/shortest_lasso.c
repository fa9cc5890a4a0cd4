// The shortest lasso of the product need not be the shortest in states: the automaton may have to go round
// the loop several times before it repeats itself. So this search tries every shorter loop, from the nearest
// product nodes on. Mostly there is none to try.
#include "synth/check/product.h"

// About what it takes to judge one position of a lasso.
enum { EFFORT_PER_POSITION = 100 };

typedef struct {
    const Product *product;
    Work *work;
    Collector *collector;
    Counterexample found;
    uint64_t limit;
    uint32_t *doomed;   // by product node
    CycleFinder finder; // on the states; it keeps those where a short enough loop may lie
    List path;          // nodes of states
    List calls;         // for each state of the loop so far, a pair: its product node, and the next edge
} Search;

static bool atom_holds_at(void *context, size_t atom, uint32_t position) {
    const Search *self = context;
    const StateGraph *states = self->product->states;
    return states->atom_holds(states->context, atom, self->path.items[position]);
}

static bool breaks_formula(Search *self) {
    Work *work = self->work;
    uint32_t positions = (uint32_t)self->path.count - 1, start = 0, mark = 0;
    Graph graph = {0};
    for (uint32_t next = 1; next <= positions; next++)
        if (list_push(work, &graph.targets, next < positions ? next : (uint32_t)self->found.loop))
            graph_end_node(work, &graph);
    StateGraph lasso = {&graph, self, atom_holds_at, NULL};
    Product product = {0};
    if (work_spend(work, (uint64_t)positions * EFFORT_PER_POSITION) &&
        product_build(&product, work, &lasso, self->product->automaton, &(List){&start, 1, 1}))
        product_mark_broken(&product, work, &mark);
    product_release(&product, work);
    graph_release(work, &graph);
    return mark;
}

static bool continues(Search *self) {
    self->collector->may_miss_shortest |= self->work->effort > self->limit;
    return !self->collector->may_miss_shortest && work_spend(self->work, 1);
}

static void step_to(Search *self, uint32_t at) {
    const uint32_t *components = self->finder.components;
    uint32_t node = self->product->nodes.items[at], entry = self->path.items[self->found.loop],
             last = self->path.items[self->path.count - 1];
    if (!self->doomed[at] || components[node] != components[entry] ||
        !list_push(self->work, &self->path, node))
        return;
    if (node == entry && breaks_formula(self))
        state_graph_offer(self->product->states, &self->path, self->found, self->collector);
    // A state that repeats has no other step.
    if (node == last || !list_push(self->work, &self->calls, at) || !list_push(self->work, &self->calls, 0))
        self->path.count--;
}

// Depth first, through every closed walk from the end of the path that still leaves room.
static void try_loops(Search *self, uint32_t entry) {
    self->calls.count = 0;
    if (!list_push(self->work, &self->calls, entry) || !list_push(self->work, &self->calls, 0))
        return;
    while (self->calls.count && continues(self)) {
        uint32_t *call = &self->calls.items[self->calls.count - 2];
        Edges edges = graph_edges(&self->product->graph, call[0]);
        if (call[1] < edges.count && self->path.count < collector_room(self->collector))
            step_to(self, edges.items[call[1]++]);
        else {
            self->calls.count -= 2;
            self->path.count--;
        }
    }
}

static void try_entries(Search *self) {
    const Product *product = self->product;
    for (uint32_t at = 0; at < product->nodes.count; at++) {
        uint32_t node = product->nodes.items[at];
        if (!self->doomed[at] || self->finder.components[node] == NO_NODE)
            continue;
        self->path.count = 0;
        size_t room = collector_room(self->collector);
        if (!path_append(self->work, product->parents.items, at, &self->path) || self->path.count >= room ||
            !continues(self))
            return;
        size_t stem = self->path.count;
        for (size_t i = 0; i < stem; i++)
            self->path.items[i] = product->nodes.items[self->path.items[i]];
        self->found.loop = stem - 1;
        bool has_loop = cycles_find(self->work, &self->finder, node, room - self->found.loop, &self->path);
        self->path.count = stem;
        if (has_loop)
            try_loops(self, at);
        else // later entries lie no nearer, so they have no more room
            self->finder.components[node] = NO_NODE;
    }
}

// False if no path breaks the formula.
static bool keep_doomed_states(Search *self) {
    const Product *product = self->product;
    size_t size = graph_size(product->states->graph), first = 0;
    while (first < product->start_count && !self->doomed[first])
        first++;
    if (first == product->start_count || !cycles_start(self->work, &self->finder, product->states->graph))
        return false;
    bool *is_doomed = TAKE(self->work, bool, size);
    for (size_t at = 0; is_doomed && at < product->nodes.count; at++)
        is_doomed[product->nodes.items[at]] |= self->doomed[at] > 0;
    for (size_t node = 0; is_doomed && node < size; node++)
        if (!is_doomed[node])
            self->finder.components[node] = NO_NODE;
    work_return(self->work, is_doomed);
    return !self->work->has_failed;
}

void product_seek_shorter_lasso(const Product *self, Work *work, size_t requirement, Collector *collector) {
    if (collector->may_miss_shortest || collector_is_empty(collector) || collector_room(collector) < 2)
        return;
    Search search = {.product = self,
                     .work = work,
                     .collector = collector,
                     .found = counterexample_of(COUNTEREXAMPLE_REQUIREMENT),
                     .doomed = product_doomed(self, work)};
    search.found.requirement = requirement;
    if (search.doomed && keep_doomed_states(&search)) {
        search.limit = work->effort + SHORTEST_CYCLE_EFFORT / 2;
        try_entries(&search);
    }
    cycles_release(work, &search.finder);
    work_return(work, search.doomed);
    work_return(work, search.path.items);
    work_return(work, search.calls.items);
}
