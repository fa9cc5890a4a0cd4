// Conjunctive normal form by distribution, with temporal operators and state formulas as the atoms.
#include "codegen/export/clauses.h"

enum { MOST_CLAUSES = 4096 };

typedef struct {
    const Requirement *requirement;
    Arena *arena;
    Error *error;
} Normalizer;

static const char *operator_name(const Expr *expr) {
    if (expr->kind >= EXPR_NEXT)
        return (const char *[]){"X", "F", "G", "U"}[expr->kind - EXPR_NEXT];
    for (size_t i = 0; i < expr->count; i++)
        if (expr_is_temporal(expr->operands[i]))
            return operator_name(expr->operands[i]);
    return NULL;
}

static bool add_literal(const Normalizer *self, Literal literal, Clauses *out) {
    const Expr *expr = literal.expr;
    for (size_t i = 0; i < expr->count; i++)
        if (expr_is_temporal(expr->operands[i]))
            return FAIL(self->error, ERROR_INPUT,
                        "smtlib cannot state nested LTL, and line %zu has %s inside %s: %s; "
                        "'selfstab synth' and '--to promela' take it",
                        self->requirement->line, operator_name(expr->operands[i]), operator_name(expr),
                        self->requirement->text);
    PUSH(*out, (Clause){self->requirement, 1, arena_copy(self->arena, &literal, 1, sizeof literal)});
    return true;
}

static Clause join(const Normalizer *self, Clause a, Clause b) {
    Literal *literals = ARENA_NEW(self->arena, Literal, a.count + b.count);
    for (size_t i = 0; i < a.count + b.count; i++)
        literals[i] = i < a.count ? a.literals[i] : b.literals[i - a.count];
    return (Clause){self->requirement, a.count + b.count, literals};
}

static bool add_formula(const Normalizer *self, Literal formula, Clauses *out);

static bool add_disjunction(const Normalizer *self, const Literal *parts, size_t count, Clauses *out) {
    Clauses product = {0};
    PUSH(product, (Clause){self->requirement, 0, NULL});
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        Clauses part = {0}, next = {0};
        ok = add_formula(self, parts[i], &part);
        if (ok && out->count + product.count * part.count > MOST_CLAUSES)
            ok = FAIL(self->error, ERROR_LIMIT,
                      "smtlib takes at most %d clauses for a formula, and line %zu needs more; split it",
                      MOST_CLAUSES, self->requirement->line);
        for (size_t a = 0; ok && a < product.count; a++)
            for (size_t b = 0; b < part.count; b++)
                PUSH(next, join(self, product.items[a], part.items[b]));
        free(part.items);
        free(product.items);
        product = next;
    }
    for (size_t i = 0; i < product.count; i++)
        PUSH(*out, product.items[i]);
    free(product.items);
    return ok;
}

static bool add_choice(const Normalizer *self, const Expr *condition, Literal then, Literal otherwise,
                       Clauses *out) {
    return add_disjunction(self, (Literal[]){{condition, true}, then}, 2, out) &&
           add_disjunction(self, (Literal[]){{condition, false}, otherwise}, 2, out);
}

static bool add_formula(const Normalizer *self, Literal formula, Clauses *out) {
    const Expr *expr = formula.expr, *const *operands = expr->operands;
    bool negated = formula.is_negated;
    if (!expr_is_temporal(expr) || expr->kind >= EXPR_NEXT)
        return add_literal(self, formula, out);
    if (expr->kind == EXPR_NOT)
        return add_formula(self, (Literal){operands[0], !negated}, out);
    if (expr->kind == EXPR_IFF || expr->kind == EXPR_IF) {
        Literal otherwise = {operands[expr->count - 1], negated != (expr->kind == EXPR_IFF)};
        return add_choice(self, operands[0], (Literal){operands[1], negated}, otherwise, out);
    }
    Literal *parts = ARENA_NEW(self->arena, Literal, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        parts[i] = (Literal){operands[i], negated};
    if ((expr->kind == EXPR_OR) != negated)
        return add_disjunction(self, parts, expr->count, out);
    for (size_t i = 0; i < expr->count; i++)
        if (!add_formula(self, parts[i], out))
            return false;
    return true;
}

bool clauses_add(Clauses *self, const Requirement *requirement, Arena *arena, Error *error) {
    Clauses own = {0};
    bool ok =
        add_formula(&(Normalizer){requirement, arena, error}, (Literal){requirement->formula, false}, &own);
    for (size_t i = 0; ok && i < own.count; i++)
        PUSH(*self, own.items[i]);
    free(own.items);
    return ok;
}
