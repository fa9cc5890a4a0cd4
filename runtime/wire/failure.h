// How the runtime reports failure. It cannot use synth/base, because it is copied into generated projects.
#ifndef SELFSTAB_WIRE_FAILURE_H
#define SELFSTAB_WIRE_FAILURE_H

#include <stdbool.h>

typedef struct {
    char message[512];
} Failure;

__attribute__((format(printf, 2, 3))) void failure_set(Failure *self, const char *format, ...);

// For `return FAILURE(failure, "...")`.
#define FAILURE(...) (failure_set(__VA_ARGS__), false)

#endif
