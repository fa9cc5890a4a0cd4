// Looks for a protocol that a person can read. It is a bounded search for a better one, and proves nothing.
#ifndef SELFSTAB_SOLVE_READABLE_H
#define SELFSTAB_SOLVE_READABLE_H

#include "synth/solve/portfolio.h"

// `best` holds the protocol that `finder` has just found, and ends with the least measure that was met.
// If the budget runs out, the task's error says so.
void readable_improve(Task *task, Portfolio *portfolio, Search *finder, Solution *best);

#endif
