// Turns a function of the state into a decision tree, in which values that lead to the same subtree share it.
#include "codegen/export/model.h"

#include "synth/model/state.h"

#define MOST_STATES 0x1p24
#define MOST_SYMBOLS 1e6

typedef struct {
    Model *model;
    StateFunction *function;
    const void *context;
    bool is_boolean;
    const char *what;
    const Expr *small[2]; // the commonest leaves
    Digit *state;
} Tabulator;

static const Expr *leaf(Tabulator *self) {
    int64_t value;
    if (!self->function(self->model, self->context, self->state, &value))
        return NULL;
    return value == 0 || value == 1 ? self->small[value] : expr_integer(&self->model->pool, value);
}

// The test for all digits with the same branch as `first`. It strikes their branches out.
static const Expr *gather(Tabulator *self, size_t variable, const Expr **branches, Digit first) {
    const Expr *branch = branches[first];
    VECTOR(const Expr *) tests = {0};
    for (Digit digit = first; digit < self->model->problem->variables[variable].size; digit++)
        if (branches[digit] == branch) {
            PUSH(tests, model_test(self->model, variable, digit));
            branches[digit] = NULL;
        }
    const Expr *test = expr_apply(&self->model->pool, EXPR_OR, tests.items, tests.count);
    free(tests.items);
    return test;
}

static const Expr *choose(Tabulator *self, size_t variable, const Expr **branches) {
    ExprPool *pool = &self->model->pool;
    Digit size = self->model->problem->variables[variable].size, alike = 1;
    while (alike < size && branches[alike] == branches[0])
        alike++;
    if (alike == size)
        return branches[0];
    const Expr *otherwise = self->is_boolean ? self->small[0] : branches[0], *tree = otherwise;
    for (Digit digit = 0; digit < size; digit++) {
        const Expr *branch = branches[digit];
        if (!branch || branch == otherwise)
            continue;
        const Expr *test = gather(self, variable, branches, digit);
        tree = self->is_boolean ? expr_binary(pool, EXPR_OR, tree, expr_binary(pool, EXPR_AND, test, branch))
                                : expr_if(pool, test, branch, tree);
    }
    return tree;
}

// The tree for the variables from this one on, given the digits of those before.
static const Expr *subtree(Tabulator *self, size_t variable) {
    Model *model = self->model;
    if (variable == model->problem->variable_count)
        return leaf(self);
    Digit size = model->problem->variables[variable].size;
    const Expr **branches = NEW(const Expr *, size);
    bool ok = budget_allows(model->export->budget, model->error);
    for (Digit digit = 0; ok && digit < size; digit++) {
        self->state[variable] = digit;
        branches[digit] = subtree(self, variable + 1);
        ok = branches[digit] != NULL;
    }
    const Expr *tree = ok ? choose(self, variable, branches) : NULL;
    free(branches);
    return tree && export_allows(tree->size, MOST_SYMBOLS, "symbols", self->what, model->error) ? tree : NULL;
}

const Expr *model_tabulate(Model *self, StateFunction *function, const void *context, bool is_boolean,
                           const char *what) {
    if (!export_allows(problem_state_count(self->problem), MOST_STATES, "states", what, self->error))
        return NULL;
    Tabulator tabulator = {self, function, context, is_boolean, what, {0}, state_new(self->problem)};
    for (int value = 0; value < 2; value++)
        tabulator.small[value] =
            is_boolean ? expr_boolean(&self->pool, value) : expr_integer(&self->pool, value);
    const Expr *tree = subtree(&tabulator, 0);
    free(tabulator.state);
    return tree;
}
