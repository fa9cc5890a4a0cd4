// Memory that is released all at once.
#ifndef SELFSTAB_BASE_ARENA_H
#define SELFSTAB_BASE_ARENA_H

#include <stddef.h>

// A zeroed arena is empty and ready.
typedef struct {
    struct ArenaBlock *blocks;
    size_t bytes; // handed out so far
} Arena;

// Zeroed, and aligned for any type.
__attribute__((returns_nonnull)) void *arena_new(Arena *self, size_t count, size_t size);
__attribute__((returns_nonnull)) void *arena_copy(Arena *self, const void *items, size_t count, size_t size);
__attribute__((returns_nonnull, format(printf, 2, 3))) char *arena_format(Arena *self, const char *format,
                                                                          ...);
void arena_release(Arena *self);

#define ARENA_NEW(arena, Type, count) ((Type *)arena_new((arena), (count), sizeof(Type)))

#endif
