// Finds a process that moves twice before LS: breadth first from every state that a move of it leads to,
// until it is enabled again.
#include "synth/check/explicit/tables.h"

#include <string.h>

typedef struct {
    const Tables *tables;
    size_t process;
    Bits *seen;   // starts as LS
    List states;  // by entry, in the order found
    List parents; // by entry: an entry, or NO_NODE for a state right after the first move
    List origins; // for the entries of the second kind, which come first: the state before that move
    uint32_t *successors;
} Search;

// True for those that were new.
static bool enter(Search *self, Work *work, uint32_t state, uint32_t parent) {
    if (bits_has(self->seen, state))
        return false;
    bits_add(self->seen, state);
    return list_push(work, &self->states, state) && list_push(work, &self->parents, parent);
}

static void take_first_moves(Search *self, Work *work) {
    const Space *space = &self->tables->space;
    Tour tour = tour_start(work, space->size);
    for (uint32_t state; tour_next(&tour, &state) && work_spend(work, 1);) {
        if (bits_has(self->tables->legitimate, state))
            continue;
        size_t count = space_successors_by(space, self->process, state, self->successors);
        for (size_t i = 0; i < count; i++)
            if (enter(self, work, self->successors[i], NO_NODE))
                list_push(work, &self->origins, state);
        work_spend(work, count);
    }
}

static void offer(Search *self, Work *work, uint32_t entry, Collector *collector) {
    const Space *space = &self->tables->space;
    List path = {0};
    space_successors_by(space, self->process, self->states.items[entry], self->successors);
    if (list_push(work, &path, 0) && path_append(work, self->parents.items, entry, &path) &&
        list_push(work, &path, self->successors[0])) {
        path.items[0] = self->origins.items[path.items[1]];
        for (size_t i = 1; i + 1 < path.count; i++)
            path.items[i] = self->states.items[path.items[i]];
        Counterexample found = counterexample_of(COUNTEREXAMPLE_MONOTONICITY);
        found.process = self->process;
        offer_states(space, path.items, path.count, found, collector);
    }
    work_return(work, path.items);
}

static void search(Search *self, Work *work, Collector *collector) {
    const Space *space = &self->tables->space;
    memcpy(self->seen, self->tables->legitimate, bits_words(space->size) * sizeof(Bits));
    self->states.count = self->parents.count = self->origins.count = 0;
    take_first_moves(self, work);
    size_t length = 3, level_end = self->states.count;
    for (uint32_t entry = 0; entry < self->states.count && !work->has_failed; entry++) {
        if (entry == level_end) {
            level_end = self->states.count;
            length++;
        }
        if (collector_room(collector) < length)
            return;
        if (space_is_enabled(space, self->process, self->states.items[entry])) {
            offer(self, work, entry, collector);
            continue;
        }
        size_t count = space_successors(space, self->states.items[entry], self->successors);
        for (size_t i = 0; i < count; i++)
            enter(self, work, self->successors[i], entry);
        work_spend(work, count + 1);
    }
}

void find_second_moves(const Tables *self, Work *work, Collector *collector) {
    Search state = {.tables = self, .seen = bits_take(work, self->space.size)};
    state.successors = TAKE(work, uint32_t, self->space.most_steps);
    size_t processes = self->space.rotations.low ? 1 : work->problem->process_count;
    for (; state.process < processes && !work->has_failed; state.process++) {
        collector_begin(collector, processes);
        if (collector_room(collector) >= 3)
            search(&state, work, collector);
    }
    work_return(work, state.seen);
    work_return(work, state.states.items);
    work_return(work, state.parents.items);
    work_return(work, state.origins.items);
    work_return(work, state.successors);
}
