// Schedules events by their time, and judges each turn.
#include "tests/runtime/node/simulation.h"

#include <assert.h>

static bool has_rounds(const Simulation *self) {
    return self->arbiter->kind == PEER_ROUND;
}

static bool happens(Simulation *self, unsigned odds, unsigned out_of) {
    return chance_below(&self->chance, out_of) < odds;
}

static void post(void *context, size_t peer, const PeerMessage *message) {
    (void)peer;
    Simulation *self = ((Actor *)context)->simulation;
    self->messages++;
    if (happens(self, self->climate.loss, 100))
        return;
    int copies = 1 + happens(self, self->climate.repetition, 100);
    for (; copies > 0 && self->packet_count < MOST_PACKETS; copies--) {
        Packet *packet = &self->packets[self->packet_count++];
        uint64_t delay = 1 + chance_below(&self->chance, self->climate.longest_delay);
        *packet = (Packet){.due = self->now + delay, .receiver = message->receiver, .message = *message};
        memcpy(packet->values, message->values, message->value_count * sizeof(int32_t));
    }
}

static void boot(Simulation *self, Actor *actor) {
    Site *site = actor->site = site_new(&actor->sample.program, chance_next(&self->chance));
    assert(site);
    site->send = post;
    site->context = actor;
    site_randomize(site, &self->chance, site->view, PLACE_X, PLACE_X + 1);
    actor->arbitration = self->arbiter->create(site);
    actor->x_before[0] = site->view[PLACE_X];
    actor->is_in_turn = false;
}

static void shut_down(Simulation *self, Actor *actor) {
    self->arbiter->destroy(actor->arbitration);
    site_free(actor->site);
}

Simulation *simulation_new(const Arbiter *arbiter, Graph graph, uint64_t seed) {
    Simulation *self = calloc(1, sizeof *self);
    assert(self);
    self->arbiter = arbiter;
    self->graph = graph;
    self->chance = (Chance){seed};
    for (size_t p = 0; p < graph.count; p++) {
        self->actors[p].simulation = self;
        sample_fill(&self->actors[p].sample, &graph, p, SELFSTAB_ASYNCHRONOUS);
        boot(self, &self->actors[p]);
    }
    return self;
}

void simulation_free(Simulation *self) {
    for (size_t p = 0; p < self->graph.count; p++)
        shut_down(self, &self->actors[p]);
    free(self);
}

static void allow(unsigned *excuses, unsigned turns) {
    *excuses = turns > *excuses ? turns : *excuses;
}

static void excuse(Simulation *self, size_t process, bool is_scramble) {
    unsigned turns = !has_rounds(self) ? 1 : is_scramble ? 4 : 2;
    for (size_t other = 0; other < self->graph.count; other++) {
        allow(&self->actors[other].excuses[process], turns);
        if (is_scramble)
            allow(&self->actors[process].excuses[other], turns);
    }
}

static void note_jump(Simulation *self, Actor *actor) {
    if (!actor->site->has_jumped)
        return;
    actor->site->has_jumped = false;
    actor->x_before[0] = actor->site->view[PLACE_X];
    excuse(self, actor->sample.program.process, false);
    self->jumps++;
}

static bool is_current(const Simulation *self, const Actor *actor, size_t k) {
    const SelfstabPeer *wiring = &actor->sample.peers[k];
    const Actor *peer = &self->actors[wiring->process];
    const Site *mine = actor->site, *theirs = peer->site;
    if (!has_rounds(self))
        return !peer->is_in_turn && stamp_equal(mine->heard[k], theirs->stamp) &&
               (!wiring->take_count || mine->view[*wiring->takes] == theirs->view[PLACE_X]);
    // A peer gets two ahead only by a turn that was itself stale.
    uint64_t lead = theirs->round - (mine->round - 1);
    return lead <= 2 && (!wiring->take_count || mine->view[*wiring->takes] == (lead ? peer->x_before[lead - 1]
                                                                                    : theirs->view[PLACE_X]));
}

static void judge(Simulation *self, const Actor *actor) {
    for (size_t k = 0; k < actor->sample.program.peer_count; k++) {
        size_t process = actor->sample.peers[k].process;
        if (is_current(self, actor, k))
            continue;
        // The peer may be the one that has no right to its turn.
        bool overlaps = !has_rounds(self) && self->actors[process].is_in_turn;
        bool is_excused = actor->excuses[process] ||
                          (overlaps && self->actors[process].excuses[actor->sample.program.process]);
        self->excused_turns += is_excused;
        self->stale_turns += !is_excused;
    }
}

static void begin_turn(Simulation *self, Actor *actor) {
    const Climate *climate = &self->climate;
    Site *site = actor->site;
    judge(self, actor);
    actor->x_before[1] = actor->x_before[0];
    actor->x_before[0] = site->view[PLACE_X];
    int32_t own[OWN_COUNT] = {(int32_t)chance_below(&self->chance, VALUE_COUNT)};
    if (climate->appetite == WANT_TO_MOVE && site_find_moves(site))
        site_set(site, site_move(site, 0));
    else if (climate->appetite != WANT_TO_MOVE && actor->wants_turn)
        site_set(site, own);
    actor->is_in_turn = true;
    actor->turn_ends_at = self->now + climate->shortest_turn +
                          chance_below(&self->chance, climate->longest_turn - climate->shortest_turn);
}

static void act(Simulation *self, Actor *actor) {
    Appetite appetite = self->climate.appetite;
    if (appetite == WANT_AT_TIMES)
        actor->wants_turn ^= happens(self, 1, 8);
    else
        actor->wants_turn =
            appetite == WANT_ALWAYS || (appetite == WANT_TO_MOVE && site_find_moves(actor->site));
    bool has_turn = self->arbiter->advance(actor->arbitration, actor->wants_turn);
    note_jump(self, actor);
    if (has_turn)
        begin_turn(self, actor);
}

