// What `gen` and `run` both put in a folder: the project with its protocol, the configuration and the keys.
#ifndef SELFSTAB_CLI_DEPLOYMENT_FILES_H
#define SELFSTAB_CLI_DEPLOYMENT_FILES_H

#include "cli/subject.h"
#include "codegen/c/project.h"

// From the check or the certificate; unknown without either.
Verdict deployment_verdict(const Subject *subject);
const char *deployment_verdict_name(const Subject *subject);
bool deployment_generate(Project *project, const Subject *subject, const Budget *budget, Error *error);

typedef struct {
    const char *host; // a name or a numeric address
    size_t port, fault_port;
    bool listens_everywhere; // for a host that may not know itself by that address
} NodePlace;

// How an existing configuration was fitted to another number of processes.
typedef struct {
    bool existed;
    size_t added, dropped;
} ConfigurationChange;

// Writes the configuration, and the secret keys that it needs and the folder lacks. An existing one is kept:
// lines are added for nodes that it lacks, and those of nodes that are gone become comments.
bool deployment_configure(const char *folder, const NodePlace *places, size_t count,
                          ConfigurationChange *change, Error *error);

#endif
