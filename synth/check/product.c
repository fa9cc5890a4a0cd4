// Builds the product, and finds its accepting paths.
#include "synth/check/product.h"

void product_release(Product *self, Work *work) {
    graph_release(work, &self->graph);
    work_return(work, self->nodes.items);
    work_return(work, self->modes.items);
    work_return(work, self->parents.items);
    work_return(work, self->broken.items);
}

// `numbers` has, for each state of the automaton that was met, the product node of each node, plus one.
static uint32_t reach(Product *self, Work *work, uint32_t **numbers, uint32_t node, uint32_t mode,
                      uint32_t parent) {
    if (!numbers[mode] && !(numbers[mode] = TAKE(work, uint32_t, graph_size(self->states->graph))))
        return 0;
    if (!numbers[mode][node] && list_push(work, &self->nodes, node) && list_push(work, &self->modes, mode) &&
        list_push(work, &self->parents, parent))
        numbers[mode][node] = (uint32_t)self->nodes.count;
    return numbers[mode][node] - 1;
}

static bool is_open(const StateGraph *states, const Transition *transition, uint32_t node) {
    for (size_t i = 0; i < transition->literal_count; i++)
        if (states->atom_holds(states->context, transition->literals[i] / 2, node) ==
            (transition->literals[i] & 1))
            return false;
    return true;
}

static void expand(Product *self, Work *work, uint32_t **numbers, uint32_t from) {
    uint32_t node = self->nodes.items[from];
    const AutomatonState *mode = &self->automaton->states.items[self->modes.items[from]];
    Edges edges = graph_edges(self->states->graph, node);
    for (size_t t = 0; t < mode->transition_count && work_spend(work, edges.count + 8); t++) {
        const Transition *transition = &mode->transitions[t];
        if (!is_open(self->states, transition, node))
            continue;
        if (transition->target == BROKEN) {
            list_push(work, &self->broken, from);
            break;
        }
        for (size_t i = 0; i < edges.count; i++)
            list_push(work, &self->graph.targets,
                      reach(self, work, numbers, edges.items[i], transition->target, from));
    }
    graph_end_node(work, &self->graph);
}

bool product_build(Product *self, Work *work, const StateGraph *states, const Automaton *automaton,
                   const List *starts) {
    *self = (Product){.states = states, .automaton = automaton, .start_count = starts->count};
    uint32_t **numbers = NEW(uint32_t *, automaton->states.count);
    for (size_t i = 0; i < starts->count && work_spend(work, 1); i++)
        reach(self, work, numbers, starts->items[i], 0, NO_NODE);
    for (uint32_t from = 0; from < self->nodes.count && !work->has_failed; from++)
        expand(self, work, numbers, from);
    for (size_t mode = 0; mode < automaton->states.count; mode++)
        work_return(work, numbers[mode]);
    free(numbers);
    return !work->has_failed;
}

static bool is_on_accepting_cycle(const Product *self, const uint32_t *components, uint32_t at) {
    return components[at] != NO_NODE && self->automaton->states.items[self->modes.items[at]].is_accepting;
}

uint32_t *product_doomed(const Product *self, Work *work) {
    uint32_t *components = graph_components(work, &self->graph);
    uint32_t *distances = TAKE(work, uint32_t, self->nodes.count);
    if (components && distances) {
        for (uint32_t at = 0; at < self->nodes.count; at++)
            distances[at] = is_on_accepting_cycle(self, components, at);
        for (size_t i = 0; i < self->broken.count; i++)
            distances[self->broken.items[i]] = 1;
        graph_measure(work, &self->graph, distances);
    }
    work_return(work, components);
    return distances;
}

bool product_mark_broken(const Product *self, Work *work, uint32_t *marks) {
    uint32_t *doomed = product_doomed(self, work);
    for (size_t at = 0; doomed && at < self->start_count; at++)
        if (doomed[at])
            marks[self->nodes.items[at]] = 1;
    work_return(work, doomed);
    return !work->has_failed;
}

void state_graph_offer(const StateGraph *self, const List *path, Counterexample found, Collector *collector) {
    size_t width = collector->problem->variable_count;
    Digit *states = NEW(Digit, path->count * width);
    for (size_t i = 0; i < path->count; i++)
        self->get_state(self->context, path->items[i], states + i * width);
    found.states = states;
    found.length = path->count;
    collector_add(collector, found);
    free(states);
}

static void offer(const Product *self, List *path, size_t loop, size_t requirement, Collector *collector) {
    for (size_t i = 0; i < path->count; i++)
        path->items[i] = self->nodes.items[path->items[i]];
    Counterexample found = counterexample_of(COUNTEREXAMPLE_REQUIREMENT);
    found.requirement = requirement;
    found.loop = loop;
    state_graph_offer(self->states, path, found, collector);
}

static void collect_lassos(const Product *self, Work *work, size_t requirement, Collector *collector,
                           List *path) {
    bool is_refinement = work_is_refinement(work);
    CycleFinder finder;
    bool is_ready = cycles_start(work, &finder, &self->graph), has_found = false;
    uint64_t limit = work->effort + (is_refinement ? REFINEMENT_CYCLE_EFFORT : SHORTEST_CYCLE_EFFORT);
    for (uint32_t at = 0; is_ready && at < self->nodes.count && collector_room(collector) > 1; at++) {
        if (!is_on_accepting_cycle(self, finder.components, at))
            continue;
        if (work->effort > limit && (has_found || !is_refinement)) {
            collector->may_miss_shortest = true;
            break;
        }
        path->count = 0;
        if (!path_append(work, self->parents.items, at, path))
            break;
        // The stem may fold into the cycle, so it is not counted against the room.
        size_t loop = --path->count;
        if (loop >= collector_room(collector))
            break;
        if (cycles_find(work, &finder, at, collector_room(collector), path)) {
            offer(self, path, loop, requirement, collector);
            has_found = true;
        }
        finder.components[at] = NO_NODE;
    }
    cycles_release(work, &finder);
}

void product_collect(const Product *self, Work *work, size_t requirement, Collector *collector) {
    List path = {0};
    for (size_t i = 0; i < self->broken.count && collector_room(collector); i++) {
        path.count = 0;
        if (!path_append(work, self->parents.items, self->broken.items[i], &path))
            break;
        offer(self, &path, NONE, requirement, collector);
        if (!work_is_refinement(work))
            break;
    }
    collect_lassos(self, work, requirement, collector, &path);
    work_return(work, path.items);
    if (!work_is_refinement(work))
        product_seek_shorter_lasso(self, work, requirement, collector);
}
