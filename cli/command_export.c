// `selfstab export`: a problem or a protocol, in the language of another tool.
#include "cli/options.h"
#include "cli/subject.h"
#include "codegen/export/export.h"
#include "synth/base/file.h"

#include <string.h>

typedef enum { FORMAT_SMTLIB, FORMAT_PROMELA, FORMAT_PRISM, FORMAT_DOT } Format;

static const char *const format_names[] = {"smtlib", "promela", "prism", "dot", NULL};

static const Option export_options[] = {
    {.name = "to", .value = "FORMAT", .help = "the language to write", .choices = format_names},
    {.name = "states", .help = "with --to dot: the state graph, not the topology"},
    {.name = "output",
     .letter = 'o',
     .value = "FILE",
     .help = "write here, not to standard output",
     .kind = VALUE_PATH},
    {0},
};

typedef struct {
    Subject subject;
    const Budget *budget;
} Judge;

// The checker runs only if an export asks, and so after the export has applied its own limits.
static bool judge_state(void *context, const Digit *state, bool *is_legitimate, Error *error) {
    Judge *self = context;
    Subject *subject = &self->subject;
    if (!subject->check)
        subject->check =
            check_run(subject->problem, subject->protocol, &(CheckOptions){0}, self->budget, error);
    if (!subject->check)
        return false;
    *is_legitimate = check_legitimacy(subject->check, state) == LEGITIMATE_YES;
    return true;
}

static bool check_usage(Invocation *invocation) {
    const Arguments *arguments = &invocation->arguments;
    if (!arguments_has(arguments, "to"))
        return FAIL(&invocation->error, ERROR_INPUT,
                    "name a format with --to: smtlib, promela, prism or dot");
    if (arguments_has(arguments, "states") && arguments_choice(arguments, "to", 0) != FORMAT_DOT)
        return FAIL(&invocation->error, ERROR_INPUT, "--states draws the state graph, so it needs --to dot");
    const char *output = arguments_text(arguments, "output", NULL);
    char *target = output ? realpath(output, NULL) : NULL,
         *source = realpath(arguments->operands.items[0], NULL);
    bool is_same = target && source && strcmp(target, source) == 0;
    free(target);
    free(source);
    return !is_same || FAIL(&invocation->error, ERROR_INPUT,
                            "-o would replace %s with its own export; name another file", output);
}

static bool translate(Judge *judge, Invocation *invocation, Text *out) {
    const Subject *subject = &judge->subject;
    Export export = {subject->problem, subject->protocol, judge_state, judge, &invocation->budget};
    Format format = (Format)arguments_choice(&invocation->arguments, "to", 0);
    Error *error = &invocation->error;
    if (format == FORMAT_SMTLIB)
        return export_smtlib(&export, out, error);
    if (format == FORMAT_DOT && !arguments_has(&invocation->arguments, "states"))
        return export_topology(&export, out, error);
    if (!subject_require_protocol(subject, invocation))
        return false;
    if (format == FORMAT_DOT)
        return export_state_graph(&export, out, error);
    return format == FORMAT_PROMELA ? export_promela(&export, out, error) : export_prism(&export, out, error);
}

static bool deliver(Invocation *invocation, const Text *text) {
    const Arguments *arguments = &invocation->arguments;
    const char *output = arguments_text(arguments, "output", "-");
    bool to_file = strcmp(output, "-") != 0;
    if (to_file && !file_write(output, text_string(text), text->length, 0666, &invocation->error))
        return false;
    if (arguments_has(arguments, "json"))
        terminal_print_json(&invocation->terminal,
                            json_pack("{s:s, s:i, s:s, s:s}", "format", "selfstab-export", "version", 1, "to",
                                      arguments_text(arguments, "to", ""), "text", text_string(text)));
    else if (!to_file)
        terminal_print(&invocation->terminal, "%s", text_string(text));
    return true;
}

static Status run(Invocation *invocation) {
    Judge judge = {.budget = &invocation->budget};
    Text text = {0};
    bool ok = check_usage(invocation) &&
              subject_load(&judge.subject, invocation, invocation->arguments.operands.items[0]) &&
              translate(&judge, invocation, &text) && deliver(invocation, &text);
    text_release(&text);
    subject_release(&judge.subject);
    return ok ? STATUS_YES : invocation_fail(invocation);
}

const Command export_command = {
    .name = "export",
    .operands = "SPEC",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write a problem or a protocol for Z3, SPIN, PRISM or Graphviz",
    .description = "smtlib asks an SMT solver whether a protocol exists, in the paper's one-shot\n"
                   "encoding. promela and prism are models of a protocol, with its properties.\n"
                   "dot is the topology, or with --states a protocol's state graph.",
    .examples = "selfstab export examples/token_ring.stab -D N=3 --to smtlib | z3 -in\n"
                "selfstab export examples/k_state.stab --to promela -o k_state.pml\n"
                "selfstab export examples/k_state.stab -D N=3 -D K=3 --to dot --states | dot -Tsvg\n",
    .options = (const Option *const[]){export_options, override_options, budget_options, json_options, NULL},
    .run = run,
};
