// Random tables for random problems: what is printed reads back to exactly the same tables.
#include "tests/support/problems.h"

#include "synth/model/state.h"
#include "synth/simplify/simplify.h"

#include <stdio.h>

enum { CASES = 900, MOST_VIEWS = 700, MOST_STATES_FOR_A_PREDICATE = 1500, KINDS_OF_RULE = 6 };

#define PICK(random, list) (list)[random_below(random, LENGTH(list))]

static void write_problem(Random *random, Text *out) {
    static const char *const topologies[] = {
        "ring(N)", "ring(N)",     "uniring(N)", "line(N)",     "star(N)",
        "tree(N)", "complete(N)", "grid(2, 3)", "torus(3, 3)", "graph { 0 -- 1  1 -> 2  2 -> 0  3 -> 1 }"};
    static const char *const domains[] = {"bool",
                                          "bool",
                                          "0..K-1",
                                          "0..K-1",
                                          "1..K",
                                          "-2..0",
                                          "{-7, 1, 40}",
                                          "{5}",
                                          "enum {a, b}",
                                          "enum {b, c, d}",
                                          "nbrs(p) union {p}",
                                          "0..p % 3",
                                          "nbrs(p) union {-1}",
                                          "p..p+1",
                                          "all",
                                          "{-2147483647, 2147483647}"};
    static const char *const scopes[] = {"p", "p", "p in {0}", "p in 1..2"};
    static const char *const readers[] = {"", "", " read by {}", " read by {0}", " read by all"};
    // Names that the printer would like to use.
    static const char *const clashes[] = {"",
                                          "",
                                          "",
                                          "param i = 1\n",
                                          "let nbr = 2\nparam j = 0\n",
                                          "param i = 0\nparam me = 0\nlet port = 1\n"};
    static const char *const extras[] = {"",
                                         "",
                                         "predicate tk[p]\n",
                                         "predicate whole\n",
                                         "symmetric all\n",
                                         "symmetric all\npredicate tk[p]\npredicate whole\n",
                                         "symmetric 1..2\npredicate tk[p]\n",
                                         "action p in {1}: none # no newline"};
    text_format(out, "param N = %d\n", 2 + (int)random_below(random, 5));
    text_format(out, "param K = %d\n", 2 + (int)random_below(random, 3));
    text_format(out, "topology %s\n", PICK(random, topologies));
    text_format(out, "var x[p] : %s\n", PICK(random, domains));
    if (random_below(random, 2)) {
        text_add(out, random_below(random, 3) ? "var" : "input");
        text_format(out, " y[%s] : ", PICK(random, scopes));
        text_add(out, PICK(random, domains));
        text_format(out, "%s\n", PICK(random, readers));
    }
    text_add(out, PICK(random, clashes));
    text_add(out, PICK(random, extras));
}

static bool is_small(const Problem *problem) {
    for (size_t p = 0; p < problem->process_count; p++)
        if (problem->processes[p].view_count > MOST_VIEWS)
            return false;
    for (size_t k = 0; k < problem->predicate_count; k++)
        if (problem->predicates[k].process == NONE &&
            problem_state_count(problem) > MOST_STATES_FOR_A_PREDICATE)
            return false;
    return true;
}

// One of the view's digits; the same seed picks the same place for every process and view.
static Digit some_digit(const Process *process, const Digit *state, Random *rule) {
    return state[process->reads[random_below(rule, process->read_count)]];
}

// Rules that compare and copy digits give the tables that simplify well, and noise the others.
static bool some_guard(const Process *process, const Digit *state, Random *rule, Random *noise) {
    Digit a = some_digit(process, state, rule), b = some_digit(process, state, rule);
    bool guards[KINDS_OF_RULE] = {
        a == b, a != b, a < b, a == (b + 1) % 3, random_below(noise, 2), random_below(noise, 20) == 0};
    return guards[random_below(rule, KINDS_OF_RULE)];
}

static const MoveTable *random_table(const Problem *problem, size_t p, uint64_t seed, Arena *arena) {
    const Process *process = &problem->processes[p];
    Digit *state = state_new(problem);
    TableBuilder builder = {0};
    Random noise = {~seed};
    for (uint32_t view = 0; view < process->view_count; view++) {
        Random rule = {seed};
        for (uint64_t rules = random_below(&rule, 4); rules > 0; rules--) {
            state_set_view(problem, p, view, state);
            uint32_t own = state_local(problem, p, state);
            bool is_enabled = some_guard(process, state, &rule, &noise);
            for (size_t w = 0; w < process->write_count; w++) {
                Digit values[] = {some_digit(process, state, &rule), (Digit)random_below(&rule, 4),
                                  state[process->writes[w]], (Digit)random_below(&noise, 6)};
                Digit value = PICK(&rule, values);
                state[process->writes[w]] =
                    (value + (Digit)random_below(&rule, 2)) % problem->variables[process->writes[w]].size;
            }
            if (is_enabled && state_local(problem, p, state) != own)
                table_builder_add(&builder, state_local(problem, p, state));
        }
        table_builder_end_view(&builder);
    }
    const MoveTable *table = table_builder_finish(&builder, arena);
    table_builder_release(&builder);
    free(state);
    return table;
}

static size_t truth_count(const Problem *problem, const Predicate *predicate) {
    return predicate->process == NONE ? (size_t)problem_state_count(problem)
                                      : problem->processes[predicate->process].view_count;
}

