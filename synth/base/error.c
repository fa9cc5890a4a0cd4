// Formats errors.
#include "synth/base/error.h"

#include "synth/base/text.h"

#include <stdio.h>

static void take_message(Error *self, Text *message) {
    snprintf(self->message, sizeof self->message, "%s", text_string(message));
    text_release(message);
}

void error_set(Error *self, ErrorKind kind, const char *format, ...) {
    Text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    *self = (Error){.kind = kind};
    take_message(self, &message);
}

void error_prefix(Error *self, const char *format, ...) {
    Text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    text_format(&message, ": %s", self->message);
    take_message(self, &message);
}
