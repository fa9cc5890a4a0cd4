// The steps of a protocol under the problem's timing, one state at a time. This is the reference semantics.
//
// A move always changes its process, so the movers of a step are those whose local state differs.
// A state with no move has no step here; that it repeats for ever is the caller's to add.
#ifndef SELFSTAB_MODEL_STEP_H
#define SELFSTAB_MODEL_STEP_H

#include "synth/base/random.h"
#include "synth/model/protocol.h"

typedef struct Steps Steps;

Steps *steps_new(const Problem *problem, const Protocol *protocol);
void steps_free(Steps *self);
// Begins on the steps from `state`, which is copied.
void steps_start(Steps *self, const Digit *state);
// Each successor once, valid until the next call; then NULL.
const Digit *steps_next(Steps *self);

bool step_moves(const Problem *problem, size_t process, const Digit *from, const Digit *to);
bool step_is_allowed(const Problem *problem, const Protocol *protocol, const Digit *from, const Digit *to);

// One step of the uniformly random scheduler: it picks one enabled process, all of them, or any non-empty
// set of them, as the timing says, and each picks one of its moves. False if there is no move.
bool step_at_random(const Problem *problem, const Protocol *protocol, Random *random, Digit *state);

#endif
