// The fault channel: orders from the daemon, and reports to it.
//
// One daemon may control the node while a few others watch. Each has a lease, so a node that loses its daemon
// goes on by itself. Reports are sent in batches, a moment after the moves that they tell of.
#ifndef SELFSTAB_NODE_CHANNEL_H
#define SELFSTAB_NODE_CHANNEL_H

#include "runtime/node/site.h"
#include "runtime/node/station.h"

typedef struct Channel Channel;

typedef struct {
    // Carries out an order of the controller. False puts off the answer until channel_answer.
    bool (*obey)(void *context, const Order *order);
    // Must call channel_report with a REPORT_STATUS.
    void (*tell_status)(void *context);
    // The controller is gone: undo whatever it left in force.
    void (*abandon)(void *context);
    void *context;
} ChannelHandler;

Channel *channel_new(Station *station, const Site *site, ChannelHandler handler, Failure *failure);
void channel_free(Channel *self);

void channel_report(Channel *self, const Report *report);
// Tells the controller that the order with this number is done.
void channel_answer(Channel *self, uint64_t number);
// Sends what is due, and takes orders.
void channel_attend(Channel *self, bool is_signalled, uint64_t now);
// When to attend to it again, unless TAG_CHANNEL is signalled first.
uint64_t channel_deadline(const Channel *self);

#endif
