// A list of blocks, filled from the front.
#include "synth/base/arena.h"

#include "synth/base/memory.h"
#include "synth/base/text.h"

#include <stdalign.h>
#include <stdint.h>
#include <string.h>

enum { BLOCK_BYTES = 16 * 1024 };

typedef struct ArenaBlock {
    struct ArenaBlock *next;
    size_t used, capacity;
    alignas(max_align_t) unsigned char bytes[];
} ArenaBlock;

void *arena_new(Arena *self, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        memory_exhausted();
    bytes = (bytes + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
    ArenaBlock *block = self->blocks;
    if (!block || block->capacity - block->used < bytes) {
        size_t capacity = bytes > BLOCK_BYTES / 4 ? bytes : BLOCK_BYTES;
        // A large request gets a block of its own, behind the one that is being filled.
        ArenaBlock **link = block && capacity == bytes ? &block->next : &self->blocks;
        block = memory_new(1, sizeof *block + capacity);
        block->capacity = capacity;
        block->next = *link;
        *link = block;
    }
    self->bytes += bytes;
    block->used += bytes;
    return block->bytes + block->used - bytes;
}

void *arena_copy(Arena *self, const void *items, size_t count, size_t size) {
    void *copy = arena_new(self, count, size);
    if (count)
        memcpy(copy, items, count * size);
    return copy;
}

char *arena_format(Arena *self, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&text, format, arguments);
    va_end(arguments);
    char *copy = arena_copy(self, text_string(&text), text.length + 1, 1);
    text_release(&text);
    return copy;
}

void arena_release(Arena *self) {
    while (self->blocks) {
        ArenaBlock *next = self->blocks->next;
        free(self->blocks);
        self->blocks = next;
    }
    self->bytes = 0;
}
