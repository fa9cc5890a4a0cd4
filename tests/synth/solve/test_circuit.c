// Gates and clauses, on both solvers.
#include "tests/support/unit.h"

#include "synth/solve/circuit.h"

typedef SatEngine *EngineMaker(uint32_t seed, const Budget *budget);
static EngineMaker *const makers[] = {sat_engine_z3, sat_engine_cadical};

static SatAnswer decide(Circuit *circuit, const Literal *assumptions, size_t count) {
    SatAnswer answer;
    do
        answer = circuit_solve(circuit, assumptions, count);
    while (answer == SAT_UNDECIDED);
    return answer;
}

static void gates_made_after_a_model_agree_with_it(void **unused) {
    (void)unused;
    const Budget budget = {0};
    for (size_t solver = 0; solver < LENGTH(makers); solver++) {
        SatEngine *engine = makers[solver](0, &budget);
        for (int row = 0; row < 8; row++) {
            Circuit *circuit = circuit_new(engine);
            Literal inputs[3], assumed[4];
            for (int i = 0; i < 3; i++) {
                inputs[i] = circuit_variable(circuit);
                assumed[i] = row >> i & 1 ? inputs[i] : -inputs[i];
            }
            assert_int_equal(decide(circuit, assumed, 3), SAT_YES);
            Literal choice = circuit_if(circuit, inputs[0], inputs[1], inputs[2]);
            bool expected = row >> (row & 1 ? 1 : 2) & 1;
            assert_int_equal(circuit_value(circuit, choice), expected);
            assert_int_equal(circuit_if(circuit, inputs[0], inputs[1], inputs[2]), choice);
            assumed[3] = expected ? -choice : choice;
            assert_int_equal(decide(circuit, assumed, 4), SAT_NO);
            circuit_free(circuit);
        }
        engine->free(engine);
    }
}

static Circuit *pigeons_in_holes(SatEngine *engine, size_t pigeons, size_t holes) {
    Circuit *circuit = circuit_new(engine);
    Literal by_pigeon[16][16], by_hole[16][16];
    Literals unless = {0};
    for (size_t p = 0; p < pigeons; p++) {
        for (size_t h = 0; h < holes; h++)
            by_hole[h][p] = by_pigeon[p][h] = circuit_variable(circuit);
        circuit_add(circuit, by_pigeon[p], holes);
    }
    for (size_t h = 0; h < holes; h++)
        circuit_at_most_one(circuit, &unless, by_hole[h], pigeons);
    free(unless.items);
    return circuit;
}

static void a_hard_problem_comes_in_slices_and_is_never_guessed(void **unused) {
    (void)unused;
    const Budget budget = {0};
    const struct {
        size_t pigeons, holes;
        SatAnswer first_answer;
    } rows[] = {{5, 4, SAT_NO}, {12, 12, SAT_YES}, {12, 2, SAT_NO}, {15, 14, SAT_UNDECIDED}};
    for (size_t solver = 0; solver < LENGTH(makers); solver++) {
        SatEngine *engine = makers[solver](0, &budget);
        for (size_t i = 0; i < LENGTH(rows); i++) {
            Circuit *circuit = pigeons_in_holes(engine, rows[i].pigeons, rows[i].holes);
            assert_int_equal(circuit_solve(circuit, NULL, 0), rows[i].first_answer);
            circuit_free(circuit);
        }
        engine->free(engine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gates_made_after_a_model_agree_with_it),
        cmocka_unit_test(a_hard_problem_comes_in_slices_and_is_never_guessed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
