// The report that compares several runs.
#include "cli/report/figures.h"
#include "cli/report/pages.h"
#include "synth/base/interner.h"

#include <math.h>
#include <string.h>

// Runs that agree in all of these form one series, along which only the number of processes varies.
typedef enum {
    TRAIT_NAME,
    TRAIT_TOPOLOGY,
    TRAIT_TIMING,
    TRAIT_MODE,
    TRAIT_SCHEDULE,
    TRAIT_FAULTS,
    TRAIT_COUNT
} Trait;

static const char *trait_of(const RecordedRun *run, Trait trait, Arena *arena) {
    const json_t *faults = json_object_get(run->summary, "faults");
    Text list = {0};
    for (size_t i = 0; i < json_array_size(faults); i++)
        if (json_is_string(json_array_get(faults, i)))
            text_format(&list, "%s%s", i ? " " : "", json_string_value(json_array_get(faults, i)));
    const char *traits[] = {
        run->name,          field_text(run->protocol, "topology", ""), run->timing,
        run->stabilization, field_text(run->summary, "schedule", ""),  text_string(&list)};
    const char *copy = arena_format(arena, "%s", traits[trait]);
    text_release(&list);
    return copy;
}

static bool varies(const RecordedRun *runs, size_t count, Trait trait, Arena *arena) {
    for (size_t i = 1; i < count; i++)
        if (strcmp(trait_of(&runs[i], trait, arena), trait_of(runs, trait, arena)) != 0)
            return true;
    return false;
}

static json_t *describe_common_traits(const RecordedRun *runs, size_t count, Arena *arena) {
    static const char *const nouns[TRAIT_COUNT] = {"protocol",      "topology", "timing",
                                                   "stabilization", "schedule", "faults"};
    const char *list = "";
    for (Trait trait = TRAIT_NAME; trait < TRAIT_COUNT; trait++)
        if (*trait_of(runs, trait, arena) && !varies(runs, count, trait, arena))
            list = arena_format(arena, "%s%s%s %s", list, *list ? ", " : "", nouns[trait],
                                trait_of(runs, trait, arena));
    return wording_text(list, 500);
}

// For each run, the traits in which the runs differ.
static const char **label_series(const RecordedRun *runs, size_t count, Arena *arena) {
    const char **labels = ARENA_NEW(arena, const char *, count);
    for (size_t i = 0; i < count; i++)
        labels[i] = "";
    for (Trait trait = TRAIT_NAME; trait < TRAIT_COUNT; trait++) {
        if (!varies(runs, count, trait, arena))
            continue;
        for (size_t i = 0; i < count; i++)
            labels[i] = arena_format(arena, "%s%s%s", labels[i], *labels[i] ? ", " : "",
                                     trait_of(&runs[i], trait, arena));
    }
    return labels;
}

static int by_size(const void *a, const void *b) {
    const Point *left = a, *right = b;
    if (left->x != right->x)
        return left->x < right->x ? -1 : 1;
    return (left->group > right->group) - (left->group < right->group);
}

static const char *bound_label(const RecordedRun *runs, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (runs[i].lambda_is_upper)
            return "proven bound on λ";
    return "λ";
}

// The formula, if all runs that have one have the same, and no other run has only an upper bound.
static const char *upper_label(const RecordedRun *runs, size_t count, Arena *arena) {
    const RecordedRun *first = NULL;
    for (const RecordedRun *run = runs; run < runs + count; run++) {
        if (isnan(run->moves_per_process + run->moves_constant) && !run->lambda_is_upper)
            continue;
        first = first ? first : run;
        if (run->moves_per_process != first->moves_per_process ||
            run->moves_constant != first->moves_constant)
            return "proven bound";
    }
    return first ? arena_format(arena, "proven: λ ≤ %s", phrase_linear_bound(first).text) : "";
}

