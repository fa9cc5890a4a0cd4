// Everything that the program prints. Results go to standard output; notes, warnings, errors and the
// progress line go to standard error.
#ifndef SELFSTAB_CLI_TERMINAL_H
#define SELFSTAB_CLI_TERMINAL_H

#include "synth/base/budget.h"

#include <jansson.h>

typedef struct {
    bool colours_output, colours_notes, has_progress;
    bool progress_is_shown, has_printed_json;
    double next_progress;
} Terminal;

// Styles wrap string literals in a format, as in GOOD("holds") ": λ = %d". They show only on a terminal,
// and not under NO_COLOR.
#define BOLD(text) "\033[1m" text "\033[0m"
#define GOOD(text) "\033[1;32m" text "\033[0m"
#define BAD(text) "\033[1;31m" text "\033[0m"
#define UNSURE(text) "\033[1;33m" text "\033[0m"

void terminal_open(Terminal *self);

// Exactly this, on standard output.
__attribute__((format(printf, 2, 3))) void terminal_print(Terminal *self, const char *format, ...);
// The document and a newline, on standard output. Takes the reference.
void terminal_print_json(Terminal *self, json_t *document);

// These add the newline.
__attribute__((format(printf, 2, 3))) void terminal_note(Terminal *self, const char *format, ...);
__attribute__((format(printf, 2, 3))) void terminal_warn(Terminal *self, const char *format, ...);
void terminal_error(Terminal *self, const Error *error);

// A Budget's progress function, whose context is the terminal. The line appears only on a terminal, after a
// moment, at most ten times a second, and goes when anything else is printed.
void terminal_progress(void *context, const char *line);
void terminal_clear_progress(Terminal *self);

#endif
