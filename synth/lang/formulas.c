// The legitimate states, the requirements and the bound on recovery.
#include "synth/lang/analysis.h"
#include "synth/lang/elaborator.h"

#include <inttypes.h>

typedef struct {
    VECTOR(Requirement) all;
    Requirement shared; // what the conjuncts of the statement at hand have in common
} Requirements;

static void add_requirement(Elaborator *self, Requirements *requirements, const Scope *scope, Value formula) {
    Requirement requirement = requirements->shared;
    if (self->failed || (value_is(formula, true) && requirement.kind != REQUIRE_SOMEWHERE))
        return;
    Text instance = {0};
    scope_format(self, scope, NULL, &instance);
    requirement.instance = arena_copy(&self->problem->arena, text_string(&instance), instance.length + 1, 1);
    text_release(&instance);
    const Expr *expr = value_expr(self, formula);
    // An abbreviation or a constant condition may have hidden a conjunction.
    bool splits = expr->kind == EXPR_AND && requirement.kind != REQUIRE_SOMEWHERE;
    for (size_t i = 0; i < (splits ? expr->count : 1); i++) {
        requirement.formula = splits ? expr->operands[i] : expr;
        PUSH(requirements->all, requirement);
        self->steps += sizeof requirement / 4;
    }
}

static bool split(Elaborator *self, Requirements *requirements, const Node *node, const Scope *scope);

// False, with nothing added, if the binder's set depends on the state.
static bool split_forall(Elaborator *self, Requirements *requirements, const Node *node, const Scope *scope) {
    Members members = binder_members(self, node->binder, scope);
    Pace pace = {.count = members.count};
    bool is_constant = true;
    for (size_t i = 0; i < members.count; i++)
        is_constant &= !members.items[i].condition.expr;
    for (size_t i = 0; is_constant && i < members.count && elaborator_keeps_pace(self, node->span, &pace, i);
         i++) {
        size_t outer = self->path.count;
        split(self, requirements, node->operands[0],
              &(Scope){node->binder, members.items[i].value, .outer = scope});
        self->path.count = outer;
    }
    free(members.items);
    return is_constant;
}

// Adds the conjuncts of a formula, and leaves them on the path as guards of those that follow.
// False if one is the constant false, so that evaluation stops there.
static bool split(Elaborator *self, Requirements *requirements, const Node *node, const Scope *scope) {
    if (node->kind == NODE_AND) {
        for (size_t i = 0; i < node->count && !self->failed; i++)
            if (!split(self, requirements, node->operands[i], scope))
                return false;
        return true;
    }
    bool is_about_one_state = requirements->shared.kind == REQUIRE_SOMEWHERE;
    size_t first = requirements->all.count;
    if (node->kind != NODE_FORALL || !split_forall(self, requirements, node, scope)) {
        if (node->kind == NODE_FORALL && is_about_one_state)
            elaborator_fail(self, node->span,
                            "a 'forall' over 'somewhere' needs a set that does not depend on the state");
        add_requirement(self, requirements, scope, evaluate(self, node, scope));
    }
    for (size_t i = first; i < requirements->all.count && !is_about_one_state; i++) {
        Value conjunct = value_of(SORT_BOOLEAN, requirements->all.items[i].formula);
        if (value_is(conjunct, false))
            return false;
        path_assume(self, conjunct, true);
    }
    return true;
}

static void add_statement(Elaborator *self, Requirements *requirements, const Statement *statement) {
    Requirement *shared = &requirements->shared;
    shared->kind = statement->kind == STATEMENT_EVERYWHERE ? REQUIRE_EVERYWHERE
                   : is_somewhere(statement->body)         ? REQUIRE_SOMEWHERE
                                                           : REQUIRE_LEGITIMATE;
    shared->line = statement->line;
    shared->text = statement_text(self, statement);
    size_t before = requirements->all.count;
    split(self, requirements, statement->body, NULL);
    self->path.count = 0;
    // Statements that ask for nothing get no number, so that the numbers have no gaps.
    shared->statement += requirements->all.count > before;
}

static void bound_recovery(Elaborator *self, const Statement *statement) {
    int64_t bound = evaluate_constant(self, statement->body, NULL, "the bound on recovery").number;
    if (bound < 0)
        elaborator_fail(self, statement->body->span,
                        "the bound on recovery is %" PRId64 ", and cannot be negative", bound);
    if (self->problem->max_recovery == UNBOUNDED || bound < self->problem->max_recovery)
        self->problem->max_recovery = bound;
}

// The statements are joined by `and`, so each guards those after it.
static void elaborate_legitimate(Elaborator *self) {
    Values conjuncts = {0};
    for (size_t i = 0; i < self->spec->statements.count && !self->failed; i++) {
        const Statement *statement = self->spec->statements.items[i];
        if (statement->kind != STATEMENT_LEGITIMATE)
            continue;
        Value conjunct = evaluate(self, statement->body, NULL);
        PUSH(conjuncts, conjunct);
        if (value_is(conjunct, false))
            break;
        path_assume(self, conjunct, true);
    }
    self->path.count = 0;
    if (conjuncts.count > 0) {
        self->problem->legitimate = value_expr(self, value_fold(self, EXPR_AND, &conjuncts));
        elaborator_charge(self, spec_statement(self->spec, STATEMENT_LEGITIMATE)->span, 0);
    }
}

void elaborate_formulas(Elaborator *self) {
    Problem *problem = self->problem;
    self->context = (Context){.process = NONE};
    elaborate_legitimate(self);
    Requirements requirements = {0};
    for (size_t i = 0; i < self->spec->statements.count && !self->failed; i++) {
        const Statement *statement = self->spec->statements.items[i];
        if (statement->kind == STATEMENT_REQUIRE || statement->kind == STATEMENT_EVERYWHERE)
            add_statement(self, &requirements, statement);
        else if (statement->kind == STATEMENT_RECOVERY && !self->overrides->has_max_recovery)
            bound_recovery(self, statement);
    }
    problem->requirement_count = requirements.all.count;
    problem->requirements =
        arena_copy(&problem->arena, requirements.all.items, requirements.all.count, sizeof(Requirement));
    free(requirements.all.items);
}
