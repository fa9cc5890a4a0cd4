// Limits on time and memory.
#include "synth/base/budget.h"

#include "synth/base/text.h"

#include <time.h>

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static bool is_interrupted(const Budget *self) {
    return self->interrupted && *self->interrupted;
}

bool budget_is_spent(const Budget *self) {
    return is_interrupted(self) || (self->deadline > 0 && clock_seconds() >= self->deadline);
}

bool budget_allows(const Budget *self, Error *error) {
    if (!budget_is_spent(self))
        return true;
    if (is_interrupted(self))
        return FAIL(error, ERROR_INTERRUPTED, "interrupted");
    return FAIL(error, ERROR_LIMIT, "out of time; raise --timeout, or try a smaller problem");
}

bool budget_allows_memory(const Budget *self, double bytes, const char *what, Error *error) {
    if (self->memory == 0 || bytes <= (double)self->memory)
        return true;
    return FAIL(
        error, ERROR_LIMIT,
        "%s needs %.3g GB of memory, over the limit of %.3g GB; raise --memory, or try a smaller problem",
        what, bytes / 1e9, (double)self->memory / 1e9);
}

void budget_progress(const Budget *self, const char *format, ...) {
    if (!self->progress)
        return;
    Text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&line, format, arguments);
    va_end(arguments);
    self->progress(self->context, text_string(&line));
    text_release(&line);
}
