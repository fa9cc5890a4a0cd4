// A file at other numbers of processes, as --sizes and the solver's smaller trials need it.
#ifndef SELFSTAB_CLI_RESIZING_H
#define SELFSTAB_CLI_RESIZING_H

#include "cli/subject.h"

typedef VECTOR(size_t) Sizes;

// Reads a list such as "3..5" or "3,5,8", and leaves it ascending and without repeats. It fails for a spec
// that has no size parameter.
bool sizes_parse(const char *text, const Spec *spec, Sizes *sizes, Error *error);

// The overrides, with the spec's size parameter set. The spec must have one.
Overrides overrides_at_size(const Spec *spec, const Overrides *overrides, size_t size, Arena *arena);

Problem *problem_at_size(const Spec *spec, const Overrides *overrides, size_t size, const Budget *budget,
                         Error *error);

// Moves the subject to another size, where it has neither protocol nor check.
bool subject_resize(Subject *self, Invocation *invocation, size_t size);

// An entry of the JSON field `sizes`.
json_t *size_to_json(size_t size, int64_t lambda);

// Reads `text` as a user would, at each size, and checks it. `lambdas`, by size, may be NULL.
Verdict verify_at_sizes(const char *text, const Sizes *sizes, int64_t *lambdas, const Budget *budget,
                        Error *error);

#endif
