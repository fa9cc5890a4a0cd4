// Operators on values. Constants are worked out at once, and never enter the pool of expressions.
#include "synth/lang/elaborator.h"

#include <assert.h>

#include <inttypes.h>
#include <string.h>

// A longer choice is split in halves, so that its depth is logarithmic.
enum { LONGEST_IF_CHAIN = 32 };

Value value_of(int sort, const Expr *expr) {
    return expr->kind == EXPR_CONSTANT ? (Value){.sort = sort, .number = expr->value}
                                       : (Value){.sort = sort, .expr = expr};
}

const Expr *value_expr(Elaborator *self, Value value) {
    if (value.expr)
        return value.expr;
    ExprPool *pool = &self->problem->pool;
    return value.sort == SORT_BOOLEAN ? expr_boolean(pool, value.number) : expr_integer(pool, value.number);
}

// Building a term costs about as much as this many steps on constants.
enum { STEPS_PER_TERM = 3 };

static Value apply(Elaborator *self, int sort, ExprKind kind, const Expr *const *operands, size_t count) {
    const Expr *expr = expr_apply(&self->problem->pool, kind, operands, count);
    self->steps += STEPS_PER_TERM + expr->count / 2;
    return value_of(sort, expr);
}

Value value_not(Elaborator *self, Value value) {
    return value.expr ? apply(self, SORT_BOOLEAN, EXPR_NOT, &value.expr, 1) : boolean_value(!value.number);
}

static int result_sort(ExprKind kind) {
    return kind < EXPR_ADD || kind >= EXPR_NEXT ? SORT_BOOLEAN : SORT_INTEGER;
}

Value value_binary(Elaborator *self, ExprKind kind, Value left, Value right) {
    if (!left.expr && !right.expr && kind != EXPR_UNTIL)
        return (Value){.sort = result_sort(kind), .number = expr_combine(kind, left.number, right.number)};
    const Expr *first = value_expr(self, left), *second = value_expr(self, right);
    return apply(self, result_sort(kind), kind, (const Expr *[]){first, second}, 2);
}

Value value_fold(Elaborator *self, ExprKind kind, Values *values) {
    Value result = {.sort = result_sort(kind), .number = kind == EXPR_AND};
    bool is_constant = true;
    size_t flattened = 0;
    for (size_t i = 0; i < values->count; i++) {
        const Expr *expr = values->items[i].expr;
        is_constant &= !expr;
        flattened += expr && expr->kind == kind ? expr->count : 0;
    }
    if (flattened > LIMIT_FORMULA_SIZE) {
        self->steps += LIMIT_EXPANSION_STEPS; // the next charge reports it, at a place in the file
    } else if (is_constant || values->count == 1) {
        for (size_t i = 0; i < values->count && llabs(result.number) < EXPR_MAGNITUDE; i++)
            result = i ? value_binary(self, kind, result, values->items[i]) : values->items[0];
    } else {
        const Expr **operands = NEW(const Expr *, values->count);
        for (size_t i = 0; i < values->count; i++)
            operands[i] = value_expr(self, values->items[i]);
        result = apply(self, result.sort, kind, operands, values->count);
        free(operands);
    }
    free(values->items);
    *values = (Values){0};
    return result;
}

static const char *label_name(const Spec *spec, int sort, int64_t number) {
    return sort == SORT_LABEL ? spec->symbols.items[number]->name
                              : spec->enumerations.items[sort].labels[number];
}

// A label that the enumeration lacks becomes its size, which equals no position.
static Value convert_constant(Elaborator *self, Value value, int sort) {
    const char *name = label_name(self->spec, value.sort, value.number);
    if (sort == SORT_LABEL)
        return (Value){.sort = sort, .number = (int64_t)spec_symbol(self->spec, name)->number};
    const Enumeration *list = &self->spec->enumerations.items[sort];
    size_t position = 0;
    while (position < list->count && strcmp(list->labels[position], name) != 0)
        position++;
    self->steps += position / 4;
    return (Value){.sort = sort, .number = (int64_t)position};
}

