// The bad network that the fault daemon can order: loss, repetition, delay and cut links. It acts on the
// messages that a node receives.
#ifndef SELFSTAB_NODE_WEATHER_H
#define SELFSTAB_NODE_WEATHER_H

#include "runtime/node/site.h"

typedef struct Weather Weather;

typedef void Delivery(void *context, size_t peer, const PeerMessage *message);

// It starts fair. NULL if memory runs out.
Weather *weather_new(const SelfstabProgram *program, Delivery *deliver, void *context);
void weather_free(Weather *self);

// Follows an ORDER_NETWORK. Messages that are already delayed keep their times.
void weather_set(Weather *self, const Order *order);
// Delivers the message now, later, twice or never. Times are in nanoseconds.
void weather_pass(Weather *self, size_t peer, const PeerMessage *message, uint64_t now);
// Delivers what is due, and returns when more will be, or UINT64_MAX.
uint64_t weather_deliver(Weather *self, uint64_t now);

#endif
