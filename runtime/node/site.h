// What a process knows: its own variables, its latest news of its peers', and the moves that these allow.
// There are no sockets or clocks here.
#ifndef SELFSTAB_NODE_SITE_H
#define SELFSTAB_NODE_SITE_H

#include "runtime/node/chance.h"
#include "runtime/node/program.h"
#include "runtime/wire/message.h"

// Peers are numbered by their place in the program's list.
typedef struct {
    const SelfstabProgram *program;
    int32_t *view;
    Stamp stamp;
    Stamp *heard;   // by peer: the moment that the view shows
    uint64_t round; // 0 where there are no rounds
    Chance chance;
    // Set when the daemon would want to know, and cleared by whoever tells it.
    bool has_caught_up, has_jumped;
    void (*send)(void *context, size_t peer, const PeerMessage *message);
    void *context;
    int32_t *outgoing;
    SelfstabMoves *moves;
} Site;

// Every variable starts at its lowest value. NULL if memory runs out.
Site *site_new(const SelfstabProgram *program, uint64_t seed);
void site_free(Site *self);

// Completes the message with the names, the stamp and the values for this peer, and sends it. `before`, if
// not NULL, holds the own variables of the round before.
void site_send(Site *self, size_t peer, PeerMessage *message, const int32_t *before);
// Whether the message has the right number of values, each in its domain.
bool site_accepts(const Site *self, size_t peer, const PeerMessage *message);
// Whether these are values for the process's own variables.
bool site_can_own(const Site *self, const int32_t *values, size_t count);
// Copies a peer's values to their places in `view`, and tells whether that changed it.
bool site_take(const Site *self, size_t peer, const int32_t *values, int32_t *view);
// Puts random values in places `from` to `to - 1` of `view`.
void site_randomize(const Site *self, Chance *chance, int32_t *view, size_t from, size_t to);
// Makes up news of the peers.
void site_scramble(Site *self, Chance *chance);

// Evaluates the guards on the view, and returns the number of moves.
size_t site_find_moves(Site *self);
// The process's own variables after one of the moves just found.
const int32_t *site_move(const Site *self, size_t index);
// Replaces the process's own variables, and counts that in the stamp.
void site_set(Site *self, const int32_t *own);

bool variable_allows(const SelfstabVariable *variable, int32_t value);

#endif
