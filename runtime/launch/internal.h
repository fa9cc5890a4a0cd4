// What the files of runtime/launch share.
#ifndef SELFSTAB_LAUNCH_INTERNAL_H
#define SELFSTAB_LAUNCH_INTERNAL_H

#include "runtime/launch/hosts.h"
#include "runtime/launch/launch.h"
#include "runtime/launch/link.h"

// A host, once it is part of a launch.
typedef struct {
    Link link;
    const char *failure; // why it cannot be used, or NULL
    size_t awaited;      // orders that it has yet to answer
    const char *answer;  // the text of its last `done`
    VECTOR(uint16_t) ports;
    const char *excuse;     // what goes before the text of its next `failed`
    bool has_shell;         // its first `done` comes from the shell, and its second from the keeper
    atomic_bool has_keeper; // so it is sent heartbeats
    bool is_behind_nat;
    bool is_lost; // and that has been reported
} Site;

struct Launch {
    LaunchKind kind;
    size_t node_count;
    Words options;
    double patience;
    const Budget *budget;
    Hosts hosts;
    Site *sites; // by host
    const char *folder;
    Link allocation; // under Slurm, the srun that holds the hosts
    const char *job;
    int watcher, timer; // an epoll set, and the timer in it that makes silence noticed
    size_t turn;        // the host whose events come next
    bool is_in_round;
    pthread_t heart;
    bool heart_beats;
    int heart_stop; // an eventfd
    Arena arena;
};

// Sets the site's failure, unless it has one.
__attribute__((format(printf, 3, 4))) void site_fail(Launch *self, size_t host, const char *format, ...);
// Fails the site if its link has ended, or has been silent for too long.
void site_check_pulse(Launch *self, size_t host);
// Starts the heartbeats, and makes launch_descriptor work.
bool launch_watch(Launch *self, Error *error);
// Replaces the host's address by the numeric one of `name`, or fails its site.
void site_resolve(Launch *self, size_t host, const char *name);
// Fails each site with a loopback address, unless all have one.
void sites_check_loopback(Launch *self);

// Each back end finds its hosts' addresses, and gives the command that runs a shell script on one of them.
bool ssh_find_addresses(Launch *self, Error *error);
void ssh_command(Launch *self, size_t host, const char *script, Words *words);
bool slurm_allocate(Launch *self, Error *error);
void slurm_find_addresses(Launch *self);
void slurm_command(Launch *self, size_t host, const char *script, Words *words);

#endif
