// Translates expressions to gates. Variables have their values in the state, so only `enabled` and unknown
// predicates are left.
#include "synth/solve/formula.h"

#include "synth/model/state.h"

#include <assert.h>

// An integer is the values that it may take, each with the literal under which it does.
typedef struct {
    int64_t value;
    Literal literal;
} Case;

typedef VECTOR(Case) Cases;

static bool is_known(const Expr *expr) {
    return !(expr->mentions & (MENTIONS_ENABLED | MENTIONS_PREDICATE | MENTIONS_TIME));
}

static int compare_cases(const void *a, const void *b) {
    const Case *left = a, *right = b;
    return left->value != right->value ? (left->value < right->value ? -1 : 1)
                                       : left->literal - right->literal;
}

static void add_case(Cases *cases, int64_t value, Literal literal) {
    if (literal != LITERAL_FALSE)
        PUSH(*cases, (Case){value, literal});
}

static void merge_equal_values(Circuit *circuit, Cases *cases) {
    if (cases->count < 2)
        return;
    qsort(cases->items, cases->count, sizeof *cases->items, compare_cases);
    Literals ways = {0};
    size_t kept = 0;
    for (size_t i = 0; i < cases->count; i++) {
        int64_t value = cases->items[i].value;
        PUSH(ways, cases->items[i].literal);
        if (i + 1 == cases->count || cases->items[i + 1].value != value) {
            cases->items[kept++] = (Case){value, circuit_or(circuit, ways.items, ways.count)};
            ways.count = 0;
        }
    }
    cases->count = kept;
    free(ways.items);
}

static Cases cases_of(const Instance *instance, const Expr *expr, Moment moment);

// Applies the operator to the cases of its operands. A comparison gets the values 0 and 1.
static Cases combine_operands(const Instance *instance, const Expr *expr, Moment moment) {
    Cases left = cases_of(instance, expr->operands[0], moment);
    for (size_t k = 1; k < expr->count; k++) {
        Cases right = cases_of(instance, expr->operands[k], moment), both = {0};
        for (size_t i = 0; i < left.count; i++)
            for (size_t j = 0; j < right.count; j++)
                add_case(&both, expr_combine(expr->kind, left.items[i].value, right.items[j].value),
                         circuit_both(instance->circuit, left.items[i].literal, right.items[j].literal));
        merge_equal_values(instance->circuit, &both);
        free(left.items);
        free(right.items);
        left = both;
    }
    return left;
}

static Cases cases_of(const Instance *instance, const Expr *expr, Moment moment) {
    Cases cases = {0};
    if (is_known(expr)) {
        add_case(&cases, protocol_evaluate(&instance->problem, NULL, expr, moment.now), LITERAL_TRUE);
        return cases;
    }
    if (expr->kind != EXPR_IF)
        return combine_operands(instance, expr, moment);
    Literal condition = formula_literal(instance, expr->operands[0], moment);
    for (size_t k = 1; k <= 2; k++, condition = -condition) {
        Cases branch =
            condition == LITERAL_FALSE ? (Cases){0} : cases_of(instance, expr->operands[k], moment);
        for (size_t i = 0; i < branch.count; i++)
            add_case(&cases, branch.items[i].value,
                     circuit_both(instance->circuit, condition, branch.items[i].literal));
        free(branch.items);
    }
    merge_equal_values(instance->circuit, &cases);
    return cases;
}

static Literal comparison(const Instance *instance, const Expr *formula, Moment moment) {
    Cases cases = combine_operands(instance, formula, moment);
    assert(cases.count > 0);
    Case last = cases.items[cases.count - 1];
    free(cases.items);
    return last.value ? last.literal : LITERAL_FALSE;
}

static Literal junction(const Instance *instance, const Expr *formula, Moment moment) {
    int sign = formula->kind == EXPR_OR ? 1 : -1;
    Literals inputs = {0};
    for (size_t i = 0; i < formula->count && (i == 0 || inputs.items[i - 1] != LITERAL_TRUE); i++)
        PUSH(inputs, sign * formula_literal(instance, formula->operands[i], moment));
    Literal result = sign * circuit_or(instance->circuit, inputs.items, inputs.count);
    free(inputs.items);
    return result;
}

static Literal predicate(const Instance *instance, size_t number, const Digit *state) {
    const Problem *problem = &instance->problem;
    size_t process = problem->predicates[number].process;
    return instance->truths[number][process == NONE ? state_number(problem, state)
                                                    : state_view(problem, process, state)];
}

