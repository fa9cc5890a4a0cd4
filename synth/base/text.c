// Strings that grow, and edit distance.
#include "synth/base/text.h"

#include "synth/base/memory.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

void text_add_bytes(Text *self, const char *bytes, size_t length) {
    self->bytes = memory_grow(self->bytes, &self->capacity, self->length + length + 1, 1);
    if (length)
        memcpy(self->bytes + self->length, bytes, length);
    self->length += length;
    self->bytes[self->length] = '\0';
}

void text_add(Text *self, const char *string) {
    text_add_bytes(self, string, strlen(string));
}

void text_format_list(Text *self, const char *format, va_list arguments) {
    char *piece;
    int length = vasprintf(&piece, format, arguments);
    if (length < 0)
        memory_exhausted();
    text_add_bytes(self, piece, (size_t)length);
    free(piece);
}

void text_format(Text *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_format_list(self, format, arguments);
    va_end(arguments);
}

const char *text_string(const Text *self) {
    return self->bytes ? self->bytes : "";
}

char *text_take(Text *self) {
    char *string = self->bytes ? self->bytes : memory_string("");
    *self = (Text){0};
    return string;
}

void text_clear(Text *self) {
    self->length = 0;
    if (self->bytes)
        self->bytes[0] = '\0';
}

void text_release(Text *self) {
    free(self->bytes);
    *self = (Text){0};
}

char *string_format(const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&text, format, arguments);
    va_end(arguments);
    return text_take(&text);
}

enum { LONGEST_WORD = 48 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

// Insertions, deletions, replacements and swaps of neighbours. Case is free.
static size_t distance(const char *a, const char *b) {
    size_t rows = strlen(a), columns = strlen(b);
    if (rows > LONGEST_WORD || columns > LONGEST_WORD)
        return LONGEST_WORD;
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t differs = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            cost[i][j] = least(cost[i - 1][j - 1] + differs, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

const char *string_nearest(const char *word, const char *const *candidates, size_t count) {
    size_t length = strlen(word), bar = least(length / 3, 3) + 1;
    const char *nearest = NULL;
    for (size_t i = 0; i < count; i++) {
        size_t shared = least(length, strlen(candidates[i]));
        bool one_begins_other = shared >= 3 && strncmp(word, candidates[i], shared) == 0;
        size_t away = one_begins_other ? 1 : distance(word, candidates[i]);
        if (away < bar) {
            bar = away;
            nearest = candidates[i];
        }
    }
    return nearest;
}
