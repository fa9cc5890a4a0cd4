// Pushes negations down to the atoms.
#include "synth/check/normal_form.h"

#include <assert.h>

Term terms_get(const Terms *self, uint32_t number) {
    return *(const Term *)interner_key(&self->terms, number);
}

void terms_release(Terms *self) {
    interner_release(&self->terms);
    interner_release(&self->translated);
    interner_release(&self->atoms);
    free(self->translations.items);
}

static uint32_t term(Terms *self, TermKind kind, uint32_t left, uint32_t right) {
    Term key = {kind, left, right};
    return (uint32_t)interner_add(&self->terms, &key, sizeof key, NULL);
}

static uint32_t literal(Terms *self, Automaton *automaton, const Expr *atom, bool is_negated) {
    if (atom->kind == EXPR_CONSTANT)
        return term(self, (atom->value != 0) != is_negated ? TERM_TRUE : TERM_FALSE, 0, 0);
    bool added;
    size_t number = interner_add(&self->atoms, &atom, sizeof atom, &added);
    if (added)
        PUSH(automaton->atoms, atom);
    return term(self, TERM_LITERAL, (uint32_t)(2 * number + is_negated), 0);
}

static uint32_t translate(Terms *self, Automaton *automaton, const Expr *expr, bool is_negated);

// The operands of an AND or OR that are state formulas, as one atom; NULL if there are none.
static const Expr *state_part(Automaton *automaton, const Expr *expr) {
    const Expr **operands = ARENA_NEW(&automaton->arena, const Expr *, expr->count);
    Expr part = {
        .kind = expr->kind, .is_boolean = true, .high = 1, .depth = expr->depth, .operands = operands};
    for (size_t i = 0; i < expr->count; i++)
        if (!expr_is_temporal(expr->operands[i])) {
            operands[part.count++] = expr->operands[i];
            part.mentions |= expr->operands[i]->mentions;
        }
    return part.count < 2 ? operands[0] : arena_copy(&automaton->arena, &part, 1, sizeof part);
}

uint32_t terms_operand(const Terms *self, uint32_t number, TermKind kind) {
    if (number == NO_TERM)
        return NO_TERM;
    Term outer = terms_get(self, number);
    bool matches = outer.kind == kind &&
                   terms_get(self, outer.left).kind == (kind == TERM_UNTIL ? TERM_TRUE : TERM_FALSE);
    return matches ? outer.right : NO_TERM;
}

// Either may be NO_TERM.
static uint32_t join(Terms *self, TermKind kind, uint32_t left, uint32_t right) {
    return left == NO_TERM ? right : right == NO_TERM ? left : term(self, kind, left, right);
}

static uint32_t finally_globally(Terms *self, uint32_t operand) {
    uint32_t globally = term(self, TERM_RELEASE, term(self, TERM_FALSE, 0, 0), operand);
    return term(self, TERM_UNTIL, term(self, TERM_TRUE, 0, 0), globally);
}

// "F G a and F G b" becomes "F G (a and b)", whose automaton does not grow with the number of operands.
static uint32_t translate_chain(Terms *self, Automaton *automaton, const Expr *expr, bool is_negated) {
    TermKind kind = (expr->kind == EXPR_AND) != is_negated ? TERM_AND : TERM_OR;
    const Expr *atom = state_part(automaton, expr);
    uint32_t result = atom ? translate(self, automaton, atom, is_negated) : NO_TERM, lasting = NO_TERM;
    for (size_t i = 0; i < expr->count; i++)
        if (expr_is_temporal(expr->operands[i])) {
            uint32_t operand = translate(self, automaton, expr->operands[i], is_negated);
            uint32_t inner = terms_operand(self, terms_operand(self, operand, TERM_UNTIL), TERM_RELEASE);
            if (kind == TERM_AND && inner != NO_TERM)
                lasting = join(self, kind, lasting, inner);
            else
                result = join(self, kind, result, operand);
        }
    return lasting == NO_TERM ? result : join(self, kind, result, finally_globally(self, lasting));
}

// IF, and IFF as "if a then b else not b".
static uint32_t translate_choice(Terms *self, Automaton *automaton, const Expr *expr, bool is_negated) {
    uint32_t yes = translate(self, automaton, expr->operands[0], false);
    uint32_t no = translate(self, automaton, expr->operands[0], true);
    uint32_t then = translate(self, automaton, expr->operands[1], is_negated);
    uint32_t otherwise =
        translate(self, automaton, expr->operands[expr->count - 1], is_negated != (expr->kind == EXPR_IFF));
    yes = term(self, TERM_AND, yes, then);
    no = term(self, TERM_AND, no, otherwise);
    return term(self, TERM_OR, yes, no);
}

static uint32_t translate_operator(Terms *self, Automaton *automaton, const Expr *expr, bool is_negated) {
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR)
        return translate_chain(self, automaton, expr, is_negated);
    if (expr->kind == EXPR_IF || expr->kind == EXPR_IFF)
        return translate_choice(self, automaton, expr, is_negated);
    uint32_t first = translate(self, automaton, expr->operands[0], is_negated);
    if (expr->kind == EXPR_NEXT)
        return term(self, TERM_NEXT, first, 0);
    if (expr->kind == EXPR_UNTIL)
        return term(self, is_negated ? TERM_RELEASE : TERM_UNTIL, first,
                    translate(self, automaton, expr->operands[1], is_negated));
    assert(expr->kind == EXPR_FINALLY || expr->kind == EXPR_GLOBALLY);
    bool is_eventual = (expr->kind == EXPR_FINALLY) != is_negated;
    return term(self, is_eventual ? TERM_UNTIL : TERM_RELEASE,
                term(self, is_eventual ? TERM_TRUE : TERM_FALSE, 0, 0), first);
}

static uint32_t translate(Terms *self, Automaton *automaton, const Expr *expr, bool is_negated) {
    if (expr->kind == EXPR_NOT)
        return translate(self, automaton, expr->operands[0], !is_negated);
    if (!expr_is_temporal(expr))
        return literal(self, automaton, expr, is_negated);
    uint32_t key[] = {expr->id, is_negated};
    size_t known = interner_find(&self->translated, key, sizeof key);
    if (known != NONE)
        return self->translations.items[known];
    uint32_t result = translate_operator(self, automaton, expr, is_negated);
    interner_add(&self->translated, key, sizeof key, NULL);
    PUSH(self->translations, result);
    return result;
}

uint32_t terms_negate(Terms *self, Automaton *automaton, const Expr *formula) {
    return translate(self, automaton, formula, true);
}
