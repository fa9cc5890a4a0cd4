// Problems stated as text, for tests that link the language.
#ifndef SELFSTAB_TESTS_PROBLEMS_H
#define SELFSTAB_TESTS_PROBLEMS_H

#include "tests/support/unit.h"

#include "synth/lang/spec.h"

#include <string.h>

static inline Problem *problem_from_text(const char *text) {
    Error error = {0};
    Spec *spec = spec_parse("test.stab", text, strlen(text), &error);
    Problem *problem = spec ? spec_elaborate(spec, &(Overrides){0}, &(Budget){0}, &error) : NULL;
    spec_free(spec);
    if (!problem)
        print_error("%s: %s\n%s\n", error.place, error.message, error.excerpt);
    assert_non_null(problem);
    return problem;
}

#endif
