// From a protocol to running nodes, for `run`; and the folder that `gen` wrote, for `faultd`.
#ifndef SELFSTAB_CLI_DEPLOYMENT_H
#define SELFSTAB_CLI_DEPLOYMENT_H

#include "cli/subject.h"
#include "runtime/launch/launch.h"

// --hosts, --ssh-config, --ssh-option, --slurm, --slurm-option, --host-timeout.
extern const Option placement_options[];

// What a folder from `gen` holds, beside the nodes' sources and keys.
#define DEPLOYMENT_PROTOCOL "protocol.stab"
#define DEPLOYMENT_CONFIGURATION "selfstab.conf"

typedef struct Deployment Deployment;

// Checks the placement options and reads the host file, so that a mistake there shows before a long
// synthesis. On failure, here and below, see the invocation's error.
bool deployment_check_options(Invocation *invocation);

// Generates and builds the nodes in a temporary folder, reaches the hosts, picks ports, and writes and copies
// the configuration and keys. No node runs yet. `run` always has keys, on loopback too.
Deployment *deployment_new(const Subject *subject, Invocation *invocation);
// Ends the nodes and removes their folders, as also happens if this process dies. Accepts NULL.
void deployment_free(Deployment *self);

// The temporary folder. It is laid out as one from `gen`, with the fault daemon's key.
const char *deployment_folder(const Deployment *self);
// For killing, pausing, events and the names of hosts. Nodes are numbered as processes.
Launch *deployment_launch(const Deployment *self);
// Starts or restarts a node with its configuration, its key and its fault channel. `extra` is further words
// for its command line, ending with NULL; it may be NULL.
void deployment_start(Deployment *self, size_t process, const char *const *extra);

#endif
