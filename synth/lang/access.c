// Reading a variable, a predicate or `enabled`: whether it exists, whether it may be read, and at which
// process.
#include "synth/lang/elaborator.h"

#include <inttypes.h>

// Beyond this many, an index is taken to have any value in its range.
enum { MOST_LISTED_VALUES = 256 };

typedef VECTOR(int64_t) Numbers;

size_t read_place(const Problem *problem, size_t process, size_t variable) {
    const Process *reader = &problem->processes[process];
    for (size_t place = 0; place < reader->read_count; place++)
        if (reader->reads[place] == variable)
            return place;
    return NONE;
}

// Adds every value that the expression may have, perhaps with repeats. False if they are too many.
static bool list_values(Elaborator *self, const Expr *expr, Numbers *values) {
    self->steps++;
    if (expr->kind == EXPR_VARIABLE) {
        const Variable *variable = &self->problem->variables[expr->value];
        for (Digit digit = 0; digit < variable->size && values->count <= MOST_LISTED_VALUES; digit++)
            PUSH(*values, variable->values[digit]);
    } else if (expr->kind == EXPR_CONSTANT) {
        PUSH(*values, expr->value);
    } else if (expr->kind == EXPR_IF) {
        return list_values(self, expr->operands[1], values) && list_values(self, expr->operands[2], values);
    } else if (expr->count == 2 && expr->operands[1]->kind == EXPR_CONSTANT) {
        size_t first = values->count;
        if (!list_values(self, expr->operands[0], values))
            return false;
        for (size_t i = first; i < values->count; i++)
            values->items[i] = expr_combine(expr->kind, values->items[i], expr->operands[1]->value);
    } else {
        return false;
    }
    return values->count <= MOST_LISTED_VALUES;
}

