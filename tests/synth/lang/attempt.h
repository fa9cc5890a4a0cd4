// Puts any bytes through the language, and checks what must hold whatever they are.
#ifndef SELFSTAB_TESTS_LANG_ATTEMPT_H
#define SELFSTAB_TESTS_LANG_ATTEMPT_H

#include "synth/lang/spec.h"

// NULL, with the error, if the text is refused. `restated` may be NULL.
Problem *attempt(const char *text, const Overrides *overrides, Text *restated, Error *error);

// Aborts unless the bytes give either a located error, or a problem that keeps the model's invariants and
// restates to the same problem. True for the second.
bool attempt_anything(const char *bytes, size_t length);

// Whether two problems have the same variables, formulas and tables.
bool problems_match(const Problem *a, const Problem *b);

#endif
