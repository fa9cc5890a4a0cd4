// How library code reports failure: it fills an Error and returns false or NULL.
#ifndef SELFSTAB_BASE_ERROR_H
#define SELFSTAB_BASE_ERROR_H

#include <stdbool.h>

typedef enum {
    ERROR_NONE,
    ERROR_INPUT,       // bad usage or a bad file: exit status 2
    ERROR_LIMIT,       // out of time, memory or states: exit status 3, as are those below
    ERROR_INTERRUPTED, // Ctrl-C
    ERROR_SYSTEM,      // a missing tool, a host out of reach, a failed system call
    ERROR_INTERNAL,    // selfstab contradicted itself
} ErrorKind;

// A zeroed error is ERROR_NONE. It owns no memory.
typedef struct {
    ErrorKind kind;
    char message[2048]; // lower case, no final stop: the cause, then the fix
    char place[1024];   // "FILE:LINE:COLUMN", or empty
    char excerpt[1024]; // the line at `place` and a caret line below it, or empty
} Error;

__attribute__((format(printf, 3, 4))) void error_set(Error *self, ErrorKind kind, const char *format, ...);
// Puts "CONTEXT: " before the message.
__attribute__((format(printf, 2, 3))) void error_prefix(Error *self, const char *format, ...);

// For `return FAIL(error, ERROR_INPUT, "...")`.
#define FAIL(...) (error_set(__VA_ARGS__), false)

#endif
