// A process's guarded commands to its move table.
#ifndef SELFSTAB_LANG_TABULATE_H
#define SELFSTAB_LANG_TABULATE_H

#include "synth/base/budget.h"
#include "synth/model/protocol.h"

// Zeroed but for `problem` and `budget`, it is ready. It remembers the tables that it has made.
typedef struct {
    Problem *problem;
    const Budget *budget;
    Interner programs; // shapes with commands, in which variables are named by their places
    VECTOR(const MoveTable *) program_tables;
    VECTOR(const MoveTable *) tables; // the different ones
    Interner hashes;                  // numbers them
    Digit *state;
    size_t *places; // by variable, for the process at hand
} Tabulator;

// An assignment of a value outside the domain. It happens in Tabulator.state.
typedef struct {
    size_t command, assignment;
    int64_t value;
} Escape;

// Processes whose commands are the same up to renaming cost one evaluation, and equal tables are one pointer.
// On failure it returns NULL, and sets either `error`, or `escape` with a command other than NONE.
const MoveTable *tabulate(Tabulator *self, size_t process, Escape *escape, Error *error);
void tabulator_release(Tabulator *self);

#endif
