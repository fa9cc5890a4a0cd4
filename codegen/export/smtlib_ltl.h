// The SMT-LIB constraints that make one clause of a requirement hold on all paths.
#ifndef SELFSTAB_CODEGEN_EXPORT_SMTLIB_LTL_H
#define SELFSTAB_CODEGEN_EXPORT_SMTLIB_LTL_H

#include "codegen/export/clauses.h"
#include "codegen/export/smtlib_terms.h"

// A goal is a non-empty subset of the clause's F, G and U literals. Each has two unknowns in every state.
double smt_count_goals(const Clause *clause);

// Appends the clause's assertions for the state that `terms` has visited. Its goals are numbered from
// `first_goal`.
void smt_encode_clause(SmtTerms *terms, const Clause *clause, size_t first_goal, const Digit *state,
                       json_t *assertions);

#endif
