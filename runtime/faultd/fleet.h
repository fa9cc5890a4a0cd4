// The daemon's connections to the nodes' fault channels: orders out, reports into the inbox.
//
// Every time here is on the daemon's clock. A node's own clock only says how long ago something happened.
#ifndef SELFSTAB_FAULTD_FLEET_H
#define SELFSTAB_FAULTD_FLEET_H

#include "runtime/faultd/inbox.h"
#include "synth/base/budget.h"

// A node that ended unasked, or a lost host.
typedef struct {
    size_t process; // NONE for a host, which will not come back
    const char *text;
} Mishap;

// Whoever started the nodes. All zero if they were already running.
typedef struct {
    void *context;
    int descriptor; // readable when `next_mishap` should be called
    bool (*next_mishap)(void *context, Mishap *mishap);
    // Kills the node if it runs, and starts it with these values of its own variables.
    void (*restart)(void *context, size_t process, const int32_t *values, size_t count);
    void (*pause)(void *context, size_t process, bool is_paused);
    const char *(*host_name)(void *context, size_t process);
} Supervisor;

typedef struct {
    const char *folder; // with the configuration and the daemon's key
    uint64_t fingerprint;
    bool controls; // or only watches
    double lease;  // seconds without an order after which a node goes on by itself
    Supervisor supervisor;
} FleetPlan;

typedef enum {
    TROUBLE_NONE,
    TROUBLE_ABSENCE, // a node has ended or lost the connection, and is asked to attach again
    TROUBLE_GAP,     // reports are missing
    TROUBLE_FATAL,   // a host is lost, a node refuses this daemon, or the user has interrupted
} Trouble;

typedef struct Fleet Fleet;

// Starts to connect. The roster, the inbox and the budget must outlive the fleet.
Fleet *fleet_new(const FleetPlan *plan, const Roster *roster, Inbox *inbox, const Budget *budget,
                 Error *error);
// Accepts NULL.
void fleet_free(Fleet *self);

// Waits for news until the given time at most, and takes it in. Nodes that are not attached are asked again.
void fleet_attend(Fleet *self, double until);
// The worst trouble since it was last forgiven, or the first of those.
Trouble fleet_trouble(const Fleet *self);
const Error *fleet_error(const Fleet *self);
// Forgets trouble that is not fatal, and the answers that are owed. Restarts the nodes that ended, if it can.
void fleet_forgive(Fleet *self);

// An order that is asked is owed an answer, which comes after all reports of what it did.
void fleet_tell(Fleet *self, size_t process, Order order);
void fleet_ask(Fleet *self, size_t process, Order order);
// A node that is not attached or owes an answer; else NONE.
size_t fleet_laggard(const Fleet *self);
// Whether a node that is attached owes one.
bool fleet_owes_answers(const Fleet *self);
// Seconds since the node was last heard.
double fleet_silence(const Fleet *self, size_t process);

// SIGKILL. The node is a laggard until its next life is attached. Only a supervisor can give that `values`.
void fleet_kill(Fleet *self, size_t process, const int32_t *values);
// Stops the node. Call fleet_resume once `seconds` are over.
void fleet_pause(Fleet *self, size_t process, double seconds);
void fleet_resume(Fleet *self, size_t process);

// The name of the node's host, and "node 2 on HOST". The second lasts until the next call.
const char *fleet_host(const Fleet *self, size_t process);
const char *fleet_name(Fleet *self, size_t process);

#endif