static int compare_numbers(const void *first, const void *second) {
    int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

// In ascending order, perhaps with repeats. Of those that are no process, it may keep only one on each side.
static Numbers possible_indexes(Elaborator *self, Value index) {
    Numbers values = {0};
    if (!index.expr) {
        PUSH(values, index.number);
    } else if (list_values(self, index.expr, &values) && values.count > 0) {
        qsort(values.items, values.count, sizeof *values.items, compare_numbers);
    } else {
        values.count = 0;
        int64_t count = (int64_t)self->problem->process_count, low = index.expr->low, high = index.expr->high;
        PUSH(values, low);
        for (int64_t value = low < 0 ? 0 : low + 1; value <= high && value <= count; value++)
            PUSH(values, value);
    }
    self->steps += values.count - 1;
    return values;
}

// The first part of a definition that the context does not allow, or NULL.
static const Expr *forbidden_part(Elaborator *self, const Expr *expr) {
    const Problem *problem = self->problem;
    Context context = self->context;
    size_t number = (size_t)expr->value;
    self->steps++;
    if (context.process == NONE)
        return NULL;
    if (expr->kind == EXPR_VARIABLE)
        return read_place(problem, context.process, number) == NONE ? expr : NULL;
    if (expr->kind == EXPR_ENABLED || expr->kind == EXPR_PREDICATE) {
        size_t process = expr->kind == EXPR_ENABLED ? number : problem->predicates[number].process;
        return context.is_action || process != context.process ? expr : NULL;
    }
    const Expr *part = NULL;
    for (size_t i = 0; i < expr->count && !part; i++)
        part = forbidden_part(self, expr->operands[i]);
    return part;
}

// What `node` reads at a process, whether or not it may; NULL if there is no such thing.
static const Expr *instance_at(Elaborator *self, const Node *node, int64_t process) {
    Problem *problem = self->problem;
    if (process < 0 || process >= (int64_t)problem->process_count)
        return NULL;
    if (node->kind == NODE_NBRS)
        return expr_boolean(&problem->pool, true);
    if (node->kind == NODE_ENABLED)
        return expr_enabled(&problem->pool, (size_t)process);
    size_t number = self->meanings[node->symbol->number].instances[process];
    if (number == NONE)
        return NULL;
    if (node->symbol->kind == SYMBOL_PREDICATE) {
        const Expr *definition = predicate_definition(self, number);
        return definition ? definition : expr_predicate(&problem->pool, number);
    }
    return variable_expr(self, number);
}

static void refuse_part(Elaborator *self, const Node *node, const Scope *scope, const Expr *part) {
    size_t reader = self->context.process;
    const char *through =
        node->symbol && node->symbol->definitions.count ? ", which this predicate needs" : "";
    if (part->kind == EXPR_VARIABLE) {
        hazard_fail(
            self, node, scope,
            "process %zu cannot read %s%s: it reads its own variables and its neighbours', unless 'read "
            "by' says otherwise",
            reader, self->problem->variables[part->value].name, through);
        return;
    }
    const char *name = part->kind == EXPR_ENABLED
                           ? arena_format(&self->scratch, "enabled(%" PRId64 ")", part->value)
                           : arena_format(&self->scratch, "the unknown predicate %s",
                                          self->problem->predicates[part->value].name);
    if (self->context.is_action)
        hazard_fail(self, node, scope, "an action cannot depend on %s%s: write the condition over variables",
                    name, through);
    else
        hazard_fail(self, node, scope,
                    "a predicate of process %zu depends only on what it reads, and so not on %s%s", reader,
                    name, through);
}

static void refuse_index(Elaborator *self, const Node *node, const Scope *scope, int64_t process) {
    int64_t count = (int64_t)self->problem->process_count;
    const Expr *instance = instance_at(self, node, process);
    const Expr *part = instance ? forbidden_part(self, instance) : NULL;
    if (part)
        refuse_part(self, node, scope, part);
    else if (process >= 0 && process < count)
        hazard_fail(self, node, scope,
                    "there is no %s[%" PRId64 "]: '%s' is declared at other processes only", node->name,
                    process, node->name);
    else
        hazard_fail(self, node, scope,
                    "index %" PRId64 " is out of range: the processes are 0..%" PRId64
                    "; guard it, or use left "
                    "and right, which wrap round",
                    process, count - 1);
}

Members index_cases(Elaborator *self, const Node *node, const Scope *scope, Value index) {
    Members cases = {0};
    Numbers values = possible_indexes(self, index);
    bool is_safe = true;
    for (size_t i = 0; i < values.count && elaborator_charge(self, node->span, 0); i++) {
        Value process = integer_value(values.items[i]);
        if (i > 0 && process.number == values.items[i - 1])
            continue;
        const Expr *instance = instance_at(self, node, process.number);
        if (instance && !forbidden_part(self, instance))
            PUSH(cases, (Member){process, value_binary(self, EXPR_EQUAL, index, process)});
        else
            is_safe = false;
    }
    free(values.items);
    if (!is_safe) {
        Values valid = {0};
        for (size_t i = 0; i < cases.count; i++)
            PUSH(valid, cases.items[i].condition);
        if (hazard_is_real(self, node, value_not(self, value_fold(self, EXPR_OR, &valid))))
            refuse_index(self, node, scope, hazard_value(self, index));
    }
    return cases;
}

static int sort_of(const Node *node) {
    if (!node->symbol || node->symbol->kind == SYMBOL_PREDICATE)
        return SORT_BOOLEAN;
    const Statement *declaration = node->symbol->declaration;
    return declaration->type == TYPE_ENUM      ? (int)declaration->enumeration
           : declaration->type == TYPE_BOOLEAN ? SORT_BOOLEAN
                                               : SORT_INTEGER;
}

Value evaluate_access(Elaborator *self, const Node *node, const Scope *scope) {
    // Stands for a value that evaluation never reaches.
    Value value = {.sort = sort_of(node)};
    if (self->context.constant) {
        elaborator_fail(self, node->span, "%s cannot depend on the state", self->context.constant);
        return value;
    }
    // A predicate of the whole state has no index, and is filed under process 0.
    Value index = node->count ? evaluate(self, node->operands[0], scope) : integer_value(0);
    Members cases = index_cases(self, node, scope, index);
    for (size_t i = 0; i < cases.count; i++)
        cases.items[i].value = value_of(value.sort, instance_at(self, node, cases.items[i].value.number));
    if (cases.count > 0)
        value = value_select(self, cases.items, cases.count);
    free(cases.items);
    return value;
}
