// Evaluates a formula along a path in three-valued logic. A fact is needless if the formula is still false
// with that fact left open.
#include "synth/solve/lasso.h"

#include "synth/solve/formula.h"

#include <string.h>

typedef enum { NO, OPEN, YES } Truth;

// Minimizing takes the square of this.
enum { MOST_FACTS_MINIMIZED = 1500 };

typedef struct {
    size_t length, loop;        // positions; the last is followed by `loop`, or by anything if that is NONE
    Interner ids;               // of subformulas, operands first
    VECTOR(const Expr *) parts; // those subformulas; the ones that are not temporal are the atoms
    uint8_t *truths;            // by part, then by position
} Evaluation;

static void collect_parts(Evaluation *self, const Expr *formula) {
    if (interner_find(&self->ids, &formula->id, sizeof formula->id) != SIZE_MAX)
        return;
    for (size_t i = 0; expr_is_temporal(formula) && i < formula->count; i++)
        collect_parts(self, formula->operands[i]);
    interner_add(&self->ids, &formula->id, sizeof formula->id, NULL);
    PUSH(self->parts, formula);
}

static uint8_t *row_of(const Evaluation *self, const Expr *part) {
    return self->truths + interner_find(&self->ids, &part->id, sizeof part->id) * self->length;
}

static Truth both(Truth a, Truth b) {
    return a < b ? a : b;
}

static Truth either(Truth a, Truth b) {
    return a > b ? a : b;
}

static Truth after(const Evaluation *self, const uint8_t *row, size_t at) {
    return at + 1 < self->length ? row[at + 1] : self->loop == NONE ? OPEN : row[self->loop];
}

// Two passes from the end settle a fixed point on a lasso.
static void evaluate_fixed_point(const Evaluation *self, const Expr *part, uint8_t *row) {
    const uint8_t *first = row_of(self, part->operands[0]),
                  *last = row_of(self, part->operands[part->count - 1]);
    memset(row, part->kind == EXPR_GLOBALLY ? YES : NO, self->length);
    for (int pass = 0; pass < 2; pass++)
        for (size_t at = self->length; at-- > 0;) {
            Truth later = after(self, row, at);
            if (part->kind == EXPR_GLOBALLY)
                row[at] = both(last[at], later);
            else
                row[at] = either(last[at], part->kind == EXPR_UNTIL ? both(first[at], later) : later);
        }
}

static void evaluate_part(const Evaluation *self, const Expr *part) {
    uint8_t *row = row_of(self, part);
    if (part->kind > EXPR_NEXT) {
        evaluate_fixed_point(self, part, row);
        return;
    }
    if (part->kind == EXPR_AND || part->kind == EXPR_OR) {
        memset(row, part->kind == EXPR_AND ? YES : NO, self->length);
        for (size_t i = 0; i < part->count; i++) {
            const uint8_t *operand = row_of(self, part->operands[i]);
            for (size_t at = 0; at < self->length; at++)
                row[at] = part->kind == EXPR_AND ? both(row[at], operand[at]) : either(row[at], operand[at]);
        }
        return;
    }
    const uint8_t *first = row_of(self, part->operands[0]),
                  *last = row_of(self, part->operands[part->count - 1]);
    const uint8_t *second = part->kind == EXPR_IF ? row_of(self, part->operands[1]) : last;
    for (size_t at = 0; at < self->length; at++) {
        if (part->kind == EXPR_NEXT)
            row[at] = after(self, first, at);
        else if (part->kind == EXPR_NOT)
            row[at] = YES - first[at];
        else
            row[at] = either(both(first[at], second[at]),
                             both(YES - first[at], part->kind == EXPR_IF ? last[at] : YES - last[at]));
    }
}

static bool is_broken(const Evaluation *self) {
    for (size_t i = 0; i < self->parts.count; i++)
        if (expr_is_temporal(self->parts.items[i]))
            evaluate_part(self, self->parts.items[i]);
    return self->truths[(self->parts.count - 1) * self->length] == NO;
}

void lasso_deny_facts(const Instance *instance, const Expr *formula, const Counterexample *path,
                      Literals *clause) {
    Evaluation self = {.length = path->length - (path->loop != NONE), .loop = path->loop};
    collect_parts(&self, formula);
    size_t size = self.parts.count * self.length, fact_count = 0;
    self.truths = NEW(uint8_t, size);
    Literal *facts = NEW(Literal, size); // true in the model; 0 where there is no atom
    for (size_t i = 0; i < size; i++) {
        const Expr *part = self.parts.items[i / self.length];
        if (expr_is_temporal(part))
            continue;
        const Digit *state = path->states + i % self.length * instance->problem.variable_count;
        Literal literal = formula_literal(instance, part, (Moment){state, NULL});
        bool holds = circuit_value(instance->circuit, literal);
        self.truths[i] = holds ? YES : NO;
        facts[i] = holds ? literal : -literal;
        fact_count += facts[i] != LITERAL_TRUE;
    }
    for (size_t i = size; i-- > 0;) {
        if (!facts[i] || facts[i] == LITERAL_TRUE)
            continue;
        uint8_t truth = self.truths[i];
        self.truths[i] = OPEN;
        if (fact_count > MOST_FACTS_MINIMIZED || !is_broken(&self)) {
            self.truths[i] = truth;
            PUSH(*clause, -facts[i]);
        }
    }
    free(facts);
    free(self.truths);
    free(self.parts.items);
    interner_release(&self.ids);
}
