// What a command is: its name, help and options, and the function that runs it.
#ifndef SELFSTAB_CLI_COMMAND_H
#define SELFSTAB_CLI_COMMAND_H

#include "cli/arguments.h"
#include "cli/terminal.h"

typedef enum {
    STATUS_YES = 0, // sat; holds; every trial recovered
    STATUS_NO = 1,  // unsat; a counterexample; a trial violated
    STATUS_BAD_INPUT = 2,
    STATUS_NO_ANSWER = 3,
} Status;

// One run of one command.
typedef struct {
    Arguments arguments;
    Terminal terminal;
    Budget budget; // Ctrl-C and the progress line, with --timeout, --jobs and --memory where the command has
                   // them
    Error error;   // for the command to fill and then pass to invocation_fail
} Invocation;

// Each command is `const Command NAME_command` in cli/command_NAME.c.
typedef struct {
    const char *name;
    const char *operands; // as the usage line shows them: "SPEC", "DIR..."
    size_t least_operands, most_operands;
    const char *summary;          // one line
    const char *description;      // a paragraph or two, wrapped at 80 columns
    const char *examples;         // whole command lines, each ending with a newline
    const Option *const *options; // groups, ending with NULL
    Status (*run)(Invocation *invocation);
} Command;

// Ends with NULL.
extern const Command *const commands[];

// Prints the invocation's error, and returns the status that its kind calls for.
Status invocation_fail(Invocation *self);

#endif
