// One trial as a picture: processes across, steps down, and one variable's values as colours.
#include "cli/report/figures.h"

#include "synth/base/interner.h"

#include <math.h>
#include <string.h>

enum { MOST_FAMILIES = 4, MOST_ROWS = 500, MOST_KEYED_VALUES = 8, SHADES = 16 };

#define LEFT 48.0
#define WIDEST (PLOT_WIDTH - LEFT - 80)
#define TALLEST 480.0
#define INK_RECOVERY ((Ink){.stroke = PLOT_BLACK, .width = 2.5})

// Neighbours in this order also differ in lightness, for print.
static const char *const distinct[MOST_KEYED_VALUES] = {"#d6ebf8",   PLOT_BLUE, PLOT_ORANGE, "#00664b",
                                                        PLOT_YELLOW, "#a0527f", PLOT_SKY,    "#30343b"};
// From light to dark, for domains with more values than that.
static const char *const shades[SHADES] = {"#fbe9a6", "#eadf9f", "#d7d59a", "#c2cb97", "#abc196", "#93b697",
                                           "#7baa99", "#649d9b", "#4f8f9c", "#3e809b", "#337097", "#2e608f",
                                           "#2d4f83", "#2c3e72", "#282e5e", "#211e47"};

typedef struct {
    const RecordedRun *run;
    const History *history;
    const char *family; // the start of its variables' names, up to and with the bracket
    int family_length;
    const json_t *example; // one of its variables
    VECTOR(int64_t) values;
    size_t stride;             // steps in a row
    double top, width, height; // of the first row, and of a cell
    Plot plot;
} Diagram;

static bool is_shown(const Diagram *self, size_t variable) {
    const char *name = field_text(json_array_get(self->run->variables, variable), "name", "");
    return strncmp(name, self->family, (size_t)self->family_length + 1) == 0;
}

static int ascending(const void *a, const void *b) {
    int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;
    return (left > right) - (left < right);
}

// Domains may differ between processes, so colours go by place in their union.
static void gather_values(Diagram *self) {
    Interner seen = {0};
    for (size_t v = 0; v < json_array_size(self->run->variables); v++) {
        const json_t *domain = json_object_get(json_array_get(self->run->variables, v), "values");
        for (size_t i = 0, count = is_shown(self, v) ? json_array_size(domain) : 0; i < count; i++) {
            int64_t value = json_integer_value(json_array_get(domain, i));
            if (interner_add(&seen, &value, sizeof value, NULL) == self->values.count)
                PUSH(self->values, value);
        }
    }
    if (self->values.items)
        qsort(self->values.items, self->values.count, sizeof *self->values.items, ascending);
    interner_release(&seen);
}

// White for a value outside the domain, which only an illegal move can set.
static const char *colour_of(const Diagram *self, int64_t value) {
    const int64_t *values = self->values.items;
    const int64_t *found =
        values ? bsearch(&value, values, self->values.count, sizeof value, ascending) : NULL;
    if (!found)
        return PLOT_WHITE;
    size_t place = (size_t)(found - values);
    return self->values.count <= MOST_KEYED_VALUES ? distinct[place]
                                                   : shades[place * (SHADES - 1) / (self->values.count - 1)];
}

static const char *contrast_to(const char *colour) {
    long rgb = strtol(colour + 1, NULL, 16);
    return 3 * (rgb >> 16) + 6 * (rgb >> 8 & 0xff) + (rgb & 0xff) > 1300 ? PLOT_BLACK : PLOT_WHITE;
}

static void draw_key(Diagram *self) {
    size_t count = self->values.count, entries = count <= MOST_KEYED_VALUES ? count : 5;
    const json_t *labels = json_object_get(self->example, "labels");
    bool is_boolean = json_is_true(json_object_get(self->example, "boolean"));
    for (size_t i = 0; i < entries; i++) {
        int64_t value = self->values.items[entries == count ? i : i * (count - 1) / (entries - 1)];
        const char *label =
            is_boolean ? value ? "true" : "false" : json_string_value(json_array_get(labels, (size_t)value));
        Ink ink = {.fill = colour_of(self, value), .stroke = PLOT_GREY, .width = 0.5};
        char *name = i ? memory_string("") : string_format("%.*s = ", self->family_length, self->family);
        if (label)
            plot_key(&self->plot, MARK_SQUARE, ink, "%s%s", name, label);
        else
            plot_key(&self->plot, MARK_SQUARE, ink, "%s%lld", name, (long long)value);
        free(name);
    }
    if (json_array_size(self->history->trial->processes))
        plot_key(&self->plot, MARK_TRIANGLE, (Ink){.fill = PLOT_RED}, "hit by the fault");
}

