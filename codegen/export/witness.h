// LTL cannot say "some path" or "some state", so for SPIN the export names one, and SPIN checks it.
#ifndef SELFSTAB_CODEGEN_EXPORT_WITNESS_H
#define SELFSTAB_CODEGEN_EXPORT_WITNESS_H

#include "codegen/export/model.h"

// Gives each process its `advice`: the command that it takes on a shortest path to a legitimate state, or 0.
bool witness_add_advice(Model *model);

// The test for one legitimate state that satisfies the formula, or if none does, for any one state.
// NULL on failure.
const Expr *witness_find_state(Model *model, const Expr *formula);

#endif
