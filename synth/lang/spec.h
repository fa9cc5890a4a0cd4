// The language's front door: a `.stab` file to a checked syntax tree, and from there to a flat problem.
#ifndef SELFSTAB_LANG_SPEC_H
#define SELFSTAB_LANG_SPEC_H

#include "synth/base/budget.h"
#include "synth/base/text.h"
#include "synth/model/problem.h"

typedef struct Spec Spec;

typedef struct {
    const char *name;
    int64_t value;
} Definition;

// What the command line changes in a file. Zeroed, it changes nothing.
typedef struct {
    size_t definition_count;
    const Definition *definitions; // of two with one name, the later holds
    bool has_topology, has_timing, has_stabilization, has_max_recovery;
    Topology topology; // with the same number of processes
    Timing timing;
    Stabilization stabilization;
    int64_t max_recovery; // replaces the file's `recovery`; UNBOUNDED removes it
    bool symmetric;       // all processes form one class
} Overrides;

// "-" is standard input. These parse and check names and types.
Spec *spec_read(const char *path, Error *error);
// `path` names the text in errors, gives the default protocol name, and is where DOT files are sought from.
Spec *spec_parse(const char *path, const char *bytes, size_t length, Error *error);
void spec_free(Spec *self);

// The problem does not point into the spec, and one spec may be elaborated many times.
Problem *spec_elaborate(const Spec *self, const Overrides *overrides, const Budget *budget, Error *error);

// The least number below the greatest that `topology graph { ... }` does not mention, or NONE.
size_t spec_skipped_process(const Spec *self);

// The parameter that is the number of processes, as N is in `topology ring(N)`, or NULL.
const char *spec_size_parameter(const Spec *self);

// Appends the file as UTF-8 with its comments, changed only so that it needs no options and no other file:
// the name and the overrides are written in, and a DOT topology is inlined. `problem` is its elaboration.
void spec_restate(const Spec *self, const Overrides *overrides, const Problem *problem, Text *out);

#endif
