// Groups of trials side by side: as boxes, and as a trend along a number.
#include "cli/report/figures.h"

#include <math.h>

enum { MOST_BOXES = 24 };

#define ROW 40.0
#define INK_BOX ((Ink){.fill = "#cfe7f7", .stroke = PLOT_BLUE})
#define INK_MEDIAN ((Ink){.stroke = PLOT_BLACK, .width = 2})

static const Sample *measure(const Group *group, bool of_seconds) {
    return of_seconds ? &group->seconds : &group->moves;
}

static void draw_box(Plot *plot, const Box *box, bool of_seconds, double top) {
    const Sample *sample = measure(box->group, of_seconds);
    const Axis *x = &plot->x;
    double y = top + 24;
    plot_text(plot, x->from + 3, top + 7, (Font){.size = 12}, "%s%s", box->group->label,
              sample->values.count ? "" : " (none recovered)");
    if (!sample->values.count)
        return;
    double lower = axis_place(x, sample_percentile(sample, 25)),
           upper = axis_place(x, sample_percentile(sample, 75));
    plot_line(plot, axis_place(x, sample->least), y, axis_place(x, sample->greatest), y);
    plot_mark(plot, MARK_BAR, axis_place(x, sample->least), y, 3);
    plot_mark(plot, MARK_BAR, axis_place(x, sample->greatest), y, 3);
    plot_paint(plot, (Ink){.stroke = PLOT_BLUE, .width = 1.3});
    plot_rectangle(plot, lower, y - 7, upper - lower, 14);
    plot_paint(plot, INK_BOX);
    plot_mark(plot, MARK_BAR, axis_place(x, sample->median), y, 5.4);
    plot_paint(plot, INK_MEDIAN);
    if (!of_seconds && !isnan(box->bound))
        plot_mark(plot, MARK_DIAMOND, axis_place(x, box->bound), y, 4);
    plot_paint(plot, (Ink){.fill = PLOT_RED});
}

json_t *figure_boxes(json_t *gallery, const char *name, const Box *boxes, size_t count, bool of_seconds,
                     const char *bound_label) {
    size_t shown = count < MOST_BOXES ? count : MOST_BOXES;
    double greatest = NAN, bound = NAN, least_median = INFINITY, least = INFINITY;
    for (size_t i = 0; i < shown; i++) {
        const Sample *sample = measure(boxes[i].group, of_seconds);
        greatest = fmax(greatest, sample->greatest);
        bound = of_seconds || !sample->values.count ? bound : fmax(bound, boxes[i].bound);
        least_median = sample->median > 0 ? fmin(least_median, sample->median) : least_median;
        for (size_t k = 0; k < sample->values.count; k++)
            least = sample->values.items[k] > 0 ? fmin(least, sample->values.items[k]) : least;
    }
    if (isnan(greatest))
        return json_null();
    Axis x = {.title = "moves to recover", .high = fmax(greatest, bound), .is_whole = true};
    if (of_seconds && greatest > 30 * least_median)
        x = (Axis){"time to recover (logarithmic)", least, greatest, .is_duration = true,
                   .is_logarithmic = true};
    else if (of_seconds)
        x = (Axis){"time to recover", 0, greatest, .is_duration = true};
    Plot plot = {0};
    plot_key(&plot, MARK_BAR, INK_MEDIAN, "median");
    plot_key(&plot, MARK_SQUARE, INK_BOX, "middle half");
    plot_key(&plot, MARK_DASH, (Ink){.stroke = PLOT_BLUE, .width = 1.3}, "range");
    if (!isnan(bound))
        plot_key(&plot, MARK_DIAMOND, (Ink){.fill = PLOT_RED}, "%s", bound_label);
    double top = plot.height + 9;
    plot_axes(&plot, x, (Axis){0}, ROW * (double)shown + 4);
    for (size_t i = 0; i < shown; i++)
        draw_box(&plot, &boxes[i], of_seconds, top + ROW * (double)i);
    json_t *figure =
        plot_finish(&plot, gallery, name, of_seconds ? "Time to recover, compared" : "Moves, compared");
    json_object_set_new(figure, "left_out", wording_number(count > shown ? (double)(count - shown) : NAN));
    return figure;
}

typedef enum { CURVE_BOUND, CURVE_EXPECTED, CURVE_SLOWEST, CURVE_MEAN, CURVE_COUNT } Curve;

