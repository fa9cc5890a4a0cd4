// Starts and controls nodes here, over ssh or under Slurm, through one interface.
//
// On each host a small program, the keeper, holds the nodes as its children and takes orders on its standard
// input. That stream is also the lifeline: when it closes, or a remote one falls silent, the keeper kills its
// nodes, and what was copied there is removed. So nothing is left behind, however this process ends.
//
// Call launch_connect, launch_reserve, launch_copy and launch_check, in this order, and then launch_start.
#ifndef SELFSTAB_LAUNCH_LAUNCH_H
#define SELFSTAB_LAUNCH_LAUNCH_H

#include "synth/base/budget.h"

#include <stdint.h>

typedef enum { LAUNCH_LOCAL, LAUNCH_SSH, LAUNCH_SLURM } LaunchKind;

typedef struct {
    LaunchKind kind;
    size_t node_count;
    const char *host_file;      // for ssh
    const char *const *options; // words for ssh or srun, ending with NULL; may be NULL
    double patience;            // seconds of silence after which a remote host and this process part
} LaunchPlan;

typedef struct Launch Launch;

// Reads the host file and places the nodes, but contacts nobody. The budget must outlive the launch.
Launch *launch_new(const LaunchPlan *plan, const Budget *budget, Error *error);
// Ends every node, removes what was copied, and waits for that for a few seconds at most. Accepts NULL.
void launch_free(Launch *self);

// Reaches every host and starts the program `keeper` there. The error names each host that fails. Local
// nodes run in `folder` itself.
bool launch_connect(Launch *self, const char *folder, const char *keeper, Error *error);

size_t launch_host_count(const Launch *self);
size_t launch_host_of(const Launch *self, size_t node);
// As the user knows it: the word in the host file, Slurm's node name, or "localhost".
const char *launch_host_name(const Launch *self, size_t host);
// The numeric address at which this process and the other hosts reach it.
const char *launch_host_address(const Launch *self, size_t host);
// True, after launch_reserve, if that address is not on any of the host's own interfaces.
bool launch_host_is_behind_nat(const Launch *self, size_t host);

// Finds `each` free TCP ports for every node, ports[node * each + k], and keeps other programs from being
// given them, even while the node is down.
bool launch_reserve(Launch *self, size_t each, uint16_t *ports, Error *error);
// Copies a file, named from `folder`, to the same place in the host's folder, with its permissions.
bool launch_copy(Launch *self, size_t host, const char *path, Error *error);
// Checks that the copies arrived, that this process and the hosts can reach each other, and that
// `commands[host]` succeeds on each host. The error names each host that fails.
bool launch_check(Launch *self, const char *const *const *commands, Error *error);

// The orders below do not wait, and take effect on each host in the order given. Those for a lost host are
// dropped.

// Starts a node in its host's folder. `words` ends with NULL. An earlier process of the node is killed first.
void launch_start(Launch *self, size_t node, const char *const *words);
// SIGKILL. LAUNCH_KILLED follows once the process is gone.
void launch_kill(Launch *self, size_t node);
// SIGSTOP and SIGCONT.
void launch_pause(Launch *self, size_t node);
void launch_resume(Launch *self, size_t node);

typedef enum {
    LAUNCH_KILLED,    // the node is gone, as launch_kill asked
    LAUNCH_EXITED,    // the node ended unasked; `text` says how, with the last line that it logged
    LAUNCH_LOGGED,    // `text` is a line from the node's standard error
    LAUNCH_HOST_LOST, // once for each host; `text` is a sentence that names it and the cause
} LaunchEventKind;

typedef struct {
    LaunchEventKind kind;
    size_t host;
    size_t node;      // not for LAUNCH_HOST_LOST
    const char *text; // lasts until the next call of launch_next_event
} LaunchEvent;

// Becomes readable when launch_next_event should be called.
int launch_descriptor(const Launch *self);
// False if nothing more has happened. Never waits.
bool launch_next_event(Launch *self, LaunchEvent *event);

#endif
