// The limits on what a file may ask for. docs/limits.md lists them for users.
#ifndef SELFSTAB_LANG_LIMITS_H
#define SELFSTAB_LANG_LIMITS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    LIMIT_FILE_BYTES = 16 << 20,
    LIMIT_DOT_BYTES = 1 << 20,
    LIMIT_NAME_LENGTH = 200,
    LIMIT_NESTING = 500, // brackets, prefixes and binders within each other; a flat chain is one level
    LIMIT_EXPANDED_DEPTH = 2000, // operators within each other, once abbreviations are expanded
    LIMIT_ENUMERATIONS = 64,     // different `enum` lists
    LIMIT_PROCESSES = 1 << 16,
    LIMIT_LINKS = 1 << 20,        // pairs of a process and a neighbour
    LIMIT_VARIABLES = 1 << 18,    // over all processes; also the limit on predicates
    LIMIT_SET_SIZE = 1 << 20,     // values in a domain, or for a binder
    LIMIT_VIEWS = 1 << 24,        // of one process
    LIMIT_MOVES = 1 << 26,        // of one process
    LIMIT_FORMULA_SIZE = 1 << 24, // operators and operands in one expanded formula
    LIMIT_TERMS = 1 << 21,        // different subformulas in the expanded file
    LIMIT_EXPANSION_STEPS = 1 << 25,
    LIMIT_SEARCH_STEPS = 1 << 25, // to show that one index or division is safe
};

// Reaching a limit on work takes seconds, so work is judged by its pace once an eighth of the limit is used.
static inline bool limit_is_in_sight(size_t used, size_t turns_done, size_t turns, size_t limit) {
    return used >= limit / 8 && (double)used * (double)turns > (double)limit * (double)turns_done;
}

#endif
