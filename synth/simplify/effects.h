// The right-hand sides that could make a given move, each with the views where it is right and wrong.
#ifndef SELFSTAB_SIMPLIFY_EFFECTS_H
#define SELFSTAB_SIMPLIFY_EFFECTS_H

#include "synth/simplify/bits.h"
#include "synth/simplify/rule.h"

// At a view in neither set it changes nothing, so its guard is free to hold there or not.
typedef struct {
    const Term *terms;
    const Word *right; // it makes a move of the table
    const Word *wrong; // it makes another, or leaves a domain
} Effect;

typedef struct {
    const Table *table;
    size_t work; // roughly, words handled so far; users add their own
    VECTOR(Effect) list;
    Interner index;
    Interner rated_terms;
    VECTOR(size_t) ratings;
    Arena arena;
} Effects;

enum { MAX_EFFECTS_OF_MOVE = 32 };

// Finds up to `limit` effects that take `view` to the local state `target`, preferring terms that fit many
// moves of the table. Stores their numbers, and returns how many: at least one.
size_t effects_of_move(Effects *self, uint32_t view, uint32_t target, size_t limit, size_t *numbers);
// The move that the terms make at the view, as an index into the table's targets, or NONE.
size_t effects_move_at(const Table *table, const Term *terms, uint32_t view);
void effects_release(Effects *self);

#endif
