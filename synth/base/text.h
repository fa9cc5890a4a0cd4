// A string that grows, and the nearest spelling among known words.
#ifndef SELFSTAB_BASE_TEXT_H
#define SELFSTAB_BASE_TEXT_H

#include <stdarg.h>
#include <stddef.h>

// A zeroed text is empty. Once anything is added, `bytes` ends with a NUL that `length` does not count.
typedef struct {
    char *bytes;
    size_t length, capacity;
} Text;

void text_add(Text *self, const char *string);
void text_add_bytes(Text *self, const char *bytes, size_t length);
__attribute__((format(printf, 2, 3))) void text_format(Text *self, const char *format, ...);
__attribute__((format(printf, 2, 0))) void text_format_list(Text *self, const char *format,
                                                            va_list arguments);
__attribute__((returns_nonnull)) const char *text_string(const Text *self);
// Hands the string to the caller, who frees it, and leaves the text empty.
__attribute__((returns_nonnull)) char *text_take(Text *self);
void text_clear(Text *self);
void text_release(Text *self);

// A new string, which the caller frees.
__attribute__((returns_nonnull, format(printf, 1, 2))) char *string_format(const char *format, ...);
// The candidate that `word` is most likely a mistyping of, or NULL if none is close.
const char *string_nearest(const char *word, const char *const *candidates, size_t count);

#endif
