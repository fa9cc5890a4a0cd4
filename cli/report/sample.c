// Order statistics, means and confidence intervals.
#include "cli/report/sample.h"

#include <math.h>

void sample_add(Sample *self, double value) {
    if (!isnan(value))
        PUSH(self->values, value);
}

static int ascending(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

// The 97.5% point of Student's t. Past the table, its expansion about the normal is good to three decimals.
static double student(size_t freedom) {
    static const double table[] = {12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228};
    if (freedom <= LENGTH(table))
        return table[freedom - 1];
    double inverse = 1 / (double)freedom;
    return 1.959964 + inverse * (2.372272 + inverse * (2.822499 + inverse * 2.555850));
}

void sample_finish(Sample *self) {
    size_t count = self->values.count;
    double *values = self->values.items, sum = 0, squares = 0;
    self->least = self->median = self->mean = self->greatest = self->margin = NAN;
    if (!count)
        return;
    qsort(values, count, sizeof *values, ascending);
    self->least = values[0];
    self->greatest = values[count - 1];
    self->median = (values[(count - 1) / 2] + values[count / 2]) / 2;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    self->mean = sum / (double)count;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - self->mean) * (values[i] - self->mean);
    if (count > 1)
        self->margin = student(count - 1) * sqrt(squares / (double)(count - 1) / (double)count);
}

double sample_percentile(const Sample *self, unsigned percent) {
    size_t rank = (self->values.count * percent + 99) / 100;
    return rank ? self->values.items[rank - 1] : NAN;
}

void group_add(Group *self, const RecordedTrial *trial) {
    self->outcomes[trial->outcome]++;
    if (trial->outcome != RECORDED_RECOVERED)
        return;
    sample_add(&self->moves, trial->moves);
    sample_add(&self->seconds, trial->seconds);
    sample_add(&self->healing_seconds, trial->healing_seconds);
    sample_add(&self->lambda, trial->lambda);
    sample_add(&self->expected_steps, trial->expected_steps);
}

void group_finish(Group *self) {
    sample_finish(&self->moves);
    sample_finish(&self->seconds);
    sample_finish(&self->healing_seconds);
    sample_finish(&self->lambda);
    sample_finish(&self->expected_steps);
}

Group group_of_run(const RecordedRun *run, const char *label) {
    Group group = {.label = label};
    for (size_t i = 0; i < run->trials.count; i++)
        group_add(&group, &run->trials.items[i]);
    group_finish(&group);
    return group;
}

void group_release(Group *self) {
    free(self->moves.values.items);
    free(self->seconds.values.items);
    free(self->healing_seconds.values.items);
    free(self->lambda.values.items);
    free(self->expected_steps.values.items);
}
