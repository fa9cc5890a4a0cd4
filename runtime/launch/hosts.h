// Host files, and which node goes on which host.
#ifndef SELFSTAB_LAUNCH_HOSTS_H
#define SELFSTAB_LAUNCH_HOSTS_H

#include "synth/base/arena.h"
#include "synth/base/error.h"
#include "synth/base/memory.h"

typedef struct {
    const char *label; // as the user wrote it
    const char *user;  // NULL if not given, as are `port` and `address`
    const char *name;
    const char *port;    // of its ssh server
    const char *address; // at which nodes reach it
    size_t slots;
    size_t first_node, node_count; // set by hosts_place
} Host;

// A zeroed list is empty.
typedef struct {
    VECTOR(Host) list;
    Arena arena;
} Hosts;

// Each line is `[user@]host[:port] [slots=N] [address=A]`. A repeated host adds its slots.
bool hosts_read(Hosts *self, const char *path, Error *error);
bool hosts_parse(Hosts *self, const char *path, const char *bytes, size_t length, Error *error);
void hosts_release(Hosts *self);

// Gives each host a run of consecutive nodes, and drops hosts that get none. Slots fill in order; if they are
// too few, the hosts share the nodes in proportion to them.
void hosts_place(Hosts *self, size_t node_count);
size_t hosts_find_node(const Hosts *self, size_t node);

#endif
