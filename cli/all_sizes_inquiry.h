// One file at every size from 3: a proof for all of them, or the smallest size at which there can be none.
#ifndef SELFSTAB_CLI_ALL_SIZES_INQUIRY_H
#define SELFSTAB_CLI_ALL_SIZES_INQUIRY_H

#include "synth/lang/spec.h"
#include "synth/solve/all_sizes/prover.h"
#include "synth/solve/solve.h"

// Set the first three fields and perhaps the next two, zero the rest, and release it whatever happens.
typedef struct {
    const Spec *spec;
    const Overrides *overrides;
    const Budget *budget;
    Solver solver; // these two are for single sizes
    Checker checker;

    Problem *shares[CHAIN_ROLES];
    Chain *chain;
    Prover prover;
    Proof proof;
    size_t size;            // the first that is not known to hold, or to have a protocol
    size_t asymmetric_size; // if not 0, one that has a protocol but no symmetric one
} Inquiry;

// False, with the condition that fails, unless the method applies to the file.
bool inquiry_open(Inquiry *self, Error *error);

// Takes turns between single sizes and the prover, for at most this many rounds of growing effort. With holds
// see `proof`. With fails, the protocol fails at `size`, or the problem has none there. With unknown see the
// error.
Verdict inquiry_run(Inquiry *self, unsigned rounds, Error *error);

// Holds, with `proof`, if the file has a certificate for the protocol, alone or as the field `certificate`.
// Otherwise unknown.
Verdict inquiry_check_stored(Inquiry *self, const char *path, Error *error);

void inquiry_release(Inquiry *self);

#endif
