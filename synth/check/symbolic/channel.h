// The messages from the process that runs BuDDy to the one that asked.
#ifndef SELFSTAB_CHECK_SYMBOLIC_CHANNEL_H
#define SELFSTAB_CHECK_SYMBOLIC_CHANNEL_H

#include "synth/check/work.h"

typedef enum {
    MESSAGE_PROGRESS,       // a string
    MESSAGE_MEMORY,         // a size_t: the bytes that the child holds
    MESSAGE_LEGITIMATE,     // a Diagram
    MESSAGE_LAYER,          // a Diagram: the states with λ > k, for k = 0, 1, ...; the last has the endless
    MESSAGE_WORST_STATE,    // digits
    MESSAGE_STATES,         // digits, for the next counterexample
    MESSAGE_COUNTEREXAMPLE, // a Counterexample
    MESSAGE_FINDINGS,       // Findings, whose pointers mean nothing; the last message
    MESSAGE_HOPELESS,       // nothing: the error that follows would stop the other checker too
    MESSAGE_ERROR,          // an Error; the last message
} MessageKind;

typedef struct {
    size_t kind, bytes;
} MessageHeader;

// Runs the check in this process, which must be a child made for it, and ends the process.
_Noreturn void symbolic_serve(const Work *request, size_t most_nodes, int channel);

// These are for the child.
void channel_open(int channel);
void channel_send(MessageKind kind, const void *payload, size_t bytes);
// Sends the error and ends the process.
_Noreturn void channel_fail(const Error *error);

#endif
