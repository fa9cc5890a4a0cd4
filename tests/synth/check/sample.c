// Makes samples. Random tables mostly step towards the zero state, so that a fair share of them hold.
#include "tests/synth/check/sample.h"

#include "synth/model/state.h"
#include "tests/support/unit.h"

#include <string.h>

static Sample elaborate(Spec *spec, const Overrides *overrides, Error *error) {
    Problem *problem = spec ? spec_elaborate(spec, overrides, &(Budget){0}, error) : NULL;
    spec_free(spec);
    if (!problem)
        print_error("%s: %s\n%s\n", error->place, error->message, error->excerpt);
    assert_non_null(problem);
    return (Sample){problem, protocol_new(problem)};
}

Sample sample_parse(const char *text, const Overrides *overrides) {
    Error error = {0};
    return elaborate(spec_parse("sample.stab", text, strlen(text), &error),
                     overrides ? overrides : &(Overrides){0}, &error);
}

Sample sample_example(const char *name, int64_t n, int64_t k, Overrides overrides) {
    Error error = {0};
    char *path = string_format("examples/%s.stab", name);
    overrides.definitions = (Definition[]){{"N", n}, {"K", k}};
    overrides.definition_count = 2;
    Sample sample = elaborate(spec_read(path, &error), &overrides, &error);
    free(path);
    return sample;
}

void sample_release(Sample *self) {
    protocol_free(self->protocol);
    problem_free(self->problem);
}

Check *sample_check(const Sample *self, CheckOptions options) {
    Error error = {0};
    Check *check = check_run(self->problem, self->protocol, &options, &(Budget){0}, &error);
    assert_string_equal(error.message, "");
    assert_non_null(check);
    return check;
}

#define PICK(random, list) ((list)[random_below((random), LENGTH(list))])

void random_formula(Random *random, const char *const *atoms, size_t atom_count, int depth, Text *out) {
    static const char *const unary[] = {"not", "X", "F", "G", "F", "G"};
    static const char *const binary[] = {"and", "or", "or", "=>", "=>", "<=>", "U", "U"};
    uint64_t shape = depth ? random_below(random, 12) : 0;
    text_add(out, "(");
    if (shape == 0)
        text_add(out, atoms[random_below(random, atom_count)]);
    else if (shape == 1)
        for (int part = 0; part < 3; part++) {
            text_add(out, (const char *[]){"if ", " then ", " else "}[part]);
            random_formula(random, atoms, atom_count, depth / 2, out);
        }
    else {
        if (shape > 6)
            random_formula(random, atoms, atom_count, depth - 1, out);
        text_format(out, " %s ", shape > 6 ? PICK(random, binary) : PICK(random, unary));
        random_formula(random, atoms, atom_count, depth - 1, out);
    }
    text_add(out, ")");
}

static void write_problem(Random *random, bool is_turning, Text *out) {
    static const char *const topologies[] = {"ring(3)", "line(3)", "uniring(4)",
                                             "star(4)", "tree(4)", "line(2)"};
    static const char *const rings[] = {"ring(5)", "uniring(5)"};
    static const char *const domains[] = {"0..1", "0..2", "0..1+i%2", "{0, 2, 5}", "0..i"};
    static const char *const extras[] = {"", "", "input y[i in {0}] : bool",
                                         "var y[i in {1}] : bool read by {}"};
    static const char *const goals[] = {"forall i: x[i] == 0",
                                        "sum(i: x[i]) <= 2",
                                        "forall i: not enabled(i)",
                                        "count(i: enabled(i)) <= 1",
                                        "max(i: x[i]) - min(i: x[i]) < 2",
                                        "(x[0] * 3 + x[1]) % 4 != 1 or p[0]",
                                        "q or x[1] / 2 == 0",
                                        "true"};
    static const char *const atoms[] = {
        "x[0] == 0", "x[1] == 0", "x[0] <= x[1]", "enabled(0)", "not enabled(1)", "p[1]", "q"};
    text_format(out, "topology %s\nvar x[i] : %s\n%s\npredicate p[i]\npredicate q\n",
                is_turning ? PICK(random, rings) : PICK(random, topologies),
                is_turning ? "0..2" : PICK(random, domains),
                is_turning ? "symmetric all" : PICK(random, extras));
    text_format(out, "timing %s\n", timing_names[random_below(random, 3)]);
    text_format(out, "stabilization %s\n", stabilization_names[random_below(random, 6) % 4]);
    if (random_below(random, 3))
        text_format(out, "legitimate %s\n", PICK(random, goals));
    if (random_below(random, 5) == 0)
        text_format(out, "recovery <= %d\n", (int)random_below(random, 5));
    for (uint64_t count = random_below(random, 3); count > 0; count--) {
        uint64_t kind = random_below(random, 8);
        text_add(out, kind == 0 ? "everywhere " : kind == 1 ? "require somewhere " : "require ");
        random_formula(random, atoms, LENGTH(atoms), kind == 1 ? 0 : (int)random_below(random, 4), out);
        text_add(out, "\n");
    }
}

// Each chance is in percent.
static const MoveTable *random_table(Sample *sample, size_t p, Random *random, uint64_t stray,
                                     uint64_t choice) {
    const Process *process = &sample->problem->processes[p];
    Digit *state = state_new(sample->problem);
    TableBuilder builder = {0};
    for (uint32_t view = 0; view < process->view_count; view++) {
        state_set_view(sample->problem, p, view, state);
        uint32_t local = state_local(sample->problem, p, state);
        do {
            bool strays = random_below(random, 100) < stray;
            uint32_t target = (uint32_t)random_below(random, strays ? process->local_count : local);
            if (target != local)
                table_builder_add(&builder, target);
        } while (random_below(random, 100) < choice);
        table_builder_end_view(&builder);
    }
    free(state);
    return table_builder_finish(&builder, &sample->protocol->arena);
}

Sample sample_random(uint64_t seed, Text *text) {
    static const uint64_t strays[] = {0, 0, 5, 20, 100}, choices[] = {0, 40};
    Random random = {seed};
    text_clear(text);
    write_problem(&random, random_below(&random, 8) == 0, text);
    Sample sample = sample_parse(text_string(text), NULL);
    const Problem *problem = sample.problem;
    uint64_t stray = PICK(&random, strays), choice = PICK(&random, choices);
    for (size_t p = 0; p < problem->process_count; p++)
        sample.protocol->tables[p] = problem->processes[p].leader < p
                                         ? sample.protocol->tables[problem->processes[p].leader]
                                         : random_table(&sample, p, &random, stray, choice);
    for (size_t i = 0; i < problem->predicate_count; i++) {
        size_t p = problem->predicates[i].process;
        size_t count = p == NONE ? (size_t)problem_state_count(problem) : problem->processes[p].view_count;
        uint8_t *truths = ARENA_NEW(&sample.protocol->arena, uint8_t, count);
        for (size_t row = 0; row < count; row++)
            truths[row] = random_below(&random, 4) != 0;
        sample.protocol->truths[i] = truths;
    }
    return sample;
}
