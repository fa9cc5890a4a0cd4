// The part of a run's report that compares kinds and sizes of fault.
#include "cli/report/figures.h"
#include "cli/report/pages.h"
#include "synth/base/interner.h"

#include <math.h>
#include <string.h>

enum { MOST_LISTED_FAULTS = 100 };

static const char *bound_label(const RecordedRun *run) {
    return run->lambda_is_upper ? "greatest bound" : "greatest λ(s)";
}

static void add_kinds(json_t *page, const RecordedRun *run, json_t *gallery) {
    Interner faults = {0};
    VECTOR(Group) groups = {0};
    for (size_t i = 0; i < run->trials.count; i++) {
        const RecordedTrial *trial = &run->trials.items[i];
        size_t number = interner_add(&faults, trial->fault, strlen(trial->fault), NULL);
        while (number >= groups.count)
            PUSH(groups, (Group){.label = trial->fault});
        group_add(&groups.items[number], trial);
    }
    json_t *rows = json_array();
    Box *boxes = NEW(Box, groups.count);
    for (size_t i = 0; i < groups.count; i++) {
        group_finish(&groups.items[i]);
        boxes[i] = (Box){&groups.items[i], run->is_weak ? NAN : groups.items[i].lambda.greatest};
        if (i < MOST_LISTED_FAULTS)
            json_array_append_new(rows, wording_group(&groups.items[i]));
    }
    json_object_set_new(page, "faults", rows);
    json_object_set_new(page, "fault_moves",
                        figure_boxes(gallery, "faults-moves", boxes, groups.count, false, bound_label(run)));
    json_object_set_new(page, "fault_seconds",
                        figure_boxes(gallery, "faults-seconds", boxes, groups.count, true, NULL));
    for (size_t i = 0; i < groups.count; i++)
        group_release(&groups.items[i]);
    free(boxes);
    free(groups.items);
    interner_release(&faults);
}

// The fault without its numbers of processes: "corrupt:2+drop:0.1" gives "corrupt+drop:0.1".
static const char *without_size(const char *fault, Arena *arena) {
    static const char *const counted[] = {"corrupt:", "live:", "second:", "scramble:", "kill:"};
    Text kinds = {0};
    for (const char *part = fault; *part;) {
        size_t length = strcspn(part, "+"), kept = length;
        for (size_t i = 0; i < LENGTH(counted); i++)
            if (strncmp(part, counted[i], strlen(counted[i])) == 0)
                kept = strlen(counted[i]) - 1;
        text_format(&kinds, "%s%.*s", part == fault ? "" : "+", (int)kept, part);
        part += length + (part[length] == '+');
    }
    const char *copy = arena_format(arena, "%s", text_string(&kinds));
    text_release(&kinds);
    return copy;
}

// Appends a point for each size of this kind of fault, if there are two or more. `groups` is indexed by size.
static bool add_series(Trend *trend, Point *points, Group *groups, const RecordedRun *run) {
    size_t count = trend->point_count;
    for (size_t size = 0; size <= run->process_count; size++) {
        Group *group = &groups[size];
        group_finish(group);
        double bound = run->is_weak ? NAN : group->lambda.greatest;
        if (group->moves.values.count)
            points[count++] = (Point){trend->series_count,
                                      (double)size,
                                      group,
                                      run->lambda_is_upper ? NAN : bound,
                                      run->lambda_is_upper ? bound : NAN,
                                      group->expected_steps.mean};
    }
    if (count < trend->point_count + 2)
        return false;
    trend->point_count = count;
    return true;
}

// Each kind of fault is a series of its own, or a slow kind would pass for an effect of size.
static void add_sizes(json_t *page, const RecordedRun *run, json_t *gallery) {
    Arena arena = {0};
    Interner kinds = {0};
    size_t sizes = run->process_count + 1;
    VECTOR(Group *) groups = {0}; // by kind, then by size
    for (size_t i = 0; i < run->trials.count; i++) {
        const RecordedTrial *trial = &run->trials.items[i];
        const char *kind = without_size(trial->fault, &arena);
        size_t number = interner_add(&kinds, kind, strlen(kind) + 1, NULL);
        if (number == groups.count && number < MOST_LISTED_FAULTS)
            PUSH(groups, ARENA_NEW(&arena, Group, sizes));
        if (number < groups.count && trial->size < (double)sizes)
            group_add(&groups.items[number][(size_t)trial->size], trial);
    }
    const char *series[MOST_SERIES];
    Point *points = ARENA_NEW(&arena, Point, MOST_SERIES * sizes);
    Trend trend = {"sizes-moves",   "processes hit by the fault", bound_label(run), bound_label(run), series,
                   .points = points};
    for (size_t kind = 0; kind < groups.count && trend.series_count < MOST_SERIES; kind++)
        if (add_series(&trend, points, groups.items[kind], run))
            series[trend.series_count++] = interner_key(&kinds, kind);
    json_object_set_new(page, "size_moves", figure_trend(gallery, &trend));
    trend.name = "sizes-seconds";
    trend.of_seconds = true;
    json_object_set_new(page, "size_seconds", figure_trend(gallery, &trend));
    json_object_set_new(page, "sized_kind",
                        trend.series_count == 1 ? wording_text(series[0], 200) : json_null());
    for (size_t i = 0; i < groups.count * sizes; i++)
        group_release(&groups.items[i / sizes][i % sizes]);
    free(groups.items);
    interner_release(&kinds);
    arena_release(&arena);
}

void page_add_faults(json_t *page, const RecordedRun *run, json_t *gallery) {
    add_kinds(page, run, gallery);
    add_sizes(page, run, gallery);
}
