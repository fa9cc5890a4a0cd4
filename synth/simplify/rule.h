// Guarded commands over the slots of a table: what the simplifier finds, before anything has a name.
#ifndef SELFSTAB_SIMPLIFY_RULE_H
#define SELFSTAB_SIMPLIFY_RULE_H

#include "synth/simplify/table.h"

// A term gives a value to its *subject*: the slot that it is assigned to or compared with.
typedef enum {
    TERM_CONSTANT, // `number`
    TERM_SHIFT,    // slot + number, which is a copy if the number is 0
    TERM_WRAP,     // (slot + number) % the subject's size + the subject's lowest value
    TERM_NOT,      // not slot
} TermKind;

// It has no padding, so that it can be hashed.
typedef struct {
    TermKind kind;
    uint32_t slot;
    int64_t number;
} Term;

int64_t term_value(const Table *table, size_t subject, Term term, uint32_t view);
size_t term_symbols(const Table *table, size_t subject, Term term);

// True if assigning the term to the subject is no assignment at all.
static inline bool term_keeps(size_t subject, Term term) {
    return term.kind == TERM_SHIFT && term.slot == subject && term.number == 0;
}

// Each stands next to its negation.
typedef enum { IS_EQUAL, IS_UNEQUAL, IS_LESS, IS_AT_LEAST, IS_GREATER, IS_AT_MOST } Relation;

typedef enum {
    GUARD_ALL,     // the conjunction of `parts`; true if there are none
    GUARD_ANY,     // their disjunction; false if there are none
    GUARD_COMPARE, // subject `relation` term
    GUARD_WITHIN,  // the subject's digit is among `digits`
    GUARD_OUTSIDE, // it is not
} GuardKind;

typedef struct Guard {
    GuardKind kind;
    size_t symbols;
    size_t subject;
    Relation relation;
    Term term;
    size_t count; // of `parts` or `digits`
    const struct Guard *const *parts;
    const Digit *digits; // ascending
} Guard;

const Guard *guard_compare(const Table *table, size_t subject, Relation relation, Term term, Arena *arena);
// The shortest way to say that the subject has one of these digits, which ascend; there is at least one.
const Guard *guard_member(const Table *table, size_t subject, const Digit *digits, size_t count,
                          Arena *arena);
// `kind` is GUARD_ALL or GUARD_ANY. Parts of the same kind are flattened, and `true` and `false` folded.
const Guard *guard_join(GuardKind kind, const Guard *const *parts, size_t count, Arena *arena);

// A conjunction of comparisons and memberships. Equal literals are one pointer.
typedef struct {
    size_t count;
    const Guard **literals;
} Cube;

// The disjunction of the cubes, with literals that several share taken out of them. It reorders the cubes and
// changes their literals.
const Guard *guard_of_cubes(Cube *cubes, size_t count, Arena *arena);

typedef struct {
    const Guard *guard;
    const Term *terms; // one for each slot that moves change
} Rule;

typedef VECTOR(Rule) Rules;

size_t assignment_symbols(const Table *table, const Term *terms);

#endif
