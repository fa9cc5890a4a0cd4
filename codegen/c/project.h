// A protocol as a standalone C project, in memory.
#ifndef SELFSTAB_CODEGEN_C_PROJECT_H
#define SELFSTAB_CODEGEN_C_PROJECT_H

#include "synth/base/budget.h"
#include "synth/base/interner.h"
#include "synth/model/problem.h"

#include <sys/types.h>

typedef struct {
    const char *path; // within the project
    const char *text;
    mode_t mode;
} ProjectFile;

// Start with a zeroed project, and release it whatever happens.
typedef struct {
    const char *stem; // process N has the source nodes/STEM_N.c and the program bin/STEM_N
    VECTOR(ProjectFile) files;
    size_t process_count;
    size_t *leaders;       // by process: the first whose source differs only in comments and number
    Interner source_names; // what the sources define at file scope, each with its NUL
    Arena arena;
} Project;

// The problem must be complete. `verdict` is a sentence for the README.
bool project_generate(Project *self, const Problem *problem, const char *verdict, const Budget *budget,
                      Error *error);
void project_release(Project *self);

// These copy their arguments.
void project_add(Project *self, const char *path, const char *text, mode_t mode);
// Adds each embedded file whose path starts with `folder`, under that path.
void project_add_embedded(Project *self, const char *folder);

// Whether the file is a C source whose path starts with `folder`.
bool project_file_is_source(const ProjectFile *file, const char *folder);

#endif