static void set_row(const Problem *problem, const Predicate *predicate, size_t row, Digit *state) {
    if (predicate->process == NONE)
        state_set_number(problem, row, state);
    else
        state_set_view(problem, predicate->process, (uint32_t)row, state);
}

static const uint8_t *random_truths(const Problem *problem, const Predicate *predicate, uint64_t seed,
                                    Arena *arena) {
    uint8_t *truths = ARENA_NEW(arena, uint8_t, truth_count(problem, predicate));
    Digit *state = state_new(problem);
    Random noise = {~seed};
    for (size_t row = 0; row < truth_count(problem, predicate); row++) {
        set_row(problem, predicate, row, state);
        truths[row] = some_guard(&problem->processes[predicate->process == NONE ? 1 : predicate->process],
                                 state, &(Random){seed}, &noise);
    }
    free(state);
    return truths;
}

// Processes follow one of two seeds, so that some can share their commands.
static Protocol *random_protocol(const Problem *problem, Random *random) {
    Protocol *protocol = protocol_new(problem);
    uint64_t seeds[] = {random_next(random), random_next(random)};
    for (size_t p = 0; p < problem->process_count; p++) {
        size_t leader = problem->processes[p].leader;
        if (!protocol->tables[p])
            protocol->tables[p] =
                leader != p ? protocol->tables[leader]
                            : random_table(problem, p, seeds[random_below(random, 4) == 0], &protocol->arena);
    }
    for (size_t k = 0; k < problem->predicate_count; k++) {
        const Predicate *predicate = &problem->predicates[k];
        protocol->truths[k] = predicate->leader != k
                                  ? protocol->truths[predicate->leader]
                                  : random_truths(problem, predicate, PICK(random, seeds), &protocol->arena);
    }
    return protocol;
}

// A pointer's digits may be in another order once the file is a protocol, so states carry over by value.
static void carry_over(const Problem *from, const Digit *state, const Problem *to, Digit *image) {
    for (size_t v = 0; v < from->variable_count; v++)
        assert_true(variable_digit(&to->variables[v], from->variables[v].values[state[v]], &image[v]));
}

static bool has_same_moves(const Problem *problem, const MoveTable *table, const Problem *read, size_t p) {
    Digit *state = state_new(problem), *image = state_new(read);
    bool is_same = true;
    for (uint32_t view = 0; is_same && view < table->view_count; view++) {
        state_set_view(problem, p, view, state);
        carry_over(problem, state, read, image);
        uint32_t read_view = state_view(read, p, image);
        Moves moves = table_moves(table, view);
        is_same = table_moves(read->processes[p].moves, read_view).count == moves.count;
        for (uint32_t m = 0; is_same && m < moves.count; m++) {
            state_set_local(problem, p, moves.targets[m], state);
            carry_over(problem, state, read, image);
            is_same = table_has_move(read->processes[p].moves, read_view, state_local(read, p, image));
        }
    }
    free(state);
    free(image);
    return is_same;
}

static bool reads_back(const char *text, const Problem *problem, const Protocol *protocol) {
    Error error = {0};
    Spec *spec = spec_parse("printed.stab", text, strlen(text), &error);
    Problem *read = spec ? spec_elaborate(spec, &(Overrides){0}, &(Budget){0}, &error) : NULL;
    spec_free(spec);
    if (!read) {
        print_error("%s: %s\n", error.place, error.message);
        return false;
    }
    bool is_same = problem_is_complete(read);
    for (size_t p = 0; is_same && p < problem->process_count; p++)
        is_same = has_same_moves(problem, protocol->tables[p], read, p);
    Protocol *defined = protocol_new(read);
    Digit *state = state_new(problem), *image = state_new(read);
    for (size_t k = 0; k < problem->predicate_count; k++)
        for (size_t row = 0; is_same && row < truth_count(problem, &problem->predicates[k]); row++) {
            set_row(problem, &problem->predicates[k], row, state);
            carry_over(problem, state, read, image);
            is_same = protocol_predicate(read, defined, k, image) == protocol->truths[k][row];
        }
    free(state);
    free(image);
    protocol_free(defined);
    problem_free(read);
    return is_same;
}

// False if the problem that was drawn has an error, or is too large.
static bool try_case(uint64_t seed) {
    Random random = {seed};
    Text source = {0}, printed = {0};
    write_problem(&random, &source);
    Spec *spec = spec_parse("test.stab", source.bytes, source.length, &(Error){0});
    Problem *problem = spec ? spec_elaborate(spec, &(Overrides){0}, &(Budget){0}, &(Error){0}) : NULL;
    bool is_usable = problem && is_small(problem);
    if (is_usable) {
        Protocol *protocol = random_protocol(problem, &random);
        Budget budget = {.deadline = seed % 8 == 0 ? 1e-9 : 0};
        simplify_print(spec, &(Overrides){0}, problem, protocol, seed % 3 == 0, &budget, &printed);
        bool is_same = reads_back(printed.bytes, problem, protocol);
        if (!is_same)
            (void)fprintf(stderr, "seed %llu:\n%.3000s\n", (unsigned long long)seed, printed.bytes);
        assert_true(is_same);
        protocol_free(protocol);
    }
    problem_free(problem);
    spec_free(spec);
    text_release(&source);
    text_release(&printed);
    return is_usable;
}

static void printed_protocols_read_back(void **unused) {
    (void)unused;
    size_t count = 0;
    for (uint64_t seed = 0; seed < CASES; seed++)
        count += try_case(seed);
    assert_true(count > CASES / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(printed_protocols_read_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
