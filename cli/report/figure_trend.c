// Groups of trials along a number, such as that of the processes, beside the model's figures.
#include "cli/report/figures.h"

#include <math.h>

// Numbers that span this factor get logarithmic axes, on which the small ones stay apart.
#define WIDE_SPAN 16.0

typedef enum { CURVE_UPPER, CURVE_EXACT, CURVE_EXPECTED, CURVE_SLOWEST, CURVE_MEAN, CURVE_COUNT } Curve;

static double height_of(const Trend *trend, const Point *point, Curve curve) {
    const Sample *sample = group_measure(point->group, trend->of_seconds);
    if (trend->of_seconds && curve < CURVE_SLOWEST)
        return NAN;
    return (const double[]){point->upper, point->exact, point->expected, sample->greatest,
                            sample->mean}[curve];
}

// One series tells its curves apart by colour. Several need colour for themselves, and leave it to dashes.
static Ink curve_ink(const Trend *trend, size_t series, Curve curve) {
    static const char *const colours[MOST_SERIES] = {PLOT_BLUE,   PLOT_ORANGE, PLOT_GREEN,
                                                     PLOT_PURPLE, PLOT_BLACK,  PLOT_SKY};
    if (trend->series_count == 1 && curve < CURVE_SLOWEST)
        return (Ink[]){{.stroke = PLOT_RED, .width = 2, .dashes = "10 4"}, INK_BOUND, INK_EXPECTED}[curve];
    return (Ink){.stroke = series < MOST_SERIES ? colours[series] : PLOT_GREY,
                 .dashes = (const char *[]){"10 4", "4 3", "7 2 1.5 2", "1.5 2.5", NULL}[curve],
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
               margin = group_measure(point->group, trend->of_seconds)->margin;
        if (point->series != series || isnan(value))
            continue;
        double x = axis_place(&plot->x, point->x), y = axis_place(&plot->y, value);
        plot_line_to(plot, x, y);
        plot_mark(&marks, series_mark(series), x, y,
                  curve == CURVE_MEAN && trend->point_count < 40 ? 3 : 1.8);
        if (curve == CURVE_MEAN && !isnan(margin))
            plot_line(&marks, x, axis_place(&plot->y, value - margin), x,
                      axis_place(&plot->y, value + margin));
    }
    plot_paint(plot, ink);
    text_add(&plot->path, text_string(&marks.path));
    plot_paint(plot, (Ink){.fill = ink.stroke, .stroke = ink.stroke});
    text_release(&marks.path);
}

static void draw_key(Plot *plot, const Trend *trend, const double *greatest) {
    bool is_alone = trend->series_count == 1;
    for (size_t s = 0; !is_alone && s < trend->series_count; s++)
        plot_key(plot, series_mark(s), (Ink){.fill = curve_ink(trend, s, CURVE_MEAN).stroke}, "%s",
                 trend->series[s]);
    const char *labels[] = {trend->upper_label, trend->exact_label, "expected", "slowest", "mean"};
    for (size_t curve = CURVE_COUNT; curve-- > 0;)
        if (!isnan(greatest[curve]))
            plot_key(plot, MARK_DASH, curve_ink(trend, is_alone ? 0 : MOST_SERIES, (Curve)curve), "%s",
                     labels[curve]);
}

// `places` holds the x of each point. The axes span their data.
static void draw_axes(Plot *plot, const Trend *trend, Axis x, Axis y, const Sample *places) {
    x.is_logarithmic = x.low > 0 && x.high >= WIDE_SPAN * x.low;
    y.is_logarithmic = y.low > 0 && y.high >= WIDE_SPAN * y.low * (x.is_logarithmic ? 0.25 : 4);
    y.low = y.is_logarithmic ? y.low / 1.5 : 0;
    y.high *= y.is_logarithmic ? 1.25 : 1;
    x.ticks = places->values.items;
    x.tick_count = places->values.count;
    char *x_title = string_format("%s%s", trend->x_title, x.is_logarithmic ? " (logarithmic)" : ""),
         *y_title = string_format("%s to recover%s", trend->of_seconds ? "time" : "moves",
                                  y.is_logarithmic ? " (logarithmic)" : "");
    x.title = x_title;
    y.title = y_title;
    plot_axes(plot, x, y, 230);
    free(x_title);
    free(y_title);
}

json_t *figure_trend(json_t *gallery, const Trend *trend) {
    double greatest[CURVE_COUNT] = {NAN, NAN, NAN, NAN, NAN};
    Axis y = {
        .low = INFINITY, .is_whole = !trend->of_seconds, .is_duration = trend->of_seconds, .is_lifted = true};
    Sample places = {0};
    for (size_t i = 0; i < trend->point_count; i++) {
        sample_add(&places, trend->points[i].x);
        for (Curve curve = CURVE_UPPER; curve < CURVE_COUNT; curve++) {
            double height = height_of(trend, &trend->points[i], curve);
            greatest[curve] = fmax(greatest[curve], height);
            y.low = fmin(y.low, height);
            y.high = fmax(y.high, height);
        }
    }
    sample_finish(&places);
    if (isnan(greatest[CURVE_MEAN]) || places.least == places.greatest) {
        free(places.values.items);
        return json_null();
    }
    Plot plot = {0};
    draw_key(&plot, trend, greatest);
    draw_axes(&plot, trend, (Axis){.low = places.least, .high = places.greatest, .is_whole = true}, y,
              &places);
    free(places.values.items);
    for (size_t s = 0; s < trend->series_count; s++)
        for (Curve curve = CURVE_UPPER; curve < CURVE_COUNT; curve++)
            draw_curve(&plot, trend, s, curve);
    char *title = string_format("Recovery against the number of %s", trend->x_title);
    json_t *figure = plot_finish(&plot, gallery, trend->name, title);
    free(title);
    return figure;
}
