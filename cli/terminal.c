// Colour, and a progress line that stays out of the way.
#include "cli/terminal.h"

#include "synth/base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

void terminal_open(Terminal *self) {
    const char *kind = getenv("TERM"), *no_colour = getenv("NO_COLOR");
    bool is_capable = !kind || strcmp(kind, "dumb") != 0,
         has_colour = is_capable && !(no_colour && *no_colour);
    *self = (Terminal){.colours_output = has_colour && isatty(STDOUT_FILENO),
                       .colours_notes = has_colour && isatty(STDERR_FILENO),
                       .has_progress = is_capable && isatty(STDERR_FILENO),
                       .next_progress = clock_seconds() + 0.3};
}

void terminal_clear_progress(Terminal *self) {
    if (self->progress_is_shown)
        fputs("\r\033[K", stderr);
    self->progress_is_shown = false;
}

void terminal_progress(void *context, const char *line) {
    Terminal *self = context;
    if (!self->has_progress || clock_seconds() < self->next_progress)
        return;
    struct winsize size = {0};
    size_t width = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col - 1U : 79;
    size_t length = strnlen(line, width);
    while (length > 0 && (line[length] & 0xC0) == 0x80)
        length--;
    fflush(stdout);
    fprintf(stderr, "\r%.*s\033[K", (int)length, line);
    self->progress_is_shown = true;
    self->next_progress = clock_seconds() + 0.1;
}

// Styles are taken out of the format, never out of its arguments.
__attribute__((format(printf, 3, 0))) static void emit(Terminal *self, FILE *stream, const char *format,
                                                       va_list arguments) {
    terminal_clear_progress(self);
    bool has_colour = stream == stdout ? self->colours_output : self->colours_notes;
    Text plain = {0}, text = {0};
    for (const char *at = format; *at; at++)
        if (*at == '\033' && !has_colour && strchr(at, 'm'))
            at = strchr(at, 'm');
        else
            text_add_bytes(&plain, at, 1);
    text_format_list(&text, text_string(&plain), arguments);
    if (stream == stderr) {
        fflush(stdout);
        text_add(&text, "\n");
    }
    fputs(text_string(&text), stream);
    text_release(&plain);
    text_release(&text);
}

void terminal_print(Terminal *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    emit(self, stdout, format, arguments);
    va_end(arguments);
}

void terminal_print_json(Terminal *self, json_t *document) {
    terminal_clear_progress(self);
    json_dumpf(document, stdout, JSON_REAL_PRECISION(12));
    putchar('\n');
    self->has_printed_json = true;
    json_decref(document);
}

void terminal_note(Terminal *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    emit(self, stderr, format, arguments);
    va_end(arguments);
}

void terminal_warn(Terminal *self, const char *format, ...) {
    Text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    terminal_note(self, UNSURE("warning:") " %s", text_string(&message));
    text_release(&message);
}

void terminal_error(Terminal *self, const Error *error) {
    terminal_note(self, BOLD("%s:") " " BAD("error:") " %s%s", *error->place ? error->place : "selfstab",
                  error->kind == ERROR_INTERNAL ? "a fault in selfstab, which we would like to hear of: "
                                                : "",
                  error->message);
    if (*error->excerpt)
        terminal_note(self, "%s", error->excerpt);
}
