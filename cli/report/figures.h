// The figures of a report. Each is added to the gallery and returned, as by plot_finish; or is JSON's null,
// where there is nothing to draw.
#ifndef SELFSTAB_CLI_REPORT_FIGURES_H
#define SELFSTAB_CLI_REPORT_FIGURES_H

#include "cli/report/history.h"
#include "cli/report/plot.h"

#define INK_BOUND ((Ink){.stroke = PLOT_RED, .width = 2})
#define INK_EXPECTED ((Ink){.stroke = PLOT_GREEN, .width = 2, .dashes = "5 3"})

// Moves against λ(s), or what stands in for it. One of the flags `by_lambda`, `by_expected` and `by_trial`
// says which, and `left_out` counts the trials that lack it.
json_t *figure_recovery(json_t *gallery, const RecordedRun *run);

json_t *figure_moves(json_t *gallery, const RecordedRun *run, const Group *all);
json_t *figure_seconds(json_t *gallery, const RecordedRun *run, const Group *all);

typedef struct {
    const Group *group;
    double bound; // on its moves, or NAN
} Box;

// A box for each of the first few groups. `left_out` counts the rest.
json_t *figure_boxes(json_t *gallery, const char *name, const Box *boxes, size_t count, bool of_seconds,
                     const char *bound_label);

// A group at one value of something that varies, such as the number of processes.
typedef struct {
    size_t series;
    double x;
    const Group *group;
    double exact, upper, expected; // the longest recovery, a bound on it, and the mean; each may be NAN
} Point;

typedef struct {
    const char *name, *x_title, *exact_label, *upper_label;
    const char *const *series; // their labels
    size_t series_count;
    const Point *points; // within a series, by ascending x
    size_t point_count;
    bool of_seconds;
} Trend;

enum { MOST_SERIES = 6 };

json_t *figure_trend(json_t *gallery, const Trend *trend);

// An array, with a diagram for each of the first few variables of the protocol.
json_t *figure_space_time(json_t *gallery, const RecordedRun *run, const History *history, const char *name);

json_t *figure_topology(json_t *gallery, const RecordedRun *run);

#endif
