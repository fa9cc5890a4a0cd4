// Fills templates/project/node.c.in for one process.
#include "codegen/c/source.h"

#include "codegen/c/expression.h"
#include "codegen/c/names.h"
#include "codegen/template.h"

#include <string.h>

enum { GUARD_INDENT = 8, VALUE_INDENT = 14, RETURN_INDENT = 11 };

static const Expr *assigned_value(const GuardedCommand *command, size_t variable) {
    for (size_t k = 0; k < command->assignment_count; k++)
        if (command->assignments[k].variable == variable)
            return command->assignments[k].value;
    return NULL;
}

// A move lists every variable that the process writes; a test for change needs only the assigned ones.
static json_t *describe_writes(Scope *scope, const GuardedCommand *command, bool is_test) {
    json_t *writes = json_array();
    for (size_t k = 0; k < scope->process->write_count; k++) {
        size_t number = scope->process->writes[k];
        const Variable *variable = &scope->problem->variables[number];
        const Expr *value = assigned_value(command, number);
        if (!value && is_test)
            continue;
        const char *name =
            is_test ? scope_variable(scope, number)
                    : arena_format(&scope->arena, "%s[i]", c_comment(variable->family, &scope->arena));
        const char *text =
            value ? c_expression(scope, value, variable, VALUE_INDENT) : scope_variable(scope, number);
        json_array_append_new(writes, json_pack("{ss ss}", "variable", name, "value", text));
    }
    return writes;
}

static json_t *describe_commands(const Problem *problem, size_t process, bool is_test) {
    Scope scope;
    scope_open(&scope, problem, process);
    json_t *commands = json_array();
    const char *quoted = "";
    for (size_t k = 0; k < scope.process->command_count; k++) {
        const GuardedCommand *command = &scope.process->commands[k];
        if (command->guard->high == 0 || command->assignment_count == 0)
            continue;
        const char *guard = c_expression(&scope, command->guard, NULL, GUARD_INDENT);
        json_array_append_new(
            commands,
            json_pack("{ss ss ss so}", "quote",
                      strcmp(command->text, quoted) != 0 ? c_comment(command->text, &scope.arena) : "",
                      "choice", c_comment(command->choice, &scope.arena), "guard", guard, "writes",
                      describe_writes(&scope, command, is_test)));
        quoted = command->text;
    }
    json_t *function = scope_declarations(&scope);
    json_object_set_new(function, "commands", commands);
    scope_release(&scope);
    return function;
}

static json_t *describe_predicate(const Problem *problem, const Predicate *predicate, Interner *functions) {
    Scope scope;
    scope_open(&scope, problem, predicate->process);
    const char *definition = c_expression(&scope, predicate->definition, NULL, RETURN_INDENT);
    const char *name =
        c_identifier(arena_format(&scope.arena, "holds_%s", predicate->family), functions, &scope.arena);
    json_t *function = scope_declarations(&scope);
    json_object_update_new(function,
                           json_pack("{ss ss ss sb}", "family", c_comment(predicate->family, &scope.arena),
                                     "function", name, "definition", definition, "asks_enabled",
                                     predicate->definition->mentions & MENTIONS_ENABLED));
    scope_release(&scope);
    return function;
}

static void add_predicates(const Problem *problem, size_t process, json_t *values) {
    Interner functions = {0};
    json_t *predicates = json_array();
    bool asks_enabled = false;
    for (size_t k = 0; k < problem->predicate_count; k++) {
        const Predicate *predicate = &problem->predicates[k];
        if (predicate->process != process)
            continue;
        json_array_append_new(predicates, describe_predicate(problem, predicate, &functions));
        asks_enabled |= (predicate->definition->mentions & MENTIONS_ENABLED) != 0;
    }
    json_object_set_new(values, "has_predicates", json_boolean(json_array_size(predicates) > 0));
    json_object_set_new(values, "predicates", predicates);
    if (asks_enabled)
        json_object_set_new(values, "has_move", describe_commands(problem, process, true));
    interner_release(&functions);
}

static json_t *describe_heading(const Problem *problem, size_t process) {
    Scope scope;
    scope_open(&scope, problem, process);
    json_t *names = json_array(), *view = json_array();
    for (size_t k = 0; k < scope.relatives.count; k++)
        json_array_append_new(names, json_pack("{ss sI}", "name", scope.relatives.items[k].name, "number",
                                               (json_int_t)scope.relatives.items[k].process));
    for (size_t place = 0; place < scope.process->read_count; place++)
        json_array_append_new(
            view, json_string(c_comment(problem->variables[scope.process->reads[place]].name, &scope.arena)));
    json_t *heading = json_pack("{sI ss so so sb}", "process", (json_int_t)process, "title",
                                c_comment(problem->name, &scope.arena), "names", names, "view", view,
                                "writes_several", scope.process->write_count > 1);
    scope_release(&scope);
    return heading;
}

static void add_name(Interner *names, const char *name) {
    interner_add(names, name, strlen(name) + 1, NULL);
}

static void add_names(const json_t *predicates, Interner *names) {
    add_name(names, "list_moves");
    add_name(names, "has_move");
    add_name(names, "commands");
    for (size_t k = 0; k < json_array_size(predicates); k++)
        add_name(names, json_string_value(json_object_get(json_array_get(predicates, k), "function")));
}

void source_of_process(const Problem *problem, size_t process, Text *out, Interner *names) {
    json_t *values = describe_heading(problem, process);
    json_object_set_new(values, "moves", describe_commands(problem, process, false));
    add_predicates(problem, process, values);
    add_names(json_object_get(values, "predicates"), names);
    template_render("templates/project/node.c.in", values, out);
    json_decref(values);
}
