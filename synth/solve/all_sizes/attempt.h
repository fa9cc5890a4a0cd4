// One try at a certificate: one window, and a limit on Z3's effort.
#ifndef SELFSTAB_SOLVE_ALL_SIZES_ATTEMPT_H
#define SELFSTAB_SOLVE_ALL_SIZES_ATTEMPT_H

#include "synth/solve/all_sizes/prover.h"

typedef struct {
    size_t window;
    bool is_silent;           // chosen moves must not happen in legitimate states
    unsigned effort;          // Z3's resource limit for each question
    int64_t most_per_process; // or UNBOUNDED
} Attempt;

// With OUTCOME_FOUND the proof has the least bound that the effort could find, and is not yet checked.
Outcome attempt_run(const Chain *chain, Attempt attempt, const Budget *budget, Proof *proof, Error *error);

#endif
