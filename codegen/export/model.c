// Describes variables, commands and legitimate states to the templates.
#include "codegen/export/model.h"

#include "codegen/template.h"

#include <ctype.h>

static void add_variable_name(const Variable *variable, Text *out) {
    bool is_plain = isalpha((unsigned char)variable->family[0]);
    for (const char *c = variable->family; *c; c++)
        is_plain &= isalnum((unsigned char)*c) || *c == '_';
    if (is_plain)
        text_format(out, "%s_%zu", variable->family, variable->owner);
    else
        text_format(out, "p%zu_variable%zu", variable->owner, variable->declaration);
}

static void add_name(const void *context, const Expr *leaf, Text *out) {
    const Problem *problem = context;
    if (leaf->kind == EXPR_VARIABLE)
        add_variable_name(&problem->variables[leaf->value], out);
    else
        text_format(out, "p%zu_enabled", (size_t)leaf->value);
}

json_t *model_print(Model *self, const Expr *expr) {
    Text text = {0};
    if (self->printed <= EXPORT_MOST_BYTES)
        printer_add_operand(&self->printer, expr, &text);
    self->printed += text.length;
    return export_string(&text);
}

static const Expr *reference(Model *self, size_t v) {
    const Variable *variable = &self->problem->variables[v];
    return expr_variable(&self->pool, v, variable->type == TYPE_BOOLEAN, variable->values[0],
                         variable->values[variable->size - 1]);
}

const Expr *model_test(Model *self, size_t variable, Digit digit) {
    const Expr *name = reference(self, variable);
    int32_t value = self->problem->variables[variable].values[digit];
    if (name->is_boolean)
        return value ? name : expr_unary(&self->pool, EXPR_NOT, name);
    return expr_binary(&self->pool, EXPR_EQUAL, name, expr_integer(&self->pool, value));
}

static json_t *describe_variable(Model *self, size_t v) {
    const Variable *variable = &self->problem->variables[v];
    json_t *domain = json_array(), *labels = json_array();
    for (Digit digit = 0; digit < variable->size; digit++) {
        json_array_append_new(domain, variable->type == TYPE_BOOLEAN
                                          ? json_string(variable->values[digit] ? "true" : "false")
                                          : json_integer(variable->values[digit]));
        if (variable->type == TYPE_ENUM)
            json_array_append_new(labels, json_pack("{s:i, s:o}", "value", variable->values[digit], "label",
                                                    export_quote(variable->labels[digit], "")));
    }
    json_int_t low = variable->values[0], high = variable->values[variable->size - 1];
    // PRISM wants every range to hold two values.
    json_int_t range_end = high > low ? high : low + 1;
    return json_pack("{s:o, s:o, s:o, s:b, s:b, s:b, s:b, s:I, s:I}", "name",
                     model_print(self, reference(self, v)), "domain", domain, "labels", labels, "is_boolean",
                     variable->type == TYPE_BOOLEAN, "is_byte", low >= 0 && high <= UINT8_MAX, "is_input",
                     variable->is_input, "has_gaps", range_end - low + 1 != variable->size, "low", low,
                     "high", range_end);
}

static json_t *describe_command(Model *self, const GuardedCommand *command, size_t number) {
    json_t *assignments = json_array();
    for (size_t i = 0; i < command->assignment_count; i++) {
        const Assignment *assignment = &command->assignments[i];
        json_array_append_new(assignments, json_pack("{s:o, s:o}", "name",
                                                     model_print(self, reference(self, assignment->variable)),
                                                     "value", model_print(self, assignment->value)));
    }
    return json_pack("{s:I, s:o, s:o, s:o, s:b}", "command", (json_int_t)number, "statement",
                     export_quote(command->text, command->choice), "guard", model_print(self, command->guard),
                     "assignments", assignments, "is_single", command->assignment_count == 1);
}

static json_t *describe_process(Model *self, size_t p, json_t *variables) {
    const Problem *problem = self->problem;
    const Process *process = &problem->processes[p];
    json_t *commands = json_array(), *own = json_array();
    for (size_t i = 0; i < process->command_count; i++)
        if (process->commands[i].assignment_count)
            json_array_append_new(commands, describe_command(self, &process->commands[i], i + 1));
    for (size_t i = 0; i < process->read_count; i++)
        if (problem->variables[process->reads[i]].owner == p)
            json_array_append(own, json_array_get(variables, process->reads[i]));
    return json_pack("{s:I, s:b, s:b, s:o, s:o}", "process", (json_int_t)p, "has_commands",
                     json_array_size(commands) > 0, "has_variables", json_array_size(own) > 0, "commands",
                     commands, "own", own);
}

static bool judge(Model *model, const void *context, const Digit *state, int64_t *value) {
    bool is_legitimate = false;
    bool ok = export_is_legitimate(context, state, &is_legitimate, model->error);
    *value = is_legitimate;
    return ok;
}

bool model_open(Model *self, const Export *export, const Dialect *dialect, Error *error) {
    const Problem *problem = export->problem;
    *self = (Model){.export = export,
                    .problem = problem,
                    .printer = {dialect, add_name, problem, 0},
                    .values = export_heading(problem),
                    .error = error};
    json_t *variables = json_array(), *processes = json_array();
    json_object_set_new(self->values, "variables", variables);
    json_object_set_new(self->values, "processes", processes);
    for (size_t v = 0; v < problem->variable_count; v++)
        json_array_append_new(variables, describe_variable(self, v));
    for (size_t p = 0; p < problem->process_count; p++) {
        json_array_append_new(processes, describe_process(self, p, variables));
        if (!budget_allows(export->budget, error))
            return false;
    }
    const Expr *legitimate = problem->legitimate ? problem->legitimate : expr_boolean(&self->pool, true);
    if (problem_has_implicit_legitimacy(problem))
        legitimate = model_tabulate(self, judge, export, true, "listing implicit legitimate states");
    if (!legitimate)
        return false;
    json_object_set_new(self->values, "legitimate", model_print(self, legitimate));
    json_object_set_new(self->values, "is_listed", json_boolean(problem_has_implicit_legitimacy(problem)));
    return true;
}

bool model_close(Model *self, bool ok, const char *path, Text *out) {
    if (ok && self->printer.magnitude > INT32_MAX)
        ok =
            FAIL(self->error, ERROR_LIMIT,
                 "SPIN and PRISM count in 32 bits, and an expression here can reach %lld; use smaller values",
                 (long long)self->printer.magnitude);
    ok = ok && export_may_go_on(self->export, &(Text){.length = self->printed}, self->error);
    if (ok)
        template_render(path, self->values, out);
    json_decref(self->values);
    expr_pool_release(&self->pool);
    return ok;
}
