// Helps the user on after unsat.
#ifndef SELFSTAB_CLI_DIAGNOSIS_H
#define SELFSTAB_CLI_DIAGNOSIS_H

#include "cli/subject.h"
#include "synth/solve/solve.h"

// Notes which requirements conflict and, with --explain, which relaxations are sat, and adds both to the
// subject's claims. `effort` is what the proof of unsat took.
void diagnosis_report(Subject *subject, Invocation *invocation, const SolveOptions *options, double effort);
// For --sizes: notes what the proof covers and, with --explain, the verdict for each size alone.
void diagnosis_report_sizes(const Subject *subject, Invocation *invocation, const SolveOptions *options,
                            double effort);

#endif
