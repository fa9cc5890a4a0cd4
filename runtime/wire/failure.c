// Formats a failure.
#include "runtime/wire/failure.h"

#include <stdarg.h>
#include <stdio.h>

void failure_set(Failure *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(self->message, sizeof self->message, format, arguments);
    va_end(arguments);
}
