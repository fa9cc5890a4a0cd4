// Finds candidates: short conjunctions of atoms under which an effect is never wrong.
#ifndef SELFSTAB_SIMPLIFY_CUBES_H
#define SELFSTAB_SIMPLIFY_CUBES_H

#include "synth/simplify/atoms.h"
#include "synth/simplify/cover.h"
#include "synth/simplify/effects.h"

// Set `effects` and `atoms`, and zero the rest. Work is counted in `effects`.
typedef struct {
    Effects effects;
    Atoms atoms;
    VECTOR(Candidates) by_effect; // none makes only moves that another of its effect makes as cheaply
    Arena arena;
} CubePool;

// `number` is an effect's.
// Grows a cube that holds at the seed and at many `wanted` views, at all of which the effect is right.
// Returns the moves that it makes.
const Word *cubes_grow(CubePool *self, size_t number, uint32_t seed, const Word *wanted);
// Tries every cube of `length` atoms, which is 1 or 2.
void cubes_enumerate(CubePool *self, size_t number, size_t length);
// True if some candidate of the effect makes the move.
bool cubes_make_move(const CubePool *self, size_t effect, size_t move);
void cubes_release(CubePool *self);

#endif
