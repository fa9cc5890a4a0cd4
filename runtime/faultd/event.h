// What happens in a run, once the nodes' reports are in one serial order.
#ifndef SELFSTAB_FAULTD_EVENT_H
#define SELFSTAB_FAULTD_EVENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    EVENT_MOVE,   // part of the step under way
    EVENT_STEP,   // the moves since the last step happened at once
    EVENT_STRAY,  // a move in the aftermath of a fault, on values that may have been stale: part of the fault
    EVENT_FAULT,  // the process's own variables are `values`, whatever they were
    EVENT_CUT,    // the faults and strays so far leave a state that the run goes on from
    EVENT_STATUS, // what the node's own guards say of a view
} EventKind;

typedef enum {
    CAUSE_CORRUPT,
    CAUSE_SCRAMBLE,
    CAUSE_RESTART,
    CAUSE_INPUT,
    CAUSE_DICTATED, // by another daemon
    CAUSE_JUMP,     // the synchronizer jumped to a peer's round
    CAUSE_ATTACH,   // the first that is known of the node
} Cause;

// Ends with NULL.
extern const char *const cause_names[];

typedef struct {
    EventKind kind;
    size_t process;
    double time;
    const int32_t *read;   // the view, for a move, a stray or a status
    const int32_t *values; // of `writes` for a move or a stray; of all own variables for a fault
    Cause cause;
    bool is_enabled;
} Event;

#endif
