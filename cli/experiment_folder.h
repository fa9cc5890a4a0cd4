// The folder of an experiment's results. Each trial is on disk as soon as it ends.
#ifndef SELFSTAB_CLI_EXPERIMENT_FOLDER_H
#define SELFSTAB_CLI_EXPERIMENT_FOLDER_H

#include "cli/subject.h"

#include <stdio.h>

#define RUN_FILE "run.json"

// A zeroed one can be released.
typedef struct {
    char *path;
    FILE *trace, *table;
    FILE *spool; // the trials' records, so that a long run does not grow in memory
} RunFolder;

// Fails if the results could not go there without harm. `path` is NULL for the default, here and below.
bool run_folder_check(const char *path, Error *error);
// Makes the folder, moves an earlier run's files out of the way, and writes what is known before any trial.
bool run_folder_open(RunFolder *self, const char *path, const Subject *subject, json_t *run,
                     Terminal *terminal, Error *error);
// For a trial that is already in the trace. Takes the reference.
bool run_folder_add(RunFolder *self, json_t *trial, Error *error);
// The records of all trials so far.
json_t *run_folder_trials(RunFolder *self);
bool run_folder_close(RunFolder *self, const json_t *run, Error *error);
void run_folder_release(RunFolder *self);

#endif
