// `faultd --watch`: a line for each sighting, or a "selfstab-watch" document.
#include "cli/experiment.h"

#include "cli/state_table.h"
#include "runtime/faultd/watch.h"
#include "synth/model/json.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    Terminal *terminal;
    Daemon *daemon;
    json_t *events; // NULL without --json
    size_t departures, returns;
} Watcher;

static void describe_return(const Referee *referee, const Sighting *sighting, Text *line) {
    text_format(line, "returned after %" PRId64 " move%s", referee->recovery,
                referee->recovery == 1 ? "" : "s");
    if (referee_has_bound(referee))
        text_format(line, " (λ %s %" PRId64 ")", check_findings(referee->check)->lambda_is_exact ? "=" : "≤",
                    referee->lambda);
    text_format(line, " and %.6f s", sighting->recovery);
}

static void describe(const Watcher *self, const Sighting *sighting, Text *line) {
    const Referee *referee = &self->daemon->referee;
    text_format(line, "%11.6f  ", sighting->time);
    switch (sighting->kind) {
    case SIGHTING_STATE: text_add(line, referee->recovery < 0 ? "not legitimate: " : "legitimate: "); break;
    case SIGHTING_DEPARTURE:
        text_format(line, "departed (%s at process %zu): ", cause_names[sighting->cause], sighting->process);
        break;
    case SIGHTING_RETURN: describe_return(referee, sighting, line); return;
    case SIGHTING_SILENT:
    case SIGHTING_BACK:
        text_format(line, "%s is %s", fleet_name(self->daemon->fleet, sighting->process),
                    sighting_names[sighting->kind]);
        return;
    case SIGHTING_GAP: text_add(line, "reports are missing, so the state is unknown for now"); return;
    }
    state_format(referee->roster->problem, referee->state, line);
}

static json_t *sighting_to_json(const Watcher *self, const Sighting *sighting) {
    const Referee *referee = &self->daemon->referee;
    SightingKind kind = sighting->kind;
    json_t *event = json_pack("{ss sf}", "event", sighting_names[kind], "time", sighting->time);
    if (kind <= SIGHTING_RETURN)
        json_object_update_new(
            event, json_pack("{so sb so}", "state", state_to_json(referee->roster->problem, referee->state),
                             "legitimate", referee->recovery >= 0, "lambda", count_to_json(referee->lambda)));
    if (kind == SIGHTING_DEPARTURE || kind == SIGHTING_SILENT || kind == SIGHTING_BACK)
        json_object_set_new(event, "process", json_integer((json_int_t)sighting->process));
    if (kind == SIGHTING_DEPARTURE)
        json_object_set_new(event, "cause", json_string(cause_names[sighting->cause]));
    if (kind == SIGHTING_RETURN)
        json_object_update_new(event, json_pack("{sI sf}", "moves", (json_int_t)referee->recovery, "seconds",
                                                sighting->recovery));
    return event;
}

static void tell(void *context, const Sighting *sighting) {
    Watcher *self = context;
    self->departures += sighting->kind == SIGHTING_DEPARTURE;
    self->returns += sighting->kind == SIGHTING_RETURN;
    Text line = {0};
    describe(self, sighting, &line);
    if (self->events) {
        json_array_append_new(self->events, sighting_to_json(self, sighting));
        terminal_note(self->terminal, "%s", text_string(&line));
    } else {
        terminal_print(self->terminal, "%s\n", text_string(&line));
        fflush(stdout);
    }
    text_release(&line);
}

static void conclude(const Watcher *self) {
    const Referee *referee = &self->daemon->referee;
    const char *outcome = referee_has_ruled(referee) ? outcome_names[referee->outcome] : NULL;
    const char *reason = outcome ? text_string(&referee->reason) : NULL;
    if (self->events)
        terminal_print_json(self->terminal,
                            json_pack("{ss si ss? ss? sO}", "format", "selfstab-watch", "version", 1,
                                      "outcome", outcome, "reason", reason, "events", self->events));
    else if (outcome)
        terminal_print(self->terminal, BAD("%s") ": %s\n", outcome, reason);
    else
        terminal_print(self->terminal, "%zu departure%s and %zu return%s, with no violation.\n",
                       self->departures, self->departures == 1 ? "" : "s", self->returns,
                       self->returns == 1 ? "" : "s");
}

Status experiment_watch(Experiment *self) {
    Invocation *invocation = self->invocation;
    const Arguments *arguments = &invocation->arguments;
    Watcher watcher = {&invocation->terminal, self->daemon,
                       arguments_has(arguments, "json") ? json_array() : NULL, 0, 0};
    WatchPlan plan = {experiment_first_patience(self), arguments_real(arguments, "duration", INFINITY), tell,
                      &watcher};
    bool ok = daemon_watch(self->daemon, &plan, &invocation->error);
    daemon_leave(self->daemon);
    if (ok)
        conclude(&watcher);
    json_decref(watcher.events);
    Outcome outcome = self->daemon->referee.outcome;
    return !ok                            ? invocation_fail(invocation)
           : outcome == OUTCOME_VIOLATED  ? STATUS_NO
           : outcome == OUTCOME_UNDECIDED ? STATUS_NO_ANSWER
                                          : STATUS_YES;
}
