// Allocation that cannot fail.
#include "synth/base/memory.h"

#include <string.h>

__attribute__((weak)) _Noreturn void memory_exhausted(void) {
    abort();
}

static void *checked(void *block) {
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_new(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *memory_resize(void *block, size_t count, size_t size) {
    return checked(reallocarray(block, count ? count : 1, size ? size : 1));
}

void *memory_copy(const void *block, size_t count, size_t size) {
    void *copy = memory_new(count, size);
    if (count)
        memcpy(copy, block, count * size);
    return copy;
}

char *memory_string(const char *text) {
    return checked(strdup(text));
}

void *memory_grow(void *block, size_t *capacity, size_t needed, size_t size) {
    if (block && needed <= *capacity)
        return block;
    size_t doubled = *capacity < 4 ? 8 : 2 * *capacity;
    *capacity = doubled > needed ? doubled : needed;
    return memory_resize(block, *capacity, size);
}