Literal formula_literal(const Instance *instance, const Expr *formula, Moment moment) {
    if (is_known(formula))
        return protocol_evaluate(&instance->problem, NULL, formula, moment.now) ? LITERAL_TRUE
                                                                                : LITERAL_FALSE;
    const Expr *const *operands = formula->operands;
    switch (formula->kind) {
    case EXPR_ENABLED: return instance_enabled(instance, (size_t)formula->value, moment.now);
    case EXPR_PREDICATE: return predicate(instance, (size_t)formula->value, moment.now);
    case EXPR_NOT: return -formula_literal(instance, operands[0], moment);
    case EXPR_AND:
    case EXPR_OR: return junction(instance, formula, moment);
    case EXPR_IFF:
    case EXPR_IF: {
        Literal first = formula_literal(instance, operands[0], moment);
        Literal second = formula_literal(instance, operands[1], moment);
        Literal third = formula->kind == EXPR_IF ? formula_literal(instance, operands[2], moment) : -second;
        return circuit_if(instance->circuit, first, second, third);
    }
    case EXPR_NEXT: return formula_literal(instance, operands[0], (Moment){moment.next, moment.next});
    case EXPR_FINALLY:
    case EXPR_GLOBALLY:
    case EXPR_UNTIL:
        assert(moment.now == moment.next);
        return formula_literal(instance, operands[formula->count - 1], moment);
    default: return comparison(instance, formula, moment);
    }
}

// Collects the conditions of `count(...) == 1` or `count(...) <= 1`. False for any other formula.
static bool collect_counted(const Instance *instance, const Expr *formula, Moment moment, Literals *counted) {
    if (formula->kind != EXPR_EQUAL && formula->kind != EXPR_LESS_EQUAL)
        return false;
    const Expr *sum = formula->operands[0], *bound = formula->operands[1];
    if (sum->kind != EXPR_ADD || bound->low != 1 || bound->high != 1)
        return false;
    for (size_t i = 0; i < sum->count; i++) {
        const Expr *term = sum->operands[i];
        if (term->kind != EXPR_IF || term->operands[1]->low != 1 || term->operands[1]->high != 1 ||
            term->operands[2]->low != 0 || term->operands[2]->high != 0)
            return false;
        PUSH(*counted, formula_literal(instance, term->operands[0], moment));
    }
    return true;
}

// Appends disjuncts that together say that the formula has the value `wanted`.
static void add_disjuncts(const Instance *instance, const Expr *formula, bool wanted, Moment moment,
                          Literals *clause) {
    if (formula->kind == EXPR_NOT)
        add_disjuncts(instance, formula->operands[0], !wanted, moment, clause);
    else if (formula->kind == (wanted ? EXPR_OR : EXPR_AND))
        for (size_t i = 0; i < formula->count; i++)
            add_disjuncts(instance, formula->operands[i], wanted, moment, clause);
    else
        PUSH(*clause, (wanted ? 1 : -1) * formula_literal(instance, formula, moment));
}

void formula_assert(const Instance *instance, const Expr *formula, Moment moment, Literals *unless) {
    for (size_t i = 0; i < unless->count; i++)
        if (unless->items[i] == LITERAL_TRUE)
            return;
    size_t mark = unless->count;
    Literals counted = {0};
    if (formula->kind == EXPR_AND) {
        for (size_t i = 0; i < formula->count; i++)
            formula_assert(instance, formula->operands[i], moment, unless);
    } else if (collect_counted(instance, formula, moment, &counted)) {
        circuit_at_most_one(instance->circuit, unless, counted.items, counted.count);
        for (size_t i = 0; i < counted.count; i++)
            PUSH(*unless, counted.items[i]);
        if (formula->kind == EXPR_EQUAL)
            circuit_add(instance->circuit, unless->items, unless->count);
    } else {
        add_disjuncts(instance, formula, true, moment, unless);
        circuit_add(instance->circuit, unless->items, unless->count);
    }
    unless->count = mark;
    free(counted.items);
}

Literal formula_legitimate(const Instance *instance, const Digit *state) {
    const Problem *problem = &instance->problem;
    if (instance->legitimate)
        return instance->legitimate[state_number(problem, state)];
    if (problem->legitimate)
        return formula_literal(instance, problem->legitimate, (Moment){state, NULL});
    assert(!problem_has_implicit_legitimacy(problem));
    return LITERAL_TRUE;
}
