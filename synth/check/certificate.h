// A proof that a chain stabilizes at every size from 3, and its check, which needs no solver.
//
// The *potential* of a state is the sum of the weights of its windows: N of them on a ring, and on a line all
// those of the padded word that hold a cell. docs/all-sizes.md gives the argument.
#ifndef SELFSTAB_CHECK_CERTIFICATE_H
#define SELFSTAB_CHECK_CERTIFICATE_H

#include "synth/base/budget.h"
#include "synth/base/text.h"
#include "synth/check/certificate_chain.h"
#include "synth/check/check.h"

#include <jansson.h>

enum { CERTIFICATE_LEAST_WINDOW = 2, CERTIFICATE_MOST_WINDOW = 7 };

// With these limits no sum over 2^16 processes overflows. The first is for the unit and the bound.
#define CERTIFICATE_MOST_FACTOR ((int64_t)1 << 20)
#define CERTIFICATE_MOST_ENTRY ((int64_t)1 << 40)

typedef struct {
    size_t window;
    int64_t unit;     // every move lowers the potential by at least this
    int64_t *weights; // by window; none is negative
    // By pair: they show that a state with no move is legitimate.
    int64_t *ranks;
    // By word one shorter than a window: they show that λ ≤ moves_per_process * N + moves_constant.
    int64_t *heights;
    int64_t moves_per_process, moves_constant;
} Certificate;

// False if checking a certificate with this window would take too long.
bool certificate_fits(const Chain *chain, size_t window);
// With all numbers 0. The window must fit.
Certificate *certificate_new(const Chain *chain, size_t window);
void certificate_free(Certificate *self);

// True if the certificate proves closure, convergence and its bound. Otherwise the error is an ERROR_INPUT
// that says which claim is false, or says that the budget is spent.
bool certificate_check(const Certificate *self, const Chain *chain, const Budget *budget, Error *error);
// Two parts of that check. Closure needs no certificate, and fails only if it fails at some size.
bool certificate_check_closure(const Chain *chain, Error *error);
bool certificate_check_ranks(const int64_t *ranks, const Chain *chain, Error *error);

// The bound for each state of `problem`, which is the chain's file at any size from 3. It points only into
// that problem and the arena.
RecoveryBound certificate_recovery_bound(const Certificate *self, const Chain *chain, const Problem *problem,
                                         Arena *arena);

// A "selfstab-certificate" document.
json_t *certificate_to_json(const Certificate *self, const Chain *chain);
// Reads one, without checking its claims. NULL, with an ERROR_INPUT, if it is malformed or for another
// alphabet.
Certificate *certificate_from_json(const json_t *document, const Chain *chain, Error *error);

// Appends the word as the user's values, with `|` for the border.
void chain_format(const Chain *self, const uint32_t *word, size_t length, Text *out);

#endif
