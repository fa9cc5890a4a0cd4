// Parses a command line against tables of options.
#ifndef SELFSTAB_CLI_ARGUMENTS_H
#define SELFSTAB_CLI_ARGUMENTS_H

#include "synth/base/error.h"
#include "synth/base/memory.h"

#include <stdint.h>

typedef enum { VALUE_TEXT, VALUE_PATH, VALUE_INTEGER, VALUE_REAL } ValueKind;

// A group of options is an array that ends with a NULL name. Values are checked when they are parsed.
typedef struct {
    const char *name;  // without dashes
    const char *value; // its placeholder in the help, or NULL for a flag
    const char *help;
    char letter; // its short form, or 0
    ValueKind kind;
    double least, most;         // for numbers
    const char *const *choices; // if not NULL, the only values allowed, ending with NULL
} Option;

typedef struct {
    const Option *option;
    const char *value;
} Setting;

typedef struct {
    int word_count;
    char *const *words; // the whole command line, the program's name included
    VECTOR(const char *) operands;
    VECTOR(Setting) settings;
} Arguments;

// Parses the words after the command's name. Options may stand anywhere before a "--".
bool arguments_parse(Arguments *self, int word_count, char *const *words, const Option *const *groups,
                     Error *error);
void arguments_release(Arguments *self);

// Where an option is repeated, these give its last value.
bool arguments_has(const Arguments *self, const char *name);
const char *arguments_text(const Arguments *self, const char *name, const char *otherwise);
int64_t arguments_integer(const Arguments *self, const char *name, int64_t otherwise);
double arguments_real(const Arguments *self, const char *name, double otherwise);
// The position of the value among the option's choices.
int arguments_choice(const Arguments *self, const char *name, int otherwise);
// The value of each repeat in turn, from index 0; then NULL.
const char *arguments_each(const Arguments *self, const char *name, size_t index);

// Reads a whole decimal integer, and nothing else.
bool parse_integer(const char *text, int64_t *value);

#endif
