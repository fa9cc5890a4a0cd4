// The synchronizer. The rules, as docs/runtime.md numbers them:
//
// 1. A process at round r may take round r + 1 once every peer has reached round r. It sends its values of
//    its last two rounds, since a reader may be one behind.
// 2. It does so if it has a move, or if a peer is ahead. So a silent system takes no rounds.
// 3. It believes only messages that echo its nonce. On any doubt it draws a new nonce, and waits.
// 4. If a peer answers a new nonce from two or more rounds ahead, it jumps to that peer's round.
// 5. Rounds wrap, and the last few before 0 are the *tail*. Rule 4 does not hold there: a process that is far
//    from a peer in the tail jumps to its start, and within it climbs one round at a time behind its peers.
//
// Jumps only go up, so a wave of them passes each process once. At the wrap, up is down, and a wave could
// chase its own wake round a cycle for ever. The tail is longer than any cycle, so the wake is still in it,
// and immune.
#include "runtime/node/arbiter.h"

typedef struct {
    uint64_t nonce, their_nonce;
    uint64_t round;
    bool is_fresh; // no round has been taken since the nonce was drawn
    bool is_due;
    bool is_overdue; // the next message asks for an answer
} Partner;

typedef struct {
    Site *site;
    // Shaped like the view: each peer's values at its round, and everybody's at the round before theirs.
    int32_t *latest, *before;
    Partner partners[];
} Synchronizer;

static size_t partner_count(const Synchronizer *self) {
    return self->site->program->peer_count;
}

static bool is_known(const Synchronizer *self, size_t peer) {
    return self->site->heard[peer].life != 0;
}

static bool is_ahead(const Synchronizer *self, size_t peer) {
    return is_known(self, peer) && self->partners[peer].round == self->site->round + 1;
}

static bool has_reached_my_round(const Synchronizer *self, size_t peer) {
    return is_ahead(self, peer) || (is_known(self, peer) && self->partners[peer].round == self->site->round);
}

static void doubt(Synchronizer *self, size_t peer) {
    Partner *partner = &self->partners[peer];
    partner->nonce = chance_next(&self->site->chance);
    partner->is_fresh = partner->is_due = true;
    self->site->heard[peer] = (Stamp){0};
}

static void remember_own_values(Synchronizer *self) {
    memcpy(self->before, self->site->view, self->site->program->own_count * sizeof *self->before);
}

static void reset(void *arbiter) {
    Synchronizer *self = arbiter;
    remember_own_values(self);
    for (size_t k = 0; k < partner_count(self); k++)
        doubt(self, k);
}

static uint64_t tail_start(const Synchronizer *self) {
    return UINT64_MAX - self->site->program->process_count - 1;
}

static void jump(Synchronizer *self, uint64_t round) {
    self->site->round = round;
    self->site->stamp.epoch++;
    self->site->has_jumped = true;
    reset(self);
}

static void destroy(void *arbiter) {
    Synchronizer *self = arbiter;
    if (self)
        free(self->latest);
    free(self);
}

static void *create(Site *site) {
    size_t view_size = site->program->view_size;
    Synchronizer *self = calloc(1, sizeof *self + site->program->peer_count * sizeof(Partner));
    if (!self || !(self->latest = calloc(2 * view_size + 1, sizeof *self->latest))) {
        destroy(self);
        return NULL;
    }
    self->site = site;
    self->before = self->latest + view_size;
    memcpy(self->latest, site->view, view_size * sizeof *site->view);
    memcpy(self->before, site->view, view_size * sizeof *site->view);
    reset(self);
    return self;
}

// Puts the peer's values for this process's round in the view.
static void show(Synchronizer *self, size_t peer) {
    const SelfstabPeer *wiring = &self->site->program->peers[peer];
    const int32_t *source = is_ahead(self, peer) ? self->before : self->latest;
    for (size_t i = 0; i < wiring->take_count; i++)
        self->site->view[wiring->takes[i]] = source[wiring->takes[i]];
}

static void adopt(Synchronizer *self, size_t peer, const PeerMessage *message) {
    Site *site = self->site;
    site->has_caught_up |= !is_known(self, peer);
    site->heard[peer] = message->stamp;
    self->partners[peer].round = message->time;
    site_take(site, peer, message->values, self->latest);
    site_take(site, peer, message->values + message->value_count / 2, self->before);
    show(self, peer);
}

