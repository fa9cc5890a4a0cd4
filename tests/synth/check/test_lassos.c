// On random graphs and formulas, a broken requirement is shown by a path that no lasso undercuts.
#include "tests/support/unit.h"
#include "tests/synth/check/reference.h"

enum { SEEDS = 600, NODES = 9 };

// One process whose moves are the edges of a random graph, with none from a node to itself.
static void write_problem(Random *random, Text *out) {
    static const char *const atoms[] = {"x[0] % 2 == 0", "x[0] % 3 == 0", "x[0] < 3", "x[0] == 4",
                                        "x[0] != 7"};
    text_format(out, "topology line(2) var x[i in {0}] : 0..%d legitimate true action i in {1}: none\n",
                NODES - 1);
    for (uint64_t node = 0; node < NODES; node++)
        for (uint64_t edges = 1 + random_below(random, 3) / 2; edges > 0; edges--)
            text_format(out, "action i in {0}: x[0] == %d -> x[0] := %d\n", (int)node,
                        (int)((node + 1 + random_below(random, NODES - 1)) % NODES));
    text_add(out, "require x[0] == 0 => (F G ");
    random_formula(random, atoms, LENGTH(atoms), 1, out);
    text_add(out, " or X ");
    random_formula(random, atoms, LENGTH(atoms), 3, out);
    text_add(out, ")");
}

// True if the counterexample is a lasso.
static bool assert_shortest(const Sample *sample, Checker checker, const char *text) {
    Check *check = sample_check(sample, (CheckOptions){.checker = checker});
    const Findings *findings = check_findings(check);
    const Counterexample *found = findings->counterexamples;
    bool is_lasso = findings->verdict == VERDICT_FAILS && found->loop != NONE;
    if (findings->verdict == VERDICT_FAILS) {
        assert_counterexample(sample, check, found);
        assert_true(findings->is_shortest || checker == CHECKER_SYMBOLIC);
        Reference reference = reference_new(sample, check);
        if (findings->is_shortest &&
            reference_finds_lasso(&reference, sample->problem->requirements[0].formula, 0, found->length - 1))
            fail_msg("there is a lasso of fewer than %zu states in\n%s", found->length, text);
        reference_release(&reference);
    }
    check_free(check);
    return is_lasso;
}

static void test_no_lasso_is_shorter(void **state) {
    (void)state;
    size_t lassos = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        Text text = {0};
        write_problem(&(Random){seed}, &text);
        Sample sample = sample_parse(text_string(&text), NULL);
        lassos += assert_shortest(&sample, CHECKER_EXPLICIT, text_string(&text));
        if (seed % 20 == 0)
            assert_shortest(&sample, CHECKER_SYMBOLIC, text_string(&text));
        sample_release(&sample);
        text_release(&text);
    }
    assert_true(lassos > SEEDS / 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_no_lasso_is_shorter)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
