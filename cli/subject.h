// The file that a command works on, on its way from a problem to a checked protocol.
#ifndef SELFSTAB_CLI_SUBJECT_H
#define SELFSTAB_CLI_SUBJECT_H

#include "cli/command.h"
#include "synth/check/check.h"
#include "synth/lang/spec.h"

// Start with a zeroed subject, and release it whatever happens.
typedef struct {
    Spec *spec;
    Overrides overrides;
    Problem *problem;
    Protocol *protocol; // NULL until the problem is complete
    Check *check;       // NULL until it is checked
    Text text;          // once the problem is complete, the protocol as a self-contained .stab file
    json_t *claims;     // fields for the JSON document beyond the checker's, such as `all_sizes`; may be NULL
    RecoveryBound bound; // from a proof for all sizes; `of_state` is NULL without one
    Arena arena;
} Subject;

// Reads and elaborates the file under the command line's overrides. On failure see the invocation's error.
bool subject_load(Subject *self, Invocation *invocation, const char *path);

// Replaces the subject by the protocol in `text`, a self-contained .stab file. `claims` stays.
bool subject_adopt(Subject *self, Invocation *invocation, const char *text);

// Fails, naming what is missing, unless the file is a whole protocol.
bool subject_require_protocol(const Subject *self, Invocation *invocation);

// Makes an incomplete subject a checked protocol by synthesis, as the options say, and tells the user how it
// went. A complete one is left as it is, unless it is to be proven for all sizes. Any status but STATUS_YES
// has been explained on standard error.
Status subject_synthesize(Subject *self, Invocation *invocation);
// The same, but a complete subject is checked too, and is unsat if it fails.
Status subject_solve(Subject *subject, Invocation *invocation);

// Gives a protocol a check to run it against: the exact one where that is in reach, else a check on demand,
// with a certificate's bound if there is one. It says which in a note. The verdict may be any of the three.
bool subject_judge(Subject *self, Invocation *invocation);

// Adds a field to `claims`, and takes the reference.
void subject_claim(Subject *self, const char *field, json_t *value);
// The verdict of a synthesis that ended with this status. For unknown, it also claims the reason.
const char *subject_conclude(Subject *self, const Invocation *invocation, Status status);
// Forgets the protocol and its check.
void subject_drop_protocol(Subject *self);

// The "selfstab-protocol" document, with whatever is known so far, even if loading failed.
json_t *subject_to_json(const Subject *self, const char *verdict);

void subject_release(Subject *self);

#endif
