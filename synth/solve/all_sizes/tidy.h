// Changes the chosen moves of a proof, within what its weights allow, until they are short to print.
#ifndef SELFSTAB_SOLVE_ALL_SIZES_TIDY_H
#define SELFSTAB_SOLVE_ALL_SIZES_TIDY_H

#include "synth/solve/all_sizes/prover.h"

typedef struct {
    // How hard a protocol for the chain's sample is to read, in symbols.
    double (*measure)(void *context, const Protocol *protocol);
    void *context;
    size_t trials; // for a small chain; a large one gets fewer
} Tidying;

// The proof still passes certificate_check, with the same bound, and has no new move in a legitimate state.
void tidy_proof(Proof *proof, const Chain *chain, const Tidying *tidying, const Budget *budget);

#endif
