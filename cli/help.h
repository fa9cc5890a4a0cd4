// The help pages, made from the table of commands.
#ifndef SELFSTAB_CLI_HELP_H
#define SELFSTAB_CLI_HELP_H

#include "cli/command.h"

void help_overview(Terminal *terminal);
void help_command(Terminal *terminal, const Command *command);

#endif
