// A deployment's configuration file: where each node listens, and everybody's public key.
//
//     version 1
//     daemon key=KEY
//     node 0 address=10.0.0.1:7400 faults=10.0.0.1:7401 key=KEY
//     node 1 address=beta:7400 listen=10.0.0.2 key=KEY     # no fault channel can be opened here
//
// A host is a name, an IPv4 address or an IPv6 address in brackets. A node listens on `listen` if that is
// given, else on its address if that is numeric or localhost, else on every interface. Either every node has
// a key or none has, and then every address must be on loopback. A word that starts with # starts a comment.
#ifndef SELFSTAB_WIRE_CONFIGURATION_H
#define SELFSTAB_WIRE_CONFIGURATION_H

#include "runtime/wire/keys.h"

#include <stddef.h>
#include <stdint.h>

#define CONFIGURATION_FILE "selfstab.conf"

enum { HOST_SIZE = 256 };

typedef struct {
    char host[HOST_SIZE];
    uint16_t port; // 0 if there is no address
} Address;

typedef struct {
    Address address, faults;
    char listen[HOST_SIZE]; // or empty
    Key key;
} NodeEntry;

typedef struct {
    size_t node_count;
    NodeEntry *nodes; // by process
    Key daemon_key;
} Configuration;

// The file must list exactly the processes 0 to node_count - 1. Release the result even after a failure.
bool configuration_read(Configuration *self, const char *path, size_t node_count, Failure *failure);
void configuration_release(Configuration *self);

bool host_is_loopback(const char *host);
bool host_is_numeric(const char *host);

#endif
