// selfstab faultd: the experiment of `run` on nodes that already run, or just a watch on them.
#include "cli/deployment.h"
#include "cli/experiment.h"
#include "cli/options.h"
#include "synth/base/file.h"

static const Option watch_options[] = {
    {.name = "watch",
     .help = "inject nothing; report each departure from the legitimate states and each return"},
    {.name = "duration",
     .value = "SECONDS",
     .help = "watch this long; by default until Ctrl-C",
     .kind = VALUE_REAL,
     .most = 1e9},
    {0},
};

// For scripts that give `run` and `faultd` the same words.
static const Option placed_options[] = {
    {.name = "hosts",
     .value = "FILE",
     .help = "as for run, but of no effect: DIR/selfstab.conf has the addresses",
     .kind = VALUE_PATH},
    {.name = "slurm", .help = "likewise"},
    {0},
};

static bool check_options(Invocation *invocation) {
    static const char *const trial_options[] = {"trials",      "fault", "state", "schedule",
                                                "watch-steps", "out",   "seed"};
    const Arguments *arguments = &invocation->arguments;
    bool watches = arguments_has(arguments, "watch");
    if (arguments_has(arguments, "hosts") || arguments_has(arguments, "slurm"))
        terminal_warn(&invocation->terminal, "faultd starts no nodes, so it ignores --hosts and --slurm, and "
                                             "finds them by " DEPLOYMENT_CONFIGURATION);
    for (size_t i = 0; watches && i < LENGTH(trial_options); i++)
        if (arguments_has(arguments, trial_options[i]))
            return FAIL(&invocation->error, ERROR_INPUT, "--watch runs no trials, so it takes no --%s",
                        trial_options[i]);
    return watches || !arguments_has(arguments, "duration") ||
           FAIL(&invocation->error, ERROR_INPUT, "--duration is for --watch; --trials limits an experiment");
}

static bool load(Subject *subject, Invocation *invocation, const char *folder) {
    char *configuration = string_format("%s/" DEPLOYMENT_CONFIGURATION, folder);
    char *protocol = string_format("%s/" DEPLOYMENT_PROTOCOL, folder);
    bool ok = file_exists(configuration) ||
              FAIL(&invocation->error, ERROR_INPUT, "%s is missing; name a folder that 'selfstab gen' wrote",
                   configuration);
    ok = ok && subject_load(subject, invocation, protocol) && subject_require_protocol(subject, invocation);
    free(configuration);
    free(protocol);
    return ok;
}

static Status attach(Experiment *experiment) {
    Invocation *invocation = experiment->invocation;
    const char *folder = invocation->arguments.operands.items[0];
    bool watches = arguments_has(&invocation->arguments, "watch");
    if (!check_options(invocation) || !experiment_read_options(experiment) ||
        !load(experiment->subject, invocation, folder) || !experiment_fit(experiment) ||
        !subject_judge(experiment->subject, invocation))
        return invocation_fail(invocation);
    Status status = experiment_plan(experiment);
    if (status != STATUS_YES)
        return status;
    if (!experiment_connect(experiment, folder, &(Supervisor){0}, !watches))
        return invocation_fail(invocation);
    return watches ? experiment_watch(experiment) : experiment_conduct(experiment);
}

static Status run_faultd(Invocation *invocation) {
    Subject subject = {0};
    Experiment experiment = {.invocation = invocation, .subject = &subject};
    Status status = attach(&experiment);
    experiment_release(&experiment);
    subject_release(&subject);
    return status;
}

const Command faultd_command = {
    .name = "faultd",
    .operands = "DIR",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "experiment on nodes that already run, or watch them",
    .description = "Attaches to the nodes of a folder from 'selfstab gen', which must have been\n"
                   "started with --faults. It runs trials as 'selfstab run' does, and leaves the\n"
                   "nodes running in a legitimate state. The fault 'kill' needs something that\n"
                   "restarts them, such as systemd.",
    .examples = "selfstab faultd ring --trials 20 --fault corrupt:1 --fault partition\n"
                "selfstab faultd ring --watch\n",
    .options = (const Option *const[]){experiment_options, seed_options, watch_options, placed_options,
                                       override_options, proof_options, budget_options, json_options, NULL},
    .run = run_faultd,
};
