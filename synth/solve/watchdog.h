// Runs Z3's checks on a thread of their own, and interrupts them once a budget is spent. Z3's own timeout can
// deadlock in version 4.8.12, and some of its simplifications heed no interrupt for minutes, so a check that
// does not return soon after is left behind.
#ifndef SELFSTAB_SOLVE_WATCHDOG_H
#define SELFSTAB_SOLVE_WATCHDOG_H

#include "synth/base/budget.h"

#include <stdbool.h>
#include <z3.h>

typedef struct Watchdog Watchdog;

// Give each solver `ctrl_c=false`, or it swallows the signal.
Watchdog *watchdog_new(Z3_context context, const Budget *budget);
// Frees the context too, unless a check was left behind in it.
void watchdog_free(Watchdog *self);

// Z3_solver_check_assumptions. A check that is left behind gives Z3_L_UNDEF.
Z3_lbool watchdog_check(Watchdog *self, Z3_solver solver, const Z3_ast *assumptions, size_t count);
// If so, the budget is spent, and nothing of the context may be used or released any more.
bool watchdog_has_left(const Watchdog *self);

#endif
