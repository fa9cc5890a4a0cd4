// Which facts along a path make it break a formula.
#ifndef SELFSTAB_SOLVE_LASSO_H
#define SELFSTAB_SOLVE_LASSO_H

#include "synth/check/check.h"
#include "synth/solve/unknowns.h"

// Appends literals, false in the last model, such that the same path breaks the formula whenever all are
// false.
void lasso_deny_facts(const Instance *instance, const Expr *formula, const Counterexample *path,
                      Literals *clause);

#endif
