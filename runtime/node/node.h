// The inside of a node, shared by the files that make it up.
#ifndef SELFSTAB_NODE_NODE_H
#define SELFSTAB_NODE_NODE_H

#include "runtime/node/arbiter.h"
#include "runtime/node/channel.h"
#include "runtime/node/links.h"

#include <poll.h>

// What the fault daemon has put in force.
typedef struct {
    bool is_held;
    bool is_armed;
    int32_t *armed_values;
    uint64_t reading; // the number of the ORDER_READ that waits for answers, or 0
    uint64_t query;   // its nonce; not 0 from the first such order until the release
    bool *has_answer; // by peer
    // Descriptors that announce the end of the program, and so cut a pause short.
    struct pollfd endings[2];
    size_t ending_count;
} Control;

struct SelfstabNode {
    Station station;
    Site *site;
    const Arbiter *arbiter;
    void *arbitration;
    Weather *weather;
    Links *links;
    Channel *channel; // NULL unless asked for
    Control control;

    bool wants_turn;
    bool has_input;
    int32_t *inputs; // shaped like the own variables: what the application last gave, whatever faults did
    int32_t *view_before;
    int32_t *announced; // the own variables and then the predicates, as of the last on_change
    bool has_announced, may_have_messages;

    int timer;
    uint64_t timer_at;
    uint64_t move_at; // NEVER while the process has no move
    uint64_t tick_at, tick_interval;
};

// turn.c: the process's side of the protocol.

// Sends what is due and takes a turn if it can. Returns when to call it again, unless a message comes first.
uint64_t node_act(SelfstabNode *self, uint64_t now);
// Changes the process's own variables, and reports that.
void node_change(SelfstabNode *self, ReportKind kind, const int32_t *own);
// Makes one of the moves that site_find_moves found, after the critical section.
void node_move(SelfstabNode *self, ReportKind kind, size_t index);
// Reports an event that changed no variable.
void node_report(SelfstabNode *self, ReportKind kind);
// Something happened that peers should hear of: repeat it soon, in case it is lost.
void node_hurry(SelfstabNode *self);

// control.c: the fault daemon's orders.

ChannelHandler control_handler(SelfstabNode *self);
// Takes a PEER_QUERY or a PEER_ANSWER.
void control_receive(SelfstabNode *self, size_t peer, const PeerMessage *message);
void control_tick(SelfstabNode *self);
// Strikes with the fault that waits for a move, if there is one.
void control_fire(SelfstabNode *self);

// node.c

// Makes the node's descriptor readable at this time, or before.
void node_wake_at(SelfstabNode *self, uint64_t time);

#endif
