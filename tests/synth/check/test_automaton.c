// The automata accept exactly the lassos on which their formulas, evaluated directly, fail.
#include "synth/check/product.h"
#include "synth/model/state.h"
#include "tests/support/unit.h"
#include "tests/synth/check/reference.h"

enum { FORMULAS = 1500, LASSOS = 20, MOST_POSITIONS = 6, WIDTH = 3 };

typedef struct {
    const Sample *sample;
    const Automaton *automaton;
    Digit states[(MOST_POSITIONS + 1) * WIDTH];
} Word;

static bool atom_holds(void *context, size_t atom, uint32_t node) {
    const Word *word = context;
    return protocol_evaluate(word->sample->problem, NULL, word->automaton->atoms.items[atom],
                             word->states + (size_t)node * WIDTH);
}

static bool try_lasso(Work *work, Word *word, const Expr *formula, Random *random) {
    uint32_t positions = 1 + (uint32_t)random_below(random, MOST_POSITIONS);
    uint32_t loop = (uint32_t)random_below(random, positions), first = 0, marks[MOST_POSITIONS] = {0};
    Graph graph = {0};
    for (uint32_t at = 0; at < positions; at++) {
        state_randomize(work->problem, random, word->states + (size_t)at * WIDTH);
        assert_true(list_push(work, &graph.targets, at + 1 < positions ? at + 1 : loop) &&
                    graph_end_node(work, &graph));
    }
    StateGraph states = {&graph, word, atom_holds, NULL};
    Product product;
    assert_true(product_build(&product, work, &states, word->automaton, &(List){&first, 1, 1}));
    assert_true(product_mark_broken(&product, work, marks));
    assert_int_equal(marks[0], !holds_on_lasso(word->sample, formula, word->states, positions + 1, loop));
    product_release(&product, work);
    graph_release(work, &graph);
    return marks[0];
}

// One in three joins conditions of fairness, which have rules of their own.
static void write_formula(Random *random, uint64_t seed, Text *out) {
    static const char *const atoms[] = {"x[0]", "x[1]", "x[2]", "x[0] or x[1]"};
    static const char *const prefixes[] = {"F G ", "F G ", "G F ", "X F G ", "G ", "G X "};
    for (int part = 0; seed % 3 == 0 && part < 3; part++) {
        text_add(out, prefixes[random_below(random, LENGTH(prefixes))]);
        random_formula(random, atoms, LENGTH(atoms), (int)random_below(random, 2), out);
        text_add(out, " or ");
    }
    random_formula(random, atoms, LENGTH(atoms), seed % 3 ? 1 + (int)(seed % 4) : 1, out);
}

static void test_random_formulas(void **state) {
    (void)state;
    size_t broken = 0, tried = 0;
    for (uint64_t seed = 0; seed < FORMULAS; seed++) {
        Random random = {seed};
        Text text = {0};
        text_add(&text, "topology line(3) var x[i] : bool action i: none require ");
        write_formula(&random, seed, &text);
        Sample sample = sample_parse(text_string(&text), NULL);
        Work work = {.problem = sample.problem, .budget = &(Budget){0}, .error = &(Error){0}};
        for (size_t r = 0; r < sample.problem->requirement_count; r++) {
            Automaton automaton;
            Word word = {.sample = &sample, .automaton = &automaton};
            assert_true(automaton_build(&automaton, &work, sample.problem->requirements[r].formula));
            for (size_t i = 0; i < LASSOS; i++, tried++)
                broken += try_lasso(&work, &word, sample.problem->requirements[r].formula, &random);
            automaton_release(&automaton);
        }
        assert_int_equal(work.bytes, 0);
        sample_release(&sample);
        text_release(&text);
    }
    assert_in_range(broken, tried / 5, tried - tried / 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_random_formulas)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
