// Follows running nodes without touching them, and tells of each departure from the legitimate states and
// each return.
#ifndef SELFSTAB_FAULTD_WATCH_H
#define SELFSTAB_FAULTD_WATCH_H

#include "runtime/faultd/daemon.h"

typedef enum {
    SIGHTING_STATE, // the first that is known, at the start or after a gap
    SIGHTING_DEPARTURE,
    SIGHTING_RETURN,
    SIGHTING_SILENT, // a node
    SIGHTING_BACK,
    SIGHTING_GAP, // reports are missing, so what happened is unknown
} SightingKind;

extern const char *const sighting_names[];

// The daemon's referee has the state, and for a return the moves and λ.
typedef struct {
    SightingKind kind;
    double time;     // seconds since watching began
    size_t process;  // that is silent or back, or had the last fault
    Cause cause;     // of that fault
    double recovery; // for a return: seconds since that fault
} Sighting;

typedef struct {
    double patience; // for the nodes to answer at first
    double duration; // may be infinite
    void (*tell)(void *context, const Sighting *sighting);
    void *context;
} WatchPlan;

// Watches until the time is over, the user interrupts or the referee rules. The daemon must not control.
bool daemon_watch(Daemon *daemon, const WatchPlan *plan, Error *error);

#endif
