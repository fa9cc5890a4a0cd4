// Text as people save it, to one clean form.
#ifndef SELFSTAB_BASE_DECODE_H
#define SELFSTAB_BASE_DECODE_H

#include "synth/base/text.h"

#include <stdint.h>

// Appends `bytes` as valid UTF-8 without NULs, whatever they hold.
//
// It reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. A byte that is not part of valid
// UTF-8 is taken as Windows-1252, which covers Latin-1. Lines come out ending in LF, non-breaking and other
// odd spaces become a plain one, and characters of no width are dropped.
void decode_text(const char *bytes, size_t length, Text *out);

// Reads the UTF-8 character that starts `bytes`. Returns its length, or 0 if there is no valid one.
size_t decode_character(const char *bytes, size_t length, uint32_t *character);

#endif
