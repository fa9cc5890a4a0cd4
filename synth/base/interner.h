// Numbers byte strings 0, 1, 2, ... in the order first seen: a set, or a map beside an array of values.
#ifndef SELFSTAB_BASE_INTERNER_H
#define SELFSTAB_BASE_INTERNER_H

#include "synth/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

// A zeroed interner is empty and ready.
typedef struct {
    size_t count;
    struct InternedKey *keys;
    size_t capacity;
    uint32_t *slots;
    size_t slot_count;
    Arena arena;
} Interner;

// The key's number. `added`, if not NULL, tells whether the key was new.
size_t interner_add(Interner *self, const void *key, size_t length, bool *added);
// The key's number, or SIZE_MAX.
size_t interner_find(const Interner *self, const void *key, size_t length);
// A copy of the key, aligned for any type, that lasts as long as the interner.
const void *interner_key(const Interner *self, size_t number);
void interner_release(Interner *self);

#endif
