// Finds a state in which some conditions all hold, by backtracking with interval arithmetic.
//
// `enabled` and unknown predicates count as free Booleans, since a protocol may give them any value.
#ifndef SELFSTAB_LANG_REACH_H
#define SELFSTAB_LANG_REACH_H

#include "synth/base/text.h"
#include "synth/model/problem.h"

// A Boolean expression that is not temporal, and the value that it must have.
typedef struct {
    const Expr *expr;
    bool holds;
} Condition;

// Zeroed but for `problem`, it is ready. It keeps the state that it last found.
typedef struct {
    const Problem *problem;
    VECTOR(Digit) choices;      // by Expr.id of a leaf: 0 if it is open, or else its digit plus 1
    VECTOR(const Expr *) trail; // the leaves that are not open, in the order chosen
    bool completes;             // an open leaf takes its first value when met
    size_t steps;               // taken by the last search
} Reach;

typedef enum { REACH_NEVER, REACH_FOUND, REACH_UNDECIDED } Reachability;

// The last conditions are tried first. It gives up after about `limit` steps.
Reachability reach_search(Reach *self, const Condition *conditions, size_t count, size_t limit);
// The value of an expression in the state found, which it extends as needed.
int64_t reach_value(Reach *self, const Expr *expr);
// Appends what matters of the state found, as "x[0] = 1, y[0] = 0"; nothing if any state will do.
void reach_format(const Reach *self, Text *out);
void reach_release(Reach *self);

#endif
