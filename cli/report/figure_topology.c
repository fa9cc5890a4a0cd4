// Who reads whom, laid out as the topology's family suggests.
#include "cli/report/figures.h"

#include "synth/base/interner.h"

#include <math.h>
#include <string.h>

#define MARGIN 24.0
#define TALLEST 260.0

typedef struct {
    double x, y;
} Place;

typedef struct {
    size_t source, reader;
} Link;

typedef struct {
    size_t count;
    Interner links;
    Place *places;
    double spacing, height; // between neighbouring processes; of the whole
    bool is_lattice;
} Layout;

static Link link_at(const Layout *self, size_t number) {
    return *(const Link *)interner_key(&self->links, number);
}

static void find_links(Layout *self, const RecordedRun *run) {
    for (size_t p = 0; p < self->count; p++) {
        const json_t *reads = json_object_get(json_array_get(run->processes, p), "reads");
        for (size_t i = 0; i < json_array_size(reads); i++) {
            Link link = {run->owners[json_integer_value(json_array_get(reads, i))], p};
            if (link.source != p)
                interner_add(&self->links, &link, sizeof link, NULL);
        }
    }
}

// Processes before `first` stand in the middle.
static void lay_circle(Layout *self, size_t first) {
    double around = (double)(self->count - first), radius = fmin(50 + 8 * around, TALLEST / 2);
    for (size_t p = 0; p < self->count; p++) {
        double angle = 2 * M_PI * ((double)p - (double)first) / around, reach = p < first ? 0 : radius;
        self->places[p] = (Place){PLOT_WIDTH / 2 + reach * sin(angle), MARGIN + radius - reach * cos(angle)};
    }
    self->spacing = fmin(2 * M_PI * radius / around, radius);
    self->height = 2 * radius;
}

static void lay_rows(Layout *self, size_t columns, bool snakes) {
    size_t rows = (self->count + columns - 1) / columns;
    self->spacing = fmin(fmin((PLOT_WIDTH - 2 * MARGIN) / (double)columns, TALLEST / (double)rows), 70);
    for (size_t p = 0; p < self->count; p++) {
        size_t row = p / columns, column = snakes && row % 2 ? columns - 1 - p % columns : p % columns;
        self->places[p] =
            (Place){PLOT_WIDTH / 2 + self->spacing * ((double)column - (double)(columns - 1) / 2),
                    MARGIN + 8 + self->spacing * (double)row};
    }
    self->height = self->spacing * (double)(rows - 1) + 16;
    self->is_lattice = true;
}

static void lay_tree(Layout *self) {
    double levels = floor(log2((double)self->count)), width = PLOT_WIDTH - 2 * MARGIN;
    double drop = fmin(TALLEST / fmax(levels, 1), 64);
    for (size_t p = 0; p < self->count; p++) {
        double level = floor(log2((double)p + 1)), row = exp2(level);
        self->places[p] = (Place){MARGIN + width * ((double)p + 1.5 - row) / row, MARGIN + drop * level};
    }
    self->spacing = fmin(width / exp2(levels), drop);
    self->height = drop * levels;
}

static bool are_adjacent(size_t a, size_t b, size_t size) {
    return (a + 1) % size == b || (b + 1) % size == a;
}

// The folder does not say how many columns a grid has, so this takes the most even shape that fits the links.
static size_t count_columns(const Layout *self) {
    size_t best = self->count;
    for (size_t columns = self->count - 1; columns > 1; columns--) {
        bool fits = self->count % columns == 0;
        for (size_t i = 0; fits && i < self->links.count; i++) {
            size_t a = link_at(self, i).source, b = link_at(self, i).reader;
            fits = a / columns == b / columns
                       ? are_adjacent(a % columns, b % columns, columns)
                       : a % columns == b % columns &&
                             are_adjacent(a / columns, b / columns, self->count / columns);
        }
        best = fits ? columns : best;
    }
    return best;
}

static void lay_out(Layout *self, const char *topology) {
    if (strcmp(topology, "line") == 0 || self->count <= 2)
        lay_rows(self, self->count <= 10 ? self->count : (size_t)fmax(10, sqrt(1.6 * (double)self->count)),
                 true);
    else if (strcmp(topology, "grid") == 0 || strcmp(topology, "torus") == 0)
        lay_rows(self, count_columns(self), false);
    else if (strcmp(topology, "tree") == 0)
        lay_tree(self);
    else
        lay_circle(self, strcmp(topology, "star") == 0);
}

static void draw_arrowhead(Plot *plot, Place from, Place to, double radius) {
    double length = fmax(hypot(to.x - from.x, to.y - from.y), 1), size = fmin(9, (length - 2 * radius) * 0.7);
    double dx = (to.x - from.x) / length, dy = (to.y - from.y) / length;
    Place tip = {to.x - dx * radius, to.y - dy * radius};
    plot_line(plot, tip.x, tip.y, tip.x - size * (dx + 0.45 * dy), tip.y - size * (dy - 0.45 * dx));
    plot_line_to(plot, tip.x - size * (dx - 0.45 * dy), tip.y - size * (dy + 0.45 * dx));
}

// Returns whether any link goes one way only.
static bool draw_links(const Layout *self, Plot *plot, double radius) {
    Plot heads = {0};
    for (size_t i = 0; i < self->links.count; i++) {
        Link link = link_at(self, i), back = {link.reader, link.source};
        bool is_mutual = interner_find(&self->links, &back, sizeof back) != SIZE_MAX;
        Place from = self->places[link.source], to = self->places[link.reader];
        bool wraps = self->is_lattice && hypot(to.x - from.x, to.y - from.y) > 1.5 * self->spacing;
        if (!is_mutual)
            draw_arrowhead(&heads, from, to, radius);
        if (!is_mutual || link.source < link.reader)
            plot_curve(plot, from.x, from.y, to.x, to.y, wraps ? 0.75 * self->spacing : 0);
    }
    plot_paint(plot, (Ink){.stroke = PLOT_GREY, .width = radius > 5 ? 1.4 : 0.7});
    bool has_arrows = heads.path.length > 0;
    text_add(&plot->path, text_string(&heads.path));
    plot_paint(plot, (Ink){.fill = PLOT_GREY});
    text_release(&heads.path);
    return has_arrows;
}

json_t *figure_topology(json_t *gallery, const RecordedRun *run) {
    Layout layout = {.count = run->process_count, .places = NEW(Place, run->process_count)};
    find_links(&layout, run);
    lay_out(&layout, field_text(run->protocol, "topology", ""));
    Plot plot = {.height = layout.height + 2 * MARGIN};
    double radius = fmin(fmax(layout.spacing * 0.33, 1), 15);
    bool has_arrows = draw_links(&layout, &plot, radius);
    for (size_t p = 0; p < layout.count; p++)
        plot_mark(&plot, MARK_CIRCLE, layout.places[p].x, layout.places[p].y, radius);
    plot_paint(&plot, (Ink){.fill = PLOT_BLUE});
    Font font = {
        .align = ALIGN_MIDDLE, .size = fmin(round(radius * 1.2), 13), .colour = PLOT_WHITE, .is_bold = true};
    for (size_t p = 0; radius >= 7 && p < layout.count; p++)
        plot_text(&plot, layout.places[p].x, layout.places[p].y, font, "%zu", p);
    free(layout.places);
    interner_release(&layout.links);
    json_t *figure = plot_finish(&plot, gallery, "topology", "The processes, and who reads whom");
    json_object_set_new(figure, "has_arrows", json_boolean(has_arrows));
    return figure;
}
