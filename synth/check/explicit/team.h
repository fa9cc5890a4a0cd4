// Shares a range of numbers among the budget's threads, in pieces.
#ifndef SELFSTAB_CHECK_EXPLICIT_TEAM_H
#define SELFSTAB_CHECK_EXPLICIT_TEAM_H

#include "synth/check/work.h"

typedef struct {
    Work *work; // only its budget may be used while the team runs
    const char *activity;
    uint64_t count, piece;
    void *context;
    atomic_uint_fast64_t next;
    atomic_bool is_stopped;
} Team;

typedef struct {
    Team *team;
    bool is_leader; // runs on the caller's thread
} Member;

// The threads that are worth starting for this many states.
unsigned team_size(const Work *work, uint64_t states);
// Runs `task` on that many threads, and waits for them. The work fails if its budget ran out.
void team_run(Team *self, uint64_t states, void (*task)(Member *member));

// Claims the next piece. False when there is none, or the team must stop.
bool member_claim(Member *self, uint64_t *first, uint64_t *end);
// For long pieces: false if the team must stop.
bool member_continues(Member *self);

#endif
