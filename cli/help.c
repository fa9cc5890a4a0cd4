// Lays out the help pages.
#include "cli/help.h"

#include "synth/base/text.h"

#include <string.h>

enum { HELP_COLUMN = 28, PAGE_WIDTH = 80 };

void help_overview(Terminal *terminal) {
    terminal_print(terminal, "selfstab finds, checks, runs and measures self-stabilizing protocols.\n\n" BOLD(
                                 "Usage:") " selfstab COMMAND [OPTION...]\n\n" BOLD("Commands:") "\n");
    for (const Command *const *command = commands; *command; command++)
        terminal_print(terminal, "  %-10s%s\n", (*command)->name, (*command)->summary);
    terminal_print(
        terminal,
        "\n" BOLD(
            "Examples:") "\n"
                         "  selfstab synth examples/token_ring.stab\n"
                         "  selfstab run examples/token_ring.stab --optimize size\n\n"
                         "'selfstab COMMAND --help' lists a command's options, and 'selfstab --version'\n"
                         "prints the version. Exit status: 0 yes, 1 no, 2 bad input, 3 no answer.\n");
}

static void print_wrapped(Terminal *terminal, const char *text, size_t column) {
    if (column + 2 > HELP_COLUMN)
        column = PAGE_WIDTH;
    while (*text) {
        size_t length = strcspn(text, " ");
        if (column + 1 + length > PAGE_WIDTH) {
            terminal_print(terminal, "\n");
            column = 0;
        }
        size_t gap = column < HELP_COLUMN ? HELP_COLUMN - column : 1;
        terminal_print(terminal, "%*s%.*s", (int)gap, "", (int)length, text);
        column += gap + length;
        text += length + strspn(text + length, " ");
    }
    terminal_print(terminal, "\n");
}

static void print_option(Terminal *terminal, const Option *option) {
    Text head = {0}, body = {0};
    text_add(&head, "  ");
    if (option->letter)
        text_format(&head, "-%c, ", option->letter);
    text_format(&head, "--%s%s%s", option->name, option->value ? " " : "",
                option->value ? option->value : "");
    text_add(&body, option->help);
    for (size_t i = 0; option->choices && option->choices[i]; i++)
        text_format(&body, "%s%s",
                    i == 0                   ? ": "
                    : option->choices[i + 1] ? ", "
                                             : " or ",
                    option->choices[i]);
    terminal_print(terminal, "%s", text_string(&head));
    print_wrapped(terminal, text_string(&body), head.length);
    text_release(&head);
    text_release(&body);
}

void help_command(Terminal *terminal, const Command *command) {
    terminal_print(terminal, BOLD("Usage:") " selfstab %s %s [OPTION...]\n\n%s\n\n" BOLD("Options:") "\n",
                   command->name, command->operands, command->description);
    for (const Option *const *group = command->options; *group; group++)
        for (const Option *option = *group; option->name; option++)
            print_option(terminal, option);
    terminal_print(terminal, "\n" BOLD("Examples:") "\n");
    for (const char *line = command->examples; *line;) {
        size_t length = strcspn(line, "\n");
        terminal_print(terminal, "  %.*s\n", (int)length, line);
        line += length + (line[length] != '\0');
    }
}
