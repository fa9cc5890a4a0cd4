// The shared options. Lists of choices follow the order of their enums.
#include "cli/options.h"

#include "synth/model/problem.h"

const Option override_options[] = {
    {.name = "define",
     .letter = 'D',
     .value = "NAME=VALUE",
     .help = "set a parameter of the file; repeatable"},
    {.name = "topology",
     .value = "FAMILY",
     .help = "another topology of the same size",
     .choices = topology_names},
    {.name = "timing", .value = "T", .help = "another timing", .choices = timing_names},
    {.name = "stabilization",
     .value = "S",
     .help = "another kind of stabilization",
     .choices = stabilization_names},
    {.name = "symmetric", .help = "all processes run the same code"},
    {.name = "max-recovery",
     .value = "W",
     .help = "allow at most W steps of recovery",
     .kind = VALUE_INTEGER,
     .most = INT32_MAX},
    {0},
};

const Option synthesis_options[] = {
    {.name = "optimize",
     .value = "GOAL",
     .help = "seek the least λ, or a protocol that is easy to read",
     .choices = (const char *const[]){"recovery", "size", NULL}},
    {.name = "solver",
     .value = "NAME",
     .help = "the solver, by default the first",
     .choices = (const char *const[]){"z3", "cadical", NULL}},
    {.name = "sizes",
     .value = "LIST",
     .help = "one protocol for each of these numbers of processes, as 3..5 or 3,5,8"},
    {0},
};

const Option proof_options[] = {
    {.name = "all-sizes", .help = "prove the protocol for every number of processes from 3"},
    {.name = "certificate", .help = "as --all-sizes, and print the certificate"},
    {.name = "checker",
     .value = "KIND",
     .help = "how states are explored, by default the first",
     .choices = (const char *const[]){"auto", "explicit", "symbolic", NULL}},
    {0},
};

const Option budget_options[] = {
    {.name = "timeout",
     .value = "SECONDS",
     .help = "give up synthesis and checking after this long",
     .kind = VALUE_REAL,
     .most = 1e9},
    {.name = "jobs",
     .letter = 'j',
     .value = "N",
     .help = "threads; by default one for each core",
     .kind = VALUE_INTEGER,
     .least = 1,
     .most = 1024},
    {.name = "memory",
     .value = "MB",
     .help = "the most memory to take; by default three quarters of the machine's",
     .kind = VALUE_INTEGER,
     .least = 1,
     .most = 1e9},
    {0},
};

const Option json_options[] = {
    {.name = "json", .help = "print one JSON document on standard output"},
    {0},
};

const Option seed_options[] = {
    {.name = "seed",
     .value = "S",
     .help = "the seed of random choices",
     .kind = VALUE_INTEGER,
     .most = 0x1p63},
    {0},
};
