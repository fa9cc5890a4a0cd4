// Clauses and gates on their way to a SAT solver, simplified and without repeats.
#ifndef SELFSTAB_SOLVE_CIRCUIT_H
#define SELFSTAB_SOLVE_CIRCUIT_H

#include "synth/solve/sat.h"

enum { LITERAL_TRUE = 1, LITERAL_FALSE = -1 };

typedef VECTOR(Literal) Literals;

typedef struct Circuit Circuit;

Circuit *circuit_new(SatEngine *engine);
void circuit_free(Circuit *self);

Literal circuit_variable(Circuit *self);
// Each is a literal that is equivalent to its gate. The same inputs give the same literal.
Literal circuit_and(Circuit *self, const Literal *inputs, size_t count);
Literal circuit_or(Circuit *self, const Literal *inputs, size_t count);
Literal circuit_both(Circuit *self, Literal a, Literal b);
Literal circuit_if(Circuit *self, Literal condition, Literal then, Literal otherwise);

void circuit_add(Circuit *self, const Literal *clause, size_t count);
// Adds `unless` or at most one of `literals`.
void circuit_at_most_one(Circuit *self, Literals *unless, const Literal *literals, size_t count);
// Adds `clause` with one more literal, and leaves it as it was.
void circuit_add_with(Circuit *self, Literals *clause, Literal last);

#define CIRCUIT_ADD(self, ...)                                                                               \
    circuit_add((self), (const Literal[]){__VA_ARGS__}, LENGTH(((const Literal[]){__VA_ARGS__})))

// One slice of search.
SatAnswer circuit_solve(Circuit *self, const Literal *assumptions, size_t count);
// The literal's value in the last model. Gates made since then have the value of their inputs.
bool circuit_value(const Circuit *self, Literal literal);

double circuit_effort(const Circuit *self);
double circuit_bytes(const Circuit *self);
// What a circuit with this many literals in its clauses takes, the solver included.
double circuit_bytes_for(double literals);

#endif