static Point point_of(const RecordedRun *run, const Group *group, size_t series) {
    double size = (double)run->process_count, linear = run->moves_per_process * size + run->moves_constant;
    return (Point){series,
                   size,
                   group,
                   run->lambda_is_upper ? NAN : run->lambda,
                   run->lambda_is_upper && isnan(linear) ? run->lambda : linear,
                   run->is_weak ? group->expected_steps.mean : NAN};
}

static void add_trends(json_t *page, const RecordedRun *runs, const Group *groups, size_t count,
                       json_t *gallery) {
    Arena arena = {0};
    Interner seen = {0};
    const char **labels = label_series(runs, count, &arena), *series[MOST_SERIES];
    Point *points = ARENA_NEW(&arena, Point, count);
    Trend trend = {"processes-moves", "processes", "λ", upper_label(runs, count, &arena), series,
                   .points = points};
    for (size_t i = 0; i < count; i++) {
        size_t number = interner_add(&seen, labels[i], strlen(labels[i]), NULL);
        if (number >= MOST_SERIES)
            continue;
        series[number] = labels[i];
        trend.series_count = number < trend.series_count ? trend.series_count : number + 1;
        points[trend.point_count++] = point_of(&runs[i], &groups[i], number);
    }
    qsort(points, trend.point_count, sizeof *points, by_size);
    json_object_set_new(page, "trend_moves", figure_trend(gallery, &trend));
    trend.name = "processes-seconds";
    trend.of_seconds = true;
    json_object_set_new(page, "trend_seconds", figure_trend(gallery, &trend));
    json_object_set_new(page, "has_more_series", json_boolean(seen.count > MOST_SERIES));
    interner_release(&seen);
    arena_release(&arena);
}

// The folder's last name, unless another run's is the same.
static const char *label_run(const RecordedRun *runs, size_t count, size_t which, Arena *arena) {
    const char *own = basename(runs[which].folder);
    for (size_t i = 0; i < count; i++)
        if (i != which && strcmp(own, basename(runs[i].folder)) == 0)
            return arena_format(arena, "%s", runs[which].folder);
    return arena_format(arena, "%s", own);
}

json_t *page_of_comparison(const RecordedRun *runs, size_t count, json_t *gallery) {
    Arena arena = {0};
    Group *groups = ARENA_NEW(&arena, Group, count), total = {.label = ""};
    Box *boxes = ARENA_NEW(&arena, Box, count);
    json_t *rows = json_array();
    bool all_bounded = true, has_short_run = false;
    for (size_t i = 0; i < count; i++) {
        groups[i] = group_of_run(&runs[i], label_run(runs, count, i, &arena));
        boxes[i] = (Box){&groups[i], runs[i].lambda};
        json_t *row = wording_origin(&runs[i]);
        json_object_update_new(row, wording_group(&groups[i]));
        json_array_append_new(rows, row);
        all_bounded &= !isnan(runs[i].lambda);
        has_short_run |= field_number(runs[i].summary, "trials_planned") > (double)runs[i].trials.count;
        for (size_t outcome = 0; outcome < LENGTH(total.outcomes); outcome++)
            total.outcomes[outcome] += runs[i].outcomes[outcome];
    }
    group_finish(&total);
    json_t *page = wording_group(&total);
    json_object_update_new(
        page, json_pack("{s:o, s:I, s:b, s:b, s:o, s:o}", "runs", rows, "run_count", (json_int_t)count,
                        "all_bounded", all_bounded, "has_short_run", has_short_run, "run_moves",
                        figure_boxes(gallery, "runs-moves", boxes, count, false, bound_label(runs, count)),
                        "run_seconds", figure_boxes(gallery, "runs-seconds", boxes, count, true, NULL)));
    json_object_set_new(page, "common", describe_common_traits(runs, count, &arena));
    add_trends(page, runs, groups, count, gallery);
    for (size_t i = 0; i < count; i++)
        group_release(&groups[i]);
    arena_release(&arena);
    return page;
}
