// Sizes up DOT text before cgraph reads it, since cgraph has no limits and cannot be interrupted.
#ifndef SELFSTAB_LANG_DOT_SIZE_H
#define SELFSTAB_LANG_DOT_SIZE_H

#include <stddef.h>

typedef struct {
    size_t depth; // of braces
    double edges; // `{a b c} -- {d e}` counts six
} DotSize;

DotSize dot_measure(const char *text);

#endif
