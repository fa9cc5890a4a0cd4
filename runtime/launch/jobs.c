// Keeps a fixed number of shells busy.
#include "runtime/launch/jobs.h"

#include <poll.h>
#include <signal.h>
#include <string.h>

enum { MOST_AT_ONCE = 64, SHOWN_BYTES = 1200 };

typedef struct {
    Child child;
    Text output;
} Job;

static bool job_start(Job *self, const char *command, const char *folder, Error *error) {
    char *script = string_format("exec 2>&1; %s", command);
    const char *words[] = {"/bin/sh", "-c", script, NULL};
    text_clear(&self->output);
    bool ok = child_start(&self->child,
                          &(ChildPlan){.words = words, .folder = folder, .orphan_signal = SIGKILL}, error);
    child_close_input(&self->child);
    free(script);
    return ok;
}

static bool job_finish(Job *self, Text *complaints, Error *error) {
    int status = child_finish(&self->child, clock_seconds() + 10);
    if (status == 0)
        return true;
    const char *output = text_string(&self->output);
    text_add(complaints, output);
    size_t length = strnlen(output, SHOWN_BYTES);
    while (length > 0 && output[length - 1] == '\n')
        length--;
    if (length == 0)
        return FAIL(error, ERROR_SYSTEM, "a command failed with status %d, and printed nothing", status);
    return FAIL(error, ERROR_SYSTEM, "%.*s", (int)length, output);
}

bool jobs_run(const Words *commands, const char *folder, const char *what, const Budget *budget,
              Text *complaints, Error *error) {
    Job jobs[MOST_AT_ONCE] = {0};
    struct pollfd watches[MOST_AT_ONCE];
    size_t width = budget->jobs < 1 ? 1 : budget->jobs < MOST_AT_ONCE ? budget->jobs : MOST_AT_ONCE;
    size_t started = 0, finished = 0;
    bool ok = true;
    while (ok && finished < commands->count && (ok = budget_allows(budget, error))) {
        budget_progress(budget, "%s: %zu of %zu", what, finished, commands->count);
        for (size_t k = 0; k < width; k++) {
            if (ok && !jobs[k].child.process && started < commands->count)
                ok = job_start(&jobs[k], commands->items[started++], folder, error);
            watches[k] = (struct pollfd){jobs[k].child.process ? jobs[k].child.output : -1, POLLIN, 0};
        }
        poll(watches, width, 100);
        for (size_t k = 0; ok && k < width; k++)
            if (jobs[k].child.process && !child_read(&jobs[k].child.output, &jobs[k].output)) {
                ok = job_finish(&jobs[k], complaints, error);
                finished++;
            }
    }
    for (size_t k = 0; k < width; k++) {
        child_finish(&jobs[k].child, 0);
        text_release(&jobs[k].output);
    }
    return ok;
}
