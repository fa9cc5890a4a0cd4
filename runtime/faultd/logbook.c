// Keeps a trial's events and times, and writes them as lines of the trace.
#include "runtime/faultd/logbook.h"

#include "synth/model/json.h"

#include <inttypes.h>
#include <math.h>

void logbook_begin(Logbook *self) {
    *self = (Logbook){.entries = self->entries, .values = self->values};
    self->entries.count = self->values.count = 0;
}

void logbook_release(Logbook *self) {
    free(self->entries.items);
    free(self->values.items);
}

static size_t read_count(const Roster *roster, const Event *event) {
    return event->kind == EVENT_STEP || event->kind == EVENT_FAULT
               ? 0
               : roster->seats[event->process].shape.view_size;
}

static size_t value_count(const Roster *roster, const Event *event) {
    if (event->kind == EVENT_FAULT)
        return roster->seats[event->process].shape.own_count;
    bool moves = event->kind == EVENT_MOVE || event->kind == EVENT_STRAY;
    return moves ? roster->problem->processes[event->process].write_count : 0;
}

static void keep(Logbook *self, const Roster *roster, const Event *event) {
    Entry entry = {*event, self->values.count};
    entry.event.read = entry.event.values = NULL;
    PUSH(self->entries, entry);
    for (size_t i = 0; i < read_count(roster, event); i++)
        PUSH(self->values, event->read[i]);
    for (size_t i = 0; i < value_count(roster, event); i++)
        PUSH(self->values, event->values[i]);
}

void logbook_take(Logbook *self, Referee *referee, const Event *event) {
    if (event->kind == EVENT_MOVE)
        referee_take(referee, &(Event){.kind = EVENT_CUT});
    if (referee_has_ruled(referee))
        return;
    bool was_recovering = referee->recovery < 0,
         disturbs = event->kind == EVENT_FAULT || event->kind == EVENT_STRAY;
    referee_take(referee, event);
    if (event->kind == EVENT_CUT || (event->kind == EVENT_STATUS && !referee_has_ruled(referee)))
        return;
    keep(self, referee->roster, event);
    if (disturbs && !referee_has_ruled(referee))
        self->start = self->entries.count;
    self->strays += event->kind == EVENT_STRAY;
    if (event->kind == EVENT_FAULT && event->cause != CAUSE_JUMP)
        self->struck_at = fmax(self->struck_at, event->time);
    if (disturbs || was_recovering)
        self->reached_at = fmax(self->reached_at, event->time);
    if (was_recovering && self->lifted_at > 0 && event->time > self->lifted_at && self->resumed_at == 0)
        self->resumed_at = event->time;
}

json_t *count_to_json(int64_t count) {
    return count < 0 ? json_null() : json_integer(count);
}

json_t *amount_to_json(double amount) {
    return amount >= 0 && isfinite(amount) ? json_real(amount) : json_null();
}

static double round_to_microseconds(double seconds) {
    return round(fmax(0, seconds) * 1e6) / 1e6;
}

json_t *logbook_result(const Logbook *self, const Referee *referee, const Strike *strike, int64_t number,
                       double healed_at) {
    bool has_recovered = referee->recovery >= 0, is_sound = referee->outcome == OUTCOME_RECOVERED;
    double healing =
        fmax(healed_at - fmax(self->struck_at, self->lifted_at), self->resumed_at - self->lifted_at);
    bool has_healed = is_sound && (self->start || self->lifted_at > 0);
    json_t *victims = strike_victims_to_json(strike);
    return json_pack(
        "{sI ss sI so ss sb ss? sI so so so so sI sI}", "trial", (json_int_t)number, "fault",
        strike->recipe->label, "size", (json_int_t)json_array_size(victims), "processes", victims, "outcome",
        outcome_names[referee->outcome], "recovered", is_sound, "reason",
        is_sound ? NULL : text_string(&referee->reason), "moves",
        (json_int_t)(has_recovered ? referee->recovery : referee->steps), "lambda",
        count_to_json(referee->lambda), "expected_steps", amount_to_json(referee->expected_steps), "seconds",
        amount_to_json(has_recovered ? round_to_microseconds(self->reached_at - self->struck_at) : -1),
        "healing_seconds", amount_to_json(has_healed ? round_to_microseconds(healing) : -1), "strays",
        (json_int_t)self->strays, "watched_steps",
        (json_int_t)(has_recovered ? referee->steps - referee->recovery : 0));
}

