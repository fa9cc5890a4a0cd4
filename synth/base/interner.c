// A hash table with linear probing, at most half full.
#include "synth/base/interner.h"

#include "synth/base/memory.h"
#include "synth/base/random.h"

#include <assert.h>
#include <string.h>

typedef struct InternedKey {
    const void *bytes;
    uint32_t length, hash;
} InternedKey;

static uint32_t hash_bytes(const unsigned char *bytes, size_t length) {
    uint64_t hash = length;
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, length - at < sizeof word ? length - at : sizeof word);
        hash = random_mix(hash ^ word) + 1;
    }
    return (uint32_t)hash;
}

// A slot has the key's number plus one in the bits of this mask. The rest are those of the key's hash, so
// that a search seldom has to fetch another key.
static uint32_t number_mask(const Interner *self) {
    return (uint32_t)(self->slot_count - 1);
}

static uint32_t slot_for(const Interner *self, size_t number) {
    return (self->keys[number].hash & ~number_mask(self)) | (uint32_t)(number + 1);
}

// SIZE_MAX for an empty slot.
static size_t number_in(const Interner *self, uint32_t slot) {
    return (size_t)(slot & number_mask(self)) - 1;
}

// The key's slot, or the empty one where it would go.
static uint32_t *find_slot(const Interner *self, InternedKey key) {
    for (size_t at = key.hash;; at++) {
        uint32_t *slot = &self->slots[at & number_mask(self)];
        if (*slot == 0)
            return slot;
        if ((*slot ^ key.hash) & ~number_mask(self))
            continue;
        const InternedKey *held = &self->keys[number_in(self, *slot)];
        if (held->hash == key.hash && held->length == key.length &&
            (key.length == 0 || memcmp(held->bytes, key.bytes, key.length) == 0))
            return slot;
    }
}

static void grow_slots(Interner *self) {
    if (self->count >= UINT32_MAX / 2)
        memory_exhausted();
    free(self->slots);
    self->slot_count = self->slot_count ? 2 * self->slot_count : 32;
    self->slots = NEW(uint32_t, self->slot_count);
    for (size_t number = 0; number < self->count; number++)
        *find_slot(self, self->keys[number]) = slot_for(self, number);
}

static InternedKey make_key(const void *bytes, size_t length) {
    assert(length <= UINT32_MAX);
    return (InternedKey){bytes, (uint32_t)length, hash_bytes(bytes, length)};
}

size_t interner_add(Interner *self, const void *key, size_t length, bool *added) {
    if (2 * self->count >= self->slot_count)
        grow_slots(self);
    InternedKey sought = make_key(key, length);
    uint32_t *slot = find_slot(self, sought);
    if (added)
        *added = *slot == 0;
    if (*slot == 0) {
        sought.bytes = arena_copy(&self->arena, key, length, 1);
        self->keys = memory_grow(self->keys, &self->capacity, self->count + 1, sizeof *self->keys);
        self->keys[self->count] = sought;
        *slot = slot_for(self, self->count++);
    }
    return number_in(self, *slot);
}

size_t interner_find(const Interner *self, const void *key, size_t length) {
    return self->count ? number_in(self, *find_slot(self, make_key(key, length))) : SIZE_MAX;
}

const void *interner_key(const Interner *self, size_t number) {
    assert(number < self->count);
    return self->keys[number].bytes;
}

void interner_release(Interner *self) {
    free(self->keys);
    free(self->slots);
    arena_release(&self->arena);
    *self = (Interner){0};
}
