// Shares effort between the general search and those of narrower shapes, until one finds a protocol or the
// general one proves that there is none.
#ifndef SELFSTAB_SOLVE_PORTFOLIO_H
#define SELFSTAB_SOLVE_PORTFOLIO_H

#include "synth/solve/search.h"

typedef struct Portfolio Portfolio;

Portfolio *portfolio_new(Task *task);
void portfolio_free(Portfolio *self);

// Runs until a search finds a protocol, and gives that search, or until the task's effort reaches `until`,
// which is ROUND_GOES_ON. ROUND_EXHAUSTED is a proof that no protocol exists, if no search was dropped.
// It may be called again, also after the task's bound on recovery has fallen.
Round portfolio_run(Portfolio *self, double until, Search **finder);

// Ends a search and frees it.
void portfolio_drop(Portfolio *self, Search *search);

#endif
