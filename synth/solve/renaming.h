// Breaks the symmetry of renaming values, where nothing in a problem tells them apart.
#ifndef SELFSTAB_SOLVE_RENAMING_H
#define SELFSTAB_SOLVE_RENAMING_H

#include "synth/solve/unknowns.h"

// Every solution has a renaming that meets the clauses added. The instance must be encoded, of the general
// shape, and alone in its circuit. It does nothing where renaming is no symmetry.
void renaming_break(const Instance *instance);

#endif
