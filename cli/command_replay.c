// selfstab replay: a stored trace, judged again.
#include "cli/deployment.h"
#include "cli/experiment.h"
#include "cli/options.h"
#include "runtime/faultd/replay.h"
#include "synth/base/file.h"

// Without this, a trace that lost its end would pass for the whole.
static bool check_length(const char *run_path, const char *trace_path, size_t count, Error *error) {
    json_t *run = json_load_file(run_path, 0, NULL);
    size_t listed = json_array_size(json_object_get(run, "trials"));
    json_decref(run);
    return count >= listed ||
           FAIL(error, ERROR_INPUT, "%s is cut short: it has %zu of the %zu trials in " RUN_FILE, trace_path,
                count, listed);
}

static bool replay_folder(Subject *subject, Invocation *invocation, json_t *trials, Arena *arena) {
    const char *folder = invocation->arguments.operands.items[0];
    const char *trace = arena_format(arena, "%s/" TRACE_FILE, folder);
    Error *error = &invocation->error;
    if (!file_exists(trace))
        return FAIL(error, ERROR_INPUT, "%s is missing; name a folder that 'selfstab run --out' wrote",
                    trace);
    Budget unhurried = invocation->budget;
    unhurried.deadline = 0;
    return subject_load(subject, invocation, arena_format(arena, "%s/" DEPLOYMENT_PROTOCOL, folder)) &&
           subject_require_protocol(subject, invocation) && subject_judge(subject, invocation) &&
           replay_trace(trace, subject->problem, subject->protocol, subject->check, &unhurried, trials,
                        error) &&
           check_length(arena_format(arena, "%s/" RUN_FILE, folder), trace, json_array_size(trials), error);
}

static Status print_results(const Subject *subject, Invocation *invocation, json_t *trials) {
    json_t *replay = json_pack("{ss si ss so ss sO}", "format", "selfstab-replay", "version", 1,
                               "stabilization", stabilization_names[subject->problem->stabilization],
                               "lambda", count_to_json(check_findings(subject->check)->lambda), "lambda_kind",
                               experiment_lambda_kind(subject->check), "trials", trials);
    if (arguments_has(&invocation->arguments, "json"))
        terminal_print_json(&invocation->terminal, json_incref(replay));
    else
        experiment_print_verdict(&invocation->terminal, replay);
    json_decref(replay);
    return experiment_status(trials);
}

static Status run_replay(Invocation *invocation) {
    Subject subject = {0};
    Arena arena = {0};
    json_t *trials = json_array();
    Status status = replay_folder(&subject, invocation, trials, &arena)
                        ? print_results(&subject, invocation, trials)
                        : invocation_fail(invocation);
    json_decref(trials);
    arena_release(&arena);
    subject_release(&subject);
    return status;
}

const Command replay_command = {
    .name = "replay",
    .operands = "DIR",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "check the trace of a run again, offline",
    .description = "Replays DIR/trace.jsonl on DIR/protocol.stab, with no nodes. It checks every\n"
                   "move, works out each recovery and its λ afresh, and compares them with what the\n"
                   "trace claims. It changes no file.",
    .examples = "selfstab replay selfstab-out\n"
                "selfstab replay selfstab-out --json\n",
    .options = (const Option *const[]){proof_options, budget_options, json_options, NULL},
    .run = run_replay,
};
