// Puts the nodes' reports in one serial order, from their stamps and rounds. Times only break ties.
#ifndef SELFSTAB_FAULTD_MERGE_H
#define SELFSTAB_FAULTD_MERGE_H

#include "runtime/faultd/inbox.h"
#include "runtime/faultd/referee.h"

// How far one node's reports are merged.
typedef struct {
    Stamp stamp; // all zero while nothing is known
    // Under the lock:
    Stamp *heard;
    uint64_t tainted_at; // its count after its last fault or doubtful move
    bool is_scrambled;   // and has not moved since
    // Under rounds:
    uint64_t base;     // its round at the last cut
    uint64_t moved_in; // the round of its last merged move, or `base`
    uint64_t passed;   // the same, or that of a later status in which it had heard from every peer
} Track;

typedef struct {
    const Roster *roster;
    Inbox *inbox;
    const Referee *referee; // which `take` must pass each event to
    void (*take)(void *context, const Event *event);
    void *context;
    Track *tracks;
    // The runtime has healed: every node has heard from each peer since their last faults.
    bool is_settled;
    double settled_at;
    uint64_t rounds; // merged since the last cut
    int32_t *written;
} Merge;

void merge_init(Merge *self, const Roster *roster, Inbox *inbox, const Referee *referee,
                void (*take)(void *context, const Event *event), void *context);
void merge_release(Merge *self);

// These empty the inbox. The first is for nodes that are held and have all been set, and the second for nodes
// that run: each one's next report then counts as a fault.
void merge_start_held(Merge *self);
void merge_start_running(Merge *self);

// Passes on every event that can be placed yet, until the referee has ruled.
void merge_advance(Merge *self);

// Passes on a report as an event of this kind, whatever its place in the order.
void merge_pass(Merge *self, EventKind kind, size_t process, const Letter *letter);
// Passes on an EVENT_STEP or an EVENT_CUT.
void merge_mark(Merge *self, EventKind kind, double time);

// For the two ways of merging.

// Whether the report is of something that happened to the node from outside the protocol.
bool merge_is_fault(const Merge *self, size_t process, const Report *report);
void merge_by_grants(Merge *self);
void merge_by_rounds(Merge *self);

#endif
