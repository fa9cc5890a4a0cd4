// The state space as numbers, with no stored edges.
//
// A view is linear in the digits of a state. So a number is cut into a low and a high half, and a view is the
// sum of one entry for each, from tables about as long as the square root of the number of states. A move
// adds a constant to the number, modulo 2^32.
#ifndef SELFSTAB_CHECK_EXPLICIT_SPACE_H
#define SELFSTAB_CHECK_EXPLICIT_SPACE_H

#include "synth/check/explicit/bits.h"

// For each half, a row with the share of that half in each of some linear functions.
typedef struct {
    uint32_t *low, *high;
} Shares;

typedef struct {
    const Problem *problem;
    const Protocol *protocol;
    uint32_t size;
    uint32_t *weights;    // by variable
    size_t low_variables; // those below this make the low half
    uint32_t low_size, high_size;
    uint64_t reciprocal; // of low_size
    Shares views;        // a column for each process
    bool has_choices;    // some view has several moves
    // By process, what its moves add: in the order of its table if there are choices, or else by view, with 0
    // for no move.
    uint32_t **shifts;
    size_t most_steps; // from any one state, plus one to spare
    Shares rotations;  // a column for each turn of the ring, if space_use_rotations found the symmetry
} Space;

// Release it even if this fails. `work` may be NULL there once the work is over.
bool space_build(Space *self, Work *work);
void space_release(Space *self, Work *work);

// Fills shares of `columns` functions; the function of a column takes `factors[variable * columns + column]`
// times each digit.
bool space_share(const Space *self, Work *work, const uint32_t *factors, size_t columns, Shares *shares);

static inline uint32_t space_high_half(const Space *self, uint32_t state) {
    return self->low_size == 1 ? state : (uint32_t)((unsigned __int128)self->reciprocal * state >> 64);
}

static inline uint32_t space_view(const Space *self, size_t process, uint32_t state) {
    size_t high = space_high_half(self, state), low = state - high * self->low_size;
    size_t columns = self->problem->process_count;
    return self->views.low[low * columns + process] + self->views.high[high * columns + process];
}

static inline bool space_is_enabled(const Space *self, size_t process, uint32_t state) {
    return table_moves(self->protocol->tables[process], space_view(self, process, state)).count > 0;
}

void space_decode(const Space *self, uint32_t state, Digit *digits);

// These write to room for `most_steps`, and return the count. A state with no move has no successor.
size_t space_successors(const Space *self, uint32_t state, uint32_t *successors);
// Only the steps in which this process moves; if it may move alone, those come first.
size_t space_successors_by(const Space *self, size_t mover, uint32_t state, uint32_t *successors);
// The chance of each successor, in the same order, under the uniformly random scheduler.
void space_chances(const Space *self, uint32_t state, double *chances);

// Turns on the functions below if turning the ring changes neither the protocol nor this set.
void space_use_rotations(Space *self, Work *work, const Bits *legitimate);
// The least number among the rotations of a state.
uint32_t space_least_rotation(const Space *self, uint32_t state);
// How many states this one stands for: 0 unless it is its own least rotation.
uint32_t space_orbit_size(const Space *self, uint32_t state);

static inline uint32_t space_representative(const Space *self, uint32_t state) {
    return self->rotations.low ? space_least_rotation(self, state) : state;
}

#endif
