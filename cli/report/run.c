// Reads run.json, protocol.json and protocol.stab, any of which may be damaged.
#include "cli/report/run.h"

#include "cli/report/salvage.h"
#include "synth/base/file.h"

#include <math.h>
#include <string.h>

#define MOST_BYTES ((size_t)512 << 20)
#define GREATEST_NUMBER 1e15

const char *const recorded_outcome_names[] = {"recovered", "violated", "undecided"};

double field_number(const json_t *object, const char *name) {
    const json_t *value = json_object_get(object, name);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *field_text(const json_t *object, const char *name, const char *otherwise) {
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : otherwise;
}

static bool read_part(const RecordedRun *self, const char *name, Text *content, Error *error) {
    char *path = string_format("%s/%s", self->folder, name);
    bool ok = file_exists(path) ? file_read(path, MOST_BYTES, content, error)
                                : FAIL(error, ERROR_INPUT,
                                       "%s is missing; name a folder that 'selfstab run --out' wrote", path);
    free(path);
    return ok;
}

static json_t *read_document(const RecordedRun *self, const char *name, const char *format, Error *error) {
    Text content = {0};
    json_error_t problem;
    bool is_read = read_part(self, name, &content, error);
    json_t *document = is_read ? json_loadb(text_string(&content), content.length, 0, &problem) : NULL;
    text_release(&content);
    if (!document) {
        if (is_read)
            error_set(error, ERROR_INPUT, "%s/%s is damaged at line %d: %s", self->folder, name, problem.line,
                      problem.text);
        return NULL;
    }
    double version = field_number(document, "version");
    if (strcmp(field_text(document, "format", ""), format) != 0 || isnan(version))
        error_set(error, ERROR_INPUT, "%s/%s is not a %s document", self->folder, name, format);
    else if (version != 1)
        error_set(error, ERROR_INPUT,
                  "%s/%s has version %g, and this selfstab reads version 1; use a newer one", self->folder,
                  name, version);
    else
        return document;
    json_decref(document);
    return NULL;
}

static bool damaged(const RecordedRun *self, const char *name, const char *cause, Error *error) {
    return FAIL(error, ERROR_INPUT, "%s/%s is damaged: %s", self->folder, name, cause);
}

static bool are_indexes(const json_t *array, size_t count) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *index = json_array_get(array, i);
        if (!json_is_integer(index) || (uint64_t)json_integer_value(index) >= count)
            return false;
    }
    return json_is_array(array);
}

static bool read_protocol(RecordedRun *self, Error *error) {
    self->name = field_text(self->protocol, "name", NULL);
    self->timing = field_text(self->protocol, "timing", NULL);
    self->stabilization = field_text(self->protocol, "stabilization", NULL);
    self->variables = json_object_get(self->protocol, "variables");
    self->processes = json_object_get(self->protocol, "processes");
    self->process_count = json_array_size(self->processes);
    if (!self->name || !self->timing || !self->stabilization || !self->process_count ||
        !json_is_array(self->variables))
        return damaged(self, "protocol.json", "it lacks its name, modes, variables or processes", error);
    self->is_weak = strcmp(self->stabilization, "weak") == 0;
    const json_t *all_sizes = json_object_get(self->protocol, "all_sizes");
    self->moves_per_process = field_number(all_sizes, "moves_per_process");
    self->moves_constant = field_number(all_sizes, "moves_constant");
    if (fabs(self->moves_per_process) > GREATEST_NUMBER || fabs(self->moves_constant) > GREATEST_NUMBER)
        return damaged(self, "protocol.json", "its bound for all sizes is impossible", error);
    size_t count = json_array_size(self->variables);
    self->owners = NEW(size_t, count);
    for (size_t v = 0; v < count; v++) {
        const json_t *variable = json_array_get(self->variables, v);
        const char *bracket = strchr(field_text(variable, "name", ""), '[');
        self->owners[v] = bracket ? strtoul(bracket + 1, NULL, 10) : SIZE_MAX;
        if (self->owners[v] >= self->process_count || !json_array_size(json_object_get(variable, "values")))
            return damaged(self, "protocol.json", "a variable has no process or no values", error);
    }
    for (size_t p = 0; p < self->process_count; p++) {
        const json_t *process = json_array_get(self->processes, p);
        if (!are_indexes(json_object_get(process, "reads"), count) ||
            !are_indexes(json_object_get(process, "writes"), count))
            return damaged(self, "protocol.json", "a process names a variable that does not exist", error);
    }
    return true;
}

