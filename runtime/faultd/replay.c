// Feeds the lines of a trace to a referee, and compares what they claim with what it finds.
#include "runtime/faultd/replay.h"

#include "runtime/faultd/logbook.h"
#include "synth/model/json.h"
#include "synth/model/state.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

// Flags, in the order in which a trace passes through them.
typedef enum { AT_TOP = 1, BETWEEN_TRIALS = 2, BEFORE_START = 4, RECOVERING = 8, WATCHING = 16 } Phase;

enum { IN_TRIAL = BEFORE_START | RECOVERING | WATCHING };

typedef struct {
    Roster roster;
    Referee referee;
    json_t *trials;
    size_t line;
    Phase phase;
    bool compares_lambda; // the run had the exact λ, and so has this replay
    bool is_in_step;
    json_int_t round;
    int32_t *read, *values;
    Digit *state;
} Replay;

// Each reader returns what is wrong with its event, or NULL.
typedef const char *Reader(Replay *self, const json_t *event);

static const char *text_of(const json_t *event, const char *field) {
    const char *text = json_string_value(json_object_get(event, field));
    return text ? text : "";
}

static json_int_t integer_of(const json_t *event, const char *field) {
    const json_t *value = json_object_get(event, field);
    return json_is_integer(value) ? json_integer_value(value) : -1;
}

static bool read_values(const json_t *event, const char *field, size_t count, int32_t *values) {
    const json_t *array = json_object_get(event, field);
    if (!json_is_array(array) || json_array_size(array) != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        json_int_t value = json_integer_value(json_array_get(array, i));
        if (!json_is_integer(json_array_get(array, i)) || value < INT32_MIN || value > INT32_MAX)
            return false;
        values[i] = (int32_t)value;
    }
    return true;
}

static void end_step(Replay *self) {
    if (self->is_in_step)
        referee_take(&self->referee, &(Event){.kind = EVENT_STEP});
    self->is_in_step = false;
}

static void contradict(Replay *self, const char *finding) {
    referee_rule(&self->referee, OUTCOME_VIOLATED, "line %zu of the trace is false: %s", self->line, finding);
}

static const char *pass_on(Replay *self, const json_t *event, EventKind kind) {
    size_t p = (size_t)integer_of(event, "process");
    if (p >= self->roster.count)
        return "it names no process of this protocol";
    const ReportShape *shape = &self->roster.seats[p].shape;
    bool fits = kind == EVENT_FAULT ? read_values(event, "values", shape->own_count, self->values)
                                    : read_values(event, "read", shape->view_size, self->read);
    if (kind == EVENT_MOVE || kind == EVENT_STRAY)
        fits =
            fits && read_values(event, "set", self->roster.problem->processes[p].write_count, self->values);
    if (!fits)
        return "its values do not fit the variables of its process";
    referee_take(&self->referee, &(Event){.kind = kind,
                                          .process = p,
                                          .read = self->read,
                                          .values = self->values,
                                          .is_enabled = json_is_true(json_object_get(event, "enabled"))});
    return NULL;
}

static const char *read_move(Replay *self, const json_t *event) {
    json_int_t round = integer_of(event, "round");
    if (round < 0 || round != self->round)
        end_step(self);
    self->round = round;
    self->is_in_step = true;
    return pass_on(self, event, EVENT_MOVE);
}

static const char *read_disturbance(Replay *self, const json_t *event) {
    end_step(self);
    const char *fault = pass_on(self, event, json_object_get(event, "set") ? EVENT_STRAY : EVENT_FAULT);
    if (self->phase != BEFORE_START)
        contradict(self, "a fault cannot come after the start of recovery");
    return fault;
}

static const char *read_status(Replay *self, const json_t *event) {
    return pass_on(self, event, EVENT_STATUS);
}

static const char *read_heading(Replay *self, const json_t *event) {
    const Findings *findings = check_findings(self->referee.check);
    if (strcmp(text_of(event, "format"), TRACE_FORMAT) != 0)
        return "it is not a " TRACE_FORMAT;
    self->compares_lambda = strcmp(text_of(event, "lambda_kind"), "exact") == 0 && findings->lambda_is_exact;
    self->phase = BETWEEN_TRIALS;
    return integer_of(event, "version") == TRACE_VERSION ? NULL : "its version needs a newer selfstab";
}

static const char *read_begin(Replay *self, const json_t *event) {
    if (!state_from_json(self->roster.problem, json_object_get(event, "state"), self->state))
        return "its state does not fit the protocol's variables";
    referee_begin(&self->referee, self->state);
    self->phase = BEFORE_START;
    return NULL;
}

static const char *read_start(Replay *self, const json_t *event) {
    Referee *referee = &self->referee;
    if (!state_from_json(self->roster.problem, json_object_get(event, "state"), self->state))
        return "its state does not fit the protocol's variables";
    end_step(self);
    if (referee->steps || !state_equal(self->roster.problem, self->state, referee->state))
        contradict(self, "that is not the state after the last fault");
    referee_take(referee, &(Event){.kind = EVENT_CUT});
    self->phase = RECOVERING;
    return NULL;
}

