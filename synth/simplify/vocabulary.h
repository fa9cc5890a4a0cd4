// Picks the names that printed statements use, from what the spec declares.
#ifndef SELFSTAB_SIMPLIFY_VOCABULARY_H
#define SELFSTAB_SIMPLIFY_VOCABULARY_H

#include "synth/lang/spec.h"
#include "synth/simplify/naming.h"

// For text that is only measured, where any names serve.
extern const Vocabulary vocabulary_plain;

Vocabulary vocabulary_of_spec(const Spec *spec, const Overrides *overrides, const Problem *problem,
                              bool for_any_size, Arena *arena);

#endif
