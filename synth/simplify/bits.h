// Sets of views and of moves, as arrays of words.
#ifndef SELFSTAB_SIMPLIFY_BITS_H
#define SELFSTAB_SIMPLIFY_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t Word;

static inline size_t bits_words(size_t count) {
    return (count + 63) / 64;
}

static inline bool bits_has(const Word *bits, size_t index) {
    return (bits[index / 64] >> index % 64 & 1) != 0;
}

static inline void bits_add(Word *bits, size_t index) {
    bits[index / 64] |= (Word)1 << index % 64;
}

// Sets the bits 0..count-1, and clears the rest of the last word.
static inline void bits_fill(Word *bits, size_t count) {
    for (size_t w = 0; w < bits_words(count); w++)
        bits[w] = count - 64 * w >= 64 ? ~(Word)0 : ((Word)1 << count % 64) - 1;
}

// Inline, where the builtin would be a call on processors that may lack the instruction.
static inline size_t word_count(Word word) {
    word -= word >> 1 & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
    return ((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56;
}

static inline size_t bits_count_common(const Word *a, const Word *b, size_t words) {
    size_t count = 0;
    for (size_t w = 0; w < words; w++)
        count += word_count(a[w] & b[w]);
    return count;
}

static inline bool bits_meet(const Word *a, const Word *b, size_t words) {
    for (size_t w = 0; w < words; w++)
        if (a[w] & b[w])
            return true;
    return false;
}

static inline bool bits_within(const Word *part, const Word *whole, size_t words) {
    for (size_t w = 0; w < words; w++)
        if (part[w] & ~whole[w])
            return false;
    return true;
}

// The first index from `from` on that is in both sets, or SIZE_MAX.
static inline size_t bits_next_common(const Word *a, const Word *b, size_t words, size_t from) {
    Word mask = ~(Word)0 << from % 64;
    for (size_t w = from / 64; w < words; w++, mask = ~(Word)0)
        if (a[w] & b[w] & mask)
            return 64 * w + (size_t)__builtin_ctzll(a[w] & b[w] & mask);
    return SIZE_MAX;
}

#endif
