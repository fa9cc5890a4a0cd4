// Builds regions.
#include "synth/check/explicit/region.h"

uint32_t region_node(const Region *self, uint32_t state) {
    Bits before = self->members[state / 64] & (((Bits)1 << state % 64) - 1);
    return self->ranks[state / 64] + (uint32_t)__builtin_popcountll(before);
}

static void add_node(Region *self, Work *work, uint32_t state) {
    List *targets = &self->graph.targets;
    if (!list_reserve(work, targets, self->space->most_steps))
        return;
    uint32_t node = (uint32_t)self->states.count, *successors = targets->items + targets->count;
    size_t count = space_successors(self->space, state, successors);
    if (count == 0)
        successors[count++] = state;
    for (size_t i = 0; i < count; i++)
        if (bits_has(self->members, successors[i]))
            targets->items[targets->count++] = region_node(self, successors[i]);
        else
            self->exits[node] = 1;
    if (list_push(work, &self->states, state) && graph_end_node(work, &self->graph))
        work_spend(work, count);
}

bool region_build(Region *self, const Space *space, Work *work, const Bits *members) {
    *self = (Region){.space = space, .members = bits_take(work, space->size)};
    self->ranks = TAKE(work, uint32_t, bits_words(space->size));
    if (!self->members || !self->ranks)
        return false;
    uint32_t count = 0;
    for (size_t word = 0; word < bits_words(space->size); word++) {
        self->members[word] = members[word];
        self->ranks[word] = count;
        count += (uint32_t)__builtin_popcountll(members[word]);
    }
    self->exits = TAKE(work, uint32_t, count);
    if (!self->exits || !list_reserve(work, &self->states, count) ||
        !list_reserve(work, &self->graph.ends, count))
        return false;
    FOR_EACH_MEMBER (state, members, space->size) {
        add_node(self, work, state);
        if (work->has_failed)
            return false;
    }
    return true;
}

void region_release(Region *self, Work *work) {
    graph_release(work, &self->graph);
    work_return(work, self->states.items);
    work_return(work, self->exits);
    work_return(work, self->members);
    work_return(work, self->ranks);
    *self = (Region){0};
}

bool close_forward(const Space *space, Work *work, Bits *set) {
    List open = {0};
    uint32_t *successors = TAKE(work, uint32_t, space->most_steps);
    FOR_EACH_MEMBER (state, set, space->size)
        if (!work_spend(work, 1) || !list_push(work, &open, state))
            break;
    while (open.count && !work->has_failed) {
        size_t count = space_successors(space, open.items[--open.count], successors);
        for (size_t i = 0; i < count; i++)
            if (!bits_has(set, successors[i]) && list_push(work, &open, successors[i]))
                bits_add(set, successors[i]);
        work_spend(work, count + 1);
    }
    work_return(work, open.items);
    work_return(work, successors);
    return !work->has_failed;
}

void offer_states(const Space *space, const uint32_t *path, size_t length, Counterexample found,
                  Collector *collector) {
    size_t width = space->problem->variable_count;
    Digit *states = NEW(Digit, length * width);
    for (size_t i = 0; i < length; i++)
        space_decode(space, path[i], states + i * width);
    found.states = states;
    found.length = length;
    collector_add(collector, found);
    free(states);
}
