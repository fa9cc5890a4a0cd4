// Shows parts of a file: quoted on one line, or under an error with a caret.
#include "synth/lang/syntax.h"

#include <stdio.h>
#include <string.h>

// How much of a long line an excerpt shows on each side of the caret, in bytes.
enum { EXCERPT_REACH = 100 };

void spec_quote(const Spec *self, Span span, Text *out) {
    bool in_comment = false, has_gap = false;
    text_add(out, "");
    for (size_t at = span.start; at < span.end; at++) {
        const char *c = &self->text.bytes[at];
        in_comment = *c == '#' || (in_comment && *c != '\n');
        if (in_comment || *c == ' ' || *c == '\t' || *c == '\n') {
            has_gap = true;
            continue;
        }
        if (has_gap)
            text_add(out, " ");
        has_gap = false;
        text_add_bytes(out, c, 1);
    }
}

static bool continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}

static void write_excerpt(const char *text, size_t line_start, size_t caret, Error *error) {
    size_t line_end = caret + strcspn(text + caret, "\n");
    size_t from = caret - line_start > EXCERPT_REACH ? caret - EXCERPT_REACH : line_start;
    size_t to = line_end - caret > EXCERPT_REACH ? caret + EXCERPT_REACH : line_end;
    while (continues_character(text[from]))
        from++;
    while (continues_character(text[to]))
        to--;
    Text line = {0}, below = {0};
    text_add(&line, from > line_start ? "..." : "");
    text_add(&below, from > line_start ? "   " : "");
    for (size_t at = from; at < to; at++) {
        bool is_control = ((unsigned char)text[at] < ' ' && text[at] != '\t') || text[at] == 0x7F;
        text_add_bytes(&line, is_control ? "?" : text + at, 1);
        if (at < caret && !continues_character(text[at]))
            text_add(&below, text[at] == '\t' ? "\t" : " ");
    }
    snprintf(error->excerpt, sizeof error->excerpt, "%s%s\n%s^", text_string(&line),
             to < line_end ? "..." : "", text_string(&below));
    text_release(&line);
    text_release(&below);
}

void spec_locate(const Spec *self, Span span, Error *error) {
    const char *text = text_string(&self->text);
    size_t line = 1, column = 1, line_start = 0;
    for (size_t at = 0; at < span.start; at++) {
        column += !continues_character(text[at]);
        if (text[at] == '\n') {
            line++;
            column = 1;
            line_start = at + 1;
        }
    }
    snprintf(error->place, sizeof error->place, "%.960s:%zu:%zu", self->path, line, column);
    write_excerpt(text, line_start, span.start, error);
}

bool spec_fail_list(const Spec *self, Span span, Error *error, const char *format, va_list arguments) {
    Text message = {0};
    text_format_list(&message, format, arguments);
    error_set(error, ERROR_INPUT, "%s", text_string(&message));
    text_release(&message);
    spec_locate(self, span, error);
    return false;
}

bool spec_fail(const Spec *self, Span span, Error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    spec_fail_list(self, span, error, format, arguments);
    va_end(arguments);
    return false;
}
