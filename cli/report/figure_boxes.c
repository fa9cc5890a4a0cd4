// Groups of trials side by side, as boxes.
#include "cli/report/figures.h"

#include <math.h>

enum { MOST_BOXES = 24 };

#define ROW 40.0
#define INK_BOX ((Ink){.fill = "#cfe7f7", .stroke = PLOT_BLUE})
#define INK_MEDIAN ((Ink){.stroke = PLOT_BLACK, .width = 2})

static void draw_box(Plot *plot, const Box *box, bool of_seconds, double top) {
    const Sample *sample = group_measure(box->group, of_seconds);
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
    bool has_zero = false;
    for (size_t i = 0; i < shown; i++) {
        const Sample *sample = group_measure(boxes[i].group, of_seconds);
        greatest = fmax(greatest, sample->greatest);
        has_zero |= sample->least == 0;
        bound = of_seconds || !sample->values.count ? bound : fmax(bound, boxes[i].bound);
        least_median = sample->median > 0 ? fmin(least_median, sample->median) : least_median;
        for (size_t k = 0; k < sample->values.count; k++)
            least = sample->values.items[k] > 0 ? fmin(least, sample->values.items[k]) : least;
    }
    if (isnan(greatest))
        return json_null();
    Axis x = {.title = "moves to recover", .high = fmax(greatest, bound), .is_whole = true};
    if (of_seconds && greatest > 30 * least_median)
        x = (Axis){"time to recover (logarithmic)",
                   least,
                   greatest,
                   .is_duration = true,
                   .is_logarithmic = true,
                   .has_zero = has_zero};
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
