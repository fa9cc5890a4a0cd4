// Finds steps out of LS, livelocks, second moves and recoveries past the bound.
#include "synth/check/symbolic/passes.h"

// The search for the shortest cycle follows pairs of states, which can take far more nodes than states do.
enum { MOST_NODES_FOR_PAIRS = 200000, MOST_NODES_FOR_PAIRS_IN_REFINEMENT = 20000 };

void survey_offer_states(Survey *self, BDD states, Counterexample found) {
    for (size_t drawn = 0; states != NOTHING && wants_sample(&self->collector, 1, &drawn);) {
        Path path = {0};
        drop(path_pick(&path, &self->steps, states));
        path_offer(&path, found, &self->collector);
    }
}

bool survey_closure(Survey *self) {
    collector_begin(&self->collector, 1);
    BDD targets = relation_image(&self->steps, FORWARD, self->legitimate, self->outside);
    for (size_t drawn = 0; targets != NOTHING && wants_sample(&self->collector, 2, &drawn);) {
        Path path = {0};
        drop(path_pick(&path, &self->steps, targets));
        path_extend(&path, &self->steps, BACKWARD, self->legitimate);
        path_reverse(&path, &self->steps, 0);
        path_offer(&path, counterexample_of(COUNTEREXAMPLE_CLOSURE), &self->collector);
    }
    drop(targets);
    return targets == NOTHING;
}

// The states on the shortest cycles within the set, if those have at most `most` states; otherwise none.
static BDD on_shortest_cycles(Survey *self, BDD within, size_t most) {
    const Encoding *encoding = &self->system.encoding;
    BDD at_origin = EVERYTHING, origins = EVERYTHING, found = NOTHING;
    for (size_t at = encoding->mode; at > 0; at--)
        keep_only(&at_origin, encode_same(encoding, encoding->order[at], ORIGIN));
    for (int bit = encoding->bit_count; bit-- > 0;)
        keep_only(&origins, bdd_ithvar(bit * COPY_COUNT + ORIGIN));
    int most_nodes = self->collector.quota ? MOST_NODES_FOR_PAIRS_IN_REFINEMENT : MOST_NODES_FOR_PAIRS;
    BDD pairs = both(at_origin, within);
    for (size_t length = 2; length <= most && found == NOTHING; length++) {
        if (bdd_nodecount(pairs) > most_nodes) {
            self->collector.may_miss_shortest = true;
            break;
        }
        replace(&pairs, relation_image(&self->steps, FORWARD, pairs, within));
        found = hold(bdd_relprod(pairs, at_origin, origins));
    }
    drop(pairs);
    drop(origins);
    drop(at_origin);
    return found;
}

static void offer_shortest_cycles(Survey *self, BDD within, size_t most) {
    BDD near = on_shortest_cycles(self, within, most);
    Counterexample found = counterexample_of(COUNTEREXAMPLE_LIVELOCK);
    found.loop = 0;
    for (size_t drawn = 0; near != NOTHING && wants_sample(&self->collector, 3, &drawn);) {
        Path path = {0};
        path_find_cycle(&path, &self->steps, within, within, near);
        path_offer(&path, found, &self->collector);
    }
    drop(near);
}

void survey_shorter_livelock(Survey *self) {
    if (collector_room(&self->collector) >= 3)
        offer_shortest_cycles(self, self->outside, collector_room(&self->collector));
}

void survey_livelocks(Survey *self) {
    Collector *collector = &self->collector;
    collector_begin(collector, 1);
    if (collector_room(collector) < 3)
        return;
    BDD recurrent = relation_recurrent(&self->steps, self->endless, EVERYTHING);
    if (recurrent == NOTHING)
        return;
    // Any one cycle bounds the search for the shortest.
    Path path = {0};
    path_find_cycle(&path, &self->steps, recurrent, recurrent, recurrent);
    size_t length = path.length;
    Counterexample found = counterexample_of(COUNTEREXAMPLE_LIVELOCK);
    found.loop = 0;
    path_offer(&path, found, collector);
    offer_shortest_cycles(self, recurrent, collector->quota ? length : collector_room(collector));
    drop(recurrent);
}

static void survey_second_moves_of(Survey *self, size_t p) {
    Collector *collector = &self->collector;
    Relation own = {self->steps.encoding, without(self->steps.steps, self->system.stays[p]), false};
    BDD after = relation_image(&own, FORWARD, self->outside, self->outside), again = self->system.enabled[p];
    Layers layers;
    bool is_found =
        layers_search(&layers, &self->steps, after, again, self->outside, collector_room(collector) - 2);
    Counterexample found = counterexample_of(COUNTEREXAMPLE_MONOTONICITY);
    found.process = p;
    for (size_t drawn = 0; is_found && wants_sample(collector, layers.count + 2, &drawn);) {
        Path path = {0};
        layers_trace(&layers, &self->steps, again, &path);
        path_reverse(&path, &own, 0);
        path_extend(&path, &own, BACKWARD, self->outside);
        path_reverse(&path, &own, 0);
        path_extend(&path, &own, FORWARD, EVERYTHING);
        path_offer(&path, found, collector);
    }
    layers_release(&layers);
    drop(after);
    drop(own.steps);
}

void survey_second_moves(Survey *self) {
    size_t processes = self->system.work->problem->process_count;
    for (size_t p = 0; p < processes; p++) {
        collector_begin(&self->collector, processes);
        if (self->system.enabled[p] != NOTHING && collector_room(&self->collector) >= 3)
            survey_second_moves_of(self, p);
    }
}

// The states whose λ is exactly this.
static BDD at_distance(const Survey *self, size_t lambda) {
    return lambda ? without(self->slow.items[lambda - 1], self->slow.items[lambda]) : hold(self->legitimate);
}

void survey_slow_recoveries(Survey *self) {
    size_t steps = (size_t)self->system.work->problem->max_recovery + 1;
    collector_begin(&self->collector, 1);
    Layers exact = {0};
    for (size_t lambda = 0; lambda <= steps; lambda++)
        PUSH(exact, at_distance(self, lambda));
    for (size_t drawn = 0; wants_sample(&self->collector, steps + 1, &drawn);) {
        Path path = {0};
        drop(path_pick(&path, &self->steps, exact.items[steps]));
        for (size_t lambda = steps; lambda-- > 0;)
            path_extend(&path, &self->steps, FORWARD, exact.items[lambda]);
        path_offer(&path, counterexample_of(COUNTEREXAMPLE_RECOVERY), &self->collector);
    }
    layers_release(&exact);
}
