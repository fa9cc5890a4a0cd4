// What correct files mean.
#include "synth/model/protocol.h"
#include "synth/model/state.h"
#include "tests/support/unit.h"
#include "tests/synth/lang/attempt.h"

#include <string.h>

#define RING "param N = 4 topology ring(N) var x[i] : 0..2\n"

static Problem *accept(const char *text) {
    Error error = {0};
    Problem *problem = attempt(text, NULL, NULL, &error);
    if (!problem)
        print_error("%.300s\n%s: %s\n", text, error.place, error.message);
    assert_non_null(problem);
    return problem;
}

// The formula is true in every state.
static void assert_valid(const char *declarations, const char *formula) {
    char *text = string_format("%s\nlegitimate %s", declarations, formula);
    Problem *problem = accept(text);
    Digit *state = state_new(problem);
    do
        if (!protocol_evaluate(problem, NULL, problem->legitimate, state))
            fail_msg("%s", text);
    while (state_advance(problem, state));
    free(state);
    free(text);
    problem_free(problem);
}

static void operators_bind_as_documented(void **unused) {
    (void)unused;
    static const char *const truths[] = {
        "1 + 2 * 3 == 7 and 7 - 2 - 1 == 4 and 12 / 2 / 3 == 2 and 2--1 == 3",
        "-7 % 3 == 2 and -7 / 3 == -3 and 7 % -3 == 1 and 7 / -3 == -2",
        "1 - 2 + 3 - 4 + 5 - 6 + 7 - 8 + x[0] - 10 == x[0] - 14",
        "false => false => false",
        "true or false and false",
        "not 1 == 2",
        "!(true && false) || false",
        "not (false <=> false => true)",
        "(if true then 1 else 2 + 3) == 1",
        "not forall i: i == 0 and true",
        "count(j in 0..3 union 6..7 except 1..2: true) == 4",
        "5 in 0..2000000000 and 3 not in {1, 2}",
        "1 =\u0338 2 and 1 \u0338= 2 and 1 ∈\u0338 {2}",
        "left(0) == 3 and right(3) == 0",
        "sum(i: i) == 6 and min(i: i) == 0 and max(i in 1..2: i * i) == 4",
        "min(3, 1, 2) == 1 and max(x[0], 5) == 5",
        "count(i, j in nbrs(i): true) == 8",
        "forall N in 0..1: N < 2",
        "exists b in bool: b == (x[0] == 1)",
        "forall i: i > 0 => x[i-1] < 3",
        "x[0] == 0 or 4 / x[0] >= 2",
        "∀i ∈ all: ∃j ∈ nbrs(i): j ≠ i ∧ ¬(j ≥ 4) ∧ (j ≤ 3 ∨ false) ∧ (false → false) ∧ (true ⇒ true ⇔ true)",
    };
    for (size_t i = 0; i < LENGTH(truths); i++)
        assert_valid(RING, truths[i]);
}

static void temporal_operators_bind_as_documented(void **unused) {
    (void)unused;
    Problem *problem = accept(RING "let a = enabled(0) let b = enabled(1)\n"
                                   "require X a U not b U F a or G x[0] == 1 and b\n"
                                   "require ((X a) U ((not b) U (F a))) or ((G (x[0] == 1)) and b)");
    assert_int_equal(problem->requirement_count, 2);
    assert_ptr_equal(problem->requirements[0].formula, problem->requirements[1].formula);
    problem_free(problem);
}

static void names_are_free_where_they_can_be(void **unused) {
    (void)unused;
    assert_valid("protocol action topology line(2) var count[i] : enum {left, right, none} var int[i] : bool "
                 "param max = 1 param ring = max + 1",
                 "count(i: count[i] in {left, right, none}) == ring and count[left(1)] == count[0]");
    assert_valid("param K = N - 1 let next(a) = a + K var x[i] : 0..K topology ring(N) param N = 3",
                 "next(1) == 3");
}

static void enums_may_share_labels(void **unused) {
    (void)unused;
    const char *two = "topology line(1) var a[i] : enum {idle, busy} var b[i] : enum {wait, done, idle}\n"
                      "let rests(v) = v == idle";
    assert_valid(two, "rests(a[0]) != (a[0] == busy) and rests(b[0]) == (b[0] > done)");
    assert_valid(two, "count(c in {wait, idle, done}: b[0] == c) == 1 and wait < idle and idle < busy");
    assert_valid(two, "forall c in {b[0]}: c == b[0] and (if rests(a[0]) then idle else wait) != done");
}

static void assert_list(const size_t *items, size_t count, const char *expected) {
    Text text = {0};
    for (size_t i = 0; i < count; i++)
        text_format(&text, "%s%zu", i ? " " : "", items[i]);
    assert_string_equal(text_string(&text), expected);
    text_release(&text);
}

