// Sets of state numbers, with a bit for each state.
#ifndef SELFSTAB_CHECK_EXPLICIT_BITS_H
#define SELFSTAB_CHECK_EXPLICIT_BITS_H

#include "synth/check/work.h"

typedef uint64_t Bits;

// There is always a spare bit, and spare bits are 0.
static inline size_t bits_words(uint64_t size) {
    return size / 64 + 1;
}

static inline Bits *bits_take(Work *work, uint64_t size) {
    return TAKE(work, Bits, bits_words(size));
}

static inline bool bits_has(const Bits *self, uint32_t number) {
    return self[number / 64] >> number % 64 & 1;
}

static inline void bits_add(Bits *self, uint32_t number) {
    self[number / 64] |= (Bits)1 << number % 64;
}

static inline void bits_remove(Bits *self, uint32_t number) {
    self[number / 64] &= ~((Bits)1 << number % 64);
}

static inline void bits_invert(Bits *self, uint32_t size) {
    for (size_t word = 0; word < bits_words(size); word++)
        self[word] = ~self[word];
    self[size / 64] &= ((Bits)1 << size % 64) - 1;
}

static inline void bits_intersect(Bits *self, const Bits *other, uint32_t size) {
    for (size_t word = 0; word < bits_words(size); word++)
        self[word] &= other[word];
}

static inline uint32_t bits_count(const Bits *self, uint32_t size) {
    uint32_t count = 0;
    for (size_t word = 0; word < bits_words(size); word++)
        count += self[word] ? (uint32_t)__builtin_popcountll(self[word]) : 0;
    return count;
}

// The least member that is at least `from`, which is at most `size`; or `size`.
static inline uint32_t bits_next(const Bits *self, uint32_t from, uint32_t size) {
    size_t word = from / 64;
    Bits rest = self[word] & ~(Bits)0 << from % 64;
    while (!rest && ++word < bits_words(size))
        rest = self[word];
    return rest ? (uint32_t)(word * 64 + (size_t)__builtin_ctzll(rest)) : size;
}

#define FOR_EACH_MEMBER(name, bits, size)                                                                    \
    for (uint32_t name = bits_next((bits), 0, (size)); (name) < (size);                                      \
         (name) = bits_next((bits), (name) + 1, (size)))

#endif
