// Interrupts Z3 once a budget is spent. Z3's own timeout can deadlock in version 4.8.12.
#ifndef SELFSTAB_SOLVE_WATCHDOG_H
#define SELFSTAB_SOLVE_WATCHDOG_H

#include "synth/base/budget.h"

#include <z3.h>

typedef struct Watchdog Watchdog;

// Free it before the context. Give each solver `ctrl_c=false`, or it swallows the signal.
Watchdog *watchdog_new(Z3_context context, const Budget *budget);
void watchdog_free(Watchdog *self);

#endif