Value value_convert(Elaborator *self, Value value, int sort) {
    if (value.sort == sort || value.sort < SORT_LABEL || sort < SORT_LABEL)
        return value;
    if (self->failed)
        return (Value){.sort = sort};
    if (!value.expr)
        return convert_constant(self, value, sort);
    // Labels are made of constants, variables and choices among them.
    Members cases = {0};
    if (value.expr->kind == EXPR_IF) {
        const Expr *const *parts = value.expr->operands;
        for (size_t i = 1; i <= 2; i++)
            PUSH(cases, (Member){value_convert(self, value_of(value.sort, parts[i]), sort),
                                 value_of(SORT_BOOLEAN, parts[0])});
    } else {
        for (int64_t position = value.expr->low; position <= value.expr->high; position++) {
            Value label = {.sort = value.sort, .number = position};
            PUSH(cases,
                 (Member){convert_constant(self, label, sort), value_binary(self, EXPR_EQUAL, value, label)});
        }
    }
    Value converted = value_select(self, cases.items, cases.count);
    free(cases.items);
    return converted;
}

// The enumerations that list every label that a SORT_LABEL value may be.
static uint64_t homes_of(const Spec *spec, const Expr *expr) {
    return expr->kind == EXPR_IF ? homes_of(spec, expr->operands[1]) & homes_of(spec, expr->operands[2])
                                 : spec->symbols.items[expr->value]->enumerations;
}

Value value_compare(Elaborator *self, ExprKind kind, Value left, Value right) {
    if (self->failed)
        return boolean_value(false);
    if (left.sort == SORT_BOOLEAN)
        return value_binary(self, EXPR_IFF, left, right);
    int sort = left.sort > right.sort ? left.sort : right.sort;
    if (sort == SORT_LABEL && kind != EXPR_EQUAL) {
        uint64_t homes =
            homes_of(self->spec, value_expr(self, left)) & homes_of(self->spec, value_expr(self, right));
        sort = homes ? __builtin_ctzll(homes) : sort;
    }
    left = value_convert(self, left, sort);
    return value_binary(self, kind, left, value_convert(self, right, sort));
}

static Value value_if(Elaborator *self, Value condition, Value then, Value otherwise) {
    if (!condition.expr)
        return condition.number ? then : otherwise;
    int sort = then.sort > otherwise.sort ? then.sort : otherwise.sort;
    const Expr *first = value_expr(self, value_convert(self, then, sort));
    const Expr *second = value_expr(self, value_convert(self, otherwise, sort));
    return apply(self, sort, EXPR_IF, (const Expr *[]){condition.expr, first, second}, 3);
}

Value value_select(Elaborator *self, const Member *cases, size_t count) {
    if (self->failed)
        return integer_value(0);
    assert(cases && count > 0);
    if (cases[0].value.sort == SORT_SET)
        return set_select(self, cases, count);
    if (count > LONGEST_IF_CHAIN) {
        size_t half = count / 2;
        Values early = {0};
        for (size_t i = 0; i < half; i++)
            PUSH(early, cases[i].condition);
        Value is_early = value_fold(self, EXPR_OR, &early), then = value_select(self, cases, half);
        return value_if(self, is_early, then, value_select(self, cases + half, count - half));
    }
    Value value = cases[count - 1].value;
    for (size_t i = count - 1; i-- > 0;)
        value = value_if(self, cases[i].condition, cases[i].value, value);
    return value;
}

void value_format(const Elaborator *self, Value constant, Text *out) {
    if (constant.sort == SORT_INTEGER)
        text_format(out, "%" PRId64, constant.number);
    else if (constant.sort == SORT_BOOLEAN)
        text_add(out, constant.number ? "true" : "false");
    else
        text_add(out, label_name(self->spec, constant.sort, constant.number));
}
