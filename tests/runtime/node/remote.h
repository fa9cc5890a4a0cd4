// As much of a fault daemon as it takes to give orders to one node of a rig.
#ifndef SELFSTAB_TESTS_NODE_REMOTE_H
#define SELFSTAB_TESTS_NODE_REMOTE_H

#include "tests/runtime/node/rig.h"

typedef struct {
    Rig *rig;
    void *socket;
    uint64_t session, number;
    Batch batch;                     // the last one
    size_t reports[REPORT_JUMP + 1]; // how many of each kind have come
} Remote;

// Connects with the daemon's key.
Remote remote_connect(Rig *rig, size_t process);
// Fills in the session and the number, and the fingerprint unless it is set.
void remote_send(Remote *self, Order order);
// Takes in the batches that have come. True once the last order has been answered or refused.
bool remote_receive(Remote *self);
// Sends, and waits for the answer.
Standing remote_order(Remote *self, Order order);

// With a lease that outlasts any test.
static inline Order order_to_attach(bool controls) {
    return (Order){.kind = ORDER_ATTACH, .controls = controls, .duration = 1000000000};
}

// For the process's x, with its gate open.
#define ORDER_WITH_X(order_kind, x)                                                                          \
    ((Order){.kind = (order_kind), .value_count = OWN_COUNT, .values = (int32_t[]){(x), 0}})

#endif
