// Evaluates an expression as far as it does not depend on the state.
#include "synth/lang/elaborator.h"

// A longer run of + and - is regrouped as one difference of two sums, which has no depth.
enum { LONGEST_ORDERED_SUM = 8 };

// Refuses a value that is too large in any sense.
static Value checked(Elaborator *self, const Node *node, Value value) {
    const Expr *expr = value.expr;
    if ((expr ? expr->high : value.number) >= EXPR_MAGNITUDE ||
        (expr ? expr->low : value.number) <= -EXPR_MAGNITUDE)
        elaborator_fail(self, node->span, "this can overflow: the limit on integers is 2^61");
    else if (expr && expr->depth > LIMIT_EXPANDED_DEPTH)
        elaborator_fail(self, node->span,
                        "once expanded, this is over the limit on nesting, %d operators; flatten the formula",
                        LIMIT_EXPANDED_DEPTH);
    else if (expr && expr->size > LIMIT_FORMULA_SIZE)
        elaborator_fail(self, node->span,
                        "once expanded, this is over the limit on the size of a formula, %d terms; use fewer "
                        "processes, or fewer quantifiers and abbreviations within each other",
                        LIMIT_FORMULA_SIZE);
    return self->failed ? integer_value(0) : value;
}

static Value evaluate_bound(Elaborator *self, const Node *node, const Scope *scope) {
    while (scope->binder != node->binder)
        scope = scope->outer;
    if (scope->was_read)
        *scope->was_read = true;
    return scope->deferred ? evaluate(self, scope->deferred, scope->deferred_scope) : scope->value;
}

static Value evaluate_call(Elaborator *self, const Node *node, const Scope *scope) {
    const Statement *let = node->symbol->declaration;
    Scope *arguments = NEW(Scope, node->count);
    const Scope *inner = scope;
    bool *outer_trial = self->might_fail;
    for (size_t i = 0; i < node->count; i++) {
        bool might_fail = false;
        self->might_fail = &might_fail;
        Value value = evaluate(self, node->operands[i], scope);
        arguments[i] =
            (Scope){&let->binders[i], value, might_fail ? node->operands[i] : NULL, scope, inner, NULL};
        inner = &arguments[i];
    }
    self->might_fail = outer_trial;
    size_t steps = self->steps;
    Value result = evaluate(self, let->body, inner);
    elaborator_weigh_call(self, node->symbol, self->steps - steps);
    free(arguments);
    return result;
}

static Value evaluate_name(Elaborator *self, const Node *node, const Scope *scope) {
    if (node->binder)
        return evaluate_bound(self, node, scope);
    switch (node->symbol->kind) {
    case SYMBOL_PARAMETER: return integer_value(parameter_value(self, node->symbol));
    case SYMBOL_LABEL: return (Value){.sort = SORT_LABEL, .number = (int64_t)node->symbol->number};
    case SYMBOL_LET: return evaluate_call(self, node, scope);
    default: return evaluate_access(self, node, scope);
    }
}

static Value evaluate_beside(Elaborator *self, const Node *node, const Scope *scope) {
    Value count = integer_value((int64_t)self->problem->process_count);
    Value next = value_binary(self, node->kind == NODE_LEFT ? EXPR_SUBTRACT : EXPR_ADD,
                              evaluate(self, node->operands[0], scope), integer_value(1));
    return value_binary(self, EXPR_MODULO, checked(self, node, next), count);
}

static Value evaluate_long_sum(Elaborator *self, const Node *node, const Scope *scope) {
    Values added = {0}, taken = {0};
    for (size_t i = 0; i < node->count; i++) {
        Values *side = node->operands[i]->joint == JOINT_MINUS ? &taken : &added;
        PUSH(*side, evaluate(self, node->operands[i], scope));
    }
    Value plus = checked(self, node, value_fold(self, EXPR_ADD, &added));
    Value minus = checked(self, node, value_fold(self, EXPR_ADD, &taken));
    return value_is(minus, 0) ? plus : value_binary(self, EXPR_SUBTRACT, plus, minus);
}

