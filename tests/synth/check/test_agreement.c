// On seeded random protocols, in every mode and timing, the checkers agree with each other and with the
// definitions. SELFSTAB_SEEDS sets how many are tried.
#include "synth/check/engine.h"
#include "synth/model/state.h"
#include "synth/model/step.h"
#include "tests/support/unit.h"
#include "tests/synth/check/reference.h"

#include <math.h>

enum { SEEDS = 200, LASSO_STATES = 4, MOST_STEPS_FOR_LASSOS = 300 };

typedef struct {
    uint64_t seed;
    Text text;
    size_t holds, kinds[COUNTEREXAMPLE_RECOVERY + 1];
} Tally;

static void assert_states(const Reference *reference, Check *check) {
    const Problem *problem = reference->sample->problem;
    Digit *next = state_new(problem);
    for (size_t s = 0; s < reference->size; s++) {
        const Digit *state = reference_state(reference, s);
        assert_int_equal(check_legitimacy(check, state),
                         reference->legitimate[s] ? LEGITIMATE_YES : LEGITIMATE_NO);
        assert_int_equal(check_lambda(check, state), reference->lambda[s]);
        assert_int_equal(check_worst_step(check, state, next), reference->lambda[s] > 0);
        if (reference->lambda[s] > 0) {
            assert_true(step_is_allowed(problem, reference->sample->protocol, state, next));
            assert_int_equal(check_lambda(check, next), reference->lambda[s] - 1);
        }
    }
    free(next);
}

static void assert_findings(const Reference *reference, Check *check) {
    const Findings *findings = check_findings(check);
    size_t shortest = reference_shortest(reference), legitimate = 0;
    int64_t lambda = 0;
    for (size_t s = 0; s < reference->size; s++) {
        legitimate += reference->legitimate[s];
        lambda = reference->lambda[s] > lambda ? reference->lambda[s] : lambda;
    }
    assert_true(findings->legitimate_states == (double)legitimate);
    if (findings->verdict == VERDICT_HOLDS) {
        assert_int_equal(shortest, NONE);
        assert_int_equal(findings->lambda, lambda);
        assert_int_equal(check_lambda(check, findings->worst_state), lambda);
        return;
    }
    const Counterexample *found = findings->counterexamples;
    assert_int_equal(findings->counterexample_count, 1);
    assert_counterexample(reference->sample, check, found);
    assert_true(found->kind == COUNTEREXAMPLE_REQUIREMENT ? found->length <= shortest
                                                          : found->length == shortest);
    assert_true((found->excluded_by != NONE) ==
                (found->kind <= COUNTEREXAMPLE_LIVELOCK && !reference->sample->problem->legitimate));
}

// No short lasso was overlooked.
static void assert_requirements(const Reference *reference, const Findings *findings) {
    const Problem *problem = reference->sample->problem;
    size_t room = findings->verdict == VERDICT_HOLDS || findings->counterexamples->length == 0
                      ? LASSO_STATES
                      : findings->counterexamples->length - 1;
    if (reference->first[reference->size] > MOST_STEPS_FOR_LASSOS ||
        !(findings->verdict == VERDICT_HOLDS || findings->is_shortest))
        return;
    for (size_t r = 0; r < problem->requirement_count; r++)
        for (size_t s = 0; s < reference->size && problem->requirements[r].kind != REQUIRE_SOMEWHERE; s++)
            if (reference->legitimate[s] || problem->requirements[r].kind == REQUIRE_EVERYWHERE)
                assert_false(reference_finds_lasso(reference, problem->requirements[r].formula, s,
                                                   room < LASSO_STATES ? room : LASSO_STATES));
}

static void assert_expected_steps(const Reference *reference, Check *check) {
    double *steps = reference_expected_steps(reference), most = 0, mean = 0;
    for (size_t s = 0; s < reference->size; s++) {
        assert_true(fabs(check_expected_steps(check, reference_state(reference, s)) - steps[s]) <=
                    1e-6 * steps[s]);
        most = fmax(most, steps[s]);
        mean += steps[s] / (double)reference->size;
    }
    assert_true(fabs(check_findings(check)->expected_steps - most) <= 1e-6 * most);
    assert_true(fabs(check_findings(check)->mean_expected_steps - mean) <= 1e-6 * mean);
    free(steps);
}

static void assert_on_demand(const Reference *reference) {
    const Sample *sample = reference->sample;
    Check *check = check_on_demand(sample->problem, sample->protocol, NULL);
    for (size_t s = 0; s < reference->size; s++) {
        const Digit *state = reference_state(reference, s);
        assert_int_equal(check_legitimacy(check, state),
                         reference->legitimate[s] ? LEGITIMATE_YES : LEGITIMATE_NO);
        if (sample->problem->legitimate)
            assert_int_equal(
                protocol_evaluate(sample->problem, sample->protocol, sample->problem->legitimate, state),
                reference->legitimate[s]);
    }
    check_free(check);
}

