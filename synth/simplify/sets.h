// Writes the sets of processes that statements belong to.
#ifndef SELFSTAB_SIMPLIFY_SETS_H
#define SELFSTAB_SIMPLIFY_SETS_H

#include "synth/lang/spec.h"

typedef struct {
    const Problem *problem;
    const char *size; // the parameter that the last processes are counted back from, or NULL
    // By leader: the set of its `symmetric` statement, where that is to be quoted. The array may be NULL.
    const char *const *classes;
} SetStyle;

// The classes for a SetStyle.
const char *const *sets_of_classes(const Spec *spec, const Overrides *overrides, const Problem *problem,
                                   Arena *arena);

// The processes ascend, and there is at least one.
void sets_write(const SetStyle *style, const size_t *processes, size_t count, Text *out);

#endif
