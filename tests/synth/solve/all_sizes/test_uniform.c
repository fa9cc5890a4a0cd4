// Random files that use N and i freely: one that is taken as uniform means the same at every size.
#include "tests/support/unit.h"

#include "synth/model/state.h"
#include "tests/synth/solve/all_sizes/opened.h"

#include <string.h>

enum { FILES = 6000, STATES = 40, DEPTH = 3 };

// In a form, $ and a letter stand for a random phrase of that kind. Each list starts with forms that end.
typedef struct {
    char letter;
    size_t ending_count;
    const char *forms[32];
} Phrase;

// clang-format off
static const Phrase phrases[] = {
    {'c', 9, {"0", "0", "1", "1", "2", "3", "4", "6", "9"}},
    {'p', 10, {"i", "i", "i", "left(i)", "right(i)", "(i + 1) % N", "(i + N - 1) % N", "j", "j", "j",
               "i - 1", "i + 1", "0", "LAST", "left($p)", "right($p)", "(if $b then $p else $p)", "($n) % N",
               "(if i == 0 then i else i - 1)", "(if i < LAST then i + 1 else i)", "same($p)"}},
    {'n', 7, {"$c", "$c", "x[i]", "x[j]", "x[i]", "i", "N", "x[$p]", "x[$p]", "x[$p]", "$p", "N - $c",
              "($n + $n)", "($n - $n)", "($n * $c)", "($n / 2)", "($n % 2)", "($n % N)", "(-$n)",
              "min($n, $n)", "count(j in $s: $b)", "sum(j in $s: $n)", "(if $b then $n else $n)"}},
    {'s', 5, {"nbrs(i)", "nbrs(i)", "{i}", "all", "{0, LAST}", "{$p, $p}", "{$n}", "(($n)..($n))",
              "(($p)..($p))", "($s union $s)", "($s except $s)", "(if $b then $s else $s)"}},
    {'b', 5, {"x[i] == 0", "x[i] == x[j]", "x[j] == 1", "i == 0", "i == LAST", "x[$p] == x[$p]",
              "x[$p] < x[$p]", "$n == $n", "$n < $n", "$n >= $n", "$p == $p", "$p < $p", "$n in $s", "$p in $s",
              "($b and $b)", "($b or $b)", "($b => $b)", "(($b) <=> ($b))", "(not $b)", "(i > 0 => $b)",
              "(forall j in $s: $b)", "(exists j in $s: $b)"}},
    {'w', 10, {"all", "all", "all", "all", "all", "all", "1..N-1", "0..N-2", "1..N-2", "{0, LAST}",
               "$c..N-$c", "{$c}", "{N - $c}", "all except {$c}"}},
    {'t', 4, {"ring", "uniring", "line", "line"}},
    {'l', 1, {"forall i in $w: forall j in $s: $b", "forall i in $w: forall j in nbrs(i): $b",
              "not exists i in $w: exists j in {i}: $b", "forall i in {0}: forall j in {1}: $b",
              "x[LAST] == x[N - 2]", "x[$c] == 0", "exists i: x[i] == 0"}},
};
// clang-format on

static void expand(const char *form, int depth, Random *random, Text *out) {
    for (; *form; form++) {
        if (*form != '$') {
            text_add_bytes(out, form, 1);
            continue;
        }
        const Phrase *phrase = phrases;
        for (form++; phrase->letter != *form;)
            phrase++;
        size_t count = phrase->ending_count;
        while (depth > 0 && phrase->forms[count])
            count++;
        expand(phrase->forms[random_below(random, count)], depth - 1, random, out);
    }
}

// One statement is wild and the others tame, or else next to nothing would be uniform.
static void write_file(Random *random, Text *out) {
    static const char *const wild[] = {
        "legitimate $l\n",
        "action i in $w, j in nbrs(i): $b -> x[i] := 1 - x[i]\n",
        "action i, j in $s: x[j] == 1 -> x[i] := 0\n",
        "action i, j in {i}: true -> x[i] := ($n) % 2\n",
    };
    expand("param N = 5\nparam LAST = N - 1\ntopology $t(N)\nvar x[i] : 0..1\nlet same(k) = k + N - N\n"
           "legitimate true\naction i: false -> x[i] := 0\n",
           0, random, out);
    expand(wild[random_below(random, LENGTH(wild))], DEPTH, random, out);
}

static uint32_t triple_at(const Chain *chain, const Digit *state, size_t size, size_t p) {
    uint32_t left = chain->is_line && p == 0 ? chain->cell_count : state[(p + size - 1) % size];
    uint32_t right = chain->is_line && p + 1 == size ? chain->cell_count : state[(p + 1) % size];
    return chain_triple(chain, left, state[p], right);
}

// Long random states are seldom legitimate, so every other one is nearly periodic.
static void draw_state(const Problem *problem, Random *random, Digit *state) {
    state_randomize(problem, random, state);
    size_t period = 1 + random_below(random, 3);
    if (random_below(random, 2))
        return;
    for (size_t p = period; p < problem->process_count; p++)
        state[p] = state[p - period];
    state[random_below(random, problem->process_count)] = (Digit)random_below(random, 2);
}

static void compare_at_size(const Opened *file, size_t size, Random *random) {
    const Chain *chain = file->inquiry.chain;
    Problem *problem = opened_at_size(file, size);
    Protocol *protocol = protocol_new(problem);
    Digit *state = state_new(problem);
    for (int k = 0; k < STATES; k++) {
        draw_state(problem, random, state);
        bool is_legitimate = true;
        for (size_t p = 0; p < size; p++) {
            uint32_t triple = triple_at(chain, state, size, p);
            is_legitimate &= chain->is_legitimate[triple];
            opened_expect(file,
                          table_moves(chain->moves, triple).count ==
                              protocol_moves(problem, protocol, p, state).count,
                          "the moves differ from the sample's", size);
        }
        opened_expect(file, is_legitimate == protocol_evaluate(problem, protocol, problem->legitimate, state),
                      "the legitimate states differ from the sample's", size);
    }
    free(state);
    protocol_free(protocol);
    problem_free(problem);
}

static void the_sample_stands_for_every_size(void **unused) {
    (void)unused;
    static const size_t sizes[] = {3, 4, 6, 7, 10, 11, 20};
    size_t uniform_count = 0;
    for (uint64_t seed = 0; seed < FILES; seed++) {
        Random random = {seed};
        Text text = {0};
        write_file(&random, &text);
        // Where j is used outside its binder, the file is no file.
        Spec *spec = spec_parse("test.stab", text.bytes, text.length, &(Error){0});
        if (spec) {
            Opened file = opened_new(text.bytes);
            uniform_count += file.inquiry.chain != NULL;
            for (size_t k = 0; file.inquiry.chain && k < LENGTH(sizes); k++)
                compare_at_size(&file, sizes[k], &random);
            opened_release(&file);
        }
        spec_free(spec);
        text_release(&text);
    }
    print_message("%zu of %d files are uniform\n", uniform_count, FILES);
    assert_in_range(uniform_count, FILES / 10, FILES * 9 / 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_sample_stands_for_every_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
