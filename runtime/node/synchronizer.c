// The synchronizer. The rules, as docs/runtime.md numbers them:
//
// 1. A process at round r may take round r + 1 once every peer has reached round r. It sends its values of
//    its last two rounds, since a reader may be one behind.
// 2. It does so if it has a move, or if a peer is ahead. So a silent system takes no rounds.
// 3. It believes only messages that echo its nonce. On any doubt it draws a new nonce, and waits.
// 4. If a peer answers a new nonce from two or more rounds behind, it falls back to that peer's round.
//
// Falling to the least round, and not rising to the greatest, leaves no number from which it cannot recover.
#include "runtime/node/arbiter.h"

// Only scrambling gets a round this far. It starts again from 0, and rule 4 brings the others.
#define ROUND_LIMIT (1ULL << 62)

typedef struct {
    uint64_t nonce, their_nonce;
    uint64_t round;
    bool is_fresh; // no round has been taken since the nonce was drawn
    bool is_due;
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

static void fall_back(Synchronizer *self, uint64_t round) {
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

static void receive(void *arbiter, size_t peer, const PeerMessage *message) {
    Synchronizer *self = arbiter;
    Partner *partner = &self->partners[peer];
    partner->is_due |= message->nonce != partner->their_nonce || message->echo != partner->nonce;
    partner->their_nonce = message->nonce;
    if (message->echo != partner->nonce)
        return;
    uint64_t mine = self->site->round, theirs = message->time;
    bool is_far_behind = theirs < mine && mine - theirs > 1, is_far_ahead = theirs > mine && theirs - mine > 1;
    bool is_surprise =
        is_known(self, peer) && (is_far_ahead || !stamp_same_epoch(self->site->heard[peer], message->stamp));
    if (is_surprise || (is_far_behind && !partner->is_fresh))
        doubt(self, peer);
    else if (is_far_behind)
        fall_back(self, theirs);
    else if (is_far_ahead)
        partner->is_due = true; // so that the peer falls back
    else if (!has_reached_my_round(self, peer) || theirs >= partner->round)
        adopt(self, peer, message);
}

static void tick(void *arbiter) {
    Synchronizer *self = arbiter;
    for (size_t k = 0; k < partner_count(self); k++)
        self->partners[k].is_due = true;
}

static bool advance(void *arbiter, bool wants_turn) {
    Synchronizer *self = arbiter;
    if (self->site->round >= ROUND_LIMIT)
        fall_back(self, 0);
    bool is_ready = true;
    for (size_t k = 0; k < partner_count(self); k++) {
        Partner *partner = &self->partners[k];
        is_ready &= has_reached_my_round(self, k);
        wants_turn |= is_ahead(self, k);
        if (!partner->is_due)
            continue;
        partner->is_due = false;
        PeerMessage message = {
            .kind = PEER_ROUND, .nonce = partner->nonce, .echo = partner->their_nonce, .time = self->site->round};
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
    }
}

const Arbiter synchronizer_arbiter = {PEER_ROUND, create,   destroy, receive, tick,
                                      advance,    end_turn, reset,   scramble};
