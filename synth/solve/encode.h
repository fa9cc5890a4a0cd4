// The constraints that speak of one state or one step, asserted for every state before the first candidate.
//
// They only save rounds of refinement: whatever is left out here, the checker finds.
#ifndef SELFSTAB_SOLVE_ENCODE_H
#define SELFSTAB_SOLVE_ENCODE_H

#include "synth/solve/unknowns.h"

// With implicit legitimate states each state has an unknown, so synthesis stops here.
enum { MOST_ENCODED_STATES = 1 << 21 };

// Whether encode_states is needed, or likely to pay.
bool encode_is_worthwhile(const Problem *problem);
// About how many literals it adds.
double encode_size(const Problem *problem);

// Closure, no deadlock, `somewhere`, and the state and `X` parts of the requirements.
bool encode_states(Instance *instance, Arena *arena, const Budget *budget, Error *error);
// The instance's bound on recovery, where that is small enough. Call it again when the bound has fallen.
bool encode_recovery(Instance *instance, Arena *arena, const Budget *budget, Error *error);

#endif
