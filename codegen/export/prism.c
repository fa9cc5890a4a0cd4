// A protocol as a PRISM Markov decision process, whose choices are the scheduler's.
#include "codegen/export/model.h"

#define MOST_DISTRIBUTED_PROCESSES 256

static const Dialect prism = {
    .patterns = {[EXPR_NOT] = "!$1",
                 [EXPR_AND] = "$* & $",
                 [EXPR_OR] = "$* | $",
                 [EXPR_IFF] = "$1 <=> $2",
                 [EXPR_IF] = "($1 ? $2 : $3)",
                 [EXPR_EQUAL] = "$1 = $2",
                 [EXPR_LESS] = "$1 < $2",
                 [EXPR_LESS_EQUAL] = "$1 <= $2",
                 [EXPR_ADD] = "$* + $",
                 [EXPR_SUBTRACT] = "$1 - $2",
                 [EXPR_MULTIPLY] = "$1 * $2",
                 [EXPR_DIVIDE] = "($2 = 0 ? 0 : ($2 > 0 ? floor($1 / $2) : ceil($1 / $2)))",
                 [EXPR_MODULO] = "($2 = 0 ? 0 : $1 - $2 * ($2 > 0 ? floor($1 / $2) : ceil($1 / $2)))",
                 [EXPR_MIN] = "min($*, $)",
                 [EXPR_MAX] = "max($*, $)",
                 [EXPR_NEXT] = "(X $1)",
                 [EXPR_FINALLY] = "(F $1)",
                 [EXPR_GLOBALLY] = "(G $1)",
                 [EXPR_UNTIL] = "($1 U $2)"},
    .unequal = "$1 != $2",
    .plain_divide = "floor($1 / $2)",
    .plain_modulo = "mod($1, $2)",
    .minus = "(-",
};

// PRISM's path formulas have no `? :`, so the problem's formula is copied without it.
static const Expr *path_formula(ExprPool *pool, const Expr *formula) {
    switch (formula->kind) {
    case EXPR_CONSTANT:
        return formula->is_boolean ? expr_boolean(pool, formula->value) : expr_integer(pool, formula->value);
    case EXPR_VARIABLE:
        return expr_variable(pool, (size_t)formula->value, formula->is_boolean, formula->low, formula->high);
    case EXPR_ENABLED: return expr_enabled(pool, (size_t)formula->value);
    default: break;
    }
    const Expr **operands = NEW(const Expr *, formula->count);
    for (size_t i = 0; i < formula->count; i++)
        operands[i] = path_formula(pool, formula->operands[i]);
    const Expr *copy;
    if (formula->kind == EXPR_IF && expr_is_temporal(formula))
        copy = expr_binary(pool, EXPR_OR, expr_binary(pool, EXPR_AND, operands[0], operands[1]),
                           expr_binary(pool, EXPR_AND, expr_unary(pool, EXPR_NOT, operands[0]), operands[2]));
    else
        copy = expr_apply(pool, formula->kind, operands, formula->count);
    free(operands);
    return copy;
}

static void add_requirements(Model *model) {
    json_t *list = json_array();
    for (size_t i = 0; i < model->problem->requirement_count; i++) {
        const Requirement *requirement = &model->problem->requirements[i];
        json_array_append_new(
            list, json_pack("{s:I, s:o, s:b, s:b, s:b, s:o}", "number", (json_int_t)i + 1, "statement",
                            export_quote(requirement->text, requirement->instance), "is_somewhere",
                            requirement->kind == REQUIRE_SOMEWHERE, "is_everywhere",
                            requirement->kind == REQUIRE_EVERYWHERE, "is_temporal",
                            expr_is_temporal(requirement->formula), "formula",
                            model_print(model, path_formula(&model->pool, requirement->formula))));
    }
    json_object_set_new(model->values, "requirements", list);
}

// "The next step changes a variable of the process", as a path formula.
static json_t *describe_move(Model *model, const Process *process) {
    ExprPool *pool = &model->pool;
    VECTOR(const Expr *) changes = {0};
    for (size_t w = 0; w < process->write_count; w++)
        for (Digit digit = 0; digit < model->problem->variables[process->writes[w]].size; digit++) {
            const Expr *test = model_test(model, process->writes[w], digit);
            PUSH(changes, expr_binary(pool, EXPR_AND, test,
                                      expr_unary(pool, EXPR_NEXT, expr_unary(pool, EXPR_NOT, test))));
        }
    json_t *formula = model_print(model, expr_apply(pool, EXPR_OR, changes.items, changes.count));
    free(changes.items);
    return formula;
}

// A distributed step is labelled by its lowest mover, and every higher process may join it.
static void add_to_processes(Model *model) {
    const Problem *problem = model->problem;
    json_t *lower = json_array();
    for (size_t p = 0; p < problem->process_count; p++) {
        json_t *process = json_array_get(json_object_get(model->values, "processes"), p);
        if (problem->stabilization == STABILIZATION_MONOTONIC)
            json_object_set_new(process, "moves", describe_move(model, &problem->processes[p]));
        if (problem->timing == TIMING_DISTRIBUTED && json_is_true(json_object_get(process, "has_commands"))) {
            json_object_set_new(process, "lower", json_copy(lower));
            json_array_append_new(lower, json_pack("{s:I}", "lowest", (json_int_t)p));
        }
    }
    json_decref(lower);
}

bool export_prism(const Export *self, Text *out, Error *error) {
    const Problem *problem = self->problem;
    Model model;
    bool ok = model_open(&model, self, &prism, error) &&
              (problem->timing != TIMING_DISTRIBUTED ||
               export_allows((double)problem->process_count, MOST_DISTRIBUTED_PROCESSES, "processes",
                             "prism for distributed timing", error));
    if (ok) {
        add_requirements(&model);
        add_to_processes(&model);
    }
    return model_close(&model, ok, "templates/export/prism/model.prism", out);
}
