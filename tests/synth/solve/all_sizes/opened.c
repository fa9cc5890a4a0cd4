#include "tests/synth/solve/all_sizes/opened.h"

#include "cli/resizing.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

static const Overrides no_overrides;
static const Budget no_limits;

Opened opened_new(const char *text) {
    Opened self = {.text = text};
    self.spec = spec_parse("test.stab", text, strlen(text), &self.error);
    opened_expect(&self, self.spec != NULL, self.error.message, 0);
    self.inquiry = (Inquiry){.spec = self.spec, .overrides = &no_overrides, .budget = &no_limits};
    inquiry_open(&self.inquiry, &self.error);
    return self;
}

void opened_release(Opened *self) {
    inquiry_release(&self->inquiry);
    spec_free(self->spec);
}

Problem *opened_at_size(const Opened *self, size_t size) {
    Error error = {0};
    Problem *problem = problem_at_size(self->spec, &no_overrides, size, &no_limits, &error);
    opened_expect(self, problem != NULL, error.message, size);
    return problem;
}

void opened_expect(const Opened *self, bool is_true, const char *claim, size_t size) {
    if (!is_true)
        (void)fprintf(stderr, "%s\nwith N = %zu: %s\n", self->text, size, claim);
    assert_true(is_true);
}
