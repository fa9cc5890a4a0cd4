// The report of one run.
#include "cli/report/figures.h"
#include "cli/report/pages.h"

#include <math.h>
#include <string.h>

enum { MOST_DRAWN_VIOLATIONS = 10, MOST_LISTED_PROBLEMS = 50, MOST_SOURCE = 100000 };

static json_t *describe_trial(const RecordedRun *run, const RecordedTrial *trial) {
    return json_pack("{s:I, s:s, s:o, s:o, s:o, s:b, s:o, s:o}", "number", (json_int_t)trial->number,
                     "outcome", recorded_outcome_names[trial->outcome], "fault",
                     wording_text(trial->fault, 200), "reason", wording_text(trial->reason, 500),
                     "trial_moves", wording_number(trial->moves), "took_one_move", trial->moves == 1,
                     "trial_lambda", wording_number(run->is_weak ? NAN : trial->lambda), "trial_seconds",
                     wording_duration(trial->seconds));
}

// Violations first.
static json_t *list_problems(const RecordedRun *run) {
    json_t *list = json_array();
    for (RecordedOutcome outcome = RECORDED_VIOLATED; outcome <= RECORDED_UNDECIDED; outcome++)
        for (size_t i = 0; i < run->trials.count && json_array_size(list) < MOST_LISTED_PROBLEMS; i++)
            if (run->trials.items[i].outcome == outcome)
                json_array_append_new(list, describe_trial(run, &run->trials.items[i]));
    return list;
}

// The first violations, then the recovery with the most moves, and of those the longest.
static size_t choose_trials(const RecordedRun *run, History *histories) {
    size_t count = 0;
    const RecordedTrial *slowest = NULL;
    for (size_t i = 0; i < run->trials.count; i++) {
        const RecordedTrial *trial = &run->trials.items[i];
        if (trial->outcome == RECORDED_VIOLATED && count < MOST_DRAWN_VIOLATIONS)
            histories[count++].trial = trial;
        if (trial->outcome == RECORDED_RECOVERED &&
            (!slowest || trial->moves > slowest->moves ||
             (trial->moves == slowest->moves && trial->seconds > slowest->seconds)))
            slowest = trial;
    }
    if (slowest)
        histories[count++].trial = slowest;
    return count;
}

static bool add_diagrams(json_t *page, const RecordedRun *run, json_t *gallery, const Budget *budget,
                         Error *error) {
    History histories[MOST_DRAWN_VIOLATIONS + 1] = {0};
    size_t count = choose_trials(run, histories);
    bool ok = histories_read(run, histories, count, budget, error);
    json_t *violations = json_array();
    for (size_t i = 0; ok && i < count; i++) {
        const RecordedTrial *trial = histories[i].trial;
        bool is_violation = trial->outcome == RECORDED_VIOLATED;
        char *name = is_violation ? string_format("violation-%lld", (long long)trial->number)
                                  : memory_string("slowest");
        json_t *described = describe_trial(run, trial);
        json_object_set_new(described, "diagrams", figure_space_time(gallery, run, &histories[i], name));
        free(name);
        if (is_violation)
            json_array_append_new(violations, described);
        else
            json_object_set_new(page, "slowest", described);
    }
    json_object_set_new(page, "violations", violations);
    for (size_t i = 0; i < count; i++)
        history_release(&histories[i]);
    return ok;
}

static void add_model(json_t *page, const RecordedRun *run) {
    double states = 1, step = field_number(run->summary, "step_seconds"), digits = 0;
    for (size_t v = 0; v < json_array_size(run->variables); v++) {
        double size = (double)json_array_size(json_object_get(json_array_get(run->variables, v), "values"));
        states *= size;
        digits += log10(size);
    }
    double legitimate = field_number(run->protocol, "legitimate_states");
    json_object_update_new(
        page,
        json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:b, s:o}", "states",
                  wording_number(digits < 15 ? states : NAN), "states_exponent",
                  wording_number(round(digits)), "legitimate_states",
                  wording_number(legitimate >= 0 && digits < 15 ? legitimate : NAN), "step",
                  wording_duration(step), "lambda_seconds", wording_duration(run->lambda * step),
                  "worst_expected", wording_number(field_number(run->summary, "expected_steps")),
                  "protocol_fails", strcmp(field_text(run->summary, "protocol_verdict", ""), "fails") == 0,
                  "source", wording_text(text_string(&run->source), MOST_SOURCE)));
}

json_t *page_of_run(const RecordedRun *run, json_t *gallery, const Budget *budget, Error *error) {
    json_t *page = wording_origin(run);
    if (!add_diagrams(page, run, gallery, budget, error)) {
        json_decref(page);
        return NULL;
    }
    Group all = group_of_run(run, "");
    json_object_update_new(page, wording_group(&all));
    json_object_set_new(page, "recovery", figure_recovery(gallery, run));
    json_object_set_new(page, "moves_figure", figure_moves(gallery, run, &all));
    json_object_set_new(page, "seconds_figure", figure_seconds(gallery, run, &all));
    json_object_set_new(page, "topology_figure", figure_topology(gallery, run));
    json_object_set_new(page, "problems", list_problems(run));
    size_t problems = run->outcomes[RECORDED_VIOLATED] + run->outcomes[RECORDED_UNDECIDED];
    json_object_set_new(page, "has_problems", json_boolean(problems > 0));
    json_object_set_new(page, "has_more_problems", json_boolean(problems > MOST_LISTED_PROBLEMS));
    json_object_set_new(page, "has_more_violations",
                        json_boolean(run->outcomes[RECORDED_VIOLATED] > MOST_DRAWN_VIOLATIONS));
    json_object_set_new(page, "has_healing", json_boolean(all.healing_seconds.greatest > 0));
    page_add_faults(page, run, gallery);
    add_model(page, run);
    group_release(&all);
    return page;
}
