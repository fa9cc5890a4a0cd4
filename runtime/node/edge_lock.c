// The lock on each edge. The rules, as docs/runtime.md numbers them:
//
// 1. Every message carries the sender's values and its nonce toward the receiver.
// 2. A process that wants a turn asks each peer whose grant it lacks, with one priority.
// 3. A process grants when asked, unless it is asking with a better priority. A grant echoes the nonce.
// 4. Whenever it sends a new grant, it discards its own nonce toward that peer.
// 5. Holding every grant, it takes its turn. Then it grants to all peers, asked or not, so that a peer whom
//    the move enables need not ask.
//
// Rule 4 alone makes it safe. All else is for progress.
#include "runtime/node/arbiter.h"

// A scrambled clock can wrap, after which every new request would go before an old one. So a request that is
// this far after a peer's moves up to just after it.
#define WRAPPED (1ULL << 63)
// A peer that stays silent for this many ticks of a request is taken to be down. Each time that this proves
// wrong the request waits twice as long, so that slow peers cannot make it give way for ever.
enum { FIRST_PATIENCE = 14 };

typedef struct {
    uint64_t nonce, their_nonce;
    uint64_t their_time;
    uint64_t granted; // the peer's nonce in the last grant
    bool has_granted, was_unasked;
    uint64_t silence;
    bool holds, has_asked, they_ask, owes_grant, is_due;
    bool is_recent; // heard since the last tick
    bool is_echoed; // the peer has heard this nonce, and so the values that went with it
} Edge;

typedef struct {
    Site *site;
    bool is_asking;
    uint64_t clock, time, patience;
    Edge edges[];
} EdgeLock;

static size_t edge_count(const EdgeLock *self) {
    return self->site->program->peer_count;
}

static void discard_nonce(EdgeLock *self, Edge *edge) {
    edge->nonce = chance_next(&self->site->chance);
    edge->holds = edge->has_asked = edge->is_echoed = false;
}

static void reset(void *arbiter) {
    EdgeLock *self = arbiter;
    self->is_asking = false;
    for (size_t k = 0; k < edge_count(self); k++) {
        self->edges[k] = (Edge){.their_nonce = self->edges[k].their_nonce, .is_due = true};
        discard_nonce(self, &self->edges[k]);
    }
}

static void *create(Site *site) {
    EdgeLock *self = calloc(1, sizeof *self + site->program->peer_count * sizeof(Edge));
    if (self) {
        self->site = site;
        reset(self);
    }
    return self;
}

static bool is_absent(const EdgeLock *self, const Edge *edge) {
    return !edge->holds && edge->silence > self->patience;
}

static void note_time(EdgeLock *self, uint64_t their_time) {
    if (self->is_asking && self->time > their_time && self->time - their_time >= WRAPPED)
        self->time = self->clock = their_time + 1;
    if (their_time > self->clock)
        self->clock = their_time;
}

static void receive(void *arbiter, size_t peer, const PeerMessage *message) {
    EdgeLock *self = arbiter;
    Site *site = self->site;
    Edge *edge = &self->edges[peer];
    bool is_new_epoch = !stamp_same_epoch(site->heard[peer], message->stamp);
    // An overtaken message would put old values back. The stamp may be scrambled, so trust it only for a
    // tick.
    if (edge->is_recent && !is_new_epoch && message->stamp.count < site->heard[peer].count)
        return;
    edge->is_recent = true;
    bool differs = site_take(site, peer, message->values, site->view);
    differs |= !stamp_equal(site->heard[peer], message->stamp);
    site->heard[peer] = message->stamp;
    site->has_caught_up |= is_new_epoch;
    if (is_absent(self, edge))
        self->patience = 2 * self->patience + 1;
    edge->silence = 0;
    edge->is_echoed |= message->echo == edge->nonce;

    // A grant is void once its values are in doubt, and so is one that is still on its way from before a
    // fault.
    if (!edge->holds && message->grants && message->echo == edge->nonce)
        edge->holds = true;
    else if (edge->holds ? differs || message->holds : is_new_epoch)
        discard_nonce(self, edge);

    // A request that crossed an unasked grant has its answer already.
    bool has_crossed = message->asks && edge->was_unasked && message->nonce == edge->granted;
    edge->was_unasked &= !has_crossed;
    edge->they_ask = message->asks && !has_crossed;
    edge->their_nonce = message->nonce;
    edge->their_time = message->time;
    edge->is_due |= is_new_epoch;
    if (message->asks)
        note_time(self, message->time);
}

