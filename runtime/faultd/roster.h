// What the daemon and each node both know of its process: its variables, and its peers in order.
#ifndef SELFSTAB_FAULTD_ROSTER_H
#define SELFSTAB_FAULTD_ROSTER_H

#include "runtime/wire/message.h"
#include "synth/model/protocol.h"

typedef struct {
    ReportShape shape; // the own variables, inputs included, are the first of the process's `reads`
    size_t *peers;     // those that it reads or is read by, ascending
    size_t component;  // the lowest process that it is connected to
} Seat;

typedef struct {
    const Problem *problem;
    const Protocol *protocol;
    size_t count;
    Seat *seats;
    size_t widest_view;
    bool has_rounds; // the nodes use the synchronizer, and not the lock
    Arena arena;
} Roster;

void roster_init(Roster *self, const Problem *problem, const Protocol *protocol);
void roster_release(Roster *self);

// The values of a process's own variables in a state.
void roster_own_values(const Roster *self, size_t process, const Digit *state, int32_t *values);
// Picks the values of the variables that moves write from those of all own variables.
void roster_written_values(const Roster *self, size_t process, const int32_t *own, int32_t *written);
bool roster_is_enabled(const Roster *self, size_t process, const Digit *state);
bool roster_is_silent(const Roster *self, const Digit *state);

#endif
