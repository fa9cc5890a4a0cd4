// The two kinds of report, as the values for their templates. Both add their figures to the gallery.
#ifndef SELFSTAB_CLI_REPORT_PAGES_H
#define SELFSTAB_CLI_REPORT_PAGES_H

#include "cli/report/run.h"
#include "synth/base/budget.h"

// NULL if the run's trace cannot be read.
json_t *page_of_run(const RecordedRun *run, json_t *gallery, const Budget *budget, Error *error);
json_t *page_of_comparison(const RecordedRun *runs, size_t count, json_t *gallery);

// A part of page_of_run.
void page_add_faults(json_t *page, const RecordedRun *run, json_t *gallery);

#endif
