// Guesses the missing moves by local search over small weights on pairs, with no solver.
//
// Once the weights are fixed, nothing is lost by taking every move that they allow, so the only question is
// whether those leave a deadlock. With four values or more, this finds low bounds that Z3 does not.
#ifndef SELFSTAB_SOLVE_ALL_SIZES_GUESS_H
#define SELFSTAB_SOLVE_ALL_SIZES_GUESS_H

#include "synth/check/certificate.h"

// Moves as a chain has them, silent in legitimate states, for which no weight passes `heaviest`. NULL if none
// are found within about `effort` steps, or the budget.
const MoveTable *guess_moves(const Chain *chain, int heaviest, double effort, const Budget *budget,
                             Arena *arena);

#endif
