// The acyclic shape: each variable is computed from others, and no chain of these leads back to it.
#ifndef SELFSTAB_SOLVE_ACYCLIC_H
#define SELFSTAB_SOLVE_ACYCLIC_H

#include "synth/solve/unknowns.h"

// Such a protocol always falls silent, so the shape is no use where the problem asks for moves.
bool acyclic_may_fit(const Problem *problem);
// Leaves it to the solver which variable depends on which. The instance must use every role.
void acyclic_encode(Unknowns *unknowns, const Instance *instance);

#endif
