// Finds the ranks of a certificate, once the moves are known. That takes no solver.
#ifndef SELFSTAB_SOLVE_ALL_SIZES_RANKS_H
#define SELFSTAB_SOLVE_ALL_SIZES_RANKS_H

#include "synth/check/certificate_chain.h"

// Fills a rank for each pair. They pass certificate_check_ranks unless the chain deadlocks at some size.
void ranks_find(const Chain *chain, int64_t *ranks);

#endif