void trace_write(FILE *trace, json_t *event) {
    json_dumpf(event, trace, JSON_REAL_PRECISION(12));
    fputc('\n', trace);
    json_decref(event);
}

typedef struct {
    const Logbook *logbook;
    const Roster *roster;
    FILE *trace;
    json_int_t trial;
    size_t next;   // entry
    int64_t round; // steps written so far
} Scribe;

static void write_values(FILE *trace, const char *name, const int32_t *values, size_t count) {
    fprintf(trace, ", \"%s\": [", name);
    for (size_t i = 0; i < count; i++)
        fprintf(trace, "%s%" PRId32, i ? ", " : "", values[i]);
    fputc(']', trace);
}

// Moves are most of a trace, so they are printed directly.
static void write_entry(const Scribe *self, const Entry *entry, const char *move_name) {
    static const char *const names[] = {
        [EVENT_STRAY] = "stray", [EVENT_FAULT] = "fault", [EVENT_STATUS] = "status"};
    const Event *event = &entry->event;
    const int32_t *read = self->logbook->values.items + entry->offset;
    size_t reads = read_count(self->roster, event), values = value_count(self->roster, event);
    fprintf(self->trace, "{\"event\": \"%s\", \"trial\": %lld, \"process\": %zu",
            event->kind == EVENT_MOVE ? move_name : names[event->kind], self->trial, event->process);
    if (event->kind == EVENT_FAULT)
        fprintf(self->trace, ", \"cause\": \"%s\"", cause_names[event->cause]);
    else
        write_values(self->trace, "read", read, reads);
    if (event->kind == EVENT_STATUS)
        fprintf(self->trace, ", \"enabled\": %s", event->is_enabled ? "true" : "false");
    else
        write_values(self->trace, event->kind == EVENT_FAULT ? "values" : "set", read + reads, values);
    if (event->kind == EVENT_MOVE && self->roster->problem->timing != TIMING_ASYNCHRONOUS)
        fprintf(self->trace, ", \"round\": %" PRId64, self->round + 1);
    fputs("}\n", self->trace);
}

// Writes entries up to `end`, or until this many steps are written.
static void write_entries(Scribe *self, size_t end, int64_t steps, const char *move_name) {
    for (; self->next < end && steps; self->next++) {
        const Entry *entry = &self->logbook->entries.items[self->next];
        if (entry->event.kind != EVENT_STEP) {
            write_entry(self, entry, move_name);
            continue;
        }
        self->round++;
        steps--;
    }
}

static void write_summary(const Scribe *self, const char *name, const json_t *result,
                          const char *const *fields) {
    json_t *event = json_pack("{ss sI}", "event", name, "trial", self->trial);
    for (; *fields; fields++)
        json_object_set(event, *fields, json_object_get(result, *fields));
    trace_write(self->trace, event);
}

void logbook_write(const Logbook *self, const Referee *referee, const Strike *strike, const json_t *result,
                   FILE *trace) {
    const Problem *problem = referee->roster->problem;
    Scribe scribe = {self, referee->roster, trace, json_integer_value(json_object_get(result, "trial")), 0,
                     0};
    trace_write(trace, json_pack("{ss sI ss so so}", "event", "begin", "trial", scribe.trial, "fault",
                                 strike->recipe->label, "state", state_to_json(problem, strike->start),
                                 "faults", strike_to_json(strike)));
    write_entries(&scribe, self->start, INT64_MAX, "early");
    trace_write(trace, json_pack("{ss sI so}", "event", "trial", "trial", scribe.trial, "state",
                                 state_to_json(problem, referee->start)));
    write_entries(&scribe, self->entries.count, referee->recovery < 0 ? INT64_MAX : referee->recovery,
                  "move");
    if (referee->recovery >= 0)
        write_summary(&scribe, "recovered", result,
                      (const char *const[]){"moves", "lambda", "seconds", NULL});
    write_entries(&scribe, self->entries.count, INT64_MAX, "watch");
    write_summary(&scribe, "end", result, (const char *const[]){"outcome", "reason", NULL});
}