// The peer's present round is two or more from this process's.
static void close_gap(Synchronizer *self, size_t peer, const PeerMessage *message) {
    uint64_t mine = self->site->round, theirs = message->time;
    if (theirs < mine)
        self->partners[peer].is_due = true; // it is for the peer to act
    else if (mine < tail_start(self))
        jump(self, theirs < tail_start(self) ? theirs : tail_start(self));
    else
        adopt(self, peer, message);
}

static void receive(void *arbiter, size_t peer, const PeerMessage *message) {
    Synchronizer *self = arbiter;
    Partner *partner = &self->partners[peer];
    partner->is_due |=
        message->asks || message->nonce != partner->their_nonce || message->echo != partner->nonce;
    partner->their_nonce = message->nonce;
    if (message->echo != partner->nonce)
        return;
    bool is_far = message->time - self->site->round + 1 > 2;
    bool is_surprise = is_known(self, peer) && !stamp_same_epoch(self->site->heard[peer], message->stamp);
    // By one from a later round.
    bool is_overtaken = has_reached_my_round(self, peer) && partner->round - message->time - 1 < 2;
    if (is_surprise || (is_far && !partner->is_fresh))
        doubt(self, peer);
    else if (is_far)
        close_gap(self, peer, message);
    else if (!is_overtaken)
        adopt(self, peer, message);
}

// Whether it is in the tail, no peer is behind it, and one is too far ahead for an ordinary round.
static bool can_climb(const Synchronizer *self) {
    uint64_t mine = self->site->round;
    bool is_last = mine >= tail_start(self), is_left_behind = false;
    for (size_t k = 0; is_last && k < partner_count(self); k++) {
        is_last = is_known(self, k) && self->partners[k].round >= mine;
        is_left_behind |= !has_reached_my_round(self, k);
    }
    return is_last && is_left_behind;
}

static bool tick(void *arbiter) {
    Synchronizer *self = arbiter;
    bool is_settled = true;
    for (size_t k = 0; k < partner_count(self); k++) {
        self->partners[k].is_due = true;
        self->partners[k].is_overdue = !has_reached_my_round(self, k);
        is_settled &= !self->partners[k].is_overdue;
    }
    return is_settled;
}

static bool advance(void *arbiter, bool wants_turn) {
    Synchronizer *self = arbiter;
    if (can_climb(self))
        jump(self, self->site->round + 1);
    bool is_ready = true;
    for (size_t k = 0; k < partner_count(self); k++) {
        Partner *partner = &self->partners[k];
        is_ready &= has_reached_my_round(self, k);
        wants_turn |= is_ahead(self, k);
        if (!partner->is_due)
            continue;
        PeerMessage message = {.kind = PEER_ROUND,
                               .nonce = partner->nonce,
                               .echo = partner->their_nonce,
                               .asks = partner->is_overdue,
                               .time = self->site->round};
        partner->is_due = partner->is_overdue = false;
        site_send(self->site, k, &message, self->before);
    }
    if (!is_ready || !wants_turn)
        return false;
    remember_own_values(self);
    self->site->round++;
    return true;
}

static void end_turn(void *arbiter) {
    Synchronizer *self = arbiter;
    for (size_t k = 0; k < partner_count(self); k++) {
        self->partners[k].is_fresh = false;
        self->partners[k].is_due = true;
        show(self, k);
    }
}

static void scramble(void *arbiter, Chance *chance) {
    Synchronizer *self = arbiter;
    Site *site = self->site;
    site->round = chance_extreme(chance, site->round);
    site_randomize(site, chance, self->latest, 0, site->program->view_size);
    site_randomize(site, chance, self->before, 0, site->program->view_size);
    for (size_t k = 0; k < partner_count(self); k++) {
        Partner *partner = &self->partners[k];
        partner->nonce = chance_extreme(chance, partner->nonce);
        partner->their_nonce = chance_extreme(chance, partner->their_nonce);
        partner->round = chance_below(chance, 2) ? site->round + chance_below(chance, 2)
                                                 : chance_extreme(chance, partner->round);
        partner->is_fresh = chance_below(chance, 2);
        partner->is_due = chance_below(chance, 2);
        partner->is_overdue = chance_below(chance, 2);
    }
}

const Arbiter synchronizer_arbiter = {PEER_ROUND, create,   destroy, receive, tick,
                                      advance,    end_turn, reset,   scramble};
