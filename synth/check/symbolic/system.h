// A protocol as BDDs: its steps, and the states where a formula holds.
#ifndef SELFSTAB_CHECK_SYMBOLIC_SYSTEM_H
#define SELFSTAB_CHECK_SYMBOLIC_SYSTEM_H

#include "synth/check/symbolic/sets.h"

// An integer expression, as the set of states for each of its values, ascending.
typedef struct {
    int64_t value;
    BDD states;
} Case;

typedef VECTOR(Case) Cases;

// It lasts as long as its process.
typedef struct {
    Work *work;
    Encoding encoding;
    BDD *enabled, *stays; // by process; the second is the pairs of states in which it has not moved
    BDD steps;            // between NOW and NEXT
    BDD idle;             // the states with no move
    Interner translated;  // expressions by address, beside `translations`
    VECTOR(Cases) translations;
} System;

void system_start(System *self, Work *work, size_t most_nodes);
// The steps, and from each state with no move one to itself.
BDD system_endless_steps(const System *self);

// A table of 0 or 1 for each number of these variables' digits; NULL stands for all variables.
BDD system_truths(const System *self, const size_t *variables, size_t count, const uint8_t *truths);
// The states where a state formula holds.
BDD system_formula(System *self, const Expr *formula);

#endif