static const char *read_recovery(Replay *self, const json_t *event) {
    const Referee *referee = &self->referee;
    json_int_t moves = integer_of(event, "moves"), lambda = integer_of(event, "lambda");
    end_step(self);
    if (referee->recovery != referee->steps)
        contradict(self, "the state there is not the first legitimate one");
    else if (moves != referee->recovery)
        contradict(self, "the recovery took another number of moves");
    else if (self->compares_lambda && lambda != referee->lambda)
        contradict(self, "the start has another λ");
    else if (lambda >= 0 && moves > lambda && self->roster.problem->stabilization != STABILIZATION_WEAK)
        contradict(self, "the moves are more than the bound that it gives");
    self->phase = WATCHING;
    return NULL;
}

static const char *read_end(Replay *self, const json_t *event) {
    Referee *referee = &self->referee;
    Outcome outcome = OUTCOME_RECOVERED;
    while (outcome_names[outcome] && strcmp(outcome_names[outcome], text_of(event, "outcome")) != 0)
        outcome++;
    if (!outcome_names[outcome])
        return "it has no outcome";
    end_step(self);
    if (outcome != OUTCOME_RECOVERED)
        referee_rule(referee, outcome, "%s", text_of(event, "reason"));
    else if (self->phase != WATCHING)
        contradict(self, "the trial has no recovery");
    bool is_sound = referee->outcome == OUTCOME_RECOVERED;
    json_array_append_new(self->trials,
                          json_pack("{sI ss sb ss? sI so}", "trial", integer_of(event, "trial"), "outcome",
                                    outcome_names[referee->outcome], "recovered", is_sound, "reason",
                                    is_sound ? NULL : text_string(&referee->reason), "moves",
                                    (json_int_t)(referee->recovery < 0 ? referee->steps : referee->recovery),
                                    "lambda", count_to_json(referee->lambda)));
    self->phase = BETWEEN_TRIALS;
    return NULL;
}

static const struct {
    const char *name;
    unsigned phases;
    Reader *read;
} readers[] = {
    {"run", AT_TOP, read_heading},
    {"begin", BETWEEN_TRIALS, read_begin},
    {"early", BEFORE_START, read_move},
    {"stray", IN_TRIAL, read_disturbance},
    {"fault", IN_TRIAL, read_disturbance},
    {"trial", BEFORE_START, read_start},
    {"move", RECOVERING, read_move},
    {"recovered", RECOVERING, read_recovery},
    {"watch", WATCHING, read_move},
    {"status", IN_TRIAL, read_status},
    {"end", RECOVERING | WATCHING, read_end},
};

// Events of other names are left to the later release that wrote them.
static const char *read_event(Replay *self, const json_t *event) {
    const char *name = text_of(event, "event");
    if (!*name || (self->phase == AT_TOP && strcmp(name, "run") != 0))
        return self->phase == AT_TOP ? "it is not a " TRACE_FORMAT
                                     : "it is not a JSON object with an \"event\"";
    for (size_t i = 0; i < LENGTH(readers); i++) {
        if (strcmp(name, readers[i].name) != 0)
            continue;
        if (self->phase != AT_TOP &&
            integer_of(event, "trial") != (json_int_t)json_array_size(self->trials) + 1)
            return "its trial is out of turn";
        return readers[i].phases & self->phase ? readers[i].read(self, event) : "the event is out of place";
    }
    return NULL;
}

// A last line that was cut off belongs to a trial that was never finished.
static bool read_lines(Replay *self, FILE *file, const char *path, const Budget *budget, Error *error) {
    char *line = NULL;
    size_t capacity = 0;
    bool ok = true;
    for (ssize_t length; ok && (length = getline(&line, &capacity, file)) > 0;) {
        self->line++;
        json_t *event = json_loadb(line, (size_t)length, 0, NULL);
        bool is_ignored = !event && (line[length - 1] != '\n' || !line[strspn(line, " \t\r\n")]);
        const char *fault = is_ignored ? NULL : read_event(self, event);
        json_decref(event);
        ok = fault ? FAIL(error, ERROR_INPUT, "%s is damaged at line %zu: %s", path, self->line, fault)
                   : budget_allows(budget, error);
        if (self->phase == BETWEEN_TRIALS)
            budget_progress(budget, "replayed %zu trials", json_array_size(self->trials));
    }
    free(line);
    if (ok && ferror(file))
        return FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno));
    return ok && (self->phase != AT_TOP || FAIL(error, ERROR_INPUT, "%s is not a " TRACE_FORMAT, path));
}

bool replay_trace(const char *path, const Problem *problem, const Protocol *protocol, Check *check,
                  const Budget *budget, json_t *trials, Error *error) {
    FILE *file = fopen(path, "re");
    if (!file)
        return FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno));
    Replay self = {.trials = trials, .phase = AT_TOP, .state = state_new(problem)};
    roster_init(&self.roster, problem, protocol);
    referee_init(&self.referee, &self.roster, check);
    self.read = NEW(int32_t, self.roster.widest_view);
    self.values = NEW(int32_t, self.roster.widest_view);
    bool ok = read_lines(&self, file, path, budget, error);
    fclose(file);
    free(self.read);
    free(self.values);
    free(self.state);
    referee_release(&self.referee);
    roster_release(&self.roster);
    return ok;
}
