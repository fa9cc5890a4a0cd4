// Axes with round ticks, linear or logarithmic.
#include "cli/report/plot.h"

#include <math.h>

enum { MOST_TICKS = 16 };

// Keeps marks at the ends of an axis off the frame.
#define INSET 8.0
#define TICK_ROOM 30.0
// The gap between 0 and the rest of a logarithmic axis, as a share of the rest.
#define ZERO_ROOM 0.14

typedef struct {
    size_t count;
    double values[MOST_TICKS];
} Ticks;

static Ticks linear_ticks(Axis *axis) {
    if (!(axis->high > axis->low))
        axis->high = axis->low + (axis->is_duration ? 1e-3 : 1);
    double rough = fmax((axis->high - axis->low) / 6, axis->is_whole ? 1 : 1e-9);
    double power = pow(10, floor(log10(rough))), digit = rough / power;
    double step = power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
    Ticks ticks = {0};
    double first = ceil(axis->low / step) + 0; // adding 0 turns -0 into 0
    while (ticks.count < MOST_TICKS && (first + (double)ticks.count) * step <= axis->high + step / 4) {
        ticks.values[ticks.count] = (first + (double)ticks.count) * step;
        axis->high = fmax(axis->high, ticks.values[ticks.count++]);
    }
    return ticks;
}

static Ticks logarithmic_ticks(Axis *axis) {
    int first = (int)floor(log10(axis->low)), last = (int)ceil(log10(axis->high));
    double decades = log10(axis->high / axis->low);
    int stride = (last - first) / 7 + 1;
    Ticks ticks = {.count = axis->has_zero};
    for (int exponent = first; exponent <= last; exponent += stride)
        for (size_t i = 0; i < (decades < 1.8 ? 3 : decades < 3 ? 2 : 1); i++) {
            double value = (const double[]){1, decades < 1.8 ? 2 : 3, 5}[i] * pow(10, exponent);
            if (value >= axis->low && value <= axis->high && ticks.count < MOST_TICKS)
                ticks.values[ticks.count++] = value;
        }
    if (axis->has_zero)
        axis->low /= pow(axis->high / axis->low, ZERO_ROOM);
    return ticks;
}

// Those of the axis's own ticks that have room, once the axis is placed.
static Ticks given_ticks(const Axis *axis) {
    Ticks ticks = {0};
    for (size_t i = 0; i < axis->tick_count && ticks.count < MOST_TICKS; i++)
        if (!ticks.count ||
            axis_place(axis, axis->ticks[i]) - axis_place(axis, ticks.values[ticks.count - 1]) >= TICK_ROOM)
            ticks.values[ticks.count++] = axis->ticks[i];
    return ticks;
}

static Ticks find_ticks(Axis *axis) {
    if (!axis->title || axis->ticks)
        return (Ticks){0};
    return axis->is_logarithmic ? logarithmic_ticks(axis) : linear_ticks(axis);
}

static Phrase label(const Axis *axis, double value) {
    return axis->is_duration ? phrase_duration(value) : phrase_number(value);
}

double axis_place(const Axis *self, double value) {
    value = fmin(fmax(value, self->low), self->high);
    double share = self->is_logarithmic ? log(value / self->low) / log(self->high / self->low)
                                        : (value - self->low) / (self->high - self->low);
    return self->from + share * (self->to - self->from);
}

static void draw_baseline(Plot *plot, double left, double right, double y, bool is_broken) {
    double gap = left + INSET + 20;
    if (is_broken) {
        plot_line(plot, left, y, gap - 3, y);
        plot_line(plot, gap - 5, y + 4, gap - 1, y - 4);
        plot_line(plot, gap + 1, y + 4, gap + 5, y - 4);
    }
    plot_line(plot, is_broken ? gap + 3 : left, y, right, y);
}

void plot_axes(Plot *self, Axis x, Axis y, double height) {
    Ticks across = find_ticks(&x), up = find_ticks(&y);
    double left = 10, right = PLOT_WIDTH - 14, top = self->height + 6, bottom = top + height;
    for (size_t i = 0; i < up.count; i++)
        left = fmax(left, 30 + plot_text_width(label(&y, up.values[i]).text));
    x.from = left + INSET;
    x.to = right - INSET;
    y.from = y.is_lifted ? bottom - INSET : bottom;
    y.to = top + INSET;
    if (x.ticks)
        across = given_ticks(&x);
    for (size_t i = 0; i < up.count; i++)
        plot_line(self, left, axis_place(&y, up.values[i]), right, axis_place(&y, up.values[i]));
    for (size_t i = 0; !y.title && i < across.count; i++)
        plot_line(self, axis_place(&x, across.values[i]), top, axis_place(&x, across.values[i]), bottom);
    plot_paint(self, (Ink){.stroke = PLOT_FAINT});
    draw_baseline(self, left, right, bottom, x.has_zero);
    for (size_t i = 0; i < across.count; i++)
        plot_line(self, axis_place(&x, across.values[i]), bottom, axis_place(&x, across.values[i]),
                  bottom + 4);
    plot_paint(self, (Ink){.stroke = PLOT_GREY});
    Font tick = {.align = ALIGN_END, .size = 12, .colour = PLOT_GREY};
    for (size_t i = 0; i < up.count; i++)
        plot_text(self, left - 6, axis_place(&y, up.values[i]), tick, "%s", label(&y, up.values[i]).text);
    tick.align = ALIGN_MIDDLE;
    for (size_t i = 0; i < across.count; i++)
        plot_text(self, axis_place(&x, across.values[i]), bottom + 14, tick, "%s",
                  label(&x, across.values[i]).text);
    plot_text(self, (left + right) / 2, bottom + 34, (Font){.align = ALIGN_MIDDLE}, "%s", x.title);
    if (y.title)
        plot_text(self, 11, (top + bottom) / 2, (Font){.align = ALIGN_MIDDLE, .is_upright = true}, "%s",
                  y.title);
    self->x = x;
    self->y = y;
    self->height = bottom + 46;
}