// The first row that shows the state after this step.
static size_t row_of(const Diagram *self, size_t step) {
    return (step + self->stride - 1) / self->stride;
}

static double row_top(const Diagram *self, size_t row) {
    return self->top + self->height * (double)row;
}

static bool is_crowded(const Diagram *self) {
    return fmin(self->width, self->height) < 4;
}

// A value from the row in which it was written, up to the row in which it was replaced.
static void draw_stretch(Diagram *self, Write write, size_t end_row) {
    size_t row = row_of(self, write.step);
    if (row == end_row)
        return;
    Plot *plot = &self->plot;
    const char *colour = colour_of(self, write.value);
    double x = LEFT + self->width * (double)self->run->owners[write.variable], y = row_top(self, row);
    // Cells too small for a gap overlap a little instead, or the background would show through as stripes.
    double gap = self->width >= 6 ? 1 : -0.3;
    plot_rectangle(plot, x, y, self->width - gap,
                   row_top(self, end_row) - y - (self->height >= 6 ? gap : -0.3));
    plot_paint(plot, (Ink){.fill = colour});
    bool has_room = self->height >= 11 && self->width >= (write.value >= 0 && write.value < 10 ? 11 : 26);
    if (has_room && llabs(write.value) < 1000 && !json_object_get(self->example, "labels"))
        plot_text(plot, x + (self->width - gap) / 2, y + self->height / 2,
                  (Font){.align = ALIGN_MIDDLE, .size = 11, .colour = contrast_to(colour)}, "%lld",
                  (long long)write.value);
    else if (write.step && !is_crowded(self)) {
        plot_mark(plot, MARK_CIRCLE, x + (self->width - gap) / 2, y + self->height / 2,
                  fmin(fmin(self->width, self->height) / 4, 2.5));
        plot_paint(plot, (Ink){.fill = contrast_to(colour)});
    }
}

static void draw_values(Diagram *self) {
    const History *history = self->history;
    size_t count = json_array_size(self->run->variables);
    Write *current = NEW(Write, count);
    for (size_t v = 0; v < count; v++)
        current[v] = (Write){0, v, json_integer_value(json_array_get(history->start, v))};
    for (size_t i = 0; i < history->writes.count; i++) {
        Write write = history->writes.items[i];
        if (!is_shown(self, write.variable) || write.value == current[write.variable].value)
            continue;
        draw_stretch(self, current[write.variable], row_of(self, write.step));
        current[write.variable] = write;
    }
    for (size_t v = 0; v < count; v++)
        if (is_shown(self, v))
            draw_stretch(self, current[v], row_of(self, history->steps) + 1);
    free(current);
}

// In cells too small for a mark of their own, a few moves would be lost among the colours.
static void draw_moves(Diagram *self) {
    const History *history = self->history;
    if (!is_crowded(self) || history->writes.count > MOST_ROWS)
        return;
    for (size_t i = 0; i < history->writes.count; i++) {
        Write write = history->writes.items[i];
        if (is_shown(self, write.variable))
            plot_mark(&self->plot, MARK_CIRCLE,
                      LEFT + self->width * ((double)self->run->owners[write.variable] + 0.5),
                      row_top(self, row_of(self, write.step)) + self->height / 2, 2);
    }
    plot_paint(&self->plot, (Ink){.fill = PLOT_BLACK, .stroke = PLOT_WHITE, .width = 0.8});
}

// The least of 1, 2, 5, 10, ... whose multiples stand `room` apart.
static size_t label_interval(double size, double room) {
    size_t interval = 1;
    for (int i = 0; size * (double)interval < room; i++)
        interval = i % 3 == 1 ? interval * 5 / 2 : interval * 2;
    return interval;
}

