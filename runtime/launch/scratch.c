// A shell waits for its input to close, as it does however this process ends, and then removes the folder.
#include "runtime/launch/scratch.h"

#include <errno.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

// A compiler that outlives this process may still be adding files, hence the second try.
static const char janitor_script[] = "trap '' HUP INT PIPE TERM; read -r line; "
                                     "command -p rm -rf -- \"$1\" || "
                                     "{ command -p sleep 1; command -p rm -rf -- \"$1\"; }";

static bool forbids_programs(const char *folder) {
    struct statvfs system;
    return statvfs(folder, &system) == 0 && (system.f_flag & ST_NOEXEC);
}

bool scratch_open(Scratch *self, Error *error) {
    const char *temporary = getenv("TMPDIR"), *home = getenv("HOME");
    temporary = temporary && *temporary ? temporary : "/tmp";
    const char *base = forbids_programs(temporary) && home && *home ? home : temporary;
    if (forbids_programs(base))
        return FAIL(error, ERROR_SYSTEM, "programs may not run in '%s'; set TMPDIR to another folder",
                    temporary);
    char *pattern = string_format("%s/selfstab-XXXXXX", base);
    self->path = mkdtemp(pattern) ? realpath(pattern, NULL) : NULL;
    free(pattern);
    if (!self->path)
        return FAIL(error, ERROR_SYSTEM, "cannot make a temporary folder in '%s': %s; set TMPDIR to another",
                    base, strerror(errno));
    const char *words[] = {"/bin/sh", "-c", janitor_script, "janitor", self->path, NULL};
    if (child_start(&self->janitor, &(ChildPlan){.words = words, .folder = "/"}, error))
        return true;
    rmdir(self->path);
    scratch_close(self);
    return false;
}

void scratch_close(Scratch *self) {
    child_finish(&self->janitor, clock_seconds() + 30);
    free(self->path);
    *self = (Scratch){0};
}
