// Formulas at one state, in terms of the unknowns.
#ifndef SELFSTAB_SOLVE_FORMULA_H
#define SELFSTAB_SOLVE_FORMULA_H

#include "synth/solve/unknowns.h"

// Where a formula is read. `next` is needed only under temporal operators: either it differs from `now` and
// they are all one `X` deep, or it is the same pointer, which stands for a state that repeats for ever.
typedef struct {
    const Digit *now, *next;
} Moment;

Literal formula_literal(const Instance *instance, const Expr *formula, Moment moment);
// Adds clauses for "`unless`, or the formula holds", with fewer gates than its literal would take.
void formula_assert(const Instance *instance, const Expr *formula, Moment moment, Literals *unless);

// Whether the state is legitimate. With implicit legitimate states this needs encode_states first.
Literal formula_legitimate(const Instance *instance, const Digit *state);

#endif
