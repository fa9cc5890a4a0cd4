// What the exports share: their limits, their headings, and which states are legitimate.
#ifndef SELFSTAB_CODEGEN_EXPORT_COMMON_H
#define SELFSTAB_CODEGEN_EXPORT_COMMON_H

#include "codegen/export/export.h"

#include <jansson.h>

#define EXPORT_MOST_BYTES ((size_t)256 << 20)

// False past `most` of them. `task` completes "... takes at most 100 states".
bool export_allows(double count, double most, const char *things, const char *task, Error *error);
// False once the budget is spent, or the text too long.
bool export_may_go_on(const Export *self, const Text *out, Error *error);

bool export_is_legitimate(const Export *self, const Digit *state, bool *is_legitimate, Error *error);

// The name, version, timing and stabilization; and true under the names of the last two.
json_t *export_heading(const Problem *problem);
// The statement, with the values of its binders, fit for a one-line comment.
json_t *export_quote(const char *statement, const char *binders);
// The values of the listed variables, or with NULL of the first `count`, with spaces between.
json_t *export_values(const Problem *problem, const size_t *variables, size_t count, const Digit *state);
// Takes the text's string, and leaves the text empty.
json_t *export_string(Text *text);

#endif
