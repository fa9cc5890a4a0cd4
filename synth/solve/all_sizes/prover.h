// Finds a certificate for a chain, and the moves of the roles that have none, with Z3.
//
// Effort is counted, not timed, so the same chain gives the same proof unless the budget runs out.
#ifndef SELFSTAB_SOLVE_ALL_SIZES_PROVER_H
#define SELFSTAB_SOLVE_ALL_SIZES_PROVER_H

#include "synth/check/certificate.h"

typedef struct {
    Certificate *certificate;
    const MoveTable *moves; // as a chain has them
    Arena arena;
} Proof;

void proof_release(Proof *self);
// The proof's moves as a protocol for the chain's sample. The caller frees it.
Protocol *proof_protocol(const Proof *self, const Chain *chain);

typedef enum {
    OUTCOME_FOUND,
    OUTCOME_NONE,      // no window within reach has a certificate, which does not show that no protocol works
    OUTCOME_UNDECIDED, // more effort may find one
    OUTCOME_STOPPED,   // see the error
} Outcome;

// Set the chain, and zero the rest.
typedef struct {
    const Chain *chain;
    unsigned rounds;
    // The windows that have no certificate: for silent protocols, and for any.
    bool is_refuted[2][CERTIFICATE_MOST_WINDOW + 1];
} Prover;

// True, with the flaw in `flaw`, if the given moves break closure or deadlock at some size.
bool prover_finds_flaw(const Chain *chain, Error *flaw);

// Tries the windows from the narrowest. Each call spends several times the effort of the last, and takes on
// wider windows. A proof that is found has passed certificate_check.
Outcome prover_round(Prover *self, const Budget *budget, Proof *proof, Error *error);

// The widest window that is known to have no certificate, or 0.
size_t prover_widest_refuted(const Prover *self);

#endif