static Value evaluate_arithmetic(Elaborator *self, const Node *node, const Scope *scope) {
    static const ExprKind kinds[] = {[JOINT_PLUS] = EXPR_ADD,
                                     [JOINT_MINUS] = EXPR_SUBTRACT,
                                     [JOINT_TIMES] = EXPR_MULTIPLY,
                                     [JOINT_DIVIDE] = EXPR_DIVIDE,
                                     [JOINT_MODULO] = EXPR_MODULO};
    if (node->kind == NODE_ADD_CHAIN && node->count > LONGEST_ORDERED_SUM)
        return evaluate_long_sum(self, node, scope);
    Value result = evaluate(self, node->operands[0], scope);
    for (size_t i = 1; i < node->count && !self->failed; i++) {
        const Node *part = node->operands[i];
        Value operand = evaluate(self, part, scope);
        if (part->joint >= JOINT_DIVIDE &&
            hazard_is_real(self, part, value_binary(self, EXPR_EQUAL, operand, integer_value(0))))
            hazard_fail(self, part, scope, "division by zero");
        result = checked(self, node, value_binary(self, kinds[part->joint], result, operand));
    }
    return result;
}

static Value evaluate_extreme(Elaborator *self, const Node *node, const Scope *scope) {
    Values operands = {0};
    for (size_t i = 0; i < node->count; i++)
        PUSH(operands, evaluate(self, node->operands[i], scope));
    return value_fold(self, node->kind == NODE_LEAST ? EXPR_MIN : EXPR_MAX, &operands);
}

static Value evaluate_comparison(Elaborator *self, const Node *node, const Scope *scope) {
    Value left = evaluate(self, node->operands[0], scope), right = evaluate(self, node->operands[1], scope);
    switch (node->kind) {
    case NODE_EQUAL: return value_compare(self, EXPR_EQUAL, left, right);
    case NODE_NOT_EQUAL: return value_not(self, value_compare(self, EXPR_EQUAL, left, right));
    case NODE_LESS: return value_compare(self, EXPR_LESS, left, right);
    case NODE_LESS_EQUAL: return value_compare(self, EXPR_LESS_EQUAL, left, right);
    case NODE_GREATER: return value_compare(self, EXPR_LESS, right, left);
    case NODE_GREATER_EQUAL: return value_compare(self, EXPR_LESS_EQUAL, right, left);
    default: return set_contains(self, right.set, left);
    }
}

// The operands speak of later states, where what guards them now need not hold.
static Value evaluate_temporal(Elaborator *self, const Node *node, const Scope *scope) {
    size_t outer_start = self->path_start;
    self->path_start = self->path.count;
    Value first = evaluate(self, node->operands[0], scope);
    Value last = node->kind == NODE_UNTIL ? evaluate(self, node->operands[1], scope) : first;
    self->path_start = outer_start;
    if (!last.expr)
        return last;
    if (node->kind == NODE_UNTIL)
        return value_binary(self, EXPR_UNTIL, first, last);
    ExprKind kind = (ExprKind)(EXPR_NEXT + (node->kind - NODE_NEXT));
    return value_of(SORT_BOOLEAN, expr_unary(&self->problem->pool, kind, first.expr));
}

// `and`, `or` and `=>`: an operand is reached only if those before it did not decide.
static Value evaluate_connective(Elaborator *self, const Node *node, const Scope *scope) {
    bool decides = node->kind != NODE_AND;
    size_t outer = self->path.count;
    Values operands = {0};
    for (size_t i = 0; i < node->count && !self->failed; i++) {
        Value operand = evaluate(self, node->operands[i], scope);
        if (node->kind == NODE_IMPLIES && i + 1 < node->count)
            operand = value_not(self, operand);
        if (!value_is(operand, !decides))
            PUSH(operands, operand);
        if (value_is(operand, decides))
            break;
        path_assume(self, operand, !decides);
    }
    self->path.count = outer;
    return value_fold(self, decides ? EXPR_OR : EXPR_AND, &operands);
}

