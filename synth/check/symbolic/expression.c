// Translates expressions to BDDs, case by case. A Boolean has just its case for true. What the cases say of
// bit patterns that are no state does not matter.
#include "synth/check/symbolic/system.h"

static Cases translate(System *self, const Expr *expr);

// The system keeps the reference.
static BDD truth(System *self, const Expr *expr) {
    Cases cases = translate(self, expr);
    return cases.count && cases.items[cases.count - 1].value ? cases.items[cases.count - 1].states : NOTHING;
}

// Takes over the reference.
static void add_case(Cases *cases, int64_t value, BDD states) {
    if (states == NOTHING)
        return;
    size_t low = 0, high = cases->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (cases->items[middle].value < value)
            low = middle + 1;
        else
            high = middle;
    }
    if (low < cases->count && cases->items[low].value == value) {
        add_all(&cases->items[low].states, states);
        return;
    }
    PUSH(*cases, (Case){0});
    for (size_t at = cases->count - 1; at > low; at--)
        cases->items[at] = cases->items[at - 1];
    cases->items[low] = (Case){value, states};
}

static void release_cases(Cases *cases) {
    for (size_t i = 0; i < cases->count; i++)
        drop(cases->items[i].states);
    free(cases->items);
}

static void add_cases_within(Cases *out, Cases cases, BDD within) {
    for (size_t i = 0; i < cases.count; i++)
        add_case(out, cases.items[i].value, both(cases.items[i].states, within));
}

// As `translate`, but with both cases of a Boolean, in a list that the caller releases.
static Cases all_cases(System *self, const Expr *expr) {
    Cases cases = {0};
    if (expr->is_boolean) {
        BDD states = truth(self, expr);
        add_case(&cases, 0, without(EVERYTHING, states));
        add_case(&cases, 1, hold(states));
    } else
        add_cases_within(&cases, translate(self, expr), EVERYTHING);
    return cases;
}

static BDD compare(System *self, const Expr *expr) {
    Cases left = all_cases(self, expr->operands[0]), right = all_cases(self, expr->operands[1]);
    BDD result = NOTHING, smaller = NOTHING;
    size_t at = 0;
    for (size_t i = 0; i < right.count; i++) {
        for (; at < left.count && left.items[at].value < right.items[i].value; at++)
            if (expr->kind != EXPR_EQUAL)
                add_all(&smaller, hold(left.items[at].states));
        add_all(&result, both(smaller, right.items[i].states));
        if (expr->kind != EXPR_LESS && at < left.count && left.items[at].value == right.items[i].value)
            add_all(&result, both(left.items[at].states, right.items[i].states));
    }
    drop(smaller);
    release_cases(&left);
    release_cases(&right);
    return result;
}

// Chains go from their last operand, which tends to lie lowest in the order.
static Cases calculate(System *self, const Expr *expr) {
    Cases right = all_cases(self, expr->operands[expr->count - 1]);
    for (size_t operand = expr->count - 1; operand-- > 0;) {
        Cases left = all_cases(self, expr->operands[operand]), result = {0};
        for (size_t i = 0; i < left.count; i++)
            for (size_t j = 0; j < right.count; j++)
                add_case(&result, expr_combine(expr->kind, left.items[i].value, right.items[j].value),
                         both(left.items[i].states, right.items[j].states));
        release_cases(&left);
        release_cases(&right);
        right = result;
    }
    return right;
}

static BDD predicate_states(System *self, size_t number) {
    const Problem *problem = self->work->problem;
    const Predicate *predicate = &problem->predicates[number];
    if (predicate->definition)
        return hold(truth(self, predicate->definition));
    const uint8_t *truths = self->work->protocol->truths[number];
    if (predicate->process == NONE)
        return system_truths(self, NULL, problem->variable_count, truths);
    const Process *process = &problem->processes[predicate->process];
    return system_truths(self, process->reads, process->read_count, truths);
}

static BDD logic(System *self, const Expr *expr) {
    if (expr->kind == EXPR_NOT)
        return without(EVERYTHING, truth(self, expr->operands[0]));
    int operation = expr->kind == EXPR_AND ? bddop_and : expr->kind == EXPR_OR ? bddop_or : bddop_biimp;
    BDD result = hold(truth(self, expr->operands[expr->count - 1]));
    for (size_t i = expr->count - 1; i-- > 0;)
        replace(&result, hold(bdd_apply(truth(self, expr->operands[i]), result, operation)));
    return result;
}

static Cases translate_anew(System *self, const Expr *expr) {
    Cases cases = {0};
    switch (expr->kind) {
    case EXPR_CONSTANT: add_case(&cases, expr->value, EVERYTHING); break;
    case EXPR_VARIABLE: {
        const Variable *variable = &self->work->problem->variables[expr->value];
        for (Digit digit = 0; digit < variable->size; digit++)
            add_case(&cases, variable->values[digit],
                     encode_digit(&self->encoding, (size_t)expr->value, NOW, digit));
        break;
    }
    case EXPR_ENABLED: add_case(&cases, 1, hold(self->enabled[expr->value])); break;
    case EXPR_PREDICATE: add_case(&cases, 1, predicate_states(self, (size_t)expr->value)); break;
    case EXPR_NOT:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_IFF: add_case(&cases, 1, logic(self, expr)); break;
    case EXPR_EQUAL:
    case EXPR_LESS:
    case EXPR_LESS_EQUAL: add_case(&cases, 1, compare(self, expr)); break;
    case EXPR_IF: {
        BDD yes = truth(self, expr->operands[0]), no = without(EVERYTHING, yes);
        add_cases_within(&cases, translate(self, expr->operands[1]), yes);
        add_cases_within(&cases, translate(self, expr->operands[2]), no);
        drop(no);
        break;
    }
    default: return calculate(self, expr);
    }
    return cases;
}

static Cases translate(System *self, const Expr *expr) {
    size_t known = interner_find(&self->translated, &expr, sizeof expr);
    if (known != NONE)
        return self->translations.items[known];
    Cases cases = translate_anew(self, expr);
    interner_add(&self->translated, &expr, sizeof expr, NULL);
    PUSH(self->translations, cases);
    return cases;
}

BDD system_formula(System *self, const Expr *formula) {
    BDD states = both(truth(self, formula), self->encoding.all);
    for (size_t i = 0; i < self->translations.count; i++)
        release_cases(&self->translations.items[i]);
    self->translations.count = 0;
    interner_release(&self->translated);
    return states;
}
