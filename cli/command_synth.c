// selfstab synth: finds a protocol and prints it.
#include "cli/options.h"
#include "cli/subject.h"
#include "synth/base/file.h"

#include <errno.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const Option synth_options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "FILE",
     .help = "write the protocol here, not to standard output",
     .kind = VALUE_PATH},
    {.name = "explain", .help = "after unsat, try the nearest relaxations"},
    {0},
};

// Asked before synthesis, which may take long.
static bool check_output(const char *path, const char *input, Error *error) {
    struct stat target, source;
    bool exists = stat(path, &target) == 0;
    if (exists && S_ISDIR(target.st_mode))
        return FAIL(error, ERROR_INPUT, "cannot write '%s': it is a folder", path);
    if (exists && S_ISREG(target.st_mode) && stat(input, &source) == 0 && source.st_dev == target.st_dev &&
        source.st_ino == target.st_ino)
        return FAIL(error, ERROR_INPUT, "'%s' is the problem itself; give -o another name", path);
    char *copy = memory_string(path);
    bool ok = access(exists ? path : dirname(copy), W_OK) == 0 ||
              FAIL(error, ERROR_INPUT, "cannot write '%s': %s", path, strerror(errno));
    free(copy);
    return ok;
}

static Status synthesize(Subject *subject, Invocation *invocation) {
    const Arguments *arguments = &invocation->arguments;
    const char *input = arguments->operands.items[0], *output = arguments_text(arguments, "output", "-");
    bool has_file = strcmp(output, "-") != 0;
    if (has_file && !check_output(output, input, &invocation->error))
        return invocation_fail(invocation);
    Status status = subject_load(subject, invocation, input) ? subject_solve(subject, invocation)
                                                             : invocation_fail(invocation);
    const Text *text = &subject->text;
    if (status == STATUS_YES && has_file &&
        !file_write(output, text_string(text), text->length, 0666, &invocation->error))
        return invocation_fail(invocation);
    if (!arguments_has(arguments, "json")) {
        if (status == STATUS_YES && !has_file)
            terminal_print(&invocation->terminal, "%s", text_string(text));
    } else if (status != STATUS_BAD_INPUT) {
        if (status != STATUS_YES)
            subject_drop_protocol(subject);
        terminal_print_json(&invocation->terminal,
                            subject_to_json(subject, subject_conclude(subject, invocation, status)));
    }
    return status;
}

static Status run(Invocation *invocation) {
    Subject subject = {0};
    Status status = synthesize(&subject, invocation);
    subject_release(&subject);
    return status;
}

const Command synth_command = {
    .name = "synth",
    .operands = "SPEC",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "find a protocol, or prove that none exists",
    .description = "Finds a protocol for the problem in SPEC ('-' is standard input) and prints it\n"
                   "as a self-contained .stab file. Actions already in the file are kept. The answer\n"
                   "is sat (status 0), unsat (1, a proof) or unknown (3, a limit was reached).",
    .examples = "selfstab synth examples/token_ring.stab --optimize size\n"
                "selfstab synth examples/mis.stab -D N=5 --optimize recovery -o mis5.stab\n"
                "selfstab synth examples/mis.stab --symmetric --explain\n"
                "selfstab synth examples/coloring.stab --symmetric --all-sizes\n"
                "selfstab synth examples/token_ring.stab -D K=5 --sizes 3..5\n",
    .options = (const Option *const[]){synth_options, override_options, synthesis_options, proof_options,
                                       seed_options, budget_options, json_options, NULL},
    .run = run,
};
