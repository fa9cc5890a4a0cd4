// Where processes have many different sources, it is quicker to compile and link them together.
#ifndef SELFSTAB_CODEGEN_C_BUNDLE_H
#define SELFSTAB_CODEGEN_C_BUNDLE_H

#include "codegen/c/project.h"

// Adds sources bundles/STEM_N.c, each for several leaders, and makes the first of each, N, the leader of all
// their processes. False, with no change, if there are too few leaders to gain by it.
bool project_bundle(Project *self);

#endif
