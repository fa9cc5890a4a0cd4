// What generated code tells the runtime about one process.
//
// A *view* is an array with the value of each variable that the process reads, its own first. The functions
// here see nothing else, so processes that share code can share them.
#ifndef SELFSTAB_NODE_PROGRAM_H
#define SELFSTAB_NODE_PROGRAM_H

#include "runtime/node/selfstab.h"

typedef enum { SELFSTAB_ASYNCHRONOUS, SELFSTAB_SYNCHRONOUS, SELFSTAB_DISTRIBUTED } SelfstabTiming;

typedef struct {
    const char *name; // "x[0]"
    size_t size;
    const int32_t *values;     // ascending
    const char *const *labels; // for an enum; otherwise NULL
    bool is_boolean, is_input;
} SelfstabVariable;

// A process that this one reads or is read by. Both lists hold places in this process's view, ordered by
// the variables' numbers in the protocol, so that one side's `gives` matches the other's `takes`.
typedef struct {
    size_t process;
    size_t take_count;
    const size_t *takes; // the peer's variables that this process reads
    size_t give_count;
    const size_t *gives; // this process's variables that the peer reads
} SelfstabPeer;

typedef struct {
    const char *name; // "token[0]"
    bool (*holds)(const int32_t *view);
} SelfstabPredicate;

typedef struct SelfstabMoves SelfstabMoves;

// Offers a move: a value for each of the process's own variables that is not an input, in order. The runtime
// drops a move that changes nothing or repeats another.
void selfstab_offer(SelfstabMoves *moves, const int32_t *written);

struct SelfstabProgram {
    const char *protocol; // its name
    uint64_t fingerprint;
    SelfstabTiming timing;
    bool is_weak; // weakly stabilizing, so it needs a random scheduler
    size_t process, process_count;
    size_t view_size, own_count;       // the first `own_count` variables are the process's own, with inputs
    const SelfstabVariable *variables; // by place in the view
    size_t peer_count;
    const SelfstabPeer *peers; // by ascending process
    // Calls selfstab_offer for each command whose guard holds.
    void (*moves)(const int32_t *view, SelfstabMoves *moves);
    size_t predicate_count;
    const SelfstabPredicate *predicates;
};

// The whole of a node's `main`. The node prints a JSON line on standard output for each change, logs to
// standard error, and ends on SIGTERM, SIGINT or SIGHUP.
//
//   --config FILE   addresses and public keys; by default selfstab.conf
//   --key FILE      its secret key; by default keys/node-N.key beside that file
//   --faults        open the fault channel, at the address that the configuration gives
//   --pace MS       wait this long before each move
//   --state V,...   start with these values of its own variables, and not at random
//   --quiet         print no JSON lines
//   --lifeline      end when standard input does
//   --check         check the configuration and the key, and end without listening
//
// Ports are bound with SO_REUSEADDR, so a launcher can reserve one with a bound socket that does not listen.
// The exit status is 0 after a clean stop, 2 for bad usage and 3 if the node cannot start.
int selfstab_main(const SelfstabProgram *program, int word_count, char **words);

#endif
