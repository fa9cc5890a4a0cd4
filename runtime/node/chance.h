// Seeded pseudo-random numbers (SplitMix64) for choices, nonces and faults. CURVE, not these, keeps secrets.
#ifndef SELFSTAB_NODE_CHANCE_H
#define SELFSTAB_NODE_CHANCE_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} Chance;

static inline uint64_t chance_next(Chance *self) {
    uint64_t bits = self->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline uint64_t chance_below(Chance *self, uint64_t bound) {
    return bound ? chance_next(self) % bound : 0;
}

// Half the time any number; otherwise one close to `near`, or to where counters wrap.
static inline uint64_t chance_extreme(Chance *self, uint64_t near) {
    const uint64_t centres[] = {near, 0, 0, 1ULL << 63}, spreads[] = {3, 3, 20, 3};
    uint64_t pick = chance_below(self, 8);
    return pick < 4 ? centres[pick] + chance_below(self, 2 * spreads[pick] + 1) - spreads[pick]
                    : chance_next(self);
}

#endif