// The first of the fields that is neither absent, null nor a plausible amount.
static const char *bad_amount(const json_t *object, const char *const *names) {
    for (; *names; names++) {
        const json_t *value = json_object_get(object, *names);
        double amount = field_number(object, *names);
        if (value && !json_is_null(value) && !(amount >= 0 && amount <= GREATEST_NUMBER))
            return *names;
    }
    return NULL;
}

// Returns the name of a field that is wrong, or NULL.
static const char *read_trial(const RecordedRun *self, const json_t *object, RecordedTrial *trial) {
    *trial = (RecordedTrial){.number = json_integer_value(json_object_get(object, "trial")),
                             .fault = field_text(object, "fault", "unnamed"),
                             .reason = field_text(object, "reason", ""),
                             .processes = json_object_get(object, "processes"),
                             .size = field_number(object, "size"),
                             .moves = field_number(object, "moves"),
                             .seconds = field_number(object, "seconds"),
                             .healing_seconds = field_number(object, "healing_seconds"),
                             .lambda = field_number(object, "lambda"),
                             .expected_steps = field_number(object, "expected_steps")};
    while (strcmp(field_text(object, "outcome", ""), recorded_outcome_names[trial->outcome]) != 0)
        if (trial->outcome++ == RECORDED_UNDECIDED)
            return "outcome";
    if (trial->number <= 0)
        return "trial";
    if (trial->processes && !are_indexes(trial->processes, self->process_count))
        return "processes";
    if (trial->outcome == RECORDED_RECOVERED && (isnan(trial->moves) || isnan(trial->seconds)))
        return isnan(trial->moves) ? "moves" : "seconds";
    // The report claims that recoveries kept to their bounds, so it checks that for itself.
    if (trial->outcome == RECORDED_RECOVERED && !self->is_weak && trial->moves > trial->lambda) {
        trial->outcome = RECORDED_VIOLATED;
        trial->reason = "it is recorded as recovered, but took more moves than λ of its start";
    }
    return bad_amount(object, (const char *const[]){"size", "moves", "seconds", "healing_seconds", "lambda",
                                                    "expected_steps", NULL});
}

static bool read_salvage(const RecordedRun *self, json_t *trials, Error *error) {
    Text table = {0};
    bool ok = read_part(self, "results.csv", &table, error);
    salvage_trials(text_string(&table), trials);
    text_release(&table);
    return ok;
}

static bool read_summary(RecordedRun *self, Error *error) {
    json_t *trials = json_object_get(self->summary, "trials");
    const char *field =
        bad_amount(self->summary,
                   (const char *const[]){"lambda", "expected_steps", "step_seconds", "trials_planned", NULL});
    if (field || !json_is_array(trials))
        return FAIL(error, ERROR_INPUT, "%s/run.json is damaged: its \"%s\" is missing or impossible",
                    self->folder, field ? field : "trials");
    bool was_killed = !json_array_size(trials) && json_is_true(json_object_get(self->summary, "interrupted"));
    if (was_killed && !read_salvage(self, trials, error))
        return false;
    self->lambda = self->is_weak ? NAN : field_number(self->summary, "lambda");
    self->lambda_is_upper = strcmp(field_text(self->summary, "lambda_kind", ""), "upper") == 0;
    for (size_t i = 0; i < json_array_size(trials); i++) {
        RecordedTrial trial;
        field = read_trial(self, json_array_get(trials, i), &trial);
        if (field)
            return FAIL(error, ERROR_INPUT, "%s/%s is damaged: \"%s\" of trial %zu is missing or impossible",
                        self->folder, was_killed ? "results.csv" : "run.json", field, i + 1);
        PUSH(self->trials, trial);
        self->outcomes[trial.outcome]++;
    }
    return true;
}

static bool read_source(RecordedRun *self, Error *error) {
    if (!read_part(self, "protocol.stab", &self->source, error))
        return false;
    json_t *checked = json_string(text_string(&self->source));
    bool is_text = checked && json_string_length(checked) == self->source.length;
    json_decref(checked);
    return is_text || damaged(self, "protocol.stab", "it is not UTF-8 text", error);
}

bool recorded_run_load(RecordedRun *self, const char *folder, Error *error) {
    *self = (RecordedRun){.folder = folder};
    self->summary = read_document(self, "run.json", "selfstab-run", error);
    if (self->summary)
        self->protocol = read_document(self, "protocol.json", "selfstab-protocol", error);
    return self->protocol && read_protocol(self, error) && read_summary(self, error) &&
           read_source(self, error);
}

void recorded_run_release(RecordedRun *self) {
    json_decref(self->summary);
    json_decref(self->protocol);
    text_release(&self->source);
    free(self->owners);
    free(self->trials.items);
}
