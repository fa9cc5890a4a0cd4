// A protocol for a problem: a move table for each process and a truth table for each unknown predicate.
#ifndef SELFSTAB_MODEL_PROTOCOL_H
#define SELFSTAB_MODEL_PROTOCOL_H

#include "synth/model/problem.h"

// It may point into its problem, which must outlive it.
typedef struct {
    const MoveTable **tables; // by process; processes may share one
    // By predicate: 0 or 1 for each view of its process, or for each state number. NULL where it is defined.
    const uint8_t **truths;
    Arena arena;
} Protocol;

// Starts with the tables that the problem gives. For a complete problem, that is the whole protocol;
// otherwise the caller fills in the NULLs.
Protocol *protocol_new(const Problem *problem);
void protocol_free(Protocol *self);

typedef struct {
    const uint32_t *targets; // local states
    uint32_t count;
} Moves;

static inline Moves table_moves(const MoveTable *table, uint32_t view) {
    return (Moves){table->targets + table->first[view], table->first[view + 1] - table->first[view]};
}

bool table_has_move(const MoveTable *table, uint32_t view, uint32_t target);
bool table_equal(const MoveTable *a, const MoveTable *b);

Moves protocol_moves(const Problem *problem, const Protocol *self, size_t process, const Digit *state);

// The value of an expression with no temporal operator. It looks only at the digits that it depends on.
// `self` may be NULL if it mentions neither `enabled` nor a predicate.
int64_t protocol_evaluate(const Problem *problem, const Protocol *self, const Expr *expr, const Digit *state);
// The value of a predicate, defined or chosen.
bool protocol_predicate(const Problem *problem, const Protocol *self, size_t predicate, const Digit *state);

// Collects a move table, view by view in order. A zeroed builder is ready.
typedef struct {
    VECTOR(uint32_t) ends;
    VECTOR(uint32_t) targets;
} TableBuilder;

// Adds a move to the current view, in any order; a repeat is dropped.
void table_builder_add(TableBuilder *self, uint32_t target);
void table_builder_end_view(TableBuilder *self);
// Moves the table into the arena, and leaves the builder empty.
const MoveTable *table_builder_finish(TableBuilder *self, Arena *arena);
void table_builder_release(TableBuilder *self);

#endif
