// A move table or a truth table, cut down to the variables that matter and freed of process numbers, so that
// processes that behave alike have equal tables.
#ifndef SELFSTAB_SIMPLIFY_TABLE_H
#define SELFSTAB_SIMPLIFY_TABLE_H

#include "synth/model/protocol.h"
#include "synth/simplify/naming.h"

typedef enum { SORT_INTEGER, SORT_BOOLEAN, SORT_ENUM, SORT_POINTER } Sort;

// One variable of a table.
typedef struct {
    Sort sort;
    uint32_t type; // equal for slots that may be compared and copied
    Digit size;
    uint32_t stride;       // its weight in the number of a view
    const int32_t *values; // ascending; for a pointer, the ranks of the names of its targets
    const Variable *variable;
    const Digit *digits; // the variable's digit for each of the slot's
} Slot;

// The slots that moves change come first, so a view's local state is the view modulo `local_count`.
// A truth table changes no slot, and has one "move" at each view where it is true.
typedef struct {
    size_t slot_count, write_count;
    const Slot *slots;
    uint32_t view_count, local_count, move_count;
    const MoveTable *moves;
} Table;

Table table_of_moves(const Naming *naming, size_t process, const MoveTable *moves, Arena *arena);
// `process` is NONE for a predicate of the whole state.
Table table_of_truths(const Naming *naming, size_t process, const uint8_t *truths, Arena *arena);

// Appends bytes that are equal for two tables only if the same rules describe both.
void table_key(const Table *self, Text *key);

static inline Digit slot_digit(const Slot *self, uint32_t view) {
    return view / self->stride % self->size;
}

static inline int64_t slot_value(const Slot *self, uint32_t view) {
    return self->values[slot_digit(self, view)];
}

// True for integers with no gap between them.
static inline bool slot_is_range(const Slot *self) {
    return self->sort == SORT_INTEGER &&
           (int64_t)self->values[self->size - 1] - self->values[0] == (int64_t)self->size - 1;
}

// False if the value is outside the slot's domain.
bool slot_find(const Slot *self, int64_t value, Digit *digit);

#endif
