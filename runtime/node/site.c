// Keeps the view, and collects the moves that generated code offers.
#include "runtime/node/site.h"

struct SelfstabMoves {
    const Site *site;
    int32_t *targets; // the own variables after each move, one move after another
    size_t count, capacity;
};

Site *site_new(const SelfstabProgram *program, uint64_t seed) {
    Site *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    *self = (Site){
        .program = program,
        .view = calloc(program->view_size + 1, sizeof(int32_t)),
        .heard = calloc(program->peer_count + 1, sizeof(Stamp)),
        .chance = {seed},
        .outgoing = calloc(2 * program->own_count + 1, sizeof(int32_t)),
        .moves = calloc(1, sizeof(SelfstabMoves)),
    };
    if (!self->view || !self->heard || !self->outgoing || !self->moves) {
        site_free(self);
        return NULL;
    }
    self->moves->site = self;
    self->stamp.life = chance_next(&self->chance) | 1;
    for (size_t i = 0; i < program->view_size; i++)
        self->view[i] = program->variables[i].values[0];
    return self;
}

void site_free(Site *self) {
    if (!self)
        return;
    if (self->moves)
        free(self->moves->targets);
    free(self->moves);
    free(self->outgoing);
    free(self->heard);
    free(self->view);
    free(self);
}

void site_send(Site *self, size_t peer, PeerMessage *message, const int32_t *before) {
    const SelfstabPeer *wiring = &self->program->peers[peer];
    message->fingerprint = self->program->fingerprint;
    message->sender = self->program->process;
    message->receiver = wiring->process;
    message->stamp = self->stamp;
    message->values = self->outgoing;
    message->value_count = 0;
    for (size_t i = 0; i < wiring->give_count; i++)
        message->values[message->value_count++] = self->view[wiring->gives[i]];
    for (size_t i = 0; before && i < wiring->give_count; i++)
        message->values[message->value_count++] = before[wiring->gives[i]];
    self->send(self->context, peer, message);
}

static int compare_values(const void *a, const void *b) {
    int32_t left = *(const int32_t *)a, right = *(const int32_t *)b;
    return (left > right) - (left < right);
}

bool variable_allows(const SelfstabVariable *variable, int32_t value) {
    return bsearch(&value, variable->values, variable->size, sizeof value, compare_values) != NULL;
}

bool site_accepts(const Site *self, size_t peer, const PeerMessage *message) {
    const SelfstabPeer *wiring = &self->program->peers[peer];
    size_t copies = message->kind == PEER_ROUND ? 2 : 1;
    if (message->value_count != copies * wiring->take_count)
        return false;
    for (size_t copy = 0; copy < copies; copy++)
        for (size_t i = 0; i < wiring->take_count; i++)
            if (!variable_allows(&self->program->variables[wiring->takes[i]],
                                 message->values[copy * wiring->take_count + i]))
                return false;
    return true;
}

bool site_can_own(const Site *self, const int32_t *values, size_t count) {
    bool fits = count == self->program->own_count;
    for (size_t i = 0; fits && i < count; i++)
        fits = variable_allows(&self->program->variables[i], values[i]);
    return fits;
}

bool site_take(const Site *self, size_t peer, const int32_t *values, int32_t *view) {
    const SelfstabPeer *wiring = &self->program->peers[peer];
    bool has_changed = false;
    for (size_t i = 0; i < wiring->take_count; i++) {
        has_changed |= view[wiring->takes[i]] != values[i];
        view[wiring->takes[i]] = values[i];
    }
    return has_changed;
}

void site_randomize(const Site *self, Chance *chance, int32_t *view, size_t from, size_t to) {
    for (size_t i = from; i < to; i++) {
        const SelfstabVariable *variable = &self->program->variables[i];
        view[i] = variable->values[chance_below(chance, variable->size)];
    }
}

void site_scramble(Site *self, Chance *chance) {
    site_randomize(self, chance, self->view, self->program->own_count, self->program->view_size);
    for (size_t k = 0; k < self->program->peer_count; k++) {
        Stamp *heard = &self->heard[k];
        heard->life = chance_extreme(chance, 0);
        heard->epoch = chance_extreme(chance, heard->epoch);
        heard->count = chance_extreme(chance, heard->count);
    }
}

static bool make_room(SelfstabMoves *moves, size_t width) {
    if (moves->count < moves->capacity)
        return true;
    size_t capacity = 2 * moves->capacity + 4;
    int32_t *targets = realloc(moves->targets, (capacity * width + 1) * sizeof *targets);
    if (!targets)
        return false;
    moves->targets = targets;
    moves->capacity = capacity;
    return true;
}

void selfstab_offer(SelfstabMoves *moves, const int32_t *written) {
    const Site *site = moves->site;
    size_t width = site->program->own_count, bytes = width * sizeof *written;
    if (!make_room(moves, width))
        return;
    int32_t *target = moves->targets + moves->count * width;
    for (size_t i = 0; i < width; i++)
        target[i] = site->program->variables[i].is_input ? site->view[i] : *written++;
    bool is_new = memcmp(target, site->view, bytes) != 0;
    for (size_t i = 0; is_new && i < moves->count; i++)
        is_new = memcmp(target, site_move(site, i), bytes) != 0;
    moves->count += is_new;
}

size_t site_find_moves(Site *self) {
    self->moves->count = 0;
    if (self->program->moves)
        self->program->moves(self->view, self->moves);
    return self->moves->count;
}

const int32_t *site_move(const Site *self, size_t index) {
    return self->moves->targets + index * self->program->own_count;
}

void site_set(Site *self, const int32_t *own) {
    memmove(self->view, own, self->program->own_count * sizeof *own);
    self->stamp.count++;
}
