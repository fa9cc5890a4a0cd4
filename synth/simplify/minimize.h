// From a table to rules that make exactly its moves.
#ifndef SELFSTAB_SIMPLIFY_MINIMIZE_H
#define SELFSTAB_SIMPLIFY_MINIMIZE_H

#include "synth/base/budget.h"
#include "synth/simplify/rule.h"

// Searches for few and short rules. Its effort is counted in steps, not seconds, so the result depends on the
// table alone, unless the budget is spent. A truth table gets one rule, or none if it is false throughout.
// The caller frees the list; what it points to is in the arena.
Rules minimize(const Table *table, const Budget *budget, Arena *arena);

// What `minimize` falls back on for a table that is too large or too irregular to search: guards are decision
// trees, built in time close to linear.
Rules minimize_by_splitting(const Table *table, const Budget *budget, Arena *arena);

#endif
