// Histograms of recovery, in moves and in seconds, with percentiles and the model's figures marked.
#include "cli/report/figures.h"

#include <math.h>

enum { MOST_BINS = 40 };

// A bound further out than this many times the slowest trial would flatten the histogram.
#define FURTHEST_BOUND 4.0

typedef struct {
    double value; // or NAN
    const char *label;
    Ink ink;
} Rule;

typedef struct {
    const Sample *sample;
    Axis axis;
    double low, high; // of the bins
    size_t bin_count;
    size_t zeros; // values that stand apart from a logarithmic scale
    Rule bound, expected;
} Histogram;

static double edge(const Histogram *self, size_t bin) {
    double share = (double)bin / (double)self->bin_count;
    return self->axis.is_logarithmic ? self->low * pow(self->high / self->low, share)
                                     : self->low + (self->high - self->low) * share;
}

static double count_bins(const Histogram *self, double *counts) {
    double most = (double)self->zeros;
    for (size_t i = self->zeros, bin = 0; i < self->sample->values.count; i++) {
        while (bin + 1 < self->bin_count && self->sample->values.items[i] >= edge(self, bin + 1))
            bin++;
        most = fmax(most, ++counts[bin]);
    }
    return most;
}

static void draw_bar(Plot *plot, double left, double right, double count) {
    // A single trial among thousands must still show.
    double height = fmax(plot->y.from - axis_place(&plot->y, count), 1.5), gap = right - left > 4 ? 1 : 0;
    if (count > 0)
        plot_rectangle(plot, left + gap / 2, plot->y.from - height, right - left - gap, height);
}

static json_t *draw(Histogram *self, json_t *gallery, const char *name, const char *title) {
    const Sample *sample = self->sample;
    const Rule rules[] = {
        {sample->median, "median:", {.stroke = PLOT_BLACK, .width = 1.3}},
        {sample_percentile(sample, 95), "95%:", {.stroke = PLOT_BLACK, .width = 1.3, .dashes = "5 3"}},
        {sample_percentile(sample, 99), "99%:", {.stroke = PLOT_BLACK, .width = 1.3, .dashes = "1.5 2.5"}},
        self->expected,
        self->bound};
    Plot plot = {0};
    Axis x = self->axis;
    x.low = self->low;
    x.high = self->high;
    for (const Rule *rule = rules; rule < rules + LENGTH(rules); rule++) {
        if (isnan(rule->value))
            continue;
        bool fits = rule->value <= FURTHEST_BOUND * self->high + (x.is_whole ? 10 : 0);
        x.high = fits ? fmax(x.high, rule->value) : x.high;
        x.low = x.is_logarithmic && rule->value > 0 ? fmin(x.low, rule->value) : x.low;
        plot_key(&plot, MARK_DASH, rule->ink, "%s %s%s", rule->label,
                 (x.is_duration ? phrase_duration : phrase_number)(rule->value).text,
                 fits ? "" : ", off the scale");
    }
    double counts[MOST_BINS] = {0};
    plot_axes(&plot, x, (Axis){.title = "trials", .high = count_bins(self, counts), .is_whole = true}, 190);
    for (size_t bin = 0; bin < self->bin_count; bin++)
        draw_bar(&plot, axis_place(&plot.x, edge(self, bin)), axis_place(&plot.x, edge(self, bin + 1)),
                 counts[bin]);
    draw_bar(&plot, plot.x.from - 6, plot.x.from + 6, (double)self->zeros);
    plot_paint(&plot, (Ink){.fill = PLOT_SKY});
    for (size_t i = LENGTH(rules); i-- > 0;)
        if (rules[i].value <= plot.x.high) {
            double at = axis_place(&plot.x, rules[i].value);
            plot_line(&plot, at, plot.y.from, at, plot.y.to - 6);
            plot_paint(&plot, rules[i].ink);
        }
    return plot_finish(&plot, gallery, name, title);
}

json_t *figure_moves(json_t *gallery, const RecordedRun *run, const Group *all) {
    if (!all->moves.values.count)
        return json_null();
    // Each bin holds the same number of whole values.
    double span = floor(all->moves.greatest) + 1, width = ceil(span / MOST_BINS), bins = ceil(span / width);
    Histogram histogram = {.sample = &all->moves,
                           .axis = {.title = "moves to recover", .is_whole = true},
                           .low = -0.5,
                           .high = bins * width - 0.5,
                           .bin_count = (size_t)fmin(bins, MOST_BINS),
                           .bound = {run->lambda, run->lambda_is_upper ? "λ ≤" : "λ =", INK_BOUND},
                           .expected = {all->expected_steps.mean, "expected mean:", INK_EXPECTED}};
    return draw(&histogram, gallery, "moves", "The distribution of recovery in moves");
}

json_t *figure_seconds(json_t *gallery, const RecordedRun *run, const Group *all) {
    const Sample *sample = &all->seconds;
    if (!sample->values.count)
        return json_null();
    size_t zeros = 0;
    while (zeros + 1 < sample->values.count && sample->values.items[zeros] < 1e-9)
        zeros++;
    double least = sample->values.items[zeros];
    bool is_skewed = least > 0 && sample->greatest > 30 * least && sample->greatest > 8 * sample->median;
    Histogram histogram = {
        .sample = sample,
        .axis = {.title = is_skewed ? "time to recover (logarithmic)" : "time to recover",
                 .is_duration = true,
                 .is_logarithmic = is_skewed,
                 .has_zero = is_skewed && zeros},
        .zeros = is_skewed ? zeros : 0,
        .low = is_skewed ? least : 0,
        .high = fmax(sample->greatest, 1e-6),
        .bin_count = (size_t)fmin(fmax(2 * sqrt((double)sample->values.count), 10), MOST_BINS),
        .bound = {run->lambda * field_number(run->summary, "step_seconds"), "λ × time of a step:", INK_BOUND},
        .expected = {.value = NAN}};
    return draw(&histogram, gallery, "seconds", "The distribution of recovery in seconds");
}
