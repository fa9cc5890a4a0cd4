// Finds deadlocks, livelocks, steps out of LS and recoveries past the bound.
#include "synth/check/explicit/tables.h"

void find_deadlocks(const Tables *self, Work *work, const Bits *endless, Collector *collector) {
    const Space *space = &self->space;
    collector_begin(collector, 1);
    Tour tour = tour_start(work, space->size);
    for (uint32_t state; tour_next(&tour, &state) && work_spend(work, 1);) {
        if (!bits_has(endless, state))
            continue;
        size_t p = 0;
        while (p < space->problem->process_count && !space_is_enabled(space, p, state))
            p++;
        if (p < space->problem->process_count)
            continue;
        offer_states(space, &state, 1, counterexample_of(COUNTEREXAMPLE_DEADLOCK), collector);
        if (collector_room(collector) == 0)
            return;
    }
}

// Leaves only the components that no step leaves. Under weak stabilization they are the smallest traps.
static void keep_bottom_components(CycleFinder *finder, Work *work) {
    uint32_t size = (uint32_t)graph_size(finder->graph), *components = finder->components;
    Bits *is_left = bits_take(work, size);
    for (uint32_t node = 0; is_left && node < size; node++) {
        Edges edges = graph_edges(finder->graph, node);
        for (size_t i = 0; components[node] != NO_NODE && i < edges.count; i++)
            if (components[edges.items[i]] != components[node])
                bits_add(is_left, components[node]);
    }
    for (uint32_t node = 0; is_left && node < size; node++)
        if (components[node] != NO_NODE && bits_has(is_left, components[node]))
            components[node] = NO_NODE;
    work_return(work, is_left);
}

static bool is_deadlock(const Region *region, uint32_t node) {
    Edges edges = graph_edges(&region->graph, node);
    return edges.count == 1 && edges.items[0] == node;
}

static void collect_cycles(const Region *region, Work *work, CycleFinder *finder, Collector *collector) {
    bool is_refinement = work_is_refinement(work);
    uint64_t limit = work->effort + (is_refinement ? REFINEMENT_CYCLE_EFFORT : SHORTEST_CYCLE_EFFORT);
    Counterexample found = counterexample_of(COUNTEREXAMPLE_LIVELOCK);
    found.loop = 0;
    List path = {0};
    Tour tour = tour_start(work, region->states.count);
    for (uint32_t node; tour_next(&tour, &node) && collector_room(collector) >= 3 && !work->has_failed;) {
        if (finder->components[node] == NO_NODE || is_deadlock(region, node))
            continue;
        if (work->effort > limit) {
            collector->may_miss_shortest = true;
            break;
        }
        path.count = 0;
        if (cycles_find(work, finder, node, collector_room(collector), &path)) {
            for (size_t i = 0; i < path.count; i++)
                path.items[i] = region->states.items[path.items[i]];
            offer_states(region->space, path.items, path.count, found, collector);
        }
        // No cycle through this node is shorter, so later searches need not pass it.
        finder->components[node] = NO_NODE;
    }
    work_return(work, path.items);
}

void find_livelocks(const Tables *self, Work *work, const Bits *endless, Collector *collector) {
    collector_begin(collector, 1);
    if (collector_room(collector) < 3)
        return;
    Region region;
    CycleFinder finder = {0};
    if (region_build(&region, &self->space, work, endless) && cycles_start(work, &finder, &region.graph)) {
        if (work_is_refinement(work) && work->problem->stabilization == STABILIZATION_WEAK)
            keep_bottom_components(&finder, work);
        collect_cycles(&region, work, &finder, collector);
    }
    cycles_release(work, &finder);
    region_release(&region, work);
}

void find_closure_breaks(const Tables *self, Work *work, Collector *collector) {
    const Space *space = &self->space;
    collector_begin(collector, 1);
    uint32_t *successors = TAKE(work, uint32_t, space->most_steps);
    FOR_EACH_MEMBER (state, self->legitimate, space->size) {
        if (!successors || work->has_failed || collector_room(collector) < 2)
            break;
        size_t count = space_successors(space, state, successors);
        for (size_t i = 0; i < count && collector_room(collector) >= 2; i++)
            if (!bits_has(self->legitimate, successors[i]))
                offer_states(space, (uint32_t[]){state, successors[i]}, 2,
                             counterexample_of(COUNTEREXAMPLE_CLOSURE), collector);
        work_spend(work, count + 1);
    }
    work_return(work, successors);
}

// Follows λ down from path[0] to LS.
static void descend(const Tables *self, uint32_t *path, size_t length, uint32_t *successors) {
    for (size_t i = 1; i < length; i++) {
        size_t count = space_successors(&self->space, path[i - 1], successors), at = 0;
        while (at + 1 < count && tables_cell_of_any(self, successors[at]) != CELL_ZERO + length - 1 - i)
            at++;
        path[i] = successors[at];
    }
}

void find_slow_recoveries(const Tables *self, Work *work, Collector *collector) {
    size_t length = (size_t)work->problem->max_recovery + 2;
    collector_begin(collector, 1);
    uint32_t *path = TAKE(work, uint32_t, length), *successors = TAKE(work, uint32_t, self->space.most_steps);
    Tour tour = tour_start(work, self->space.size);
    for (uint32_t state; work_spend(work, 1) && tour_next(&tour, &state);) {
        if (tables_cell(self, state) != CELL_ZERO + length - 1)
            continue;
        if (collector_room(collector) < length)
            break;
        path[0] = state;
        descend(self, path, length, successors);
        offer_states(&self->space, path, length, counterexample_of(COUNTEREXAMPLE_RECOVERY), collector);
    }
    work_return(work, path);
    work_return(work, successors);
}
