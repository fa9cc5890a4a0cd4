// An experiment on running nodes, from its options to its files and summary: what `run` and `faultd` share.
#ifndef SELFSTAB_CLI_EXPERIMENT_H
#define SELFSTAB_CLI_EXPERIMENT_H

#include "cli/experiment_folder.h"
#include "runtime/faultd/daemon.h"

// --trials, --fault, --state, --schedule, --watch-steps, --trial-timeout, --out.
extern const Option experiment_options[];

// Start one with `invocation` and `subject`, and release it whatever happens.
typedef struct {
    Invocation *invocation;
    Subject *subject;
    Menu menu;
    Digit *state;
    int64_t trials;
    Budget budget; // without --timeout, which is for synthesis and checking
    DaemonPlan plan;
    Daemon *daemon;
    RunFolder folder;
} Experiment;

// Call these in order, so that mistakes show as early as they can. On failure see the invocation's error.

bool experiment_read_options(Experiment *self);
// Once the subject is loaded.
bool experiment_fit(Experiment *self);
// Once it is a protocol and has been judged. Any status but STATUS_YES has been explained.
Status experiment_plan(Experiment *self);
// `nodes` is the folder with their configuration.
bool experiment_connect(Experiment *self, const char *nodes, const Supervisor *supervisor, bool controls);
// Gathers the nodes, runs the trials, writes the files and prints the results, or the error.
Status experiment_conduct(Experiment *self);
// In place of that, only watches them.
Status experiment_watch(Experiment *self);
void experiment_release(Experiment *self);

// How long to wait for the nodes at first.
double experiment_first_patience(const Experiment *self);

// experiment_summary.c

// "exact", "upper" or "unknown".
const char *experiment_lambda_kind(const Check *check);
// The exit status that these trials call for.
Status experiment_status(const json_t *trials);
// Prints a "selfstab-run" document for people.
void experiment_print(Terminal *terminal, const json_t *run);
// Its first lines alone: the verdict, and the first few trials that did not recover.
void experiment_print_verdict(Terminal *terminal, const json_t *run);

#endif
