// The JSON form of protocols and states. It holds values, never digits.
#ifndef SELFSTAB_MODEL_JSON_H
#define SELFSTAB_MODEL_JSON_H

#include "synth/model/protocol.h"

#include <jansson.h>

// A "selfstab-protocol" document, without the checker's findings. With a NULL protocol, as after unsat,
// the processes have only `reads` and `writes`. With a NULL problem it has only the verdict.
json_t *protocol_to_json(const Problem *problem, const Protocol *protocol, const char *verdict);

// A string from text that need not be UTF-8, such as a path, a command line or a message that quotes one.
json_t *text_to_json(const char *text);

json_t *state_to_json(const Problem *problem, const Digit *state);
// The values of the listed variables alone.
json_t *values_to_json(const Problem *problem, const size_t *variables, size_t count, const Digit *state);

// These are false unless `array` has exactly one value for each variable, within its domain.
bool state_from_json(const Problem *problem, const json_t *array, Digit *state);
bool values_from_json(const Problem *problem, const size_t *variables, size_t count, const json_t *array,
                      Digit *state);

#endif