static double height_of(const Trend *trend, const Point *point, Curve curve) {
    const Sample *sample = measure(point->group, trend->of_seconds);
    if (trend->of_seconds && curve < CURVE_SLOWEST)
        return NAN;
    return (const double[]){point->bound, point->expected, sample->greatest, sample->mean}[curve];
}

// One series tells its curves apart by colour. Several need colour for themselves, and leave it to dashes.
static Ink curve_ink(const Trend *trend, size_t series, Curve curve) {
    static const char *const colours[MOST_SERIES] = {PLOT_BLUE,   PLOT_ORANGE, PLOT_GREEN,
                                                     PLOT_PURPLE, PLOT_BLACK,  PLOT_SKY};
    if (trend->series_count == 1 && curve < CURVE_SLOWEST)
        return curve == CURVE_BOUND ? INK_BOUND : INK_EXPECTED;
    return (Ink){.stroke = series < MOST_SERIES ? colours[series] : PLOT_GREY,
                 .dashes = (const char *[]){"8 3", "7 2 1.5 2", "1.5 2.5", NULL}[curve],
                 .width = curve == CURVE_MEAN ? 2 : 1.4};
}

static Mark series_mark(size_t series) {
    return (Mark)(series % MARK_CROSS);
}

static void draw_curve(Plot *plot, const Trend *trend, size_t series, Curve curve) {
    Ink ink = curve_ink(trend, series, curve);
    Plot marks = {0};
    for (const Point *point = trend->points; point < trend->points + trend->point_count; point++) {
        double value = height_of(trend, point, curve),
               margin = measure(point->group, trend->of_seconds)->margin;
        if (point->series != series || isnan(value))
            continue;
        double x = axis_place(&plot->x, point->x), y = axis_place(&plot->y, value);
        plot_line_to(plot, x, y);
        plot_mark(&marks, series_mark(series), x, y,
                  curve == CURVE_MEAN && trend->point_count < 40 ? 3 : 1.5);
        if (curve == CURVE_MEAN && !isnan(margin))
            plot_line(&marks, x, axis_place(&plot->y, value - margin), x,
                      axis_place(&plot->y, value + margin));
    }
    plot_paint(plot, ink);
    text_add(&plot->path, text_string(&marks.path));
    plot_paint(plot, (Ink){.fill = ink.stroke, .stroke = ink.stroke});
    text_release(&marks.path);
}

json_t *figure_trend(json_t *gallery, const Trend *trend) {
    double greatest[CURVE_COUNT] = {NAN, NAN, NAN, NAN}, top = 0, first = INFINITY, last = 0;
    for (size_t i = 0; i < trend->point_count; i++) {
        first = fmin(first, trend->points[i].x);
        last = fmax(last, trend->points[i].x);
        for (Curve curve = CURVE_BOUND; curve < CURVE_COUNT; curve++) {
            greatest[curve] = fmax(greatest[curve], height_of(trend, &trend->points[i], curve));
            top = fmax(top, greatest[curve]);
        }
    }
    if (isnan(greatest[CURVE_MEAN]) || first == last)
        return json_null();
    Plot plot = {0};
    bool is_alone = trend->series_count == 1;
    for (size_t s = 0; !is_alone && s < trend->series_count; s++)
        plot_key(&plot, series_mark(s), (Ink){.fill = curve_ink(trend, s, CURVE_MEAN).stroke}, "%s",
                 trend->series[s]);
    const char *labels[] = {trend->bound_label, "expected", "slowest", "mean"};
    for (size_t curve = CURVE_COUNT; curve-- > 0;)
        if (!isnan(greatest[curve]))
            plot_key(&plot, MARK_DASH, curve_ink(trend, is_alone ? 0 : MOST_SERIES, (Curve)curve), "%s",
                     labels[curve]);
    plot_axes(&plot, (Axis){trend->x_title, first < last / 8 ? 0 : first, last, .is_whole = true},
              (Axis){trend->of_seconds ? "time to recover" : "moves to recover", 0, top,
                     .is_whole = !trend->of_seconds, .is_duration = trend->of_seconds, .is_lifted = true},
              230);
    for (size_t s = 0; s < trend->series_count; s++)
        for (Curve curve = CURVE_BOUND; curve < CURVE_COUNT; curve++)
            draw_curve(&plot, trend, s, curve);
    char *title = string_format("Recovery against the number of %s", trend->x_title);
    json_t *figure = plot_finish(&plot, gallery, trend->name, title);
    free(title);
    return figure;
}
