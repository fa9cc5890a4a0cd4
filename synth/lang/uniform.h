// Decides, from the syntax tree alone, that a file on a ring or a line means the same at every size.
//
// A process is the first, the last, or an inner one. The file is *uniform* if, for every N ≥ 3, the
// variables, actions and share of `legitimate` of a process depend only on which of the three it is, and on
// the variables of processes i - 1, i and i + 1, modulo N. One size then stands for all.
#ifndef SELFSTAB_LANG_UNIFORM_H
#define SELFSTAB_LANG_UNIFORM_H

#include "synth/lang/spec.h"

// False, with an ERROR_INPUT that names the condition and the place, unless the file is uniform, asks for
// strong stabilization under asynchronous timing, and asks for nothing but `legitimate`. It errs on the side
// of refusing.
bool uniform_check(const Spec *spec, const Overrides *overrides, Error *error);

// Elaborates a uniform file with `legitimate` cut down to the share of one process. Over all processes, the
// shares are the whole of it.
Problem *uniform_share(const Spec *spec, const Overrides *overrides, size_t process, bool is_last,
                       const Budget *budget, Error *error);

#endif