static void assert_all_valid(const Sample *sample, Check *judge, const Findings *findings) {
    for (size_t i = 0; i < findings->counterexample_count; i++)
        assert_counterexample(sample, judge, &findings->counterexamples[i]);
}

// Assuming the true legitimate states changes no verdict.
static void assert_refinement(const Reference *reference, Check *judge, Checker checker, bool assumes) {
    CheckOptions options = {.checker = checker,
                            .counterexamples = 6,
                            .assumed_legitimate = assumes ? reference->legitimate : NULL};
    Check *check = sample_check(reference->sample, options);
    const Findings *findings = check_findings(check);
    assert_int_equal(findings->verdict, check_findings(judge)->verdict);
    assert_int_equal(findings->lambda, check_findings(judge)->lambda);
    assert_true(findings->counterexample_count <= options.counterexamples);
    assert_all_valid(reference->sample, judge, findings);
    check_free(check);
}

static void assert_walks(const Reference *reference, Check *judge) {
    Work work = {.problem = reference->sample->problem,
                 .protocol = reference->sample->protocol,
                 .options = {.counterexamples = 6, .assumed_legitimate = reference->legitimate},
                 .budget = &(Budget){0}};
    Collector collector = collector_start(&work);
    Findings findings = {0};
    walks_check(&work, &collector);
    collector_finish(&collector, &findings);
    assert_all_valid(reference->sample, judge, &findings);
    collector_release(&collector);
}

// It may leave out work, but not a shorter counterexample.
static void assert_skipping_states(const Sample *sample, Check *judge) {
    Check *check = sample_check(sample, (CheckOptions){.checker = CHECKER_SYMBOLIC, .skips_states = true});
    const Findings *findings = check_findings(check), *expected = check_findings(judge);
    assert_int_equal(findings->verdict, expected->verdict);
    assert_int_equal(findings->lambda, expected->lambda);
    assert_all_valid(sample, judge, findings);
    if (findings->is_shortest)
        assert_true(findings->counterexamples->length <= expected->counterexamples->length);
    check_free(check);
}

static void try_seed(Tally *tally) {
    Sample sample = sample_random(tally->seed, &tally->text);
    Check *checks[] = {
        sample_check(&sample, (CheckOptions){.checker = CHECKER_EXPLICIT, .wants_expected_steps = true}),
        sample_check(&sample, (CheckOptions){.checker = CHECKER_SYMBOLIC})};
    const Findings *findings = check_findings(checks[0]);
    Reference reference = reference_new(&sample, checks[0]);
    assert_int_equal(findings->verdict, check_findings(checks[1])->verdict);
    for (size_t i = 0; i < LENGTH(checks); i++) {
        assert_states(&reference, checks[i]);
        assert_findings(&reference, checks[i]);
        assert_requirements(&reference, check_findings(checks[i]));
    }
    assert_on_demand(&reference);
    assert_skipping_states(&sample, checks[0]);
    assert_walks(&reference, checks[0]);
    assert_refinement(&reference, checks[0], CHECKER_EXPLICIT, tally->seed % 2);
    assert_refinement(&reference, checks[0], CHECKER_SYMBOLIC, tally->seed % 4 == 0);
    if (findings->verdict == VERDICT_HOLDS) {
        assert_expected_steps(&reference, checks[0]);
        tally->holds++;
    } else
        tally->kinds[findings->counterexamples->kind]++;
    reference_release(&reference);
    check_free(checks[0]);
    check_free(checks[1]);
    sample_release(&sample);
}

static void test_random_protocols(void **state) {
    Tally *tally = *state;
    const char *wanted = getenv("SELFSTAB_SEEDS");
    for (uint64_t end = wanted ? strtoull(wanted, NULL, 10) : SEEDS; tally->seed < end; tally->seed++)
        try_seed(tally);
    text_release(&tally->text);
    assert_true(tally->holds >= tally->seed / 5);
    for (size_t kind = 0; kind < LENGTH(tally->kinds); kind++)
        assert_true(tally->kinds[kind] > 0);
}

static int show_failure(void **state) {
    Tally *tally = *state;
    if (tally->text.length)
        print_error("with seed %llu:\n%s", (unsigned long long)tally->seed, text_string(&tally->text));
    text_release(&tally->text);
    return 0;
}

int main(void) {
    Tally tally = {0};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate_setup_teardown(test_random_protocols, NULL, show_failure, &tally)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
