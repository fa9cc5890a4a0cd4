// Tells the user what a check found, and warns of results that mean less than they seem to.
#ifndef SELFSTAB_CLI_FINDINGS_H
#define SELFSTAB_CLI_FINDINGS_H

#include "cli/terminal.h"
#include "synth/check/check.h"

// The verdict of a check that holds or fails, then its figures or its counterexample. It goes to standard
// error if `is_note`, else to standard output.
void findings_print(Terminal *terminal, const Problem *problem, const Findings *findings, bool is_note);

// Warns of no legitimate state, of every state being legitimate, and of unknown predicates that no formula
// mentions. `findings` is NULL where there is no protocol, as after unsat; the budget is then used briefly to
// look at the problem alone. Only the problem that was given to synthesis still has its unknown predicates.
void findings_warn(Terminal *terminal, const Problem *problem, const Findings *findings,
                   const Budget *budget);

#endif
