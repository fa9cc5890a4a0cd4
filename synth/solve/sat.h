// One incremental SAT interface over Z3 and CaDiCaL.
#ifndef SELFSTAB_SOLVE_SAT_H
#define SELFSTAB_SOLVE_SAT_H

#include "synth/solve/solve.h"

// A variable's number, from 1, or its negative.
typedef int32_t Literal;

typedef enum {
    SAT_YES,
    SAT_NO,
    SAT_UNDECIDED, // it has used its slice of effort, or the budget is spent; ask again to go on
    SAT_BROKEN,    // the solver failed, as when it runs out of memory
} SatAnswer;

// What solvers of one kind share. Z3 takes milliseconds to set up, so that is done once.
typedef struct SatEngine SatEngine;

typedef struct Sat {
    void (*add)(struct Sat *self, const Literal *clause, size_t count);
    SatAnswer (*solve)(struct Sat *self, const Literal *assumptions, size_t count);
    // After SAT_YES, sets values[1] to values[variable_count]. False if the solver failed.
    bool (*read_model)(struct Sat *self, bool *values, size_t variable_count);
    void (*free)(struct Sat *self);
    double effort; // of search so far, counted and not timed; roughly microseconds
} Sat;

struct SatEngine {
    Sat *(*new_sat)(SatEngine *self);
    // After every Sat of its own.
    void (*free)(SatEngine *self);
};

SatEngine *sat_engine_z3(uint32_t seed, const Budget *budget);
SatEngine *sat_engine_cadical(uint32_t seed, const Budget *budget);

#endif
