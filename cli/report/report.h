// Builds report.html and its plots from the files that runs left in their folders.
#ifndef SELFSTAB_CLI_REPORT_REPORT_H
#define SELFSTAB_CLI_REPORT_REPORT_H

#include "synth/base/budget.h"

// Writes report.html and plots/*.svg into `out`, which is made if it is missing. One folder gives the report
// of its run, and several give a comparison. Nothing is written unless every folder can be read.
bool report_build(const char *const *folders, size_t count, const char *out, const Budget *budget,
                  Error *error);

#endif
