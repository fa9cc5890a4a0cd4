// Each trial's moves against the bound for its start.
#include "cli/report/figures.h"

#include "synth/base/interner.h"

#include <math.h>

// Trials closer than this share a mark, so that the figure's size does not grow with their number.
#define GRAIN 4.0
#define DOT 2.3
#define INK_MEAN ((Ink){.fill = PLOT_BLACK, .stroke = PLOT_BLACK})

enum { BANDS = 8 };

typedef enum { BY_LAMBDA, BY_EXPECTED, BY_TRIAL } Basis;

typedef struct {
    double x, y, count;
    RecordedOutcome outcome;
} Cluster;

static const struct {
    Mark mark;
    Ink ink;
} looks[] = {
    [RECORDED_RECOVERED] = {MARK_CIRCLE, {.fill = PLOT_BLUE, .opacity = 0.72}},
    [RECORDED_VIOLATED] = {MARK_CROSS, {.stroke = PLOT_BLACK, .width = 2.2}},
    [RECORDED_UNDECIDED] = {MARK_DIAMOND, {.stroke = PLOT_ORANGE, .width = 1.8}},
};

// NAN if the trial cannot be placed.
static double abscissa(const RecordedTrial *trial, Basis basis) {
    if (isnan(trial->moves))
        return NAN;
    return basis == BY_LAMBDA     ? trial->lambda
           : basis == BY_EXPECTED ? trial->expected_steps
                                  : (double)trial->number;
}

static Basis choose_basis(const RecordedRun *run) {
    Basis basis = run->is_weak ? BY_EXPECTED : BY_LAMBDA;
    size_t placed = 0;
    for (size_t i = 0; i < run->trials.count; i++)
        placed += !isnan(abscissa(&run->trials.items[i], basis));
    return 2 * placed >= run->trials.count ? basis : BY_TRIAL;
}

static void draw_trials(Plot *plot, const RecordedRun *run, Basis basis) {
    Interner cells = {0};
    Cluster *clusters = NEW(Cluster, run->trials.count);
    double most = 1;
    for (size_t i = 0; i < run->trials.count; i++) {
        const RecordedTrial *trial = &run->trials.items[i];
        if (isnan(abscissa(trial, basis)))
            continue;
        double x = axis_place(&plot->x, abscissa(trial, basis)), y = axis_place(&plot->y, trial->moves);
        int cell[] = {(int)(x / GRAIN), (int)(y / GRAIN), (int)trial->outcome};
        Cluster *cluster = &clusters[interner_add(&cells, cell, sizeof cell, NULL)];
        *cluster = (Cluster){cluster->x + x, cluster->y + y, cluster->count + 1, trial->outcome};
        most = fmax(most, cluster->count);
    }
    double spacing = plot->y.from - axis_place(&plot->y, 1);
    // Area grows with the count, from a dot that can still be seen to one that leaves its neighbours room.
    double largest = fmin(fmax(0.55 * spacing, 4.2), 10),
           growth = (largest * largest - DOT * DOT) / fmax(most - 1, 6);
    for (RecordedOutcome outcome = RECORDED_RECOVERED; outcome <= RECORDED_UNDECIDED; outcome++)
        for (const Cluster *cluster = clusters; cluster < clusters + cells.count; cluster++) {
            if (cluster->outcome != outcome)
                continue;
            double radius =
                outcome == RECORDED_RECOVERED ? sqrt(DOT * DOT + growth * (cluster->count - 1)) : 4;
            plot_mark(plot, looks[outcome].mark, cluster->x / cluster->count, cluster->y / cluster->count,
                      radius);
            plot_paint(plot, looks[outcome].ink);
        }
    free(clusters);
    interner_release(&cells);
}

