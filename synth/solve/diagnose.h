// After unsat: which requirements are to blame, and which nearby problems have a protocol.
#ifndef SELFSTAB_SOLVE_DIAGNOSE_H
#define SELFSTAB_SOLVE_DIAGNOSE_H

#include "synth/solve/solve.h"

// Statements that are proven unsat on their own, with the rest of the problem.
typedef struct {
    VECTOR(const Requirement *) statements; // the first conjunct of each; the caller frees `items`
    size_t statement_count;                 // in the whole problem
    bool is_minimal;                        // without any one of them it is sat
} Conflict;

// `options` gives the solver, and the effort allowed for each trial.
Conflict diagnose_conflict(const Problem *problem, const SolveOptions *options, const Budget *budget);

typedef enum {
    RELAX_BOUND,
    RELAX_TO_STRONG,
    RELAX_TO_WEAK,
    RELAX_SYMMETRY,
    RELAX_TIMING,
    RELAXATION_COUNT
} Relaxation;

// Solves the problem with one thing relaxed. False if it has no such thing.
bool diagnose_relaxation(const Problem *problem, Relaxation relaxation, const SolveOptions *options,
                         const Budget *budget, Answer *answer);

#endif
