// Terms over the unknowns of the SMT-LIB encoding: what is left of a formula in one state, and the conditions
// under which the steps from a state exist. templates/export/smtlib/ declares the names.
#ifndef SELFSTAB_CODEGEN_EXPORT_SMTLIB_TERMS_H
#define SELFSTAB_CODEGEN_EXPORT_SMTLIB_TERMS_H

#include "synth/model/problem.h"

#include <jansson.h>

typedef struct {
    uint64_t to;
    const Expr *when;
} Transition;

// Start one as (Terms){.problem = problem}.
typedef struct {
    const Problem *problem;
    ExprPool pool;
    Interner names;
    // Set by terms_visit: every step that may exist, and last the repeat of a state with no move.
    VECTOR(Transition) transitions;
} Terms;

// Drops all earlier terms, and finds the transitions from the state.
void terms_visit(Terms *self, const Digit *state);
// How many steps terms_visit would find.
double terms_count_steps(const Problem *problem, const Digit *state);
void terms_release(Terms *self);

__attribute__((format(printf, 3, 4))) const Expr *terms_unknown(Terms *self, bool is_boolean,
                                                                const char *format, ...);
// A state formula of the problem, with the state's values filled in.
const Expr *terms_at(Terms *self, const Expr *formula, const Digit *state);
json_t *terms_print(const Terms *self, const Expr *term);

#endif