// `<=>` is associative, so a long chain can be halved.
static Value evaluate_equivalence(Elaborator *self, Node *const *operands, size_t count, const Scope *scope) {
    if (count == 1)
        return evaluate(self, operands[0], scope);
    Value left = evaluate_equivalence(self, operands, count - count / 2, scope);
    Value right = evaluate_equivalence(self, operands + (count - count / 2), count / 2, scope);
    return value_compare(self, EXPR_EQUAL, left, right);
}

static Value evaluate_if(Elaborator *self, const Node *node, const Scope *scope) {
    size_t outer = self->path.count;
    Members cases = {0};
    for (size_t i = 0; i < node->count && !self->failed; i += 2) {
        bool is_last = i + 1 == node->count;
        Value condition = is_last ? boolean_value(true) : evaluate(self, node->operands[i], scope);
        if (value_is(condition, false))
            continue;
        size_t before = self->path.count;
        path_assume(self, condition, true);
        PUSH(cases, (Member){evaluate(self, node->operands[is_last ? i : i + 1], scope), condition});
        self->path.count = before;
        if (!condition.expr)
            break;
        path_assume(self, condition, false);
    }
    self->path.count = outer;
    Value value = cases.count ? value_select(self, cases.items, cases.count) : integer_value(0);
    free(cases.items);
    return value;
}

static Value evaluate_for(Elaborator *self, const Node *node, const Scope *scope, Member member) {
    size_t outer = self->path.count;
    path_assume(self, member.condition, true);
    Value body = evaluate(self, node->operands[0], &(Scope){node->binder, member.value, .outer = scope});
    self->path.count = outer;
    return body;
}

static Value evaluate_quantifier(Elaborator *self, const Node *node, const Scope *scope) {
    bool decides = node->kind == NODE_EXISTS;
    ExprKind kind = decides ? EXPR_OR : EXPR_AND;
    Members members = binder_members(self, node->binder, scope);
    Pace pace = {.count = members.count};
    Values terms = {0};
    for (size_t i = 0; i < members.count && elaborator_keeps_pace(self, node->span, &pace, i); i++) {
        Value term = evaluate_for(self, node, scope, members.items[i]),
              is_member = members.items[i].condition;
        if (is_member.expr && !self->failed)
            term = decides ? value_binary(self, EXPR_AND, is_member, term)
                           : value_binary(self, EXPR_OR, value_not(self, is_member), term);
        if (!value_is(term, !decides))
            PUSH(terms, term);
    }
    free(members.items);
    return value_fold(self, kind, &terms);
}

// What a value that is not in the set adds to a minimum or a maximum: nothing that could win.
static Value loser(ExprKind kind, const Values *terms) {
    int64_t worst = 0;
    for (size_t i = 0; i < terms->count; i++) {
        Value term = terms->items[i];
        int64_t end = !term.expr ? term.number : kind == EXPR_MIN ? term.expr->high : term.expr->low;
        worst = i ? expr_combine(kind == EXPR_MIN ? EXPR_MAX : EXPR_MIN, worst, end) : end;
    }
    return integer_value(worst);
}

static Value evaluate_aggregate(Elaborator *self, const Node *node, const Scope *scope) {
    ExprKind kind = node->kind == NODE_MIN ? EXPR_MIN : node->kind == NODE_MAX ? EXPR_MAX : EXPR_ADD;
    Members members = binder_members(self, node->binder, scope);
    Pace pace = {.count = members.count};
    Values terms = {0}, conditions = {0};
    for (size_t i = 0; i < members.count; i++) {
        elaborator_keeps_pace(self, node->span, &pace, i);
        Value term = evaluate_for(self, node, scope, members.items[i]);
        if (node->kind == NODE_COUNT)
            term = value_select(self, (Member[]){{integer_value(1), term}, {.value = integer_value(0)}}, 2);
        PUSH(terms, term);
        PUSH(conditions, members.items[i].condition);
    }
    Value neutral = kind == EXPR_ADD ? integer_value(0) : loser(kind, &terms);
    for (size_t i = 0; i < terms.count; i++)
        terms.items[i] =
            value_select(self, (Member[]){{terms.items[i], conditions.items[i]}, {.value = neutral}}, 2);
    Value is_empty = value_not(self, value_fold(self, EXPR_OR, &conditions));
    if (kind != EXPR_ADD && hazard_is_real(self, node, is_empty))
        hazard_fail(self, node, scope, "an empty set has no %s", kind == EXPR_MIN ? "minimum" : "maximum");
    free(members.items);
    return value_fold(self, kind, &terms);
}

