// What tells nodes of one protocol from those of another.
#ifndef SELFSTAB_CODEGEN_C_FINGERPRINT_H
#define SELFSTAB_CODEGEN_C_FINGERPRINT_H

#include "synth/model/problem.h"

// A hash of a complete problem's timing, domains, reads, writes and moves. Names, comments and the wording of
// guards do not count. Deployed nodes carry it, so its value must not change between releases.
uint64_t protocol_fingerprint(const Problem *problem);

#endif
