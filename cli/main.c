// Picks the command, sets up its budget and signals, and runs it.
#include "cli/help.h"
#include "synth/base/text.h"
#include "synth/model/json.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// The program's one mutable global: a signal handler has no other way to speak.
static atomic_int interrupted;

static void on_interrupt(int number) {
    interrupted = number;
}

// SIGPIPE is caught, not ignored, so that child processes start with its default action.
static void on_broken_pipe(int number) {
    (void)number;
}

static void catch_signals(void) {
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < LENGTH(numbers); i++) {
        struct sigaction before;
        sigaction(numbers[i], NULL, &before);
        if (numbers[i] != SIGHUP || before.sa_handler != SIG_IGN) // nohup
            sigaction(numbers[i], &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    }
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = on_broken_pipe}, NULL);
}

_Noreturn void memory_exhausted(void) {
    fputs("selfstab: error: out of memory; try a smaller problem\n", stderr);
    _exit(STATUS_NO_ANSWER);
}

static void *allocate_json(size_t size) {
    return memory_resize(NULL, 1, size);
}

static size_t default_memory(void) {
    size_t bytes = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < bytes)
        bytes = limit.rlim_cur;
    return bytes / 4 * 3;
}

static Budget make_budget(Invocation *invocation) {
    const Arguments *arguments = &invocation->arguments;
    cpu_set_t cores;
    int core_count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    size_t megabytes = (size_t)arguments_integer(arguments, "memory", 0);
    return (Budget){
        .deadline = arguments_has(arguments, "timeout")
                        ? clock_seconds() + arguments_real(arguments, "timeout", 0)
                        : 0,
        .interrupted = &interrupted,
        .memory = megabytes ? megabytes * 1000000 : default_memory(),
        .jobs = (unsigned)arguments_integer(arguments, "jobs", core_count),
        .progress = invocation->terminal.has_progress ? terminal_progress : NULL,
        .context = &invocation->terminal,
    };
}

static const Command *find_command(const char *name, Error *error) {
    VECTOR(const char *) names = {0};
    const Command *const *command = commands;
    for (; *command && strcmp((*command)->name, name) != 0; command++)
        PUSH(names, (*command)->name);
    if (!*command) {
        const char *nearest = string_nearest(name, names.items, names.count);
        if (nearest)
            error_set(error, ERROR_INPUT, "there is no command '%s'; did you mean '%s'?", name, nearest);
        else
            error_set(error, ERROR_INPUT, "there is no command '%s'; see 'selfstab --help'", name);
    }
    free(names.items);
    return *command;
}

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool check_operands(const Command *command, const Arguments *arguments, Error *error) {
    if (arguments->operands.count < command->least_operands)
        return FAIL(error, ERROR_INPUT, "%s needs %s; see 'selfstab %s --help'", command->name,
                    command->operands, command->name);
    if (arguments->operands.count > command->most_operands)
        return FAIL(error, ERROR_INPUT, "%s takes only %s, so '%s' is one word too many", command->name,
                    command->operands, arguments->operands.items[command->most_operands]);
    return true;
}

// With --json there is a document even where the command got too short a way to have one of its own.
static Status carry_out(const Command *command, Invocation *invocation) {
    Status status = command->run(invocation);
    if (status == STATUS_NO_ANSWER && arguments_has(&invocation->arguments, "json") &&
        !invocation->terminal.has_printed_json)
        terminal_print_json(&invocation->terminal,
                            json_pack("{s:s, s:i, s:s, s:o}", "format", "selfstab-no-answer", "version", 1,
                                      "verdict", "unknown", "reason",
                                      text_to_json(invocation->error.message)));
    return status;
}

static Status dispatch(Invocation *invocation, int count, char **words) {
    if (count < 2) {
        terminal_note(&invocation->terminal,
                      "Usage: selfstab COMMAND [OPTION...]\n'selfstab --help' lists the commands.");
        return STATUS_BAD_INPUT;
    }
    if (strcmp(words[1], "--version") == 0 || strcmp(words[1], "-V") == 0) {
        terminal_print(&invocation->terminal, "selfstab %s\n", SELFSTAB_VERSION);
        return STATUS_YES;
    }
    bool wants_help = asks_for_help(words[1]) || strcmp(words[1], "help") == 0;
    if (wants_help && count == 2) {
        help_overview(&invocation->terminal);
        return STATUS_YES;
    }
    const Command *command = find_command(words[wants_help ? 2 : 1], &invocation->error);
    if (!command)
        return invocation_fail(invocation);
    for (int i = 2; i < count && strcmp(words[i], "--") != 0; i++)
        wants_help |= asks_for_help(words[i]);
    if (wants_help) {
        help_command(&invocation->terminal, command);
        return STATUS_YES;
    }
    if (!arguments_parse(&invocation->arguments, count, words, command->options, &invocation->error) ||
        !check_operands(command, &invocation->arguments, &invocation->error))
        return invocation_fail(invocation);
    invocation->budget = make_budget(invocation);
    return carry_out(command, invocation);
}

int main(int count, char **words) {
    Invocation invocation = {0};
    json_set_alloc_funcs(allocate_json, free);
    terminal_open(&invocation.terminal);
    catch_signals();
    Status status = dispatch(&invocation, count, words);
    terminal_clear_progress(&invocation.terminal);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        bool reader_left = errno == EPIPE;
        error_set(&invocation.error, ERROR_SYSTEM, "cannot write to standard output: %s", strerror(errno));
        status = reader_left ? STATUS_NO_ANSWER : invocation_fail(&invocation);
    }
    arguments_release(&invocation.arguments);
    return (int)status;
}
