// A private temporary folder that is removed when this process is done with it, or dies.
#ifndef SELFSTAB_LAUNCH_SCRATCH_H
#define SELFSTAB_LAUNCH_SCRATCH_H

#include "runtime/launch/child.h"

// A zeroed one is none.
typedef struct {
    char *path; // absolute
    Child janitor;
} Scratch;

// Makes it in $TMPDIR, or in /tmp; in the home folder if programs may not run there.
bool scratch_open(Scratch *self, Error *error);
void scratch_close(Scratch *self);

#endif
