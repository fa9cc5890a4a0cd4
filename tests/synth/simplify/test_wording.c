// Known protocols, reduced to their tables, come back as short as a person would write them.
#include "tests/support/problems.h"

#include "synth/model/state.h"
#include "synth/simplify/simplify.h"

// The moves and local predicates of `solved`, as a protocol for the same file without them.
static Protocol *tables_of(const Problem *solved, const Problem *open) {
    Protocol *typed = protocol_new(solved), *protocol = protocol_new(open);
    Digit *state = state_new(solved);
    for (size_t p = 0; p < open->process_count; p++)
        protocol->tables[p] = solved->processes[p].moves;
    for (size_t k = 0; k < open->predicate_count; k++) {
        size_t process = open->predicates[k].process;
        uint8_t *truths = ARENA_NEW(&protocol->arena, uint8_t, open->processes[process].view_count);
        for (uint32_t view = 0; view < open->processes[process].view_count; view++) {
            state_set_view(solved, process, view, state);
            truths[view] = protocol_predicate(solved, typed, k, state);
        }
        protocol->truths[k] = truths;
    }
    free(state);
    protocol_free(typed);
    return protocol;
}

// The statements, typed below the header, are printed again exactly.
static void assert_recovered(const char *header, const char *statements) {
    char *whole = string_format("protocol p\n%s\n%s", header, statements),
         *bare = string_format("protocol p\n%s", header);
    Problem *solved = problem_from_text(whole), *open = problem_from_text(bare);
    Spec *spec = spec_parse("test.stab", bare, strlen(bare), &(Error){0});
    Protocol *protocol = tables_of(solved, open);
    Text printed = {0};
    simplify_print(spec, &(Overrides){0}, open, protocol, false, &(Budget){0}, &printed);
    assert_string_equal(printed.bytes, whole);
    text_release(&printed);
    protocol_free(protocol);
    spec_free(spec);
    problem_free(open);
    problem_free(solved);
    free(bare);
    free(whole);
}

static void copies_and_increments(void **unused) {
    (void)unused;
    const char *dijkstra = "action i in {0}:    x[i] == x[left(i)] -> x[i] := (x[i] + 1) % K\n"
                           "action i in 1..N-1: x[i] != x[left(i)] -> x[i] := x[left(i)]\n";
    assert_recovered("param N = 5\nparam K = 4\ntopology ring(N)\nvar x[i] : 0..K-1\n", dijkstra);
    assert_recovered("param N = 50\nparam K = 60\ntopology ring(N)\nvar x[i] : 0..K-1\n", dijkstra);
}

static void three_states(void **unused) {
    (void)unused;
    assert_recovered("param N = 6\ntopology line(N)\nvar x[i] : 0..2\n",
                     "action i in {0, N-1}: none\n"
                     "action i in 1..N-2:   x[i-1] == (x[i] + 1) % 3 or x[i+1] == (x[i] + 1) % 3 -> x[i] := "
                     "(x[i] + 1) % 3\n");
}

static void predicates_become_defines(void **unused) {
    (void)unused;
    assert_recovered("param N = 5\ntopology ring(N)\nvar x[i] : 0..4\npredicate token[i]\n",
                     "define token[i in {0}] = x[i] == x[left(i)]\n"
                     "define token[i in 1..N-1] = x[i] != x[left(i)]\n\n"
                     "action i: none\n");
}

static void order_and_several_variables(void **unused) {
    (void)unused;
    assert_recovered("param N = 7\ntopology tree(N)\nvar x[i] : 0..5\nvar up[i] : bool\n",
                     "action i in {0}:    none\n"
                     "action i in 1..N-1: x[i] > x[(i-1)/2] -> x[i] := x[(i-1)/2], up[i] := true\n");
}

static void pointers(void **unused) {
    (void)unused;
    assert_recovered("param N = 6\ntopology ring(N)\nvar p[i] : nbrs(i) union {i}\n",
                     "action i: p[i] == i and p[right(i)] == i -> p[i] := left(i)\n");
}

static void long_guards_are_wrapped(void **unused) {
    (void)unused;
    assert_recovered("param N = 4\ntopology ring(N)\nvar a_rather_long_name[i] : enum {a, b, c}\n",
                     "action i: a_rather_long_name[i] == a and a_rather_long_name[left(i)] == b\n"
                     "        and a_rather_long_name[right(i)] == c -> a_rather_long_name[i] := b\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(copies_and_increments),
                                       cmocka_unit_test(three_states),
                                       cmocka_unit_test(predicates_become_defines),
                                       cmocka_unit_test(order_and_several_variables),
                                       cmocka_unit_test(pointers),
                                       cmocka_unit_test(long_guards_are_wrapped)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
