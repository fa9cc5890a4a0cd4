// selfstab verify: checks a protocol, and gives λ or a shortest counterexample.
#include "cli/all_sizes.h"
#include "cli/findings.h"
#include "cli/options.h"
#include "cli/resizing.h"

static const Option verify_options[] = {
    {.name = "check-certificate",
     .value = "FILE",
     .help = "check a stored certificate for all sizes, with no solver",
     .kind = VALUE_PATH},
    {.name = "sizes", .value = "LIST", .help = "check each of these numbers of processes, as 3..5 or 3,5,8"},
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

static Status verify_listed_size(Subject *subject, Invocation *invocation, size_t size, json_t *held) {
    if (!subject_resize(subject, invocation, size))
        return invocation_fail(invocation);
    const char *parameter = spec_size_parameter(subject->spec);
    if (!subject_require_protocol(subject, invocation)) {
        error_prefix(&invocation->error, "with %s = %zu", parameter, size);
        return invocation_fail(invocation);
    }
    subject->protocol = protocol_new(subject->problem);
    if (!arguments_has(&invocation->arguments, "json"))
        terminal_print(&invocation->terminal, "%sWith %s = %zu, ", json_array_size(held) ? "\n" : "",
                       parameter, size);
    Status status = verify_one_size(subject, invocation);
    if (status == STATUS_YES)
        json_array_append_new(held, size_to_json(size, check_findings(subject->check)->lambda));
    else if (status == STATUS_NO)
        subject_claim(subject, "failing_size", json_integer((json_int_t)size));
    return status;
}

// It stops at the least size that does not hold.
static Status verify_sizes(Subject *subject, Invocation *invocation, const char *list) {
    Sizes sizes = {0};
    Status status = sizes_parse(list, subject->spec, &sizes, &invocation->error)
                        ? STATUS_YES
                        : invocation_fail(invocation);
    json_t *held = json_array();
    for (size_t i = 0; status == STATUS_YES && i < sizes.count; i++)
        status = verify_listed_size(subject, invocation, sizes.items[i], held);
    subject_claim(subject, "sizes", held);
    free(sizes.items);
    return status;
}

static Status verify_as_asked(Subject *subject, Invocation *invocation) {
    const Arguments *arguments = &invocation->arguments;
    if (!subject_load(subject, invocation, arguments->operands.items[0]) ||
        !subject_require_protocol(subject, invocation))
        return invocation_fail(invocation);
    if (all_sizes_is_asked(arguments))
        return all_sizes_verify(subject, invocation);
    const char *list = arguments_text(arguments, "sizes", NULL);
    return list ? verify_sizes(subject, invocation, list) : verify_one_size(subject, invocation);
}

static Status verify(Invocation *invocation) {
    Subject subject = {0};
    Status status = verify_as_asked(&subject, invocation);
    if (arguments_has(&invocation->arguments, "json") && status != STATUS_BAD_INPUT) {
        const char *verdict = status == STATUS_YES  ? "holds"
                              : status == STATUS_NO ? "fails"
                                                    : subject_conclude(&subject, invocation, status);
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
                "selfstab verify examples/k_state.stab --sizes 3..7\n"
                "selfstab verify examples/greedy_coloring.stab --all-sizes\n",
    .options = (const Option *const[]){override_options, proof_options, verify_options, budget_options,
                                       json_options, NULL},
    .run = verify,
};