static bool tick(void *arbiter) {
    EdgeLock *self = arbiter;
    bool is_settled = true;
    for (size_t k = 0; k < edge_count(self); k++) {
        self->edges[k].is_due = true;
        self->edges[k].is_recent = false;
        self->edges[k].silence += self->is_asking;
        is_settled &= self->edges[k].is_echoed;
    }
    return is_settled;
}

static bool goes_before(const EdgeLock *self, size_t peer) {
    const SelfstabProgram *program = self->site->program;
    uint64_t their_time = self->edges[peer].their_time;
    return self->time != their_time ? self->time < their_time
                                    : program->process < program->peers[peer].process;
}

static void serve(EdgeLock *self, size_t peer, bool contends) {
    Edge *edge = &self->edges[peer];
    bool grants = edge->owes_grant || (edge->they_ask && !(contends && goes_before(self, peer)));
    if (grants) {
        discard_nonce(self, edge); // rule 4
        edge->granted = edge->their_nonce;
        edge->has_granted = true;
        edge->was_unasked = !edge->they_ask;
        edge->they_ask = edge->owes_grant = false;
    }
    bool asks = contends && !edge->holds;
    if (!grants && !edge->is_due && (!asks || edge->has_asked))
        return;
    edge->has_asked = asks;
    edge->is_due = false;
    // To repeat the last grant is no more than the network might do. It saves asking again after a loss.
    bool repeats_grant = edge->has_granted && edge->granted == edge->their_nonce && !edge->holds;
    PeerMessage message = {.kind = PEER_LOCK,
                           .nonce = edge->nonce,
                           .echo = edge->their_nonce,
                           .grants = grants || repeats_grant,
                           .asks = asks,
                           .holds = edge->holds,
                           .time = self->time};
    site_send(self->site, peer, &message, NULL);
}

static bool advance(void *arbiter, bool wants_turn) {
    EdgeLock *self = arbiter;
    if (wants_turn && !self->is_asking) {
        self->time = ++self->clock;
        self->patience = FIRST_PATIENCE;
    }
    self->is_asking = wants_turn;
    bool holds_all = true, is_stalled = false;
    for (size_t k = 0; k < edge_count(self); k++) {
        holds_all &= self->edges[k].holds && !self->edges[k].owes_grant;
        is_stalled |= is_absent(self, &self->edges[k]);
    }
    if (wants_turn && holds_all)
        return true;
    // While a peer is down, stand in nobody's way: then it stops only its own peers. Readers hear first,
    // because it is they who may be waiting to move.
    for (int readers = 1; readers >= 0; readers--)
        for (size_t k = 0; k < edge_count(self); k++)
            if ((self->site->program->peers[k].give_count > 0) == readers)
                serve(self, k, wants_turn && (!is_stalled || is_absent(self, &self->edges[k])));
    return false;
}

static void end_turn(void *arbiter) {
    EdgeLock *self = arbiter;
    self->is_asking = false;
    for (size_t k = 0; k < edge_count(self); k++)
        self->edges[k].owes_grant = true;
}

static void scramble(void *arbiter, Chance *chance) {
    EdgeLock *self = arbiter;
    self->is_asking = chance_below(chance, 2);
    self->clock = chance_extreme(chance, self->clock);
    self->time = chance_extreme(chance, self->time);
    self->patience = chance_extreme(chance, 0);
    for (size_t k = 0; k < edge_count(self); k++) {
        Edge *edge = &self->edges[k];
        edge->nonce = chance_extreme(chance, edge->nonce);
        edge->their_nonce = chance_extreme(chance, edge->their_nonce);
        edge->their_time = chance_extreme(chance, edge->their_time);
        edge->granted = chance_extreme(chance, edge->their_nonce);
        edge->silence = chance_extreme(chance, 0);
        bool *flags[] = {&edge->holds,      &edge->has_asked,   &edge->they_ask,
                         &edge->owes_grant, &edge->is_due,      &edge->is_echoed,
                         &edge->is_recent,  &edge->has_granted, &edge->was_unasked};
        for (size_t i = 0; i < sizeof flags / sizeof *flags; i++)
            *flags[i] = chance_below(chance, 2);
    }
}

const Arbiter edge_lock_arbiter = {PEER_LOCK, create,   free,  receive, tick,
                                   advance,   end_turn, reset, scramble};
