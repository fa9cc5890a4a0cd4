// The list of commands, and how any of them ends in an error.
#include "cli/command.h"

#define COMMAND(name) extern const Command name##_command;
#include "commands.inc"
#undef COMMAND

#define COMMAND(name) &name##_command,
const Command *const commands[] = {
#include "commands.inc" // NOLINT(readability-duplicate-include)
    NULL};

Status invocation_fail(Invocation *self) {
    terminal_error(&self->terminal, &self->error);
    return self->error.kind == ERROR_INPUT ? STATUS_BAD_INPUT : STATUS_NO_ANSWER;
}
