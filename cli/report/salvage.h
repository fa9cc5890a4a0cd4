// The trials of a run that was killed before it could list them in run.json.
#ifndef SELFSTAB_CLI_REPORT_SALVAGE_H
#define SELFSTAB_CLI_REPORT_SALVAGE_H

#include <jansson.h>

// Appends an object to `trials` for each complete row of a results.csv. Empty cells are left out.
void salvage_trials(const char *table, json_t *trials);

#endif
