// Writes a problem or a protocol in the language of another tool. docs/export.md explains each encoding.
#ifndef SELFSTAB_CODEGEN_EXPORT_EXPORT_H
#define SELFSTAB_CODEGEN_EXPORT_EXPORT_H

#include "synth/base/budget.h"
#include "synth/base/text.h"
#include "synth/model/protocol.h"

typedef struct {
    const Problem *problem;
    const Protocol *protocol; // the problem's own; export_smtlib and export_topology need none
    // Decides a state where the legitimate states are implicit. It may fail, with the reason.
    bool (*judge)(void *context, const Digit *state, bool *is_legitimate, Error *error);
    void *context;
    const Budget *budget;
} Export;

// Each appends a whole file. After a failure, what was appended is of no use.
bool export_smtlib(const Export *self, Text *out, Error *error);
bool export_promela(const Export *self, Text *out, Error *error);
bool export_prism(const Export *self, Text *out, Error *error);
bool export_topology(const Export *self, Text *out, Error *error);
bool export_state_graph(const Export *self, Text *out, Error *error);

#endif
