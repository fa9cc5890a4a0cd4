// Runs the trials, and turns them into the "selfstab-run" document.
#include "cli/experiment.h"

#include "cli/deployment_files.h"
#include "cli/report/report.h"
#include "synth/model/json.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

// More would only add hours to a run that has nothing to say.
enum { MOST_UNDECIDED_IN_A_ROW = 3 };

static json_t *list_hosts(const Experiment *self) {
    json_t *hosts = json_array(), *seen = json_object();
    for (size_t p = 0; p < self->daemon->roster.count; p++) {
        const char *host = fleet_host(self->daemon->fleet, p);
        if (!json_object_get(seen, host))
            json_array_append_new(hosts, text_to_json(host));
        json_object_set_new_nocheck(seen, host, json_true());
    }
    json_decref(seen);
    return hosts;
}

static json_t *describe_run(const Experiment *self) {
    const Arguments *arguments = &self->invocation->arguments;
    const Problem *problem = self->subject->problem;
    const Findings *findings = check_findings(self->subject->check);
    json_t *command = json_pack("[s]", "selfstab"), *faults = json_array();
    for (int i = 1; i < arguments->word_count; i++)
        json_array_append_new(command, text_to_json(arguments->words[i]));
    for (size_t i = 0; i < self->menu.recipes.count; i++)
        json_array_append_new(faults, json_string(self->menu.recipes.items[i].label));
    char started[32];
    struct tm parts;
    strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&(time_t){time(NULL)}, &parts));
    return json_pack("{ss si ss so sI ss ss ss so sI ss so ss so so ss so sI sb}", "format", "selfstab-run",
                     "version", 1, "selfstab", SELFSTAB_VERSION, "name", text_to_json(problem->name),
                     "processes", (json_int_t)problem->process_count, "timing", timing_names[problem->timing],
                     "stabilization", stabilization_names[problem->stabilization], "protocol_verdict",
                     deployment_verdict_name(self->subject), "command", command, "seed",
                     (json_int_t)self->plan.seed, "started", started, "hosts", list_hosts(self), "schedule",
                     self->plan.dictates ? "worst" : "free", "faults", faults, "lambda",
                     count_to_json(findings->lambda), "lambda_kind",
                     experiment_lambda_kind(self->subject->check), "expected_steps",
                     amount_to_json(findings->expected_steps), "trials_planned", (json_int_t)self->trials,
                     "interrupted", true);
}

static bool run_trials(Experiment *self, Error *error) {
    Fleet *fleet = self->daemon->fleet;
    int64_t failures = 0, undecided_in_a_row = 0;
    for (int64_t number = 1; number <= self->trials; number++) {
        budget_progress(&self->budget, "trial %" PRId64 " of %" PRId64 "; %" PRId64 " did not recover",
                        number, self->trials, failures);
        const Recipe *recipe = &self->menu.recipes.items[(size_t)(number - 1) % self->menu.recipes.count];
        json_t *trial = daemon_run_trial(self->daemon, recipe, number, self->folder.trace, error);
        if (!trial || !run_folder_add(&self->folder, trial, error))
            return false;
        const Referee *referee = &self->daemon->referee;
        failures += referee->outcome != OUTCOME_RECOVERED;
        undecided_in_a_row = referee->outcome == OUTCOME_UNDECIDED ? undecided_in_a_row + 1 : 0;
        if (fleet_trouble(fleet) == TROUBLE_FATAL)
            return FAIL(error, fleet_error(fleet)->kind, "%s", fleet_error(fleet)->message);
        if (undecided_in_a_row == MOST_UNDECIDED_IN_A_ROW && number < self->trials)
            return FAIL(error, ERROR_LIMIT, "stopped after %d undecided trials in a row; see --trial-timeout",
                        MOST_UNDECIDED_IN_A_ROW);
    }
    return true;
}

// Trials that waited for a restart or sat out an outage count only if there are no others.
static double measure_step(const json_t *trials) {
    double seconds[2] = {0}, moves[2] = {0};
    for (size_t i = 0; i < json_array_size(trials); i++) {
        const json_t *trial = json_array_get(trials, i);
        bool has_waited = !json_is_null(json_object_get(trial, "healing_seconds"));
        if (json_is_true(json_object_get(trial, "recovered"))) {
            seconds[has_waited] += json_number_value(json_object_get(trial, "seconds"));
            moves[has_waited] += json_number_value(json_object_get(trial, "moves"));
        }
    }
    size_t group = moves[0] == 0;
    return moves[group] > 0 ? seconds[group] / moves[group] : -1;
}

static bool write_results(Experiment *self, json_t *run, const Error *stop, Error *error) {
    json_t *trials = run_folder_trials(&self->folder);
    json_object_set_new(run, "interrupted", json_boolean(stop->kind == ERROR_INTERRUPTED));
    if (stop->kind != ERROR_NONE && stop->kind != ERROR_INTERRUPTED)
        json_object_set_new(run, "error", text_to_json(stop->message));
    json_object_set_new(run, "out", text_to_json(self->folder.path));
    json_object_set_new(run, "step_seconds", amount_to_json(measure_step(trials)));
    json_object_set_new(run, "trials", trials);
    const char *path = self->folder.path;
    return run_folder_close(&self->folder, run, error) &&
           report_build(&path, 1, path, &(Budget){.memory = self->budget.memory}, error);
}

Status experiment_conduct(Experiment *self) {
    Invocation *invocation = self->invocation;
    Terminal *terminal = &invocation->terminal;
    Error *error = &invocation->error, stop = {0};
    bool is_guest = !self->plan.fleet.supervisor.restart;
    budget_progress(&self->budget, "waiting for %zu nodes", self->daemon->roster.count);
    json_t *run = describe_run(self);
    bool has_begun = daemon_gather(self->daemon, experiment_first_patience(self), error) &&
                     run_folder_open(&self->folder, arguments_text(&invocation->arguments, "out", NULL),
                                     self->subject, run, terminal, error);
    bool is_complete = has_begun && run_trials(self, &stop);
    if (is_guest)
        daemon_leave(self->daemon);
    if (!has_begun) {
        json_decref(run);
        return invocation_fail(invocation);
    }
    bool is_written = write_results(self, run, &stop, error);
    Status status = experiment_status(json_object_get(run, "trials"));
    if (arguments_has(&invocation->arguments, "json"))
        terminal_print_json(terminal, json_incref(run));
    else
        experiment_print(terminal, run);
    json_decref(run);
    if (!is_complete)
        terminal_error(terminal, &stop);
    if (!is_written)
        terminal_error(terminal, error);
    return status == STATUS_YES && !(is_complete && is_written) ? STATUS_NO_ANSWER : status;
}
