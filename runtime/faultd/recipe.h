// The faults of one kind of trial, as the user names them. docs/faults.md says what each does.
#ifndef SELFSTAB_FAULTD_RECIPE_H
#define SELFSTAB_FAULTD_RECIPE_H

#include "synth/base/arena.h"
#include "synth/base/error.h"
#include "synth/base/memory.h"

typedef enum {
    // Starts, set while the nodes are held:
    FAULT_CORRUPT,
    FAULT_WORST,
    FAULT_STATE,
    // Blows to running nodes:
    FAULT_LIVE,
    FAULT_SECOND,
    FAULT_SCRAMBLE,
    FAULT_KILL,
    // Outages:
    FAULT_PAUSE,
    FAULT_PARTITION,
    FAULT_ONE_WAY,
    // Weather:
    FAULT_DROP,
    FAULT_DUPLICATE,
    FAULT_DELAY,
    FAULT_KINDS,
} FaultKind;

const char *fault_name(FaultKind kind);

typedef struct {
    const char *label; // as typed
    bool has[FAULT_KINDS];
    double amount[FAULT_KINDS]; // processes (infinite for all), milliseconds or a chance; 0 if it is absent
} Recipe;

// Trials take these in turn. A zeroed menu is empty.
typedef struct {
    VECTOR(Recipe) recipes;
    Arena arena;
} Menu;

// Reads the values of --fault. With `has_state`, trials start from the user's state unless they say
// otherwise.
bool menu_read(Menu *self, const char *const *options, size_t count, bool has_state, Error *error);
// Fails if a fault hits more processes than there are.
bool menu_fits(const Menu *self, size_t process_count, Error *error);
void menu_release(Menu *self);

// Whether it has any of the kinds from `first` to `last`.
bool recipe_has_any(const Recipe *self, FaultKind first, FaultKind last);

#endif
