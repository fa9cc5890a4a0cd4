// Judges a stored trace again, with no nodes.
#ifndef SELFSTAB_FAULTD_REPLAY_H
#define SELFSTAB_FAULTD_REPLAY_H

#include "synth/check/check.h"

// Appends a record for each finished trial to `trials`. One whose own figures do not follow from its events
// is violated. False if the file is no trace of this protocol.
bool replay_trace(const char *path, const Problem *problem, const Protocol *protocol, Check *check,
                  const Budget *budget, json_t *trials, Error *error);

#endif
