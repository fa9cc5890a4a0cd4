// `selfstab manual`: the man page, the bash completion and docs/commands.md, made from the commands' own
// tables.
#include "cli/command.h"
#include "codegen/template.h"

#include <string.h>

static const Option manual_options[] = {
    {.name = "to",
     .value = "FORMAT",
     .help = "what to print, by default the first",
     .choices = (const char *const[]){"man", "bash", "markdown", NULL}},
    {0},
};

// Text that roff shows as it is.
static json_t *roff(const char *text) {
    Text out = {0};
    for (const char *c = text; *c; c++) {
        if ((c == text || c[-1] == '\n') && *c == '.')
            text_add(&out, "\\&");
        if (strncmp(c, "λ", strlen("λ")) == 0) {
            text_add(&out, "\\(*l");
            c += strlen("λ") - 1;
        } else if (*c == '-' || *c == '\\' || *c == '\'') {
            text_add(&out, *c == '-' ? "\\-" : *c == '\\' ? "\\e" : "\\(aq");
        } else if (*c != '\n' || c[1]) {
            text_add_bytes(&out, c, 1);
        }
    }
    json_t *string = json_string(text_string(&out));
    text_release(&out);
    return string;
}

// The same for Markdown, outside a code block.
static json_t *markdown(const char *text) {
    Text out = {0};
    for (const char *c = text; *c && strcmp(c, "\n") != 0; c++) {
        text_add(&out, strchr("|*<", *c) ? "\\" : "");
        text_add_bytes(&out, c, 1);
    }
    json_t *string = json_string(text_string(&out));
    text_release(&out);
    return string;
}

static json_t *verbatim(const char *text) {
    size_t length = strlen(text);
    return json_stringn(text, length - (length > 0 && text[length - 1] == '\n'));
}

typedef struct {
    const char *template;
    json_t *(*prose)(const char *text), *(*code)(const char *text);
} Format;

// In the order of the choices of --to.
static const Format formats[] = {
    {"templates/manual/selfstab.1.in", roff, roff},
    {"templates/manual/completion.bash.in", verbatim, verbatim},
    {"templates/manual/commands.md.in", markdown, verbatim},
};

static json_t *describe_option(const Format *format, const Option *option) {
    json_t *choices = json_array();
    for (const char *const *choice = option->choices; choice && *choice; choice++)
        json_array_append_new(choices, json_string(*choice));
    char letter[] = {option->letter, '\0'};
    return json_pack("{s:s, s:o, s:s, s:o, s:o, s:o, s:b}", "option", option->name, "roff_option",
                     roff(option->name), "letter", letter, "value",
                     format->prose(option->value ? option->value : ""), "help", format->prose(option->help),
                     "choices", choices, "is_path", option->kind == VALUE_PATH);
}

static json_t *describe_command(const Format *format, const Command *command) {
    json_t *options = json_array();
    for (const Option *const *group = command->options; *group; group++)
        for (const Option *option = *group; option->name; option++)
            json_array_append_new(options, describe_option(format, option));
    return json_pack("{s:s, s:o, s:o, s:o, s:o, s:o, s:b}", "command", command->name, "operands",
                     format->code(command->operands), "summary", format->prose(command->summary),
                     "description", format->prose(command->description), "examples",
                     format->code(command->examples), "options", options, "takes_spec",
                     strstr(command->operands, "SPEC") != NULL);
}

static Status run(Invocation *invocation) {
    const Format *format = &formats[arguments_choice(&invocation->arguments, "to", 0)];
    json_t *described = json_array();
    for (const Command *const *command = commands; *command; command++)
        json_array_append_new(described, describe_command(format, *command));
    json_t *values = json_pack("{s:s, s:o}", "version", SELFSTAB_VERSION, "commands", described);
    Text text = {0};
    template_render(format->template, values, &text);
    terminal_print(&invocation->terminal, "%s", text_string(&text));
    text_release(&text);
    json_decref(values);
    return STATUS_YES;
}

const Command manual_command = {
    .name = "manual",
    .operands = "",
    .summary = "print the man page, the bash completion or the reference",
    .description = "Installing selfstab puts all three in place. This prints them without that.",
    .examples = "selfstab manual | man -l -\n"
                "source <(selfstab manual --to bash)\n",
    .options = (const Option *const[]){manual_options, NULL},
    .run = run,
};
