// Streams the trace, and keeps the events of the chosen trials.
#include "cli/report/history.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

// How much of a sound recovery's aftermath is shown.
enum { WATCHED_STEPS = 6 };

// The number in the line's "trial" field, or 0.
static int64_t trial_of(const char *line) {
    static const char key[] = "\"trial\"";
    while ((line = strstr(line, key))) {
        line += strlen(key);
        line += strspn(line, " \t");
        if (*line == ':')
            return strtoll(line + 1, NULL, 10);
    }
    return 0;
}

static bool are_values(const json_t *array, size_t count) {
    for (size_t i = 0; i < json_array_size(array); i++)
        if (!json_is_integer(json_array_get(array, i)))
            return false;
    return json_is_array(array) && json_array_size(array) == count;
}

static const char *add_move(const RecordedRun *run, History *history, const json_t *event) {
    double process = field_number(event, "process"), round = field_number(event, "round");
    if (!(process >= 0 && process < (double)run->process_count))
        return "a move names no process of this protocol";
    const json_t *writes = json_object_get(json_array_get(run->processes, (size_t)process), "writes");
    const json_t *values = json_object_get(event, "set");
    if (!are_values(values, json_array_size(writes)))
        return "a move does not set its process's variables";
    bool is_new_step = !history->steps || round != history->round;
    if (history->has_recovered && history->trial->outcome == RECORDED_RECOVERED &&
        history->steps + is_new_step > history->recovery + WATCHED_STEPS)
        return NULL;
    history->steps += is_new_step;
    history->round = round;
    for (size_t i = 0; i < json_array_size(writes); i++)
        PUSH(history->writes, (Write){history->steps, (size_t)json_integer_value(json_array_get(writes, i)),
                                      json_integer_value(json_array_get(values, i))});
    return NULL;
}

// Returns what is wrong with the event, or NULL.
static const char *add_event(const RecordedRun *run, History *history, const json_t *event) {
    const char *kind = field_text(event, "event", "");
    if (strcmp(kind, "trial") == 0) {
        json_t *state = json_object_get(event, "state");
        if (history->start || !are_values(state, json_array_size(run->variables)))
            return history->start ? "a trial starts twice" : "a state does not fit the protocol's variables";
        history->start = json_incref(state);
    } else if (strcmp(kind, "move") == 0 || strcmp(kind, "watch") == 0)
        return history->start ? add_move(run, history, event) : "a move comes before the start of its trial";
    else if (strcmp(kind, "recovered") == 0) {
        history->has_recovered = true;
        history->recovery = history->steps;
    }
    return NULL;
}

static const char *add_line(const RecordedRun *run, History *histories, size_t count, const char *line) {
    int64_t trial = trial_of(line);
    if (line[strspn(line, " \t\r\n")] && line[strspn(line, " \t")] != '{')
        return "it is not a JSON object";
    for (size_t i = 0; i < count; i++)
        if (histories[i].trial->number == trial) {
            json_t *event = json_loads(line, 0, NULL);
            const char *fault = event ? add_event(run, &histories[i], event) : "it is not a JSON object";
            json_decref(event);
            return fault;
        }
    return NULL;
}

static bool read_lines(const RecordedRun *run, History *histories, size_t count, FILE *file,
                       const Budget *budget, Error *error) {
    char *line = NULL;
    size_t capacity = 0;
    bool ok = true;
    for (size_t number = 1; ok && getline(&line, &capacity, file) > 0; number++) {
        const char *fault = add_line(run, histories, count, line);
        ok = fault ? FAIL(error, ERROR_INPUT, "%s/trace.jsonl is damaged at line %zu: %s", run->folder,
                          number, fault)
                   : budget_allows(budget, error);
    }
    free(line);
    return ok;
}

bool histories_read(const RecordedRun *run, History *histories, size_t count, const Budget *budget,
                    Error *error) {
    char *path = string_format("%s/trace.jsonl", run->folder);
    FILE *file = fopen(path, "r");
    bool ok = file && read_lines(run, histories, count, file, budget, error);
    if (!file || ferror(file))
        ok = FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno));
    for (size_t i = 0; ok && i < count; i++)
        if (histories[i].trial->outcome == RECORDED_RECOVERED &&
            !(histories[i].start && histories[i].has_recovered))
            ok = FAIL(error, ERROR_INPUT,
                      "%s is cut short or from another run: it lacks trial %lld of run.json", path,
                      (long long)histories[i].trial->number);
    if (file)
        fclose(file);
    free(path);
    return ok;
}

void history_release(History *self) {
    json_decref(self->start);
    free(self->writes.items);
}
