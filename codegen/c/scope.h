// The names inside one generated function, and the declarations that they need.
//
// Variables keep the look of the language: x[left(i)] becomes x[left]. Neighbours are named by their relation
// to the process, never by number, so that processes with the same commands get the same text.
#ifndef SELFSTAB_CODEGEN_C_SCOPE_H
#define SELFSTAB_CODEGEN_C_SCOPE_H

#include "synth/model/problem.h"

#include <jansson.h>

typedef struct {
    size_t process;
    const char *name;
    bool is_used;
} Relative;

typedef struct {
    const Problem *problem;
    const Process *process;
    VECTOR(Relative) relatives; // the process, then each whose variables it reads
    struct Reading *readings;   // by place in the view
    Interner taken;
    Interner label_index;
    json_t *labels;
    Interner term_index; // by expression id
    json_t *terms;       // large subexpressions, each named once
    Arena arena;
} Scope;

void scope_open(Scope *self, const Problem *problem, size_t process);
void scope_release(Scope *self);

// These return C text, and note what it needs declared.
const char *scope_variable(Scope *self, size_t variable);
const char *scope_label(Scope *self, const Variable *variable, Digit digit);

// The values for templates/project/declarations.c.in.
json_t *scope_declarations(const Scope *self);

#endif
