// The events of the trial under way. They are kept until it ends, since only then is it known which fault was
// the last, and so where recovery began.
#ifndef SELFSTAB_FAULTD_LOGBOOK_H
#define SELFSTAB_FAULTD_LOGBOOK_H

#include "runtime/faultd/referee.h"
#include "runtime/faultd/strike.h"

#include <stdio.h>

#define TRACE_FILE "trace.jsonl"
#define TRACE_FORMAT "selfstab-trace"
enum { TRACE_VERSION = 1 };

typedef struct {
    Event event;   // without its arrays
    size_t offset; // of those, in the logbook's `values`
} Entry;

// A zeroed logbook is ready. Times are on the daemon's clock.
typedef struct {
    VECTOR(Entry) entries;
    VECTOR(int32_t) values;
    size_t start; // the entries up to the last fault or stray
    size_t strays;
    double struck_at;  // the release, or the last fault after it
    double reached_at; // the latest event on the way to the first legitimate state
    double lifted_at;  // the end of an outage; else 0
    double resumed_at; // the first step of recovery after that; else 0
} Logbook;

void logbook_begin(Logbook *self);
void logbook_release(Logbook *self);

// Passes the event to the referee, and keeps it if it matters.
void logbook_take(Logbook *self, Referee *referee, const Event *event);

// The record of a finished trial, as run.json lists it. `healed_at` is when the runtime last healed, or 0.
json_t *logbook_result(const Logbook *self, const Referee *referee, const Strike *strike, int64_t number,
                       double healed_at);
// Appends the trial to a trace.
void logbook_write(const Logbook *self, const Referee *referee, const Strike *strike, const json_t *result,
                   FILE *trace);

// Appends a line to a trace, and takes the reference.
void trace_write(FILE *trace, json_t *event);
// These are null for a negative number, which stands for unknown.
json_t *count_to_json(int64_t count);
json_t *amount_to_json(double amount);

#endif
