// selfstab verify: checks a protocol, and gives λ or a shortest counterexample.
#include "cli/all_sizes.h"
#include "cli/findings.h"
#include "cli/options.h"
#include "cli/subject.h"

static const Option verify_options[] = {
    {.name = "check-certificate",
     .value = "FILE",
     .help = "check a stored certificate for all sizes, with no solver",
     .kind = VALUE_PATH},
    {0},
};

static Status verify_one_size(Subject *subject, Invocation *invocation) {
    CheckOptions options = {.checker = (Checker)arguments_choice(&invocation->arguments, "checker", 0),
                            .wants_expected_steps = true,
                            .skips_states = true};
    subject->check =
        check_run(subject->problem, subject->protocol, &options, &invocation->budget, &invocation->error);
    bool wants_json = arguments_has(&invocation->arguments, "json");
    if (!subject->check) {
        if (!wants_json)
            terminal_print(&invocation->terminal, "%s " UNSURE("unknown") ": the check did not finish\n",
                           subject->problem->name);
        return invocation_fail(invocation);
    }
    const Findings *findings = check_findings(subject->check);
    if (!wants_json)
        findings_print(&invocation->terminal, subject->problem, findings, false);
    findings_warn(&invocation->terminal, subject->problem, findings, &invocation->budget);
    return findings->verdict == VERDICT_HOLDS ? STATUS_YES : STATUS_NO;
}

static Status verify(Invocation *invocation) {
    Subject subject = {0};
    Status status;
    if (subject_load(&subject, invocation, invocation->arguments.operands.items[0]) &&
        subject_require_protocol(&subject, invocation))
        status = all_sizes_is_asked(&invocation->arguments) ? all_sizes_verify(&subject, invocation)
                                                            : verify_one_size(&subject, invocation);
    else
        status = invocation_fail(invocation);
    if (arguments_has(&invocation->arguments, "json") && status != STATUS_BAD_INPUT && subject.problem) {
        const char *verdict = status == STATUS_YES ? "holds" : status == STATUS_NO ? "fails" : "unknown";
        terminal_print_json(&invocation->terminal, subject_to_json(&subject, verdict));
    }
    subject_release(&subject);
    return status;
}

const Command verify_command = {
    .name = "verify",
    .operands = "SPEC",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "check a protocol: λ and the worst start, or a shortest counterexample",
    .description = "Checks a file that has actions, from every state and under every schedule. If the\n"
                   "protocol holds, it prints λ, a worst start and the expected number of steps under\n"
                   "a uniformly random scheduler. If it fails, it prints a shortest counterexample\n"
                   "as a table of states, in which a star marks each value that the next step changes.\n",
    .examples = "selfstab verify examples/k_state.stab\n"
                "selfstab verify examples/k_state.stab -D K=3\n"
                "selfstab verify examples/k_state.stab -D K=4 --timing distributed --json\n"
                "selfstab verify examples/greedy_coloring.stab --all-sizes\n",
    .options = (const Option *const[]){override_options, proof_options, verify_options, budget_options,
                                       json_options, NULL},
    .run = verify,
};
