// The search behind "can this division by zero really happen?".
#include "synth/lang/reach.h"

#include "synth/model/state.h"

enum { LEAVES_SHOWN = 12 };

// What is known of a value. Unless low == high, `open` is a leaf whose choice would tell more.
typedef struct {
    int64_t low, high;
    const Expr *open;
} Bounds;

static Bounds exactly(int64_t value) {
    return (Bounds){value, value, NULL};
}

static const Variable *variable_of(const Reach *self, const Expr *leaf) {
    return leaf->kind == EXPR_VARIABLE ? &self->problem->variables[leaf->value] : NULL;
}

static void choose(Reach *self, const Expr *leaf) {
    self->choices.items[leaf->id] = 1;
    PUSH(self->trail, leaf);
}

static Bounds bound_leaf(Reach *self, const Expr *leaf) {
    while (self->choices.count <= leaf->id)
        PUSH(self->choices, 0);
    if (!self->choices.items[leaf->id] && self->completes)
        choose(self, leaf);
    Digit choice = self->choices.items[leaf->id];
    if (!choice)
        return (Bounds){leaf->low, leaf->high, leaf};
    const Variable *variable = variable_of(self, leaf);
    return exactly(variable ? variable->values[choice - 1] : (int64_t)choice - 1);
}

static Bounds combine(const Expr *expr, Bounds a, Bounds b) {
    ExprKind kind = expr->kind;
    if (a.low == a.high && b.low == b.high)
        return exactly(expr_combine(kind, a.low, b.low));
    const Expr *open = a.low == a.high ? b.open : a.open;
    switch (kind) {
    case EXPR_IFF:
    case EXPR_EQUAL: return (Bounds){0, a.low <= b.high && b.low <= a.high, open};
    case EXPR_LESS:
    case EXPR_LESS_EQUAL:
        return (Bounds){expr_combine(kind, a.high, b.low), expr_combine(kind, a.low, b.high), open};
    case EXPR_SUBTRACT: return (Bounds){a.low - b.high, a.high - b.low, open};
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE:
    case EXPR_MODULO: return (Bounds){expr->low, expr->high, open};
    default: return (Bounds){expr_combine(kind, a.low, b.low), expr_combine(kind, a.high, b.high), open};
    }
}

static Bounds bound(Reach *self, const Expr *expr) {
    self->steps++;
    if (expr->count == 0)
        return expr->kind == EXPR_CONSTANT ? exactly(expr->value) : bound_leaf(self, expr);
    Bounds bounds = bound(self, expr->operands[0]);
    if (expr->kind == EXPR_NOT)
        return (Bounds){!bounds.high, !bounds.low, bounds.open};
    if (expr->kind == EXPR_IF)
        return bounds.low == bounds.high ? bound(self, expr->operands[bounds.low ? 1 : 2])
                                         : (Bounds){expr->low, expr->high, bounds.open};
    for (size_t i = 1; i < expr->count; i++) {
        if (expr->kind == EXPR_AND ? !bounds.high : expr->kind == EXPR_OR && bounds.low)
            break;
        bounds = combine(expr, bounds, bound(self, expr->operands[i]));
    }
    return bounds;
}

// Goes to the next choice not yet tried; false if there is none.
static bool backtrack(Reach *self) {
    for (; self->trail.count > 0; self->trail.count--) {
        const Expr *leaf = self->trail.items[self->trail.count - 1];
        const Variable *variable = variable_of(self, leaf);
        if (self->choices.items[leaf->id]++ < (variable ? variable->size : 2))
            return true;
        self->choices.items[leaf->id] = 0;
    }
    return false;
}

Reachability reach_search(Reach *self, const Condition *conditions, size_t count, size_t limit) {
    while (self->trail.count > 0)
        self->choices.items[self->trail.items[--self->trail.count]->id] = 0;
    self->completes = false;
    for (self->steps = 0; self->steps <= limit;) {
        const Expr *open = NULL;
        bool is_refuted = false;
        for (size_t i = count; i-- > 0 && !is_refuted;) {
            Bounds bounds = bound(self, conditions[i].expr);
            if (bounds.low == bounds.high)
                is_refuted = bounds.low != conditions[i].holds;
            else if (!open)
                open = bounds.open;
        }
        if (is_refuted && !backtrack(self))
            return REACH_NEVER;
        if (!is_refuted && !open)
            return REACH_FOUND;
        if (!is_refuted)
            choose(self, open);
    }
    return REACH_UNDECIDED;
}

int64_t reach_value(Reach *self, const Expr *expr) {
    self->completes = true;
    return bound(self, expr).low;
}

void reach_format(const Reach *self, Text *out) {
    for (size_t i = 0; i < self->trail.count && i < LEAVES_SHOWN; i++) {
        const Expr *leaf = self->trail.items[i];
        const Variable *variable = variable_of(self, leaf);
        Digit digit = self->choices.items[leaf->id] - 1;
        text_add(out, i ? ", " : "");
        if (variable) {
            text_format(out, "%s = ", variable->name);
            variable_format(variable, digit, out);
        } else if (leaf->kind == EXPR_ENABLED) {
            text_format(out, "%senabled(%zu)", digit ? "" : "not ", (size_t)leaf->value);
        } else {
            text_format(out, "%s%s", digit ? "" : "not ", self->problem->predicates[leaf->value].name);
        }
    }
    text_add(out, self->trail.count > LEAVES_SHOWN ? ", ..." : "");
}

void reach_release(Reach *self) {
    free(self->choices.items);
    free(self->trail.items);
}
