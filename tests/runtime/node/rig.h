// A one-way ring of real nodes on loopback, all inside the test's process, with keys in a scratch folder.
#ifndef SELFSTAB_TESTS_NODE_RIG_H
#define SELFSTAB_TESTS_NODE_RIG_H

#include "runtime/wire/message.h"
#include "runtime/wire/transport.h"
#include "tests/runtime/node/sample.h"
#include "tests/support/unit.h"

enum { RIG_SIZE = 4, RIG_DAEMON = RIG_SIZE, RIG_PATH_SIZE = 128, MOST_CLIENT_SOCKETS = 16 };

typedef struct {
    char folder[RIG_PATH_SIZE / 2], configuration[RIG_PATH_SIZE];
    Address addresses[RIG_SIZE], channels[RIG_SIZE];
    int reservations[2 * RIG_SIZE];
    KeyPair keys[RIG_SIZE + 1];
    Sample samples[RIG_SIZE];
    SelfstabNode *nodes[RIG_SIZE]; // NULL while stopped
    char log[1 << 14];             // of all nodes
    void *context;                 // for the test's own sockets
    void *sockets[MOST_CLIENT_SOCKETS];
    size_t socket_count;
    size_t sections, shared_sections, changes; // for the tests' callbacks
} Rig;

// A cmocka test whose state is a Rig with no node started.
int rig_set_up(void **state);
int rig_tear_down(void **state);
#define rig_test(test) cmocka_unit_test_setup_teardown(test, rig_set_up, rig_tear_down)

// Fills in the configuration, the context and the log.
void rig_start(Rig *self, size_t process, SelfstabOptions options);
void rig_stop(Rig *self, size_t process);

// Lets the nodes work for a moment, as an application's event loop would. Fails the test once `deadline`,
// which starts as 0, has passed.
void rig_turn(Rig *self, uint64_t *deadline);
#define RIG_AWAIT(self, condition)                                                                           \
    for (uint64_t deadline_ = 0; !(condition);)                                                              \
    rig_turn(self, &deadline_)
// Waits until each node has made this many more moves.
void rig_await_moves(Rig *self, uint64_t moves);

int32_t rig_value(const Rig *self, size_t process, const char *name);
uint64_t rig_count(const Rig *self, size_t process, SelfstabCounter counter);

// The rig closes these sockets. A client queues what it cannot send yet; with NULL for `keys` it uses none.
void *rig_socket(Rig *self, int type);
void *rig_client(Rig *self, int type, const KeyPair *keys, size_t server);
// A PUSH socket goes to the node's inlet, and a DEALER to its fault channel.
void rig_connect(const Rig *self, void *client, size_t server);

#endif
