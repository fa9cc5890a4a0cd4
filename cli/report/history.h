// What happened in a few chosen trials, step by step, from trace.jsonl.
#ifndef SELFSTAB_CLI_REPORT_HISTORY_H
#define SELFSTAB_CLI_REPORT_HISTORY_H

#include "cli/report/run.h"
#include "synth/base/budget.h"

// A variable that a mover wrote, whether or not its value changed. Steps count from 1.
typedef struct {
    size_t step, variable;
    int64_t value;
} Write;

// Zero all but `trial` to start.
typedef struct {
    const RecordedTrial *trial;
    json_t *start; // the state after the fault; NULL if the trial never got that far
    VECTOR(Write) writes;
    size_t steps;
    bool has_recovered;
    size_t recovery; // the step that reached a legitimate state
    double round;    // of the last move
} History;

// Lines of other trials are skipped unparsed, which keeps this quick on a long trace.
bool histories_read(const RecordedRun *run, History *histories, size_t count, const Budget *budget,
                    Error *error);
void history_release(History *self);

#endif
