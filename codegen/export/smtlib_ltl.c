// The paper's encoding of X and U, extended to negations and to disjunctions of several operators.
//
// goal_G_S promises that every path from state S satisfies some literal of goal G. A state keeps the promise
// by fulfilling a literal, by promising a smaller goal, or by leaving every literal open and handing the
// promise to all its successors. Where none of the literals may stay open for ever, a rank falls meanwhile.
#include "codegen/export/smtlib_ltl.h"

#include "synth/model/state.h"

#include <assert.h>
#include <inttypes.h>

enum { MOST_LASTING = 31 };

// An F, G or U literal, seen from one state.
typedef struct {
    const Expr *fulfilled; // it holds whatever follows
    const Expr *open;      // it holds if it does from the next state
    bool may_last;
} Lasting;

typedef struct {
    SmtTerms *terms;
    ExprPool *pool;
    size_t first_goal;
    uint64_t state;
    Lasting lasting[MOST_LASTING];
    size_t lasting_count;
    json_t *assertions;
} Encoder;

static bool is_lasting(Literal literal) {
    return literal.expr->kind > EXPR_NEXT;
}

double smt_count_goals(const Clause *clause) {
    double subsets = 1;
    for (size_t i = 0; i < clause->count; i++)
        subsets *= is_lasting(clause->literals[i]) ? 2 : 1;
    return subsets - 1;
}

static const Expr *both(Encoder *self, const Expr *a, const Expr *b) {
    return expr_binary(self->pool, EXPR_AND, a, b);
}

static const Expr *either(Encoder *self, const Expr *a, const Expr *b) {
    return expr_binary(self->pool, EXPR_OR, a, b);
}

static const Expr *negation(Encoder *self, const Expr *term) {
    return expr_unary(self->pool, EXPR_NOT, term);
}

static const Expr *signed_at(Encoder *self, const Expr *formula, bool is_negated, const Digit *state) {
    const Expr *term = smt_at(self->terms, formula, state);
    return is_negated ? negation(self, term) : term;
}

static const Expr *goal(Encoder *self, uint32_t subset, uint64_t state) {
    if (!subset)
        return expr_boolean(self->pool, false);
    return smt_unknown(self->terms, true, "goal_%zu_%" PRIu64, self->first_goal + subset - 1, state);
}

static const Expr *rank(Encoder *self, uint32_t subset, uint64_t state) {
    return smt_unknown(self->terms, false, "rank_%zu_%" PRIu64, self->first_goal + subset - 1, state);
}

static void require(Encoder *self, const Expr *premise, const Expr *conclusion) {
    const Expr *term = either(self, negation(self, premise), conclusion);
    if (term->low == 0)
        json_array_append_new(self->assertions, smt_print(self->terms, term));
}

// F q is `true U q`, and G p is `not F not p`.
static Lasting lasting_at(Encoder *self, Literal literal, const Digit *state) {
    const Expr *expr = literal.expr;
    bool is_globally = expr->kind == EXPR_GLOBALLY;
    const Expr *meanwhile = expr->kind == EXPR_UNTIL ? smt_at(self->terms, expr->operands[0], state)
                                                     : expr_boolean(self->pool, true);
    const Expr *end = signed_at(self, expr->operands[expr->count - 1], is_globally, state);
    if (literal.is_negated == is_globally)
        return (Lasting){end, meanwhile, false};
    return (Lasting){negation(self, either(self, meanwhile, end)), negation(self, end), true};
}

// The disjunction of the subset's literals.
static Lasting combine(Encoder *self, uint32_t subset) {
    Lasting all = {expr_boolean(self->pool, false), expr_boolean(self->pool, true), false};
    for (size_t i = 0; i < self->lasting_count; i++)
        if (subset >> i & 1)
            all = (Lasting){either(self, all.fulfilled, self->lasting[i].fulfilled),
                            both(self, all.open, self->lasting[i].open),
                            all.may_last || self->lasting[i].may_last};
    return all;
}

static void encode_goal(Encoder *self, uint32_t subset) {
    Lasting all = combine(self, subset);
    const Expr *pending = both(self, goal(self, subset, self->state), negation(self, all.fulfilled));
    for (size_t i = 0; i < self->lasting_count; i++)
        if (subset >> i & 1)
            pending = both(self, pending, negation(self, goal(self, subset ^ (1U << i), self->state)));
    require(self, pending, all.open);
    for (size_t i = 0; i < self->terms->transitions.count; i++) {
        Transition step = self->terms->transitions.items[i];
        const Expr *handed = goal(self, subset, step.to);
        if (!all.may_last)
            handed = both(self, handed,
                          expr_binary(self->pool, EXPR_LESS, rank(self, subset, step.to),
                                      rank(self, subset, self->state)));
        require(self, both(self, pending, step.when), handed);
    }
}

// With an X literal, each successor may satisfy the clause in a way of its own.
static void encode_next(Encoder *self, const Clause *clause, const Expr *unmet) {
    const Problem *problem = self->terms->problem;
    Digit *next = state_new(problem);
    for (size_t i = 0; i < self->terms->transitions.count; i++) {
        Transition step = self->terms->transitions.items[i];
        state_set_number(problem, step.to, next);
        const Expr *met = expr_boolean(self->pool, false);
        for (const Literal *literal = clause->literals; literal < clause->literals + clause->count; literal++)
            if (literal->expr->kind == EXPR_NEXT)
                met =
                    either(self, met, signed_at(self, literal->expr->operands[0], literal->is_negated, next));
        for (uint32_t subset = 1; subset < 1U << self->lasting_count; subset++)
            met = either(self, met, both(self, combine(self, subset).open, goal(self, subset, step.to)));
        require(self, both(self, unmet, step.when), met);
    }
    free(next);
}

void smt_encode_clause(SmtTerms *terms, const Clause *clause, size_t first_goal, const Digit *state,
                       json_t *assertions) {
    Encoder self = {.terms = terms,
                    .pool = &terms->pool,
                    .first_goal = first_goal,
                    .state = state_number(terms->problem, state),
                    .assertions = assertions};
    const Expr *unmet = clause->requirement->kind == REQUIRE_LEGITIMATE
                            ? smt_unknown(terms, true, "ls_%" PRIu64, self.state)
                            : expr_boolean(self.pool, true);
    bool has_next = false;
    for (size_t i = 0; i < clause->count; i++) {
        Literal literal = clause->literals[i];
        assert(self.lasting_count < MOST_LASTING);
        if (is_lasting(literal))
            self.lasting[self.lasting_count++] = lasting_at(&self, literal, state);
        else if (literal.expr->kind == EXPR_NEXT)
            has_next = true;
        else
            unmet = both(&self, unmet, signed_at(&self, literal.expr, !literal.is_negated, state));
    }
    uint32_t whole = (1U << self.lasting_count) - 1;
    if (has_next)
        encode_next(&self, clause, both(&self, unmet, negation(&self, combine(&self, whole).fulfilled)));
    else
        require(&self, unmet, goal(&self, whole, self.state));
    for (uint32_t subset = 1; subset <= whole; subset++)
        encode_goal(&self, subset);
}