static void draw_scales(Diagram *self) {
    Plot *plot = &self->plot;
    size_t processes = self->run->process_count, steps = self->history->steps;
    Font tick = {.align = ALIGN_MIDDLE, .size = 12, .colour = PLOT_GREY};
    plot_text(plot, LEFT + self->width * (double)processes / 2, self->top - 36, (Font){.align = ALIGN_MIDDLE},
              "process");
    for (size_t p = 0; p < processes; p += label_interval(self->width, processes > 10 ? 26 : 14))
        plot_text(plot, LEFT + self->width * ((double)p + 0.5), self->top - 19, tick, "%zu", p);
    tick.align = ALIGN_END;
    for (size_t step = 0; step <= steps;
         step += label_interval(self->height / (double)self->stride, steps > 24 ? 30 : 15))
        plot_text(plot, LEFT - 6, row_top(self, row_of(self, step)) + self->height / 2, tick, "%zu", step);
    plot_text(plot, 9, (self->top + row_top(self, row_of(self, steps) + 1)) / 2,
              (Font){.align = ALIGN_MIDDLE, .is_upright = true}, "step");
}

static void draw_events(Diagram *self) {
    Plot *plot = &self->plot;
    const History *history = self->history;
    const json_t *hit = history->trial->processes;
    double right = LEFT + self->width * (double)self->run->process_count;
    for (size_t i = 0; i < json_array_size(hit); i++)
        plot_mark(plot, MARK_TRIANGLE, LEFT + self->width * (json_number_value(json_array_get(hit, i)) + 0.5),
                  self->top - 6, fmin(fmax(self->width / 2, 1.5), 4));
    plot_paint(plot, (Ink){.fill = PLOT_RED});
    Font font = {.size = 12, .colour = "#a84a00", .is_bold = true};
    plot_text(plot, right + 8, self->top - 6, font, "fault");
    double label_y = self->top - 6;
    if (history->has_recovered) {
        double y = row_top(self, row_of(self, history->recovery) + 1);
        plot_line(plot, LEFT - 3, y, right + 4, y);
        plot_paint(plot, INK_RECOVERY);
        label_y = fmax(y, label_y + 14);
        plot_text(plot, right + 8, label_y, (Font){.size = 12, .is_bold = true}, "recovered");
    }
    double last = row_top(self, row_of(self, history->steps));
    if (history->trial->outcome == RECORDED_VIOLATED) {
        plot_rectangle(plot, LEFT - 2, last - 1, right - LEFT + 3, self->height + 1);
        plot_paint(plot, INK_BOUND);
        label_y = fmax(last + self->height / 2, label_y + 14);
        plot_text(plot, right + 8, label_y, font, "violated");
    }
    plot->height = fmax(last + self->height, label_y) + 14;
}

static json_t *draw(Diagram *self, json_t *gallery, const char *name) {
    size_t steps = self->history->steps;
    gather_values(self);
    draw_key(self);
    self->stride = steps / MOST_ROWS + 1;
    self->top = self->plot.height + 50;
    self->width = fmin(WIDEST / (double)self->run->process_count, 64);
    self->height = fmin(TALLEST / (double)(row_of(self, steps) + 1), 18);
    draw_values(self);
    draw_moves(self);
    draw_scales(self);
    draw_events(self);
    free(self->values.items);
    char *title = string_format("%.*s in trial %lld: processes across, steps down", self->family_length,
                                self->family, (long long)self->history->trial->number);
    json_t *figure = plot_finish(&self->plot, gallery, name, title);
    free(title);
    json_object_set_new(figure, "variable", json_stringn(self->family, (size_t)self->family_length));
    json_object_set_new(figure, "stride", wording_number(self->stride > 1 ? (double)self->stride : NAN));
    return figure;
}

json_t *figure_space_time(json_t *gallery, const RecordedRun *run, const History *history, const char *name) {
    json_t *figures = json_array();
    Interner families = {0};
    for (size_t v = 0;
         history->start && v < json_array_size(run->variables) && families.count < MOST_FAMILIES; v++) {
        Diagram diagram = {.run = run, .history = history, .example = json_array_get(run->variables, v)};
        diagram.family = field_text(diagram.example, "name", "");
        diagram.family_length = (int)strcspn(diagram.family, "[");
        bool is_new;
        interner_add(&families, diagram.family, (size_t)diagram.family_length, &is_new);
        if (!is_new)
            continue;
        char *file = families.count > 1 ? string_format("%s-%zu", name, families.count) : memory_string(name);
        json_array_append_new(figures, draw(&diagram, gallery, file));
        free(file);
    }
    interner_release(&families);
    return figures;
}
