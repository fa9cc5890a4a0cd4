// A canvas for one SVG figure: paths, text, a key that flows from the top, and axes.
// Every figure is PLOT_WIDTH wide, which keeps its type readable on a phone and in one column of a paper.
#ifndef SELFSTAB_CLI_REPORT_PLOT_H
#define SELFSTAB_CLI_REPORT_PLOT_H

#include "cli/report/wording.h"

#define PLOT_WIDTH 440.0

// Okabe and Ito's colours, which stay apart under colour blindness, and greys.
#define PLOT_BLUE "#0072b2"
#define PLOT_SKY "#56b4e9"
#define PLOT_RED "#d55e00"
#define PLOT_ORANGE "#e69f00"
#define PLOT_GREEN "#009e73"
#define PLOT_PURPLE "#cc79a7"
#define PLOT_YELLOW "#f0e442"
#define PLOT_BLACK "#1c2430"
#define PLOT_GREY "#5c6675"
#define PLOT_FAINT "#e3e7ec"
#define PLOT_WHITE "#ffffff"

// NULL colours paint nothing. A zero width or opacity means 1.
typedef struct {
    const char *fill, *stroke, *dashes;
    double width, opacity;
} Ink;

typedef enum { ALIGN_START, ALIGN_MIDDLE, ALIGN_END } Align;

// Zeroed, it is the usual type.
typedef struct {
    Align align;
    double size;
    const char *colour;
    bool is_bold, is_upright;
} Font;

typedef enum { MARK_CIRCLE, MARK_SQUARE, MARK_DIAMOND, MARK_TRIANGLE, MARK_CROSS, MARK_DASH, MARK_BAR } Mark;

typedef struct {
    const char *title; // NULL for an axis that is not drawn
    double low, high;  // of the data; a linear axis may be widened to a round number
    bool is_whole, is_duration, is_logarithmic;
    bool has_zero;       // a logarithmic axis sets a place apart for it
    bool is_lifted;      // its zero stands clear of the frame, to make room for marks
    const double *ticks; // ascending, for a horizontal axis; by default round numbers
    size_t tick_count;
    double from, to; // in the figure; set by plot_axes
} Axis;

// A zeroed plot is blank.
typedef struct {
    json_t *shapes;
    Text path; // not yet painted
    double key_x, key_y, height;
    Axis x, y;
} Plot;

// These extend the path. plot_paint ends it.
void plot_line(Plot *self, double x1, double y1, double x2, double y2);
void plot_line_to(Plot *self, double x, double y);
void plot_curve(Plot *self, double x1, double y1, double x2, double y2, double bend);
void plot_rectangle(Plot *self, double x, double y, double width, double height);
void plot_mark(Plot *self, Mark mark, double x, double y, double radius);
void plot_paint(Plot *self, Ink ink);

// `y` is the middle of the line.
__attribute__((format(printf, 5, 6))) void plot_text(Plot *self, double x, double y, Font font,
                                                     const char *format, ...);
// In 12-point type, for the widest of the fonts that a reader may have.
double plot_text_width(const char *text);
// Add every entry of the key first: `height` then says where the free space starts.
__attribute__((format(printf, 4, 5))) void plot_key(Plot *self, Mark mark, Ink ink, const char *format, ...);

// Draws a frame of this height below the key.
void plot_axes(Plot *self, Axis x, Axis y, double height);
double axis_place(const Axis *self, double value);

// Releases the plot. Appends {"file": NAME.svg, "svg": ...} to the gallery, and returns another reference to
// it.
json_t *plot_finish(Plot *self, json_t *gallery, const char *name, const char *title);

#endif
