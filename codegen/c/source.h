// The generated C that depends on the protocol.
#ifndef SELFSTAB_CODEGEN_C_SOURCE_H
#define SELFSTAB_CODEGEN_C_SOURCE_H

#include "synth/base/interner.h"
#include "synth/base/text.h"
#include "synth/model/problem.h"

#include <jansson.h>

// The source of one process: its guarded commands and its predicates. What it defines at file scope is added
// to `names`, each with its NUL.
void source_of_process(const Problem *problem, size_t process, Text *out, Interner *names);

// Adds the values for templates/project/support/wiring.h.in.
void source_add_wiring(const Problem *problem, json_t *values);

#endif
