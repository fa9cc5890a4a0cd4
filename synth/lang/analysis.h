// The two passes that follow parsing.
#ifndef SELFSTAB_LANG_ANALYSIS_H
#define SELFSTAB_LANG_ANALYSIS_H

#include "synth/lang/syntax.h"

// Builds the table of symbols, and points every name at what it means.
bool resolve_names(Spec *spec, Error *error);
// Also finds circular definitions, and temporal operators and `somewhere` out of place.
bool check_types(const Spec *spec, Error *error);

// True for `somewhere P`, and for such formulas under `forall` and joined by `and`.
bool is_somewhere(const Node *node);

// The symbol of this kind, or of any if `kind` is NULL, that `name` may be a mistyping of; or NULL.
const char *nearest_symbol(const Spec *spec, const char *name, const SymbolKind *kind);

#endif
