// A state as the user gives it with --state.
#ifndef SELFSTAB_CLI_STATE_PARSE_H
#define SELFSTAB_CLI_STATE_PARSE_H

#include "synth/base/error.h"
#include "synth/model/problem.h"

// A value for each variable, apart by commas or spaces, as the language or a JSON document writes them.
bool state_parse(const Problem *problem, const char *text, Digit *state, Error *error);

#endif
