// selfstab run: from a file to running nodes, and their recovery measured against λ.
#include "cli/deployment.h"
#include "cli/experiment.h"
#include "cli/options.h"

#include <inttypes.h>

static bool next_mishap(void *context, Mishap *mishap) {
    for (LaunchEvent event; launch_next_event(deployment_launch(context), &event);)
        if (event.kind == LAUNCH_EXITED || event.kind == LAUNCH_HOST_LOST) {
            *mishap = (Mishap){event.kind == LAUNCH_EXITED ? event.node : NONE, event.text};
            return true;
        }
    return false;
}

static void restart_node(void *context, size_t process, const int32_t *values, size_t count) {
    Text state = {0};
    for (size_t i = 0; i < count; i++)
        text_format(&state, "%s%" PRId32, i ? "," : "--state=", values[i]);
    deployment_start(context, process, (const char *const[]){state.bytes, NULL});
    text_release(&state);
}

static void pause_node(void *context, size_t process, bool is_paused) {
    (is_paused ? launch_pause : launch_resume)(deployment_launch(context), process);
}

static const char *host_name(void *context, size_t process) {
    const Launch *launch = deployment_launch(context);
    return launch_host_name(launch, launch_host_of(launch, process));
}

static Status run_on_nodes(Experiment *experiment, Deployment *deployment) {
    size_t count = experiment->subject->problem->process_count;
    Supervisor supervisor = {.context = deployment,
                             .descriptor = launch_descriptor(deployment_launch(deployment)),
                             .next_mishap = next_mishap,
                             .restart = restart_node,
                             .pause = pause_node,
                             .host_name = host_name};
    for (size_t p = 0; p < count; p++)
        deployment_start(deployment, p, NULL);
    if (!experiment_connect(experiment, deployment_folder(deployment), &supervisor, true))
        return invocation_fail(experiment->invocation);
    terminal_note(&experiment->invocation->terminal, "Running %" PRId64 " trial%s on %zu node%s.",
                  experiment->trials, experiment->trials == 1 ? "" : "s", count, count == 1 ? "" : "s");
    return experiment_conduct(experiment);
}

static Status find_protocol(Subject *subject, Invocation *invocation) {
    bool is_given = subject->protocol != NULL, wants_json = arguments_has(&invocation->arguments, "json");
    Status status = subject_synthesize(subject, invocation);
    if (status != STATUS_YES && status != STATUS_BAD_INPUT && wants_json)
        terminal_print_json(&invocation->terminal,
                            subject_to_json(subject, subject_conclude(subject, invocation, status)));
    if (status != STATUS_YES)
        return status;
    if (!is_given && !wants_json)
        terminal_print(&invocation->terminal, "%s\n", text_string(&subject->text));
    return subject_judge(subject, invocation) ? STATUS_YES : invocation_fail(invocation);
}

static Status run_experiment(Experiment *experiment, Deployment **deployment) {
    Invocation *invocation = experiment->invocation;
    Subject *subject = experiment->subject;
    if (!experiment_read_options(experiment) || !deployment_check_options(invocation) ||
        !subject_load(subject, invocation, invocation->arguments.operands.items[0]) ||
        !experiment_fit(experiment))
        return invocation_fail(invocation);
    Status status = find_protocol(subject, invocation);
    if (status == STATUS_YES)
        status = experiment_plan(experiment);
    if (status != STATUS_YES)
        return status;
    *deployment = deployment_new(subject, invocation);
    return *deployment ? run_on_nodes(experiment, *deployment) : invocation_fail(invocation);
}

static Status run_run(Invocation *invocation) {
    Subject subject = {0};
    Experiment experiment = {.invocation = invocation, .subject = &subject};
    Deployment *deployment = NULL;
    Status status = run_experiment(&experiment, &deployment);
    deployment_free(deployment);
    experiment_release(&experiment);
    subject_release(&subject);
    return status;
}

const Command run_command = {
    .name = "run",
    .operands = "SPEC",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "start real nodes, inject faults, and compare recovery with λ",
    .description = "Builds and starts one program for each process, injects faults, replays every\n"
                   "move on the model, and compares each recovery with λ of its start. A file with\n"
                   "no actions is synthesized first.\n"
                   "\n"
                   "The faults are corrupt:K, corrupt:all (the default), worst, live:K, second:K,\n"
                   "scramble:K, kill:K, pause:MS, partition:MS, partition:oneway:MS, drop:P,\n"
                   "duplicate:P and delay:MS. Those joined by + strike in one trial. Repeats of\n"
                   "--fault take turns, but drop, duplicate or delay alone applies to every trial.",
    .examples = "selfstab run examples/token_ring.stab\n"
                "selfstab run examples/k_state.stab --fault worst --schedule worst --trials 1\n"
                "selfstab run examples/coloring.stab --fault corrupt:1 --fault kill+drop:0.2\n"
                "selfstab run examples/coloring.stab --all-sizes -D N=64 --hosts hosts.txt\n",
    .options = (const Option *const[]){experiment_options, seed_options, placement_options, override_options,
                                       synthesis_options, proof_options, budget_options, json_options, NULL},
    .run = run_run,
};
