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

// Start one as (SmtTerms){.problem = problem}.
typedef struct {
    const Problem *problem;
    ExprPool pool;
    Interner names;
    // Set by smt_visit: every step that may exist, and last the repeat of a state with no move.
    VECTOR(Transition) transitions;
} SmtTerms;

// Drops all earlier terms, and finds the transitions from the state.
void smt_visit(SmtTerms *self, const Digit *state);
// How many steps smt_visit would find.
double smt_count_steps(const Problem *problem, const Digit *state);
void smt_release(SmtTerms *self);

__attribute__((format(printf, 3, 4))) const Expr *smt_unknown(SmtTerms *self, bool is_boolean,
                                                              const char *format, ...);
// A state formula of the problem, with the state's values filled in.
const Expr *smt_at(SmtTerms *self, const Expr *formula, const Digit *state);
json_t *smt_print(const SmtTerms *self, const Expr *term);

#endif
