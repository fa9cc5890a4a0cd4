// The order of processes in a BDD, which decides its size.
#ifndef SELFSTAB_CHECK_SYMBOLIC_ORDER_H
#define SELFSTAB_CHECK_SYMBOLIC_ORDER_H

#include "synth/model/problem.h"

// The processes from the root down, so that few of those above any level have to do with those below it.
// The caller frees the list.
size_t *order_processes(const Problem *problem);

#endif
