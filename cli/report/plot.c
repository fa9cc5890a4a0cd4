// Collects shapes for templates/report/plot.svg.
#include "cli/report/plot.h"

#include "codegen/template.h"

#include <math.h>
#include <string.h>

#define TYPE_SIZE 13.0
#define KEY_LINE 19.0

enum { MOST_LABEL_CHARACTERS = 58 };

void plot_line(Plot *self, double x1, double y1, double x2, double y2) {
    text_format(&self->path, "M%.1f %.1f", x1, y1);
    plot_line_to(self, x2, y2);
}

void plot_line_to(Plot *self, double x, double y) {
    text_format(&self->path, "%c%.1f %.1f", self->path.length ? 'L' : 'M', x, y);
}

void plot_curve(Plot *self, double x1, double y1, double x2, double y2, double bend) {
    double share = bend / fmax(hypot(x2 - x1, y2 - y1), 1);
    text_format(&self->path, "M%.1f %.1fQ%.1f %.1f %.1f %.1f", x1, y1, (x1 + x2) / 2 + (y2 - y1) * share,
                (y1 + y2) / 2 - (x2 - x1) * share, x2, y2);
}

void plot_rectangle(Plot *self, double x, double y, double width, double height) {
    text_format(&self->path, "M%.2f %.2fH%.2fV%.2fH%.2fz", x, y, x + width, y + height, x);
}

void plot_mark(Plot *self, Mark mark, double x, double y, double radius) {
    double reach = radius * 1.3;
    switch (mark) {
    case MARK_CIRCLE:
        radius = round(radius * 10) / 10;
        text_format(&self->path, "M%.1f %.1fa%g %g 0 1 0 %g 0a%g %g 0 1 0 %g 0z", x - radius, y, radius,
                    radius, 2 * radius, radius, radius, -2 * radius);
        break;
    case MARK_SQUARE: plot_rectangle(self, x - radius, y - radius, 2 * radius, 2 * radius); break;
    case MARK_DIAMOND:
        plot_line(self, x - reach, y, x, y - reach);
        plot_line_to(self, x + reach, y);
        plot_line_to(self, x, y + reach);
        text_add(&self->path, "z");
        break;
    case MARK_TRIANGLE:
        plot_line(self, x - radius, y - radius, x + radius, y - radius);
        plot_line_to(self, x, y + radius);
        text_add(&self->path, "z");
        break;
    case MARK_CROSS:
        plot_line(self, x - radius, y - radius, x + radius, y + radius);
        plot_line(self, x - radius, y + radius, x + radius, y - radius);
        break;
    case MARK_DASH: plot_line(self, x - 2 * radius, y, x + 2 * radius, y); break;
    case MARK_BAR: plot_line(self, x, y - reach, x, y + reach); break;
    }
}

static void add_shape(Plot *self, const char *kind, json_t *shape) {
    if (!self->shapes)
        self->shapes = json_array();
    json_array_append_new(self->shapes, json_pack("{s:o}", kind, shape));
}

static json_t *unless_zero(double value) {
    return value != 0 ? json_real(value) : NULL;
}

void plot_paint(Plot *self, Ink ink) {
    if (self->path.length)
        add_shape(self, "path",
                  json_pack("{s:s, s:s, s:s*, s:s*, s:o*, s:o*}", "outline", self->path.bytes, "fill",
                            ink.fill ? ink.fill : "none", "stroke", ink.stroke, "dashes", ink.dashes,
                            "thickness", unless_zero(ink.width), "opacity", unless_zero(ink.opacity)));
    text_clear(&self->path);
}

static json_t *format_label(const char *format, va_list arguments) {
    Text text = {0};
    text_format_list(&text, format, arguments);
    json_t *label = wording_text(text_string(&text), MOST_LABEL_CHARACTERS);
    text_release(&text);
    return label;
}

static void add_label(Plot *self, double x, double y, Font font, json_t *label) {
    static const char *const anchors[] = {NULL, "middle", "end"};
    // Not every program that reads SVG can centre text on its line, so the baseline is worked out here.
    double drop = 0.35 * (font.size != 0 ? font.size : TYPE_SIZE);
    double baseline_x = font.is_upright ? x + drop : x, baseline_y = font.is_upright ? y : y + drop;
    add_shape(self, "text",
              json_pack("{s:o, s:f, s:f, s:s*, s:o*, s:s*, s:b, s:b}", "label", label, "x",
                        round(baseline_x * 10) / 10, "y", round(baseline_y * 10) / 10, "anchor",
                        anchors[font.align], "size", unless_zero(font.size), "colour", font.colour, "is_bold",
                        font.is_bold, "is_upright", font.is_upright));
}

void plot_text(Plot *self, double x, double y, Font font, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_label(self, x, y, font, format_label(format, arguments));
    va_end(arguments);
}

double plot_text_width(const char *text) {
    double width = 0;
    for (const char *c = text; *c; c++)
        if ((*c & 0xc0) != 0x80)
            width += strchr(" ,.:;'()fijlrt-", *c) ? 4.3 : strchr("mwMW%+=", *c) ? 11 : 7.5;
    return width;
}

void plot_key(Plot *self, Mark mark, Ink ink, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    json_t *label = format_label(format, arguments);
    va_end(arguments);
    double indent = mark == MARK_DASH ? 25 : 16,
           width = indent + plot_text_width(json_string_value(label)) + 10;
    if (self->key_y == 0 || self->key_x + width - 10 > PLOT_WIDTH) {
        self->key_x = 8;
        self->key_y += self->key_y == 0 ? 13 : KEY_LINE;
        self->height = self->key_y + KEY_LINE / 2;
    }
    plot_mark(self, mark, self->key_x + indent / 2 - 3, self->key_y, 4.5);
    plot_paint(self, ink);
    add_label(self, self->key_x + indent, self->key_y, (Font){.size = 12}, label);
    self->key_x += width;
}

json_t *plot_finish(Plot *self, json_t *gallery, const char *name, const char *title) {
    json_t *values = json_pack("{s:f, s:f, s:o, s:o?}", "width", PLOT_WIDTH, "height", ceil(self->height),
                               "title", wording_text(title, 200), "shapes", self->shapes);
    Text svg = {0};
    template_render("templates/report/plot.svg", values, &svg);
    json_t *figure = json_pack("{s:s+, s:s}", "file", name, ".svg", "svg", text_string(&svg));
    json_array_append(gallery, figure);
    text_release(&svg);
    text_release(&self->path);
    json_decref(values);
    return figure;
}
