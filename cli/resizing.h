// A file at other numbers of processes, as --sizes and the solver's smaller trials need it.
#ifndef SELFSTAB_CLI_RESIZING_H
#define SELFSTAB_CLI_RESIZING_H

#include "cli/subject.h"

typedef VECTOR(size_t) Sizes;

// Reads a list such as "3..5" or "3,5,8", and leaves it ascending and without repeats.
bool sizes_parse(const char *text, Sizes *sizes, Error *error);

// The overrides, with the spec's size parameter set. The spec must have one.
Overrides overrides_at_size(const Spec *spec, const Overrides *overrides, size_t size, Arena *arena);

Problem *problem_at_size(const Spec *spec, const Overrides *overrides, size_t size, const Budget *budget,
                         Error *error);

// Reads `text` as a user would, at each size, and checks it. `lambdas`, by size, may be NULL.
Verdict verify_at_sizes(const char *text, const Sizes *sizes, int64_t *lambdas, const Budget *budget,
                        Error *error);

#endif
