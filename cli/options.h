// The groups of options that several commands share.
#ifndef SELFSTAB_CLI_OPTIONS_H
#define SELFSTAB_CLI_OPTIONS_H

#include "cli/arguments.h"

// -D, --topology, --timing, --stabilization, --symmetric, --max-recovery: read by subject_load.
extern const Option override_options[];
// --optimize, --solver, --sizes: read by subject_synthesize.
extern const Option synthesis_options[];
// --all-sizes, --certificate, --checker: how a protocol is proved.
extern const Option proof_options[];
// --timeout, --jobs, --memory: read into the invocation's budget.
extern const Option budget_options[];
// --json.
extern const Option json_options[];
// --seed.
extern const Option seed_options[];

#endif
