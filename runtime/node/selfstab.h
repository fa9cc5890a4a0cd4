// One process of a self-stabilizing protocol, inside your own program.
//
//     SelfstabOptions options = {.configuration = "selfstab.conf", .on_critical_section = append_to_log};
//     SelfstabError error;
//     SelfstabNode *node = selfstab_node_new(program, &options, &error);
//     while (node && running)
//         selfstab_node_poll(node, -1);
//     selfstab_node_free(node);
//
// The node acts only within selfstab_node_poll, and calls back only from there. Use it from one thread at a
// time. It prints nothing and handles no signals. A program may hold several nodes.
#ifndef SELFSTAB_H
#define SELFSTAB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// The generated code of one process.
typedef struct SelfstabProgram SelfstabProgram;
typedef struct SelfstabNode SelfstabNode;

typedef struct {
    char message[512];
} SelfstabError;

// Name the fields that you set: zero is the default of each, and later releases add fields at the end.
typedef struct {
    const char *configuration; // the file of addresses and public keys; by default "selfstab.conf"
    const char *key;           // this node's secret key; by default keys/node-N.key beside that file
    // Listens for the fault daemon, which can then hold, corrupt and kill this process.
    bool opens_fault_channel;
    double pace; // seconds that the process waits, once enabled, before each move
    // Values to start with, one for each of the process's own variables and inputs in order of declaration.
    // By default variables start at random, and inputs at their lowest value.
    const int32_t *state;

    void *context; // passed to the callbacks, which may call anything here but poll and free
    // The process is enabled and is about to move. Under asynchronous timing it holds the grant of every
    // process that it reads or is read by, so none of them moves until this returns. Where the protocol
    // enables one process at a time, as a token ring does once it has recovered, no other process does.
    void (*on_critical_section)(SelfstabNode *node, void *context);
    // One of the process's own variables or predicates has changed. Also called once at the start.
    void (*on_change)(SelfstabNode *node, void *context);
    // A line for the operator, such as a peer that fell silent or was refused.
    void (*on_log)(const char *line, void *context);
} SelfstabOptions;

// Reads the configuration and starts to listen. Peers may start earlier or later. NULL on failure, with the
// reason in `error`. `options` and `error` may be NULL.
SelfstabNode *selfstab_node_new(const SelfstabProgram *program, const SelfstabOptions *options,
                                SelfstabError *error);
// Accepts NULL.
void selfstab_node_free(SelfstabNode *self);

// Waits up to `milliseconds` (0: not at all; -1: as long as it takes) for something to do, and does it.
// A signal ends the wait.
void selfstab_node_poll(SelfstabNode *self, int milliseconds);
// For your own poll, select or epoll: whenever this is readable, call selfstab_node_poll(self, 0). It covers
// the node's timers too. Do not read or close it.
int selfstab_node_descriptor(const SelfstabNode *self);

size_t selfstab_node_process(const SelfstabNode *self);

// Reads a variable by name: "x" or "x[2]" for the process's own, "x[1]" for one that it reads. A Boolean is 0
// or 1, and an enum its position. False if there is no such name.
//
// What this and the next two say of other processes is exact within on_critical_section. Elsewhere it is
// the latest news, and may be a message behind.
bool selfstab_node_get(const SelfstabNode *self, const char *name, int32_t *value);
// Reads one of the process's predicates, as "leads" or "leads[2]". False if there is no such name.
bool selfstab_node_predicate(const SelfstabNode *self, const char *name, bool *value);
// Whether the process has a move.
bool selfstab_node_is_enabled(const SelfstabNode *self);

// Asks to change one of the process's `input` variables. The change waits for the same grants as a move, so
// it happens in a later poll; on_change tells when. False if there is no such input or value.
bool selfstab_node_set_input(SelfstabNode *self, const char *name, int32_t value);

typedef enum {
    SELFSTAB_MOVES,
    SELFSTAB_MESSAGES, // from peers, and accepted
    // Dropped messages:
    SELFSTAB_MALFORMED,
    SELFSTAB_OVERSIZED,
    SELFSTAB_OUT_OF_DOMAIN,
    SELFSTAB_FOREIGN,      // from a node of another protocol
    SELFSTAB_UNAUTHORIZED, // from an unknown key, or in the name of another node
} SelfstabCounter;

uint64_t selfstab_node_count(const SelfstabNode *self, SelfstabCounter counter);

#ifdef __cplusplus
}
#endif

#endif
