// The check on demand, at sizes that nothing could enumerate.
#include "synth/model/state.h"
#include "synth/model/step.h"
#include "tests/support/unit.h"
#include "tests/synth/check/sample.h"

static size_t count_enabled(const Sample *sample, const Digit *state) {
    size_t count = 0;
    for (size_t p = 0; p < sample->problem->process_count; p++)
        count += protocol_moves(sample->problem, sample->protocol, p, state).count > 0;
    return count;
}

static int64_t bound_of_state(const void *context, const Digit *state) {
    return 100 + (int64_t)count_enabled(context, state);
}

static void test_legitimate_decides_and_the_bound_stands_for_lambda(void **unused) {
    (void)unused;
    Sample sample = sample_example("greedy_coloring", 256, 3, (Overrides){0});
    Check *check =
        check_on_demand(sample.problem, sample.protocol, &(RecoveryBound){bound_of_state, &sample, 356});
    const Findings *findings = check_findings(check);
    assert_int_equal(findings->verdict, VERDICT_HOLDS);
    assert_int_equal(findings->lambda, 356);
    assert_false(findings->lambda_is_exact);
    Digit *state = state_new(sample.problem), *next = state_new(sample.problem);
    Random random = {1};
    for (size_t enabled; (enabled = count_enabled(&sample, state)) > 0;) {
        assert_int_equal(check_legitimacy(check, state), LEGITIMATE_NO);
        assert_int_equal(check_lambda(check, state), 100 + enabled);
        assert_false(check_worst_step(check, state, next));
        assert_true(step_at_random(sample.problem, sample.protocol, &random, state));
    }
    assert_int_equal(check_legitimacy(check, state), LEGITIMATE_YES);
    assert_int_equal(check_lambda(check, state), 0);
    json_t *document = json_object();
    check_add_to_json(check, document);
    assert_int_equal(json_integer_value(json_object_get(document, "lambda_bound")), 356);
    assert_null(json_object_get(document, "lambda"));
    json_decref(document);
    free(state);
    free(next);
    check_free(check);
    sample_release(&sample);
}

static void follow_token_ring(int64_t n, int64_t k) {
    Sample sample = sample_example("k_state", n, k, (Overrides){0});
    Check *check = check_on_demand(sample.problem, sample.protocol, NULL);
    assert_int_equal(check_findings(check)->verdict, VERDICT_UNKNOWN);
    assert_int_equal(check_findings(check)->lambda, LAMBDA_UNKNOWN);
    Digit *state = state_new(sample.problem);
    Random random = {2};
    for (int trial = 0; trial < 3; trial++) {
        state_randomize(sample.problem, &random, state);
        for (int64_t with_one_token = 0; with_one_token < 2 * n;) {
            bool has_one_token = count_enabled(&sample, state) == 1;
            assert_int_equal(check_legitimacy(check, state), has_one_token ? LEGITIMATE_YES : LEGITIMATE_NO);
            assert_int_equal(check_lambda(check, state), has_one_token ? 0 : LAMBDA_UNKNOWN);
            assert_true(step_at_random(sample.problem, sample.protocol, &random, state));
            with_one_token += has_one_token;
        }
    }
    free(state);
    check_free(check);
    sample_release(&sample);
}

static void test_a_token_ring_is_legitimate_once_it_has_one_token(void **unused) {
    (void)unused;
    follow_token_ring(64, 64);
    follow_token_ring(8, 300); // digits wider than a byte
}

static Legitimacy judge_zero_state(const char *text) {
    Sample sample = sample_parse(text, NULL);
    Check *check = check_on_demand(sample.problem, sample.protocol, NULL);
    Digit *state = state_new(sample.problem);
    Legitimacy result = check_legitimacy(check, state);
    // Whatever became of that search, the next one is not misled by it.
    for (size_t v = 0; v < sample.problem->variable_count; v++)
        state[v] = 1;
    assert_int_equal(check_legitimacy(check, state), LEGITIMATE_YES);
    free(state);
    check_free(check);
    sample_release(&sample);
    return result;
}

#define WAVE "topology line(100) var x[i] : 0..1 action i: i == 0 or x[i-1] == 1 -> x[i] := 1\n"

static void test_a_formula_that_fails_far_ahead_excludes_the_state(void **unused) {
    (void)unused;
    assert_int_equal(judge_zero_state(WAVE "require F x[99] == 1"), LEGITIMATE_YES);
    assert_int_equal(judge_zero_state(WAVE "require x[98] == x[99]"), LEGITIMATE_NO);
    assert_int_equal(judge_zero_state(WAVE "require x[99] == 0 => X x[99] == 0"), LEGITIMATE_NO);
}

static void test_too_wide_a_search_is_undecided(void **unused) {
    (void)unused;
    assert_int_equal(judge_zero_state("topology line(24) var x[i] : 0..1 action i: true -> x[i] := 1\n"
                                      "timing distributed require F x[0] == 1"),
                     LEGITIMATE_UNDECIDED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_legitimate_decides_and_the_bound_stands_for_lambda),
        cmocka_unit_test(test_a_token_ring_is_legitimate_once_it_has_one_token),
        cmocka_unit_test(test_a_formula_that_fails_far_ahead_excludes_the_state),
        cmocka_unit_test(test_too_wide_a_search_is_undecided)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
