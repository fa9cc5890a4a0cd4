// Expressions, steps and JSON.
#include "tests/support/problems.h"

#include "synth/model/json.h"
#include "synth/model/state.h"
#include "synth/model/step.h"

static void division_is_euclidean(void **unused) {
    (void)unused;
    const int64_t rows[][4] = {{7, 3, 2, 1}, {-7, 3, -3, 2}, {7, -3, -2, 1}, {-7, -3, 3, 2}, {-6, 3, -2, 0}};
    for (size_t i = 0; i < LENGTH(rows); i++) {
        assert_int_equal(expr_combine(EXPR_DIVIDE, rows[i][0], rows[i][1]), rows[i][2]);
        assert_int_equal(expr_combine(EXPR_MODULO, rows[i][0], rows[i][1]), rows[i][3]);
    }
}

// Builds a random integer expression, and computes its value in `state` apart from the pool.
static const Expr *random_term(Problem *problem, Random *random, int depth, const Digit *state,
                               int64_t *value) {
    if (depth == 0 && random_below(random, 3) == 0) {
        *value = (int64_t)random_below(random, 9) - 4;
        return expr_integer(&problem->pool, *value);
    }
    if (depth == 0) {
        size_t v = random_below(random, problem->variable_count);
        const Variable *variable = &problem->variables[v];
        *value = variable->values[state[v]];
        return expr_variable(&problem->pool, v, false, variable->values[0],
                             variable->values[variable->size - 1]);
    }
    int64_t a, b;
    const Expr *left = random_term(problem, random, depth - 1, state, &a);
    const Expr *right = random_term(problem, random, (int)random_below(random, (uint64_t)depth), state, &b);
    ExprKind kind = (ExprKind)(EXPR_EQUAL + random_below(random, EXPR_NEXT - EXPR_EQUAL));
    const Expr *term = expr_binary(&problem->pool, kind, left, right);
    *value = expr_combine(kind, a, b);
    if (!term->is_boolean)
        return term;
    *value = *value ? a : b;
    return expr_if(&problem->pool, term, left, right);
}

static void folding_keeps_values_and_ranges_hold_them(void **unused) {
    (void)unused;
    Problem *problem = problem_from_text("topology line(3) var x[i] : 3*i-4..3*i-2");
    Random random = {1};
    Digit *state = state_new(problem);
    for (int trial = 0; trial < 20000; trial++) {
        state_randomize(problem, &random, state);
        int64_t value;
        const Expr *term = random_term(problem, &random, 3, state, &value);
        assert_int_equal(protocol_evaluate(problem, NULL, term, state), value);
        assert_true(term->low <= value && value <= term->high);
    }
    free(state);
    problem_free(problem);
}

// From the state of zeros, processes 0 and 2 have two moves each, and process 1 has none.
static void check_steps(const char *timing, size_t expected) {
    char *text = string_format("topology ring(3) timing %s var x[i] : 0..2 input y[i in {0}] : bool\n"
                               "action i in {0, 2}, c in 1..2: x[i] == 0 -> x[i] := c\n"
                               "action i in {1}: x[i] != x[0] -> x[i] := x[0]",
                               timing);
    Problem *problem = problem_from_text(text);
    Protocol *protocol = protocol_new(problem);
    Steps *steps = steps_new(problem, protocol);
    Digit *from = state_new(problem), *to = state_new(problem);
    Random random = {2};
    do {
        size_t listed = 0, allowed = 0;
        steps_start(steps, from);
        for (const Digit *next; (next = steps_next(steps)); listed++)
            assert_true(step_is_allowed(problem, protocol, from, next));
        state_set_number(problem, 0, to);
        do
            allowed += step_is_allowed(problem, protocol, from, to);
        while (state_advance(problem, to));
        assert_int_equal(listed, allowed);
        assert_true(state_number(problem, from) != 0 || listed == expected);
        state_copy(problem, to, from);
        assert_int_equal(step_at_random(problem, protocol, &random, to), listed > 0);
        assert_int_equal(step_is_allowed(problem, protocol, from, to), listed > 0);
    } while (state_advance(problem, from));
    free(from);
    free(to);
    steps_free(steps);
    protocol_free(protocol);
    problem_free(problem);
    free(text);
}

static void steps_follow_the_timing(void **unused) {
    (void)unused;
    check_steps("asynchronous", 4);
    check_steps("synchronous", 4);
    check_steps("distributed", 8);
}

static void json_holds_values_not_digits(void **unused) {
    (void)unused;
    Problem *problem = problem_from_text("topology uniring(2) var x[i] : {3, 7}\n"
                                         "predicate high[i] define high[i] = x[i] == 7 and x[left(i)] == 3\n"
                                         "action i: x[i] < x[left(i)] -> x[i] := 7");
    Protocol *protocol = protocol_new(problem);
    json_t *document = protocol_to_json(problem, protocol, "holds");
    char *text = json_dumps(json_array_get(json_object_get(document, "processes"), 1), JSON_COMPACT);
    assert_string_equal(text, "{\"reads\":[1,0],\"writes\":[1],\"moves\":[{\"when\":[3,7],\"set\":[7]}],"
                              "\"predicates\":{\"high\":[[7,3]]}}");
    Digit state[2];
    json_t *inside = json_pack("[ii]", 7, 3), *outside = json_pack("[ii]", 7, 4);
    assert_true(state_from_json(problem, inside, state));
    assert_int_equal(state_number(problem, state), 1);
    assert_false(state_from_json(problem, outside, state));
    json_decref(inside);
    json_decref(outside);
    free(text);
    json_decref(document);
    protocol_free(protocol);
    problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(division_is_euclidean),
        cmocka_unit_test(folding_keeps_values_and_ranges_hold_them),
        cmocka_unit_test(steps_follow_the_timing),
        cmocka_unit_test(json_holds_values_not_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
