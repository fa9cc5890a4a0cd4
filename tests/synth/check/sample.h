// Protocols for the checker's tests: from text, from the examples, or drawn at random.
#ifndef SELFSTAB_TESTS_SYNTH_CHECK_SAMPLE_H
#define SELFSTAB_TESTS_SYNTH_CHECK_SAMPLE_H

#include "synth/base/random.h"
#include "synth/check/check.h"
#include "synth/lang/spec.h"

typedef struct {
    Problem *problem;
    Protocol *protocol;
} Sample;

// `overrides` may be NULL.
Sample sample_parse(const char *text, const Overrides *overrides);
// A file of examples/, with its parameters N and K.
Sample sample_example(const char *name, int64_t n, int64_t k, Overrides overrides);
// Up to a few hundred states, in any mode and timing. `text` gets the problem, to show on failure.
Sample sample_random(uint64_t seed, Text *text);
void sample_release(Sample *self);

// Asserts that the check comes to a verdict.
Check *sample_check(const Sample *self, CheckOptions options);

// Appends an LTL formula over these atoms.
void random_formula(Random *random, const char *const *atoms, size_t atom_count, int depth, Text *out);

#endif
