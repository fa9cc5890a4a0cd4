// The comparisons that guards are made of, each with the views where it holds.
#ifndef SELFSTAB_SIMPLIFY_ATOMS_H
#define SELFSTAB_SIMPLIFY_ATOMS_H

#include "synth/simplify/bits.h"
#include "synth/simplify/rule.h"

// Costs count symbols in these units, which leaves room for small preferences between forms of equal length.
enum { SYMBOL_COST = 4 };

typedef struct {
    const Guard *guard;
    const Word *views;
    size_t cost;
} Atom;

// No two atoms hold at the same views, and none holds at all of them.
typedef struct {
    const Table *table;
    Arena *arena; // for the guards
    size_t words;
    VECTOR(Atom) list;
    size_t basic_count; // those from atoms_make; the rest are from atoms_member
    Interner index;
} Atoms;

// False if the atoms of this table would take too much time or memory.
bool atoms_are_affordable(const Table *table);
// Compares each slot with constants, and with each other slot of its type: directly, shifted and wrapped.
Atoms atoms_make(const Table *table, Arena *arena);
// The number of the atom that says the slot has one of the marked digits; NONE if all or none are marked.
size_t atoms_member(Atoms *self, size_t slot, const bool *marked);
void atoms_release(Atoms *self);

#endif
