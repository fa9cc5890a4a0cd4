// Proofs for all sizes, in words.
#ifndef SELFSTAB_CLI_ALL_SIZES_PRINT_H
#define SELFSTAB_CLI_ALL_SIZES_PRINT_H

#include "cli/all_sizes_inquiry.h"
#include "cli/subject.h"

// What synthesis says of a subject that has its bound.
void all_sizes_note_proof(Terminal *terminal, const Subject *subject, const Certificate *certificate,
                          double seconds);

// What `verify` prints, once the subject has the inquiry's proof or its failure.
void all_sizes_print_verdict(Terminal *terminal, const Subject *subject, Verdict verdict,
                             const Inquiry *inquiry, bool shows_certificate);

// Appends the tables and what they claim, with `margin` before each line.
void all_sizes_format_certificate(const Certificate *certificate, const Chain *chain, const char *margin,
                                  Text *out);

#endif
