// Sets of states as BDDs. This file and those that include it run only in the child process.
//
// BuDDy may collect any node without a reference at the next operation. So each function here that returns a
// BDD returns a reference for the caller to drop, and operands are always held.
#ifndef SELFSTAB_CHECK_SYMBOLIC_SETS_H
#define SELFSTAB_CHECK_SYMBOLIC_SETS_H

#include "synth/base/random.h"
#include "synth/check/symbolic/diagram.h"
#include "synth/check/work.h"

#include <bdd.h>

enum { NOTHING = 0, EVERYTHING = 1 };

static inline BDD hold(BDD set) {
    return bdd_addref(set);
}

static inline void drop(BDD set) {
    bdd_delref(set);
}

// Takes over the reference of `set`.
static inline void replace(BDD *slot, BDD set) {
    drop(*slot);
    *slot = set;
}

static inline BDD both(BDD a, BDD b) {
    return hold(bdd_and(a, b));
}

static inline BDD either(BDD a, BDD b) {
    return hold(bdd_or(a, b));
}

// BuDDy's own difference has no short cuts for constants, and so visits all of the other operand.
static inline BDD without(BDD a, BDD b) {
    return hold(bdd_ite(b, NOTHING, a));
}

// These three take over the reference of `other`.
static inline void keep_only(BDD *set, BDD other) {
    replace(set, both(*set, other));
    drop(other);
}

static inline void add_all(BDD *set, BDD other) {
    replace(set, either(*set, other));
    drop(other);
}

static inline void remove_all(BDD *set, BDD other) {
    replace(set, without(*set, other));
    drop(other);
}

static inline bool overlap(BDD a, BDD b) {
    return bdd_and(a, b) != NOTHING;
}

// Each bit has three BDD variables side by side. ORIGIN remembers where a path began.
typedef enum { NOW, NEXT, ORIGIN, COPY_COUNT } Copy;

// A *point* is a state with one more digit, the *mode*: the state of an automaton.
typedef struct {
    const Problem *problem;
    size_t mode;         // its place in a point
    size_t *order;       // the places of a point, from the root down
    int *first, *widths; // by place: its topmost bit, which is the most significant, and how many it has
    size_t *places;      // by bit
    int bit_count;
    BDD all;               // the states; other patterns of bits are in no set
    BDD variables[ORIGIN]; // of NOW and NEXT
    bddPair *to_next, *to_now;
    Random random;
    bool picks_at_random;
} Encoding;

// Starts BuDDy, which may make about this many nodes in all, if that is not 0. Past its limits the process
// fails.
void encoding_start(Encoding *self, const Work *work, size_t most_nodes);
// The memory that BuDDy holds.
size_t encoding_bytes(void);

BDD encode_digit(const Encoding *self, size_t place, Copy copy, Digit digit);
// The place has the same digit in NOW as in this copy.
BDD encode_same(const Encoding *self, size_t place, Copy copy);
// The first `width` places.
BDD encode_point(const Encoding *self, const Digit *point, size_t width);
// The union of entry(context, n) over every n that numbers the digits of these variables, as in problem.h,
// each restricted to those digits. NULL stands for all variables.
BDD encode_table(const Encoding *self, const size_t *variables, size_t count,
                 BDD (*entry)(const void *context, uint64_t number), const void *context);

// Some point of a set that is not empty: the same one each time, or a random one in refinement.
void encoding_pick(Encoding *self, BDD set, Digit *point);
// For a set that does not depend on the mode. The caller frees it.
Diagram *encoding_export(const Encoding *self, BDD set);
double encoding_count(const Encoding *self, const Diagram *diagram);

#endif
