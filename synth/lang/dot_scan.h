// Looks over DOT text before cgraph reads it. cgraph has no limits and cannot be interrupted, and it reads
// some slips as other graphs: `a-1` is two nodes to it, and `a → b` is three.
#ifndef SELFSTAB_LANG_DOT_SCAN_H
#define SELFSTAB_LANG_DOT_SCAN_H

#include "synth/base/error.h"

// Refuses text that is too large or ambiguous. Other mistakes are left to cgraph.
bool dot_scan(const char *text, Error *error);

#endif
