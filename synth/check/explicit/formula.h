// The value of a state formula in every state at once.
#ifndef SELFSTAB_CHECK_EXPLICIT_FORMULA_H
#define SELFSTAB_CHECK_EXPLICIT_FORMULA_H

#include "synth/check/explicit/space.h"

// The states where it holds, for the caller to return; NULL if the work has failed.
Bits *formula_states(const Space *space, Work *work, const Expr *formula);

#endif