// Only a mean can be held against an expectation, so this marks that of each band of starts.
static void draw_means(Plot *plot, const RecordedRun *run) {
    Group bands[BANDS + 1] = {0};
    for (const RecordedTrial *trial = run->trials.items; trial < run->trials.items + run->trials.count;
         trial++)
        if (!isnan(abscissa(trial, BY_EXPECTED)))
            group_add(&bands[lround(BANDS * trial->expected_steps / plot->x.high)], trial);
    for (Group *band = bands; band < bands + LENGTH(bands); band++) {
        group_finish(band);
        const Sample *moves = &band->moves;
        if (!isnan(moves->margin)) {
            double x = axis_place(&plot->x, band->expected_steps.mean);
            plot_mark(plot, MARK_DIAMOND, x, axis_place(&plot->y, moves->mean), 3);
            plot_line(plot, x, axis_place(&plot->y, moves->mean - moves->margin), x,
                      axis_place(&plot->y, moves->mean + moves->margin));
        }
        group_release(band);
    }
    plot_paint(plot, INK_MEAN);
}

static void draw_diagonal(Plot *plot, Basis basis) {
    const Axis *x = &plot->x, *y = &plot->y;
    double end = fmin(x->high, y->high);
    if (basis == BY_LAMBDA) {
        plot_line(plot, x->from, y->from, axis_place(x, end), axis_place(y, end));
        plot_line_to(plot, axis_place(x, end), y->to);
        plot_line_to(plot, x->from, y->to);
        plot_paint(plot, (Ink){.fill = PLOT_RED, .opacity = 0.06});
        plot_text(plot, x->from + 10, y->to + 16, (Font){.size = 12, .colour = "#a84a00"},
                  "excluded by the proof");
    }
    plot_line(plot, x->from, y->from, axis_place(x, end), axis_place(y, end));
    plot_paint(plot, basis == BY_LAMBDA ? INK_BOUND : INK_EXPECTED);
}

json_t *figure_recovery(json_t *gallery, const RecordedRun *run) {
    Basis basis = choose_basis(run);
    const char *titles[] = {run->lambda_is_upper ? "proven bound on recovery from the start"
                                                 : "λ(s), the longest recovery from the start",
                            "expected steps from the start", "trial"};
    Axis x = {.title = titles[basis], .low = basis == BY_TRIAL, .is_whole = basis != BY_EXPECTED};
    Axis y = {.title = "measured moves", .is_whole = true, .is_lifted = true};
    size_t drawn[LENGTH(looks)] = {0}, left_out = run->trials.count;
    for (size_t i = 0; i < run->trials.count; i++) {
        const RecordedTrial *trial = &run->trials.items[i];
        if (isnan(abscissa(trial, basis)))
            continue;
        x.high = fmax(x.high, abscissa(trial, basis));
        y.high = fmax(y.high, trial->moves);
        drawn[trial->outcome]++;
        left_out--;
    }
    if (left_out == run->trials.count || (basis == BY_TRIAL && !drawn[RECORDED_RECOVERED]))
        return json_null();
    Plot plot = {0};
    for (size_t i = 0; i < LENGTH(looks); i++)
        if (drawn[i])
            plot_key(&plot, looks[i].mark, looks[i].ink, "%s %s", phrase_number((double)drawn[i]).text,
                     recorded_outcome_names[i]);
    if (basis == BY_LAMBDA)
        plot_key(&plot, MARK_DASH, INK_BOUND, "the proven bound");
    if (basis == BY_EXPECTED) {
        plot_key(&plot, MARK_DIAMOND, INK_MEAN, "measured mean");
        plot_key(&plot, MARK_DASH, INK_EXPECTED, "as expected");
    }
    if (basis != BY_TRIAL)
        y.high = fmax(y.high, x.high);
    plot_axes(&plot, x, y, 260);
    if (basis != BY_TRIAL)
        draw_diagonal(&plot, basis);
    draw_trials(&plot, run, basis);
    if (basis == BY_EXPECTED)
        draw_means(&plot, run);
    json_t *figure = plot_finish(&plot, gallery, "recovery", "The moves that each trial took to recover");
    json_object_set_new(figure, (const char *[]){"by_lambda", "by_expected", "by_trial"}[basis], json_true());
    json_object_set_new(figure, "left_out", wording_number(left_out ? (double)left_out : NAN));
    return figure;
}
