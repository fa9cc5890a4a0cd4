// Seeded pseudo-random numbers (SplitMix64), the same on every machine. Not for secrets.
#ifndef SELFSTAB_BASE_RANDOM_H
#define SELFSTAB_BASE_RANDOM_H

#include <stdint.h>

// Start one as (Random){seed}.
typedef struct {
    uint64_t state;
} Random;

// Spreads every bit of `value` over the result; also serves as a hash.
static inline uint64_t random_mix(uint64_t value) {
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31);
}

static inline uint64_t random_next(Random *self) {
    return random_mix(self->state += 0x9e3779b97f4a7c15U);
}

// In 0..bound-1, for a bound far below 2^64; 0 if the bound is 0.
static inline uint64_t random_below(Random *self, uint64_t bound) {
    return bound ? random_next(self) % bound : 0;
}

// In [0, 1).
static inline double random_fraction(Random *self) {
    return (double)(random_next(self) >> 11) * 0x1p-53;
}

#endif
