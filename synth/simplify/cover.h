// Weighted set cover with opening costs: picks cheap cubes that together make every move of a table.
#ifndef SELFSTAB_SIMPLIFY_COVER_H
#define SELFSTAB_SIMPLIFY_COVER_H

#include "synth/simplify/bits.h"
#include "synth/simplify/rule.h"

// A guard under which an effect makes only moves of the table.
typedef struct {
    Cube cube;
    size_t effect;
    size_t cost;        // positive
    size_t effect_cost; // paid once, however many candidates of the effect are chosen
    const Word *moves;
} Candidate;

typedef VECTOR(Candidate) Candidates;

// Leaves only the chosen candidates, in their order. Together the candidates must make all the moves.
void cover_choose(Candidates *candidates, size_t effect_count, size_t move_count);

#endif
