// Between states and the numbers of their views, local states and themselves (see problem.h).
#ifndef SELFSTAB_MODEL_STATE_H
#define SELFSTAB_MODEL_STATE_H

#include "synth/base/random.h"
#include "synth/base/text.h"
#include "synth/model/problem.h"

// The state with every digit 0. The caller frees it.
Digit *state_new(const Problem *problem);
void state_copy(const Problem *problem, Digit *to, const Digit *from);
bool state_equal(const Problem *problem, const Digit *a, const Digit *b);
void state_randomize(const Problem *problem, Random *random, Digit *state);

uint32_t state_view(const Problem *problem, size_t process, const Digit *state);
uint32_t state_local(const Problem *problem, size_t process, const Digit *state);
// These set only the digits that the process reads, or writes.
void state_set_view(const Problem *problem, size_t process, uint32_t view, Digit *state);
void state_set_local(const Problem *problem, size_t process, uint32_t local, Digit *state);

// For problems with fewer than 2^64 states.
uint64_t state_number(const Problem *problem, const Digit *state);
void state_set_number(const Problem *problem, uint64_t number, Digit *state);
// Goes to the state with the next number; false when it wraps round to the first.
bool state_advance(const Problem *problem, Digit *state);

// Appends a value as the language writes it: 2, true, red.
void variable_format(const Variable *variable, Digit digit, Text *out);

#endif