static void end_turn(Simulation *self, Actor *actor) {
    if (!has_rounds(self))
        judge(self, actor);
    for (size_t p = 0; p < self->graph.count; p++)
        actor->excuses[p] -= actor->excuses[p] > 0;
    actor->is_in_turn = false;
    actor->turns++;
    self->arbiter->end_turn(actor->arbitration);
    act(self, actor);
}

// As the node does on each kind of fault. Only a crash can strike within a turn.
static void strike(Simulation *self) {
    size_t process = chance_below(&self->chance, self->graph.count);
    Actor *actor = &self->actors[process];
    Site *site = actor->site;
    enum { CRASH, CORRUPTION, SCRAMBLE };
    uint64_t kind = actor->is_in_turn ? CRASH : chance_below(&self->chance, 4);
    if (kind == CRASH) {
        shut_down(self, actor);
        boot(self, actor);
    } else if (kind == CORRUPTION) {
        site_set(site, (int32_t[OWN_COUNT]){actor->x_before[0] =
                                                (int32_t)chance_below(&self->chance, VALUE_COUNT)});
        site->stamp.epoch++;
        self->arbiter->reset(actor->arbitration);
    } else {
        site_scramble(site, &self->chance);
        self->arbiter->scramble(actor->arbitration, &self->chance);
        site->stamp.epoch++;
    }
    excuse(self, process, kind >= SCRAMBLE);
    self->faults++;
}

static void deliver(Simulation *self, size_t index) {
    Packet packet = self->packets[index];
    self->packets[index] = self->packets[--self->packet_count];
    Actor *actor = &self->actors[packet.receiver];
    if (actor->is_down)
        return;
    size_t k = 0;
    while (actor->sample.peers[k].process != packet.message.sender)
        k++;
    packet.message.values = packet.values;
    assert(site_accepts(actor->site, k, &packet.message));
    self->arbiter->receive(actor->arbitration, k, &packet.message);
    note_jump(self, actor);
    // A real node takes in all that has arrived before it acts.
    for (size_t i = 0; i < self->packet_count; i++)
        if (self->packets[i].receiver == packet.receiver && self->packets[i].due <= self->now &&
            happens(self, 1, 2))
            return;
    act(self, actor);
}

static uint64_t next_event_of(const Actor *actor) {
    return actor->is_down ? UINT64_MAX : actor->is_in_turn ? actor->turn_ends_at : actor->tick_at;
}

void simulation_step(Simulation *self) {
    self->steps++;
    if (happens(self, self->climate.faults, 1000)) {
        strike(self);
        return;
    }
    Actor *actor = self->actors;
    for (size_t p = 1; p < self->graph.count; p++)
        if (next_event_of(&self->actors[p]) < next_event_of(actor))
            actor = &self->actors[p];
    uint64_t time = next_event_of(actor);
    size_t first = MOST_PACKETS;
    for (size_t i = 0; i < self->packet_count; i++)
        if (self->packets[i].due < time && !self->actors[self->packets[i].receiver].is_in_turn) {
            time = self->packets[i].due;
            first = i;
        }
    self->now = time > self->now ? time : self->now;
    if (first < MOST_PACKETS) {
        deliver(self, first);
    } else if (actor->is_in_turn) {
        end_turn(self, actor);
    } else {
        actor->is_settled = self->arbiter->tick(actor->arbitration);
        actor->tick_at = self->now + TICK / 2 + chance_below(&self->chance, TICK);
        act(self, actor);
    }
}

void simulation_run_for(Simulation *self, uint64_t time) {
    for (uint64_t end = self->now + time; self->now < end;)
        simulation_step(self);
}

bool simulation_await_turns(Simulation *self, uint64_t turns, uint64_t most_steps) {
    uint64_t goals[MOST_PROCESSES] = {0}, last_step = self->steps + most_steps;
    for (size_t p = 0; p < self->graph.count; p++)
        goals[p] = self->actors[p].turns + turns;
    for (size_t p = 0; p < self->graph.count; p++)
        while (self->actors[p].turns < goals[p] && self->steps < last_step)
            simulation_step(self);
    return self->steps < last_step;
}

bool simulation_is_informed(const Simulation *self) {
    bool is_informed = true;
    for (const Actor *actor = self->actors; actor < self->actors + self->graph.count; actor++)
        for (size_t p = 0; p < self->graph.count; p++)
            if (self->graph.reads[actor->sample.program.process][p])
                is_informed &=
                    actor->site->view[actor->sample.places[p]] == self->actors[p].site->view[PLACE_X];
    return is_informed;
}

static void join(Graph *graph, size_t a, size_t b, uint64_t directions) {
    graph->reads[a][b] |= directions != 1;
    graph->reads[b][a] |= directions != 2;
}

Graph graph_random(Chance *chance) {
    enum { RING, TREE, COMPLETE, ANY };
    Graph graph = {.count = 2 + chance_below(chance, 5)};
    uint64_t family = chance_below(chance, 4), directions = chance_below(chance, 2) ? 1 : 3;
    for (size_t p = 1; p < graph.count; p++) {
        join(&graph, p, family == RING ? p - 1 : chance_below(chance, p), chance_below(chance, directions));
        for (size_t other = 0; other < p; other++)
            if (family == COMPLETE || (family == ANY && chance_below(chance, 3) == 0))
                join(&graph, p, other, chance_below(chance, directions));
    }
    if (family == RING)
        join(&graph, 0, graph.count - 1, chance_below(chance, directions));
    return graph;
}
