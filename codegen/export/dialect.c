// Expands a dialect's patterns.
#include "codegen/export/dialect.h"

#include "codegen/export/common.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

// The few levels on which every dialect agrees.
typedef enum { LOOSEST, LOGIC, NEGATION, COMPARISON, SUM, PRODUCT } Level;

typedef struct {
    const char *pattern;
    Level own, operands; // an operand at or below the second level needs brackets
    const Expr *holder;  // of the operands
} Form;

static Form form_of(const Dialect *dialect, const Expr *expr) {
    const char *pattern = dialect->patterns[expr->kind];
    assert(pattern);
    switch (expr->kind) {
    case EXPR_NOT:
        if (expr->operands[0]->kind == EXPR_EQUAL)
            return (Form){dialect->unequal, COMPARISON, COMPARISON, expr->operands[0]};
        return (Form){pattern, NEGATION, PRODUCT, expr};
    case EXPR_AND:
    case EXPR_OR: return (Form){pattern, LOGIC, LOGIC, expr};
    case EXPR_EQUAL:
    case EXPR_LESS:
    case EXPR_LESS_EQUAL: return (Form){pattern, COMPARISON, COMPARISON, expr};
    case EXPR_ADD:
    case EXPR_SUBTRACT: return (Form){pattern, SUM, SUM, expr};
    case EXPR_DIVIDE:
    case EXPR_MODULO:
        if (expr->operands[0]->low >= 0 && expr->operands[1]->low > 0)
            pattern = expr->kind == EXPR_DIVIDE ? dialect->plain_divide : dialect->plain_modulo;
        return (Form){pattern, PRODUCT, PRODUCT, expr};
    case EXPR_MULTIPLY: return (Form){pattern, PRODUCT, PRODUCT, expr};
    case EXPR_MIN:
    case EXPR_MAX: return (Form){pattern, PRODUCT, LOOSEST, expr};
    default: return (Form){pattern, LOOSEST, PRODUCT, expr};
    }
}

static void add_within(Printer *self, const Expr *expr, Level level, Text *out) {
    bool needs_brackets = false;
    if (expr->count) {
        Form form = form_of(self->dialect, expr);
        needs_brackets = strchr("$!", form.pattern[0]) && form.own <= level;
    }
    text_add(out, needs_brackets ? "(" : "");
    printer_add(self, expr, out);
    text_add(out, needs_brackets ? ")" : "");
}

static void expand(Printer *self, const Form *form, const Expr *const *operands, size_t count, Text *out);

// $1 and $2 of a chain are its two halves.
static void add_numbered(Printer *self, const Form *form, const Expr *const *operands, size_t count,
                         size_t place, Text *out) {
    if (count <= 2 || form->holder->kind == EXPR_IF) {
        add_within(self, operands[place], form->operands, out);
        return;
    }
    size_t first = place ? count / 2 : 0, share = place ? count - count / 2 : count / 2;
    if (share == 1)
        add_within(self, operands[first], form->operands, out);
    else
        expand(self, form, operands + first, share, out);
}

static void expand(Printer *self, const Form *form, const Expr *const *operands, size_t count, Text *out) {
    const char *rest = form->pattern;
    for (const char *mark; (mark = strchr(rest, '$'));) {
        text_add_bytes(out, rest, (size_t)(mark - rest));
        rest = mark + 2;
        if (mark[1] != '*') {
            add_numbered(self, form, operands, count, (size_t)(mark[1] - '1'), out);
            continue;
        }
        size_t length = strcspn(rest, "$");
        for (size_t i = 0; i < count; i++) {
            text_add_bytes(out, rest, i ? length : 0);
            add_within(self, operands[i], form->operands, out);
        }
        rest += length + 1;
    }
    text_add(out, rest);
}

void printer_add(Printer *self, const Expr *expr, Text *out) {
    if (out->length > EXPORT_MOST_BYTES)
        return;
    int64_t magnitude = -expr->low > expr->high ? -expr->low : expr->high;
    if (magnitude > self->magnitude)
        self->magnitude = magnitude;
    if (expr->count) {
        Form form = form_of(self->dialect, expr);
        expand(self, &form, form.holder->operands, form.holder->count, out);
    } else if (expr->kind != EXPR_CONSTANT)
        self->name(self->context, expr, out);
    else if (expr->is_boolean)
        text_add(out, expr->value ? "true" : "false");
    else if (expr->value < 0)
        text_format(out, "%s%" PRId64 ")", self->dialect->minus, -expr->value);
    else
        text_format(out, "%" PRId64, expr->value);
}

void printer_add_operand(Printer *self, const Expr *expr, Text *out) {
    add_within(self, expr, PRODUCT, out);
}
