// Numbers, durations and users' text, as a report shows them.
#ifndef SELFSTAB_CLI_REPORT_WORDING_H
#define SELFSTAB_CLI_REPORT_WORDING_H

#include "cli/report/sample.h"

typedef struct {
    char text[48];
} Phrase;

// "12,500" or "3.14", and a dash for NAN.
Phrase phrase_number(double value);
// "310 µs", "1.25 ms" or "12 s".
Phrase phrase_duration(double seconds);
// "2N + 1", for a run with a bound for all sizes.
Phrase phrase_linear_bound(const RecordedRun *run);

// These two are null for NAN, so that a template can test them.
json_t *wording_number(double value);
json_t *wording_duration(double seconds);
// Any bytes as text that is fit for markup, cut with an ellipsis after `most` characters.
json_t *wording_text(const char *bytes, size_t most);
// A group's counts and statistics, for the tables.
json_t *wording_group(const Group *group);
// How a run came about, with its command line quoted for a shell.
json_t *wording_origin(const RecordedRun *run);

#endif
