// A file, given as text, that is opened for an inquiry into all sizes.
#ifndef SELFSTAB_TESTS_ALL_SIZES_OPENED_H
#define SELFSTAB_TESTS_ALL_SIZES_OPENED_H

#include "cli/all_sizes_inquiry.h"

typedef struct {
    const char *text;
    Spec *spec;
    Inquiry inquiry; // its chain is NULL if the method does not apply, and `error` then says why
    Error error;
} Opened;

// The text must parse, and outlive the result.
Opened opened_new(const char *text);
void opened_release(Opened *self);
// Fails the test if the file has an error at this size.
Problem *opened_at_size(const Opened *self, size_t size);
// Fails the test, showing the file, unless the claim is true.
void opened_expect(const Opened *self, bool is_true, const char *claim, size_t size);

#endif
