// Compiles a project for `run` with the C compiler alone, which is quicker than CMake and needs less.
#ifndef SELFSTAB_CLI_DEPLOYMENT_BUILD_H
#define SELFSTAB_CLI_DEPLOYMENT_BUILD_H

#include "codegen/c/project.h"

#define KEEPER_SOURCES "runtime/launch/keeper/"
#define KEEPER_PROGRAM "keeper"
#define PROGRAM_FILE "bin/%s_%zu"

// Writes the project into `folder`, and makes bin/STEM_N for each process, and the keeper. CC, CPPFLAGS,
// CFLAGS, LDFLAGS and LDLIBS are read as make reads them; any of the first four has everything compiled anew.
bool deployment_build(Project *project, const char *folder, const Budget *budget, Error *error);

#endif
