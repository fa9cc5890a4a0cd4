// States, for Z3, that some moves and a certificate with a given window exist.
//
// Weights are real numbers with a unit of 1. That is as strong as any integer unit, and needs no branching.
#ifndef SELFSTAB_SOLVE_ALL_SIZES_CONSTRAINTS_H
#define SELFSTAB_SOLVE_ALL_SIZES_CONSTRAINTS_H

#include "synth/check/certificate.h"
#include "synth/solve/watchdog.h"

// Set the first five fields, and zero the rest.
typedef struct {
    const Chain *chain;
    size_t window;
    bool is_silent; // no chosen move may happen in a legitimate state
    Z3_context z3;
    Z3_solver solver;
    Watchdog *watchdog;

    Z3_ast *moves;   // by triple, then by target cell: whether it has the move, or NULL if it cannot
    Z3_ast *weights; // by window, or NULL for one that does not occur; heights likewise
    Z3_ast *heights;
    Z3_ast per_process, constant; // the potential is at most per_process * N + constant
    Arena arena;
} Constraints;

// About how many inequalities there are.
double constraints_size(const Chain *chain, size_t window);
// False, with the reason, if the budget is spent first.
bool constraints_assert(Constraints *self, const Budget *budget, Error *error);

Z3_ast constraints_number(const Constraints *self, int64_t value);

#endif
