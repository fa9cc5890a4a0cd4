// What a node's sockets share: the addresses and keys, one epoll descriptor, the counters and the log.
#ifndef SELFSTAB_NODE_STATION_H
#define SELFSTAB_NODE_STATION_H

#include "runtime/node/program.h"
#include "runtime/wire/message.h"
#include "runtime/wire/transport.h"

#include <time.h>

// Times are nanoseconds on the monotonic clock.
#define MILLISECOND 1000000ULL
#define SECOND (1000 * MILLISECOND)
#define NEVER UINT64_MAX

// How often a node with nothing new to say repeats itself.
#define HEARTBEAT SECOND

// What epoll reports. The socket toward peer k has TAG_OUTLET + k.
enum { TAG_TIMER, TAG_GATE, TAG_INLET, TAG_CHANNEL, TAG_OUTLET };

// How many messages to take from one socket before attending to anything else.
enum { BURST = 256 };

// The ZAP domains of the two listening sockets.
#define DOMAIN_PEERS "peers"
#define DOMAIN_FAULTS "faults"

typedef struct {
    const SelfstabProgram *program;
    SelfstabOptions options; // its paths and state are not kept
    Configuration configuration;
    KeyPair keys;
    void *context; // ZeroMQ's
    void *gate;    // the ZAP handler; NULL without keys
    int epoll;
    uint64_t pulse; // how soon to repeat a message that may have been lost
    uint64_t counts[SELFSTAB_UNAUTHORIZED + 1];
} Station;

// Reads and checks the configuration and the key. Close the station even after a failure.
bool station_configure(Station *self, const SelfstabProgram *program, const SelfstabOptions *options,
                       Failure *failure);
bool station_open(Station *self, Failure *failure);
// Close the other sockets first.
void station_close(Station *self);

// Answers libzmq's questions about who may connect: on DOMAIN_PEERS the process's peers, and on DOMAIN_FAULTS
// the daemon. Each message from a peer then has that process's number as its User-Id.
void station_guard(Station *self);

__attribute__((format(printf, 2, 3))) void station_log(const Station *self, const char *format, ...);
// Counts a message that was dropped, and logs ever fewer of them.
void station_drop(Station *self, SelfstabCounter counter, const char *source);

// The counter for a message that could not be decoded.
SelfstabCounter station_blame(Decoded decoded);

uint64_t station_now(void);

static inline struct timespec as_timespec(uint64_t time) {
    return (struct timespec){(time_t)(time / SECOND), (long)(time % SECOND)};
}

static inline uint64_t earlier(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t later(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

#endif