static void neighbours_come_in_port_order(void **unused) {
    (void)unused;
    static const struct {
        const char *topology;
        size_t process;
        const char *neighbours;
    } cases[] = {
        {"ring(4)", 0, "3 1"},
        {"ring(2)", 0, "1"},
        {"ring(1)", 0, ""},
        {"uniring(4)", 0, "3"},
        {"line(3)", 0, "1"},
        {"line(3)", 1, "0 2"},
        {"star(4)", 0, "1 2 3"},
        {"star(4)", 2, "0"},
        {"tree(5)", 0, "1 2"},
        {"tree(5)", 1, "0 3 4"},
        {"tree(5)", 2, "0"},
        {"complete(4)", 2, "0 1 3"},
        {"grid(3, 4)", 5, "1 4 6 9"},
        {"grid(2, 3)", 2, "1 5"},
        {"torus(3, 4)", 0, "8 3 1 4"},
        {"torus(2, 2)", 0, "2 1"},
        {"graph { 2 -> 1  0 -- 1  1 -- 0 }", 1, "0 2"},
        {"graph { 2 -> 1; 0 -- 1 -- 3 }", 2, ""},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        char *text = string_format("topology %s var x[i] : bool", cases[i].topology);
        Problem *problem = accept(text);
        const Process *process = &problem->processes[cases[i].process];
        assert_list(process->neighbours, process->neighbour_count, cases[i].neighbours);
        problem_free(problem);
        free(text);
    }
}

static void reads_follow_the_declarations(void **unused) {
    (void)unused;
    Problem *problem = accept("topology ring(4) var a[i in {1, 2, 3}] : bool\n"
                              "input b[i] : {7, -1} read by {(i + 2) % 4, left(i)}");
    assert_string_equal(problem->variables[2].name, "b[1]");
    assert_int_equal(problem->variables[2].values[0], -1);
    const Process *first = &problem->processes[0], *second = &problem->processes[1];
    assert_list(first->reads, first->read_count, "0 5 1 2 4");
    assert_list(second->reads, second->read_count, "1 2 3 4 6");
    assert_list(second->writes, second->write_count, "1");
    assert_non_null(first->moves); // it writes nothing
    assert_null(second->moves);
    problem_free(problem);
}

static void requirements_are_split(void **unused) {
    (void)unused;
    Problem *problem =
        accept(RING "require forall i: somewhere (x[i] == 0 and x[0] == 0)\n"
                    "everywhere F enabled(0) and  # both\n G enabled(1)\nrecovery <= 2 * N recovery <= 9");
    assert_int_equal(problem->requirement_count, 6);
    assert_int_equal(problem->requirements[3].kind, REQUIRE_SOMEWHERE);
    assert_string_equal(problem->requirements[3].instance, "i = 3");
    const Requirement *last = &problem->requirements[5];
    assert_true(last->kind == REQUIRE_EVERYWHERE && last->statement == 1 && last->line == 3);
    assert_string_equal(last->text, "everywhere F enabled(0) and G enabled(1)");
    assert_int_equal(problem->max_recovery, 8);
    problem_free(problem);
}

static void a_class_shares_actions_and_definitions(void **unused) {
    (void)unused;
    const char *partial = RING "symmetric 1..3 predicate p[i] define p[i in {2}] = x[1] == 0 and enabled(2)\n"
                               "action i in {2}, k in 0..1: x[1] == k → x[2] := x[3]";
    Problem *given = accept(partial);
    Problem *whole =
        accept(RING "symmetric 1..3 predicate p[i] define p[i in 1..3] = x[i-1] == 0 and enabled(i)\n"
                    "action i in 1..3: x[i-1] < 2 -> x[i] := x[right(i)]");
    assert_true(problems_match(given, whole));
    assert_null(given->processes[0].moves);
    assert_string_equal(given->processes[3].commands[1].choice, "k = 1");
    assert_true(attempt_anything(partial, strlen(partial)));
    problem_free(given);
    problem_free(whole);
}

static void pointers_may_be_followed(void **unused) {
    (void)unused;
    const char *text =
        "topology ring(300) var p[i] : nbrs(i) union {i} legitimate forall i: p[p[p[i]]] == p[i]\n"
        "action i, j in nbrs(i) except {p[i]}: p[p[i]] != i -> p[i] := j";
    problem_free(accept(text));
    const char *small =
        "topology line(3) var p[i] : all action i: p[i] in nbrs(i) and p[p[i]] == i -> p[i] := i";
    Problem *problem = accept(small);
    assert_int_equal(problem->processes[0].moves->first[9], 1);
    problem_free(problem);
}

