// Builds reports.
#include "cli/report/report.h"

bool report_build(const char *const *folders, size_t count, const char *out, const Budget *budget,
                  Error *error) {
    (void)folders, (void)count, (void)out, (void)budget;
    return FAIL(error, ERROR_SYSTEM, "this build cannot write reports");
}
