// Allocation for bookkeeping, and growable arrays.
//
// These calls never return NULL. Memory that grows with the number of states is instead estimated, cleared
// with budget_allows_memory and taken with calloc, so that a shortage is an error like any other.
#ifndef SELFSTAB_BASE_MEMORY_H
#define SELFSTAB_BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

// Called when an allocation fails. The default aborts; a program may define its own.
_Noreturn void memory_exhausted(void);

// Zeroed. Release with free.
__attribute__((returns_nonnull)) void *memory_new(size_t count, size_t size);
__attribute__((returns_nonnull)) void *memory_resize(void *block, size_t count, size_t size);
__attribute__((returns_nonnull)) void *memory_copy(const void *block, size_t count, size_t size);
__attribute__((returns_nonnull)) char *memory_string(const char *text);
__attribute__((returns_nonnull)) void *memory_grow(void *block, size_t *capacity, size_t needed, size_t size);

#define NEW(Type, count) ((Type *)memory_new((count), sizeof(Type)))
#define LENGTH(array) (sizeof(array) / sizeof *(array))

// A growable array. A zeroed one is empty; release it with free(vector.items).
#define VECTOR(Type)                                                                                         \
    struct {                                                                                                 \
        Type *items;                                                                                         \
        size_t count, capacity;                                                                              \
    }

#define PUSH(vector, ...)                                                                                    \
    do {                                                                                                     \
        (vector).items =                                                                                     \
            memory_grow((vector).items, &(vector).capacity, (vector).count + 1, sizeof *(vector).items);     \
        (vector).items[(vector).count] = (__VA_ARGS__);                                                      \
        (vector).count++;                                                                                    \
    } while (0)

#endif
