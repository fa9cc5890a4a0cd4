// Proofs for every size of a ring or a line, as the commands use them. docs/all-sizes.md gives the method.
#ifndef SELFSTAB_CLI_ALL_SIZES_H
#define SELFSTAB_CLI_ALL_SIZES_H

#include "cli/subject.h"

// True under --all-sizes, or an option that implies it.
bool all_sizes_is_asked(const Arguments *arguments);

// As subject_solve, for all sizes. With unsat, the subject is left at the size that has no protocol.
Status all_sizes_solve(Subject *subject, Invocation *invocation);

// Tries the method briefly on a problem that is too large for the checker. True, with the status, if that
// settled the matter; otherwise the subject is as it was.
bool all_sizes_solve_if_large(Subject *subject, Invocation *invocation, Status *status);

// Proves a complete subject, and prints the result unless it is wanted as JSON. If the protocol fails, the
// subject is left at the smallest size that does, with its check.
Status all_sizes_verify(Subject *subject, Invocation *invocation);

// Gives a complete subject its `bound`, if a brief search finds a certificate. False only after Ctrl-C or an
// internal error.
bool all_sizes_find_bound(Subject *subject, Invocation *invocation);

#endif
