// A requirement with no nested temporal operators, as a conjunction of clauses. "On all paths" distributes
// over the conjunction, so each clause can be encoded alone.
#ifndef SELFSTAB_CODEGEN_EXPORT_CLAUSES_H
#define SELFSTAB_CODEGEN_EXPORT_CLAUSES_H

#include "synth/base/error.h"
#include "synth/model/problem.h"

// A state formula, or one temporal operator on state formulas.
typedef struct {
    const Expr *expr;
    bool is_negated;
} Literal;

// A disjunction.
typedef struct {
    const Requirement *requirement;
    size_t count;
    const Literal *literals;
} Clause;

typedef VECTOR(Clause) Clauses;

// Appends the clauses, whose literals are in the arena. A nested operator is refused by name.
bool clauses_add(Clauses *self, const Requirement *requirement, Arena *arena, Error *error);

#endif
