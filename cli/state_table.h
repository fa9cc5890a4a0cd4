// States as a table: a row for each state, a column for each variable, and the movers marked.
#ifndef SELFSTAB_CLI_STATE_TABLE_H
#define SELFSTAB_CLI_STATE_TABLE_H

#include "cli/terminal.h"
#include "synth/base/text.h"
#include "synth/model/problem.h"

// A table can be printed row by row, since the widths of its columns depend on the problem alone.
typedef struct {
    Terminal *terminal;
    const Problem *problem;
    bool is_note; // on standard error rather than standard output
    int *widths;  // by variable
} StateTable;

// Prints the heading.
void state_table_start(StateTable *self, Terminal *terminal, const Problem *problem, bool is_note);
// Prints a row. Unless `next` is NULL, the values that the step to it changes are marked with a star, and the
// movers are named. `remark` may be NULL.
void state_table_row(const StateTable *self, size_t step, const Digit *state, const Digit *next,
                     const char *remark);
void state_table_release(StateTable *self);

// Appends a state on one line, as "x = 0 2 1, up = true false true".
void state_format(const Problem *problem, const Digit *state, Text *out);

#endif