static bool needs_processes(const Node *node) {
    return (node->kind >= NODE_FORALL && !node->binder->set) || node->kind == NODE_ALL ||
           (node->kind >= NODE_NBRS && node->kind <= NODE_RIGHT);
}

static Value evaluate_by_kind(Elaborator *self, const Node *node, const Scope *scope) {
    switch (node->kind) {
    case NODE_NUMBER: return integer_value(node->value);
    case NODE_BOOLEAN: return boolean_value(node->value);
    case NODE_NAME:
    case NODE_INDEX:
    case NODE_CALL: return evaluate_name(self, node, scope);
    case NODE_LEFT:
    case NODE_RIGHT: return evaluate_beside(self, node, scope);
    case NODE_ENABLED: return evaluate_access(self, node, scope);
    case NODE_ALL:
    case NODE_BOOL:
    case NODE_NBRS:
    case NODE_SET:
    case NODE_RANGE:
    case NODE_SET_CHAIN: return evaluate_set(self, node, scope);
    case NODE_NEGATE:
        return value_binary(self, EXPR_SUBTRACT, integer_value(0), evaluate(self, node->operands[0], scope));
    case NODE_ADD_CHAIN:
    case NODE_MULTIPLY_CHAIN: return evaluate_arithmetic(self, node, scope);
    case NODE_LEAST:
    case NODE_GREATEST: return evaluate_extreme(self, node, scope);
    case NODE_NOT: return value_not(self, evaluate(self, node->operands[0], scope));
    case NODE_NEXT:
    case NODE_FINALLY:
    case NODE_GLOBALLY:
    case NODE_UNTIL: return evaluate_temporal(self, node, scope);
    case NODE_SOMEWHERE: return evaluate(self, node->operands[0], scope);
    case NODE_AND:
    case NODE_OR:
    case NODE_IMPLIES: return evaluate_connective(self, node, scope);
    case NODE_IFF: return evaluate_equivalence(self, node->operands, node->count, scope);
    case NODE_IF: return evaluate_if(self, node, scope);
    case NODE_FORALL:
    case NODE_EXISTS: return evaluate_quantifier(self, node, scope);
    case NODE_COUNT:
    case NODE_SUM:
    case NODE_MIN:
    case NODE_MAX: return evaluate_aggregate(self, node, scope);
    default: return evaluate_comparison(self, node, scope);
    }
}

Value evaluate(Elaborator *self, const Node *node, const Scope *scope) {
    if (self->depth >= LIMIT_EXPANDED_DEPTH)
        elaborator_fail(
            self, node->span,
            "with abbreviations expanded, this is over the limit on nesting, %d operators; flatten "
            "the formula",
            LIMIT_EXPANDED_DEPTH);
    if (!self->problem->process_count && needs_processes(node))
        elaborator_fail(self, node->span, "the size of the topology cannot depend on its processes");
    if (!elaborator_charge(self, node->span, 1))
        return integer_value(0);
    if (self->depth++ == 0)
        self->outermost = node;
    Value value = evaluate_by_kind(self, node, scope);
    self->depth--;
    elaborator_charge(self, node->span, 0);
    return checked(self, node, value);
}

Value evaluate_constant(Elaborator *self, const Node *node, const Scope *scope, const char *what) {
    Context context = self->context;
    size_t path_start = self->path_start;
    bool *might_fail = self->might_fail;
    self->context.constant = what;
    self->path_start = self->path.count;
    self->might_fail = NULL;
    Value value = evaluate(self, node, scope);
    self->context = context;
    self->path_start = path_start;
    self->might_fail = might_fail;
    return value;
}
