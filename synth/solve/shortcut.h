// Rules out two moves of one process in a row, where one move could always do the work of both.
#ifndef SELFSTAB_SOLVE_SHORTCUT_H
#define SELFSTAB_SOLVE_SHORTCUT_H

#include "synth/solve/unknowns.h"

// True if, whenever the problem has a solution, it has one with no greater λ in which each move disables its
// process.
bool shortcut_loses_nothing(const Problem *problem);
void shortcut_encode(Unknowns *unknowns);

#endif
