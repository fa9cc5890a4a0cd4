// From the user's names and text to what is safe in C source and in file names.
#ifndef SELFSTAB_CODEGEN_C_NAMES_H
#define SELFSTAB_CODEGEN_C_NAMES_H

#include "synth/base/interner.h"

// An identifier for a block scope, as close to `wish` as C and the generated headers allow. It differs from
// all in `taken`, to which it is added.
const char *c_identifier(const char *wish, Interner *taken, Arena *arena);
// A C string literal, with its quotes.
const char *c_string(const char *text, Arena *arena);
// Text that stays inside a // comment.
const char *c_comment(const char *text, Arena *arena);
// A short word of ASCII letters, digits and underscores, for file names.
const char *file_stem(const char *name, Arena *arena);

#endif
