// What long work may spend, how it learns that it must stop, and how it shows progress.
#ifndef SELFSTAB_BASE_BUDGET_H
#define SELFSTAB_BASE_BUDGET_H

#include "synth/base/error.h"

#include <stdatomic.h>
#include <stddef.h>

// A zeroed budget has no limits and one thread. Work asks it several times a second, from any thread.
typedef struct {
    double deadline;               // on clock_seconds; 0 for none
    const atomic_int *interrupted; // becomes non-zero on Ctrl-C; may be NULL
    size_t memory;                 // bytes; 0 for no limit
    unsigned jobs;                 // threads; 0 means 1
    void (*progress)(void *context, const char *line);
    void *context;
} Budget;

// Seconds on the monotonic clock.
double clock_seconds(void);

bool budget_is_spent(const Budget *self);
// False, with ERROR_LIMIT or ERROR_INTERRUPTED, once the budget is spent.
bool budget_allows(const Budget *self, Error *error);
// False, with ERROR_LIMIT, if `bytes` is too much. `what` completes "... needs 3 GB of memory".
bool budget_allows_memory(const Budget *self, double bytes, const char *what, Error *error);
// One line on how far the work is. Call it from the thread that was given the budget.
__attribute__((format(printf, 2, 3))) void budget_progress(const Budget *self, const char *format, ...);

#endif
