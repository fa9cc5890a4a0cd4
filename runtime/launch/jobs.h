// Shell commands, as many at once as the budget has threads.
#ifndef SELFSTAB_LAUNCH_JOBS_H
#define SELFSTAB_LAUNCH_JOBS_H

#include "runtime/launch/child.h"

// Stops at the first command that fails, whose output is then in `complaints` and, in short, in the error.
// `what` goes on the progress line.
bool jobs_run(const Words *commands, const char *folder, const char *what, const Budget *budget,
              Text *complaints, Error *error);

#endif
