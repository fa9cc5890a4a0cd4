// Decides when a process may take a turn, so that every real run is a run of the model.
//
// An arbiter is a pure state machine over a site: messages and ticks go in, and messages come out through
// the site's `send`. It tolerates loss, repetition and reordering, and recovers from any state of its own.
#ifndef SELFSTAB_NODE_ARBITER_H
#define SELFSTAB_NODE_ARBITER_H

#include "runtime/node/site.h"

typedef struct {
    PeerKind kind;
    // NULL if memory runs out.
    void *(*create)(Site *site);
    void (*destroy)(void *self);
    // Takes in a message that the site accepts.
    void (*receive)(void *self, size_t peer, const PeerMessage *message);
    // Time has passed: say everything again. True if, as far as it knows, every peer has heard it all.
    bool (*tick)(void *self);
    // Sends what is due; nothing else sends. True if the view is now exact and the process has its turn, in
    // which it may change its own variables. Then call `end_turn` before anything else, and this again.
    bool (*advance)(void *self, bool wants_turn);
    void (*end_turn)(void *self);
    // The process's variables were set from outside: distrust all that was agreed before.
    void (*reset)(void *self);
    // Sets all of its own state to anything.
    void (*scramble)(void *self, Chance *chance);
} Arbiter;

// A lock on each edge: no two peers have their turns at once.
extern const Arbiter edge_lock_arbiter;
// Rounds: all processes take each turn together, on the values of the round before.
extern const Arbiter synchronizer_arbiter;

#endif
