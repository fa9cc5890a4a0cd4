// Child processes: ssh, srun, the compiler and the keeper.
#ifndef SELFSTAB_LAUNCH_CHILD_H
#define SELFSTAB_LAUNCH_CHILD_H

#include "synth/base/budget.h"
#include "synth/base/memory.h"
#include "synth/base/text.h"

#include <sys/types.h>

// A command line, which does not own its words. Once any is added, NULL follows the last.
typedef VECTOR(const char *) Words;

// `list` ends with NULL, and may itself be NULL.
void words_add_list(Words *self, const char *const *list);
#define WORDS_ADD(self, ...) words_add_list((self), (const char *const[]){__VA_ARGS__, NULL})

typedef struct {
    const char *const *words; // the program is sought on PATH
    const char *folder;       // where it starts; NULL for here
    // A child has a session of its own, so that Ctrl-C reaches only this process. One that may have to ask
    // the user something stays on the terminal instead, and ignores Ctrl-C.
    bool keeps_terminal;
    int orphan_signal; // what it gets when the calling thread dies, or 0
} ChildPlan;

// A zeroed child is none.
typedef struct {
    pid_t process;
    bool leads_group;
    // This side of its standard streams, which never block; -1 once closed. Write with send.
    int input, output, errors;
} Child;

bool child_start(Child *self, const ChildPlan *plan, Error *error);
// Appends what has come on one of its streams. At the end of the stream it closes it, and returns false.
bool child_read(int *stream, Text *into);
void child_close_input(Child *self);
// Closes its input and waits for it to end. At `deadline`, on clock_seconds, it and all that it started are
// asked to end, and soon after killed. Returns its exit status, or -1 if a signal ended it.
int child_finish(Child *self, double deadline);

// Runs a command to its end. Unless it exits with 0, the error holds its last complaint.
bool child_run(const ChildPlan *plan, const Budget *budget, Text *output, Error *error);

// The last few lines of a child's standard error, on one line. The caller frees it.
char *complaint_summary(const Text *complaints);

#endif
