// A run as its folder records it. docs/faults.md describes the files.
#ifndef SELFSTAB_CLI_REPORT_RUN_H
#define SELFSTAB_CLI_REPORT_RUN_H

#include "synth/base/error.h"
#include "synth/base/memory.h"
#include "synth/base/text.h"

#include <jansson.h>
#include <stdint.h>

typedef enum { RECORDED_RECOVERED, RECORDED_VIOLATED, RECORDED_UNDECIDED } RecordedOutcome;

extern const char *const recorded_outcome_names[];

// A number that the folder does not give is NAN.
typedef struct {
    int64_t number;
    RecordedOutcome outcome;
    const char *fault, *reason;
    const json_t *processes; // those that the fault hit; may be NULL
    double size, moves, seconds, healing_seconds, lambda, expected_steps;
} RecordedTrial;

typedef struct {
    const char *folder;
    json_t *summary, *protocol; // run.json and protocol.json
    Text source;                // protocol.stab
    const char *name, *timing, *stabilization;
    const json_t *variables, *processes;
    size_t process_count;
    size_t *owners; // by variable
    bool is_weak, lambda_is_upper;
    double lambda; // the bound on any recovery; NAN if it is unknown, and for a weak protocol
    double moves_per_process, moves_constant; // of a proven bound for all sizes, or NAN
    VECTOR(RecordedTrial) trials;
    size_t outcomes[3];
} RecordedRun;

// Checks everything that a report relies on. Release the run even if this fails.
bool recorded_run_load(RecordedRun *self, const char *folder, Error *error);
void recorded_run_release(RecordedRun *self);

// A field of an object: NAN unless it is a number, `otherwise` unless it is a string.
double field_number(const json_t *object, const char *name);
const char *field_text(const json_t *object, const char *name, const char *otherwise);

#endif
