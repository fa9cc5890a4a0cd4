// The list of commands, and how any of them ends in an error.
#include "cli/command.h"

extern const Command synth_command, verify_command, simulate_command, gen_command, run_command,
    faultd_command, replay_command, report_command, export_command, manual_command;

// In the order of the help.
const Command *const commands[] = {
    &synth_command,  &verify_command, &simulate_command, &gen_command,    &run_command, &faultd_command,
    &replay_command, &report_command, &export_command,   &manual_command, NULL};

Status invocation_fail(Invocation *self) {
    terminal_error(&self->terminal, &self->error);
    return self->error.kind == ERROR_INPUT ? STATUS_BAD_INPUT : STATUS_NO_ANSWER;
}
