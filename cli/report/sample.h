// Summary statistics, and groups of trials to take them over.
#ifndef SELFSTAB_CLI_REPORT_SAMPLE_H
#define SELFSTAB_CLI_REPORT_SAMPLE_H

#include "cli/report/run.h"

// A zeroed sample is empty. The figures are set by sample_finish, to NAN where there are too few values.
typedef struct {
    VECTOR(double) values;
    double least, median, mean, greatest;
    double margin; // half the width of Student's 95% confidence interval for the mean
} Sample;

// NAN is skipped.
void sample_add(Sample *self, double value);
void sample_finish(Sample *self);
// By nearest rank: the least value that `percent` of the sample do not exceed.
double sample_percentile(const Sample *self, unsigned percent);

// Start one with only its label. The samples are of its recovered trials.
typedef struct {
    const char *label;
    size_t outcomes[3];
    Sample moves, seconds, healing_seconds, lambda, expected_steps;
} Group;

void group_add(Group *self, const RecordedTrial *trial);
void group_finish(Group *self);
static inline const Sample *group_measure(const Group *self, bool of_seconds) {
    return of_seconds ? &self->seconds : &self->moves;
}
// All the trials of a run, finished.
Group group_of_run(const RecordedRun *run, const char *label);
void group_release(Group *self);

#endif
