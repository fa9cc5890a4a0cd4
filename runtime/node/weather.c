// Drops, repeats and delays messages. Each copy is delayed on its own, which reorders them.
#include "runtime/node/weather.h"

// Past this many, delayed messages are lost, as in a router's queue.
enum { MOST_DELAYED = 4096 };

typedef struct Delayed {
    struct Delayed *next;
    uint64_t due;
    size_t peer;
    PeerMessage message;
    int32_t values[];
} Delayed;

struct Weather {
    const SelfstabProgram *program;
    Delivery *deliver;
    void *context;
    Chance chance;
    uint32_t drop, duplicate;
    uint64_t longest_delay;
    Delayed *delayed; // by time
    size_t delayed_count;
    bool is_cut[]; // by peer
};

Weather *weather_new(const SelfstabProgram *program, Delivery *deliver, void *context) {
    Weather *self = calloc(1, sizeof *self + program->peer_count * sizeof(bool));
    if (self) {
        self->program = program;
        self->deliver = deliver;
        self->context = context;
    }
    return self;
}

void weather_free(Weather *self) {
    while (self && self->delayed) {
        Delayed *first = self->delayed;
        self->delayed = first->next;
        free(first);
    }
    free(self);
}

void weather_set(Weather *self, const Order *order) {
    self->chance = (Chance){order->seed};
    self->drop = order->drop;
    self->duplicate = order->duplicate;
    self->longest_delay = order->duration * 1000;
    for (size_t k = 0; k < self->program->peer_count; k++) {
        self->is_cut[k] = false;
        for (size_t i = 0; i < order->value_count; i++)
            self->is_cut[k] |= (size_t)order->values[i] == self->program->peers[k].process;
    }
}

static void delay(Weather *self, size_t peer, const PeerMessage *message, uint64_t due) {
    size_t bytes = message->value_count * sizeof(int32_t);
    Delayed *entry = self->delayed_count < MOST_DELAYED ? malloc(sizeof *entry + bytes) : NULL;
    if (!entry)
        return;
    Delayed **place = &self->delayed;
    while (*place && (*place)->due <= due)
        place = &(*place)->next;
    *entry = (Delayed){*place, due, peer, *message};
    entry->message.values = memcpy(entry->values, message->values, bytes);
    *place = entry;
    self->delayed_count++;
}

static bool happens(Weather *self, uint32_t odds) {
    return odds && chance_below(&self->chance, CERTAINLY) < odds;
}

void weather_pass(Weather *self, size_t peer, const PeerMessage *message, uint64_t now) {
    if (self->is_cut[peer] || happens(self, self->drop))
        return;
    for (int copies = 1 + happens(self, self->duplicate); copies > 0; copies--)
        if (self->longest_delay)
            delay(self, peer, message, now + chance_below(&self->chance, self->longest_delay));
        else
            self->deliver(self->context, peer, message);
}

uint64_t weather_deliver(Weather *self, uint64_t now) {
    while (self->delayed && self->delayed->due <= now) {
        Delayed *first = self->delayed;
        self->delayed = first->next;
        self->delayed_count--;
        self->deliver(self->context, first->peer, &first->message);
        free(first);
    }
    return self->delayed ? self->delayed->due : UINT64_MAX;
}
