// LTL evaluated directly on a lasso, and what makes a counterexample valid.
#include "synth/model/state.h"
#include "synth/model/step.h"
#include "tests/support/unit.h"
#include "tests/synth/check/reference.h"

typedef struct {
    const Sample *sample;
    const Digit *states;
    size_t positions, loop;
} Lasso;

static size_t after(const Lasso *lasso, size_t at) {
    return at + 1 < lasso->positions ? at + 1 : lasso->loop;
}

static bool holds_at(const Lasso *lasso, const Expr *formula, size_t at) {
    const Problem *problem = lasso->sample->problem;
    if (!expr_is_temporal(formula))
        return protocol_evaluate(problem, lasso->sample->protocol, formula,
                                 lasso->states + at * problem->variable_count);
    const Expr *first = formula->operands[0], *last = formula->operands[formula->count - 1];
    bool is_conjunction = formula->kind == EXPR_AND || formula->kind == EXPR_GLOBALLY;
    switch (formula->kind) {
    case EXPR_NOT: return !holds_at(lasso, first, at);
    case EXPR_IFF: return holds_at(lasso, first, at) == holds_at(lasso, last, at);
    case EXPR_IF: return holds_at(lasso, formula->operands[holds_at(lasso, first, at) ? 1 : 2], at);
    case EXPR_NEXT: return holds_at(lasso, first, after(lasso, at));
    case EXPR_AND:
    case EXPR_OR:
        for (size_t i = 0; i < formula->count; i++)
            if (holds_at(lasso, formula->operands[i], at) != is_conjunction)
                return !is_conjunction;
        return is_conjunction;
    default:
        for (size_t step = 0; step < lasso->positions; step++, at = after(lasso, at)) {
            if (holds_at(lasso, last, at) != is_conjunction)
                return !is_conjunction;
            if (formula->kind == EXPR_UNTIL && !holds_at(lasso, first, at))
                return false;
        }
        return is_conjunction;
    }
}

bool holds_on_lasso(const Sample *sample, const Expr *formula, const Digit *states, size_t length,
                    size_t loop) {
    return holds_at(&(Lasso){sample, states, length - 1, loop}, formula, 0);
}

static const Digit *state_at(const Sample *sample, const Counterexample *found, size_t at) {
    return found->states + at * sample->problem->variable_count;
}

static bool is_idle(const Sample *sample, const Digit *state) {
    for (size_t p = 0; p < sample->problem->process_count; p++)
        if (protocol_moves(sample->problem, sample->protocol, p, state).count)
            return false;
    return true;
}

static void assert_path(const Sample *sample, const Counterexample *found) {
    for (size_t at = 1; at < found->length; at++) {
        const Digit *from = state_at(sample, found, at - 1), *to = state_at(sample, found, at);
        bool repeats = at + 1 == found->length && found->loop == at - 1 && is_idle(sample, from);
        assert_true(repeats || step_is_allowed(sample->problem, sample->protocol, from, to));
    }
    if (found->loop != NONE) {
        assert_true(found->loop + 1 < found->length);
        assert_true(state_equal(sample->problem, state_at(sample, found, found->loop),
                                state_at(sample, found, found->length - 1)));
    }
}

static void assert_requirement(const Sample *sample, Check *check, const Counterexample *found) {
    const Problem *problem = sample->problem;
    bool is_ideal = problem->stabilization == STABILIZATION_IDEAL;
    if (found->requirement == NONE) {
        assert_true(is_ideal && found->length == 1 &&
                    check_legitimacy(check, found->states) == LEGITIMATE_NO);
        return;
    }
    const Requirement *requirement = &problem->requirements[found->requirement];
    assert_true((requirement->kind == REQUIRE_SOMEWHERE) == (found->length == 0));
    if (requirement->kind == REQUIRE_LEGITIMATE && (problem->legitimate || !is_ideal))
        assert_int_equal(check_legitimacy(check, found->states), LEGITIMATE_YES);
    if (found->loop != NONE)
        assert_false(holds_on_lasso(sample, requirement->formula, found->states, found->length, found->loop));
    // A path that is no lasso breaks the formula however it goes on, even by jumping back.
    for (size_t loop = 0; found->loop == NONE && loop < found->length; loop++)
        assert_false(holds_on_lasso(sample, requirement->formula, found->states, found->length + 1, loop));
}

void assert_counterexample(const Sample *sample, Check *check, const Counterexample *found) {
    const Problem *problem = sample->problem;
    assert_path(sample, found);
    if (found->kind == COUNTEREXAMPLE_REQUIREMENT) {
        assert_requirement(sample, check, found);
        return;
    }
    const Digit *last = state_at(sample, found, found->length - 1);
    for (size_t at = 0; at + 1 < found->length; at++)
        assert_int_equal(check_legitimacy(check, state_at(sample, found, at)),
                         found->kind == COUNTEREXAMPLE_CLOSURE ? LEGITIMATE_YES : LEGITIMATE_NO);
    if (found->kind == COUNTEREXAMPLE_DEADLOCK || found->kind == COUNTEREXAMPLE_CLOSURE) {
        assert_int_equal(found->length, found->kind == COUNTEREXAMPLE_DEADLOCK ? 1 : 2);
        assert_int_equal(check_legitimacy(check, last), LEGITIMATE_NO);
        assert_true(found->length == 2 || is_idle(sample, last));
    } else if (found->kind == COUNTEREXAMPLE_LIVELOCK) {
        assert_true(found->loop == 0 && found->length >= 3);
        assert_int_equal(check_lambda(check, last), LAMBDA_UNKNOWN);
    } else if (found->kind == COUNTEREXAMPLE_MONOTONICITY) {
        assert_true(found->length >= 3 && problem->stabilization == STABILIZATION_MONOTONIC);
        assert_true(step_moves(problem, found->process, found->states, state_at(sample, found, 1)));
        assert_true(step_moves(problem, found->process, state_at(sample, found, found->length - 2), last));
    } else {
        assert_int_equal(found->length, problem->max_recovery + 2);
        if (problem->stabilization == STABILIZATION_WEAK)
            assert_true(check_lambda(check, found->states) > problem->max_recovery);
    }
}
