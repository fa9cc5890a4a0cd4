// The fault daemon: it gathers the nodes, runs trials on them, and leaves.
#ifndef SELFSTAB_FAULTD_DAEMON_H
#define SELFSTAB_FAULTD_DAEMON_H

#include "runtime/faultd/fleet.h"
#include "runtime/faultd/logbook.h"
#include "runtime/faultd/merge.h"

// All that these point to must outlive the daemon.
typedef struct {
    const Problem *problem;
    const Protocol *protocol;
    Check *check;
    const Budget *budget; // for Ctrl-C
    FleetPlan fleet;
    double patience; // seconds after which a wait is given up
    uint64_t seed;
    // Steps are dictated: those of the longest recovery, or of the counterexample if the protocol fails.
    bool dictates;
    int64_t watch_steps;
    const Digit *state; // for FAULT_STATE
} DaemonPlan;

typedef struct {
    DaemonPlan plan;
    Roster roster;
    Inbox *inbox;
    Fleet *fleet;
    Referee referee;
    Merge merge;
    Logbook logbook;
    Digit *rest;   // the state that the last trial ended in
    Digit *inputs; // a state with the inputs that the nodes' applications last gave
    int32_t *values;
    bool is_gathered; // every node is attached and held, and none owes an answer
    bool has_meddled;
} Daemon;

// Contacts nobody yet. NULL if the configuration or the key cannot be read.
Daemon *daemon_new(const DaemonPlan *plan, Error *error);
// Accepts NULL.
void daemon_free(Daemon *self);

// Attaches to every node. A daemon that controls also holds it, and makes sure that it hears its peers.
bool daemon_gather(Daemon *self, double patience, Error *error);
// Runs one trial, appends it to the trace and returns its record. A trial that goes wrong is still a trial:
// NULL means that the nodes cannot be gathered for it, or that the user has interrupted.
json_t *daemon_run_trial(Daemon *self, const Recipe *recipe, int64_t number, FILE *trace, Error *error);
// Puts the nodes in a legitimate state with their own inputs, and lets them go. It waits a moment at most.
void daemon_leave(Daemon *self);

// For the files that run trials. Those that return false have made the referee rule.

// Waits until every node is attached and has answered.
bool daemon_await(Daemon *self);
// False if the fleet is in trouble.
bool daemon_is_sound(Daemon *self);
void daemon_tell_all(Daemon *self, OrderKind kind);
bool daemon_ask_all(Daemon *self, OrderKind kind);
// An order with the process's own part of the state. It lasts until the next call.
Order daemon_order(Daemon *self, OrderKind kind, size_t process, const Digit *state);
// Sets the held nodes, and starts merging afresh.
bool daemon_set_all(Daemon *self, const Digit *state);
// Takes random steps on the model until the state is legitimate, if that happens soon enough.
void daemon_settle(Daemon *self, Digit *state);
// Walks the held nodes from the referee's state to the first legitimate one, or along the counterexample.
bool daemon_dictate(Daemon *self);

#endif
