// The definitions, computed slowly and plainly from synth/model/step.h.
#ifndef SELFSTAB_TESTS_SYNTH_CHECK_REFERENCE_H
#define SELFSTAB_TESTS_SYNTH_CHECK_REFERENCE_H

#include "tests/synth/check/sample.h"

// Arrays go by state number.
typedef struct {
    const Sample *sample;
    size_t size;
    Digit *states;
    size_t *first, *successors; // those of s lie from first[s] up to first[s + 1]
    uint8_t *legitimate;
    int64_t *lambda;
} Reference;

// Takes the legitimate states from the check.
Reference reference_new(const Sample *sample, Check *check);
void reference_release(Reference *self);
const Digit *reference_state(const Reference *self, size_t number);

// For a protocol that converges. The caller frees them.
double *reference_expected_steps(const Reference *self);
// The fewest states in a counterexample of any kind but `requirement`, or NONE.
size_t reference_shortest(const Reference *self);
// True if the formula fails on some lasso of at most `most` states from this one.
bool reference_finds_lasso(const Reference *self, const Expr *formula, size_t start, size_t most);

// The last of the `length` states is a copy of the one at `loop`.
bool holds_on_lasso(const Sample *sample, const Expr *formula, const Digit *states, size_t length,
                    size_t loop);
// Asserts that it is what check.h says it is. `check` answers for the states.
void assert_counterexample(const Sample *sample, Check *check, const Counterexample *found);

#endif
