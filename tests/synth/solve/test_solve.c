// The solver as a library, on both back ends, with problems whose answers can be seen by hand.
#include "tests/support/problems.h"

#include "synth/solve/shortcut.h"
#include "synth/solve/solve.h"

#define COLORING "var c[i] : 0..2\nlegitimate forall i: c[i] != c[right(i)]\n"
#define TOKEN_RING                                                                                           \
    "topology ring(3)\nvar x[i] : 0..2\nrequire count(i: enabled(i)) == 1\n"                                 \
    "require forall i: enabled(i) => X enabled(right(i))\n"
// Its one process must move twice in a row.
#define COUNTER                                                                                              \
    "topology line(1)\nvar x[i] : 0..2\nlegitimate x[0] == 2\neverywhere x[0] == 0 => X x[0] == 1\n"

static double count_moves(void *context, const Protocol *protocol) {
    const Problem *problem = context;
    double moves = 0;
    for (size_t p = 0; p < problem->process_count; p++)
        moves += protocol->tables[p]->first[protocol->tables[p]->view_count];
    return moves;
}

// A `lambda` of LAMBDA_UNKNOWN is not compared.
static void expect(const char *text, Goal goal, Answer answer, int64_t lambda) {
    Problem *problem = problem_from_text(text);
    for (Solver solver = SOLVER_Z3; solver <= SOLVER_CADICAL; solver++) {
        Error error;
        SolveOptions options = {.solver = solver, .goal = goal, .context = problem, .measure = count_moves};
        Solution solution = solve(problem, &options, &(Budget){0}, &error);
        assert_int_equal(solution.answer, answer);
        assert_int_equal(error.kind, ERROR_NONE);
        if (answer == ANSWER_SAT) {
            Check *check = check_run(problem, solution.protocol, &(CheckOptions){0}, &(Budget){0}, &error);
            assert_int_equal(check_findings(check)->verdict, VERDICT_HOLDS);
            assert_int_equal(check_findings(check)->lambda, solution.lambda);
            assert_int_equal(solution.is_optimal, goal == GOAL_RECOVERY);
            check_free(check);
        }
        if (lambda != LAMBDA_UNKNOWN)
            assert_int_equal(solution.lambda, lambda);
        protocol_free(solution.protocol);
    }
    problem_free(problem);
}

static void test_each_mode_and_timing(void **state) {
    (void)state;
    expect("topology ring(4)\nsymmetric all\n" COLORING, GOAL_ANY, ANSWER_SAT, LAMBDA_UNKNOWN);
    expect("topology ring(4)\nstabilization monotonic\n" COLORING, GOAL_SIZE, ANSWER_SAT, LAMBDA_UNKNOWN);
    expect("topology ring(4)\nstabilization ideal\n" COLORING, GOAL_ANY, ANSWER_UNSAT, LAMBDA_UNKNOWN);
    // Equal processes that start alike and move together stay alike.
    expect("topology ring(4)\nsymmetric all\ntiming synchronous\n" COLORING, GOAL_ANY, ANSWER_UNSAT,
           LAMBDA_UNKNOWN);
    expect("topology ring(4)\nsymmetric all\ntiming distributed\nstabilization weak\n" COLORING, GOAL_ANY,
           ANSWER_SAT, LAMBDA_UNKNOWN);
    expect(TOKEN_RING, GOAL_ANY, ANSWER_SAT, LAMBDA_UNKNOWN);
}

static void test_the_least_lambda(void **state) {
    (void)state;
    // From a triangle of one colour, two processes must move.
    expect("topology ring(3)\n" COLORING, GOAL_RECOVERY, ANSWER_SAT, 2);
    expect("topology ring(3)\nrecovery <= 1\n" COLORING, GOAL_ANY, ANSWER_UNSAT, LAMBDA_UNKNOWN);
}

static void test_shortcuts_are_taken_only_where_they_lose_nothing(void **state) {
    (void)state;
    expect(COUNTER, GOAL_RECOVERY, ANSWER_SAT, 2);
    const char *const texts[] = {"topology ring(3)\n" COLORING, COUNTER, TOKEN_RING,
                                 "topology ring(3)\ntiming distributed\n" COLORING,
                                 "topology ring(3)\nstabilization weak\n" COLORING};
    for (size_t i = 0; i < LENGTH(texts); i++) {
        Problem *problem = problem_from_text(texts[i]);
        assert_int_equal(shortcut_loses_nothing(problem), i == 0);
        problem_free(problem);
    }
}

static void test_two_waves_in_opposite_directions(void **state) {
    (void)state;
    expect("topology line(3)\ninput b[i] : bool\nvar l[i] : bool\nvar r[i] : bool\n"
           "legitimate forall i: (l[i] <=> exists j in 0..i: b[j]) and (r[i] <=> exists j in i..2: b[j])\n",
           GOAL_ANY, ANSWER_SAT, LAMBDA_UNKNOWN);
}

// A candidate that breaks the first line has fewer legitimate states, and so seems to break the second too.
static void test_somewhere_is_not_blamed_for_another_failure(void **state) {
    (void)state;
    expect("topology uniring(2)\ntiming distributed\nstabilization ideal\nsymmetric all\nvar x[i] : 0..1\n"
           "predicate g\nrequire X g\nrequire somewhere (forall i: x[i] == 0)\n",
           GOAL_ANY, ANSWER_SAT, 0);
}

static void test_what_never_holds_cannot_come_true(void **state) {
    (void)state;
    expect("topology ring(5)\ntiming synchronous\nstabilization weak\nvar x[i] : 0..1\n"
           "everywhere F (x[0] < x[1] and x[1] < x[2])\n",
           GOAL_ANY, ANSWER_UNSAT, LAMBDA_UNKNOWN);
}

static void test_too_little_effort_is_unknown(void **state) {
    (void)state;
    Problem *problem = problem_from_text(TOKEN_RING);
    Error error;
    Solution solution = solve(problem, &(SolveOptions){.most_effort = 1}, &(Budget){0}, &error);
    assert_int_equal(solution.answer, ANSWER_UNKNOWN);
    assert_int_equal(error.kind, ERROR_LIMIT);
    problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_each_mode_and_timing),
        cmocka_unit_test(test_the_least_lambda),
        cmocka_unit_test(test_shortcuts_are_taken_only_where_they_lose_nothing),
        cmocka_unit_test(test_two_waves_in_opposite_directions),
        cmocka_unit_test(test_somewhere_is_not_blamed_for_another_failure),
        cmocka_unit_test(test_what_never_holds_cannot_come_true),
        cmocka_unit_test(test_too_little_effort_is_unknown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