static void a_large_ring_has_two_tables(void **unused) {
    (void)unused;
    Problem *problem = accept("param N = 256 topology uniring(N) var x[i] : 0..N-1\n"
                              "action i in {0}: x[i] == x[left(i)] -> x[i] := (x[i] + 1) % N\n"
                              "action i in 1..N-1: x[i] != x[left(i)] -> x[i] := x[left(i)]");
    assert_int_equal(problem->processes[0].moves->first[65536], 256);
    assert_int_equal(problem->processes[1].moves->first[65536], 65536 - 256);
    assert_ptr_equal(problem->processes[1].moves, problem->processes[255].moves);
    problem_free(problem);
}

// A table written out as a flat chain of thousands of cases: as `or`, as `else if`, and as actions.
static void long_chains_are_not_nesting(void **unused) {
    (void)unused;
    static const char *const forms[][4] = {
        {"action i in {0}: false", " or ", "", " -> x[0] := 0"},
        {"action i in {0}: if false then true", " else if ", " then true", " else false -> x[0] := 0"},
        {"", "\naction i in {0}: ", " -> x[0] := 0", ""},
    };
    Problem *brief = accept("topology line(2) var x[i] : 0..59 action i in {0}: x[0] != x[1] -> x[0] := 0");
    for (size_t form = 0; form < LENGTH(forms); form++) {
        Text text = {0};
        text_format(&text, "topology line(2) var x[i] : 0..59 %s", forms[form][0]);
        for (int view = 0; view < 3600; view++)
            if (view / 60 != view % 60)
                text_format(&text, "%sx[0] == %d and x[1] == %d%s", forms[form][1], view / 60, view % 60,
                            forms[form][2]);
        text_add(&text, forms[form][3]);
        Problem *problem = accept(text.bytes);
        assert_true(problems_match(problem, brief));
        problem_free(problem);
        text_release(&text);
    }
    problem_free(brief);
}

static void assert_restated(const char *text, Overrides overrides, const char *expected) {
    Text restated = {0};
    Problem *problem = attempt(text, &overrides, &restated, &(Error){0});
    assert_non_null(problem);
    assert_string_equal(text_string(&restated), expected);
    Problem *again = accept(expected);
    assert_true(problems_match(problem, again));
    problem_free(problem);
    problem_free(again);
    text_release(&restated);
}

static void overrides_are_written_in(void **unused) {
    (void)unused;
    assert_restated(
        "# Note.\nparam K = N - 1\nparam N = 4 # size\ntopology line(N) # shape\nvar x[i] : 0..K",
        (Overrides){2, (Definition[]){{"N", 9}, {"N", 5}}, true, true, true, true, TOPOLOGY_RING,
                    TIMING_SYNCHRONOUS, STABILIZATION_WEAK, 7, true},
        "# Note.\nprotocol test\nparam K = N - 1\nparam N = 5 # size\ntopology ring(N) # shape\n"
        "timing synchronous\nstabilization weak\nsymmetric all\nrecovery <= 7\nvar x[i] : 0..K\n");
    assert_restated(
        "protocol p topology ring(4)var x[i] : bool\nsymmetric {0}timing distributed\nsymmetric "
        "{1}\nrecovery <= 1\n",
        (Overrides){
            .has_timing = true, .has_max_recovery = true, .max_recovery = UNBOUNDED, .symmetric = true},
        "protocol p topology ring(4) var x[i] : bool\nsymmetric all timing asynchronous\n");
    assert_restated("protocol p param N = 6 var x[i] : bool topology ring(N)",
                    (Overrides){.has_topology = true, .topology = TOPOLOGY_TORUS},
                    "protocol p param N = 6 var x[i] : bool topology torus(2, N / 2)\n");
    assert_restated("protocol p var x[i] : bool topology grid(1 + 1, 3)",
                    (Overrides){.has_topology = true, .topology = TOPOLOGY_STAR},
                    "protocol p var x[i] : bool topology star((1 + 1) * 3)\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_documented),
        cmocka_unit_test(temporal_operators_bind_as_documented),
        cmocka_unit_test(names_are_free_where_they_can_be),
        cmocka_unit_test(enums_may_share_labels),
        cmocka_unit_test(neighbours_come_in_port_order),
        cmocka_unit_test(reads_follow_the_declarations),
        cmocka_unit_test(requirements_are_split),
        cmocka_unit_test(a_class_shares_actions_and_definitions),
        cmocka_unit_test(pointers_may_be_followed),
        cmocka_unit_test(a_large_ring_has_two_tables),
        cmocka_unit_test(long_chains_are_not_nesting),
        cmocka_unit_test(overrides_are_written_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
