// Asks Z3 for moves and weights, lowers the bound by bisection, and turns models into certificates.
#include "synth/solve/all_sizes/attempt.h"

#include "synth/solve/all_sizes/constraints.h"
#include "synth/solve/all_sizes/ranks.h"

#include <assert.h>

// Z3's older simplex is several times faster on small systems, but on large ones it heeds neither its limit
// nor an interrupt.
enum { OLDER_SIMPLEX = 2, NEWER_SIMPLEX = 6, MOST_INEQUALITIES_FOR_OLDER = 1500 };

typedef struct {
    int64_t numerator, denominator;
} Fraction;

typedef struct {
    const Constraints *constraints;
    Z3_model model;
    bool has_failed; // a number is too large, or Z3 was interrupted
} Reader;

static Z3_ast evaluate(Reader *self, Z3_ast term) {
    Z3_ast value = NULL;
    self->has_failed =
        self->has_failed || !Z3_model_eval(self->constraints->z3, self->model, term, true, &value);
    return self->has_failed ? NULL : value;
}

static Fraction read_fraction(Reader *self, Z3_ast term) {
    Fraction fraction = {0, 1};
    Z3_ast value = term ? evaluate(self, term) : NULL;
    if (value &&
        (!Z3_get_numeral_rational_int64(self->constraints->z3, value, &fraction.numerator,
                                        &fraction.denominator) ||
         fraction.numerator > CERTIFICATE_MOST_ENTRY || fraction.numerator < -CERTIFICATE_MOST_ENTRY ||
         fraction.denominator > CERTIFICATE_MOST_FACTOR)) {
        self->has_failed = true;
        return (Fraction){0, 1};
    }
    return fraction;
}

static int64_t greatest_common_divisor(int64_t a, int64_t b) {
    assert(a > 0);
    return b == 0 ? a : greatest_common_divisor(b, a % b);
}

// Makes the unit a multiple of the terms' denominators.
static void widen_unit(Reader *self, const Z3_ast *terms, size_t count, int64_t *unit) {
    for (size_t k = 0; k < count && !self->has_failed; k++) {
        int64_t denominator = read_fraction(self, terms[k]).denominator;
        *unit *= denominator / greatest_common_divisor(*unit, denominator);
        self->has_failed |= *unit > CERTIFICATE_MOST_FACTOR;
    }
}

static void read_scaled(Reader *self, const Z3_ast *terms, size_t count, int64_t unit, int64_t *numbers) {
    for (size_t k = 0; k < count && !self->has_failed; k++) {
        Fraction fraction = read_fraction(self, terms[k]);
        numbers[k] = fraction.numerator * (unit / fraction.denominator);
        self->has_failed |= llabs(numbers[k]) > CERTIFICATE_MOST_ENTRY;
    }
}

static Certificate *read_certificate(Reader *self) {
    const Constraints *constraints = self->constraints;
    size_t windows = chain_word_count(constraints->chain, constraints->window);
    size_t overlaps = chain_word_count(constraints->chain, constraints->window - 1);
    Certificate *certificate = certificate_new(constraints->chain, constraints->window);
    certificate->unit = 1;
    widen_unit(self, constraints->weights, windows, &certificate->unit);
    widen_unit(self, constraints->heights, overlaps, &certificate->unit);
    read_scaled(self, constraints->weights, windows, certificate->unit, certificate->weights);
    read_scaled(self, constraints->heights, overlaps, certificate->unit, certificate->heights);
    // The factor is rounded up. The constant is rounded down, since λ is whole.
    Fraction a = read_fraction(self, constraints->per_process),
             b = read_fraction(self, constraints->constant);
    certificate->moves_per_process = -expr_combine(EXPR_DIVIDE, -a.numerator, a.denominator);
    certificate->moves_constant = expr_combine(EXPR_DIVIDE, b.numerator, b.denominator);
    self->has_failed |= certificate->moves_per_process > CERTIFICATE_MOST_FACTOR ||
                        llabs(certificate->moves_constant) > CERTIFICATE_MOST_FACTOR;
    return certificate;
}

// Of several chosen moves for one view the first is enough: fewer choices only remove runs.
static const MoveTable *read_moves(Reader *self, Arena *arena) {
    const Chain *chain = self->constraints->chain;
    TableBuilder builder = {0};
    for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
        bool is_given = table_moves(chain->moves, triple).count > 0;
        for (uint32_t target = 0; target < chain->cell_count; target++) {
            Z3_ast move = self->constraints->moves[(size_t)triple * chain->cell_count + target];
            Z3_ast value = move ? evaluate(self, move) : NULL;
            if (!value || Z3_get_bool_value(self->constraints->z3, value) != Z3_L_TRUE)
                continue;
            table_builder_add(&builder, target);
            if (!is_given)
                break;
        }
        table_builder_end_view(&builder);
    }
    const MoveTable *moves = table_builder_finish(&builder, arena);
    table_builder_release(&builder);
    return moves;
}

// Replaces the proof by the solver's model, if that can be read.
static bool read_proof(const Constraints *constraints, Proof *proof) {
    Reader reader = {constraints, Z3_solver_get_model(constraints->z3, constraints->solver), false};
    if (!reader.model)
        return false;
    Z3_model_inc_ref(constraints->z3, reader.model);
    Proof found = {.certificate = read_certificate(&reader)};
    found.moves = read_moves(&reader, &found.arena);
    Z3_model_dec_ref(constraints->z3, reader.model);
    if (reader.has_failed) {
        proof_release(&found);
        return false;
    }
    proof_release(proof);
    *proof = found;
    return true;
}

static Outcome ask(const Constraints *constraints, Z3_ast assumption, Proof *proof) {
    Z3_context z3 = constraints->z3;
    Z3_ast literal = Z3_mk_fresh_const(z3, "ask", Z3_mk_bool_sort(z3));
    Z3_solver_assert(z3, constraints->solver, Z3_mk_implies(z3, literal, assumption));
    Z3_lbool answer = watchdog_check(constraints->watchdog, constraints->solver, &literal, 1);
    if (answer == Z3_L_TRUE && read_proof(constraints, proof))
        return OUTCOME_FOUND;
    return answer == Z3_L_FALSE ? OUTCOME_NONE : OUTCOME_UNDECIDED;
}

static Z3_ast factor_at_most(const Constraints *constraints, int64_t most) {
    return Z3_mk_le(constraints->z3, constraints->per_process, constraints_number(constraints, most));
}

// Small factors are the rule, so the probes double from 1 until one succeeds.
static void lower_factor(const Constraints *constraints, const Budget *budget, Proof *proof) {
    for (int64_t least = 0; least < proof->certificate->moves_per_process && !budget_is_spent(budget);) {
        int64_t middle = (least + proof->certificate->moves_per_process) / 2;
        int64_t probe = middle < 2 * least + 1 ? middle : 2 * least + 1;
        if (ask(constraints, factor_at_most(constraints, probe), proof) != OUTCOME_FOUND)
            least = probe + 1;
    }
}

static void lower_constant(const Constraints *constraints, const Budget *budget, Proof *proof) {
    Z3_context z3 = constraints->z3;
    int64_t factor = proof->certificate->moves_per_process;
    Z3_solver_assert(z3, constraints->solver,
                     Z3_mk_eq(z3, constraints->per_process, constraints_number(constraints, factor)));
    for (int64_t least = -CHAIN_LEAST_SIZE * factor;
         least < proof->certificate->moves_constant && !budget_is_spent(budget);) {
        int64_t probe = least + (proof->certificate->moves_constant - least) / 2;
        Z3_ast is_below = Z3_mk_lt(z3, constraints->constant, constraints_number(constraints, probe + 1));
        if (ask(constraints, is_below, proof) != OUTCOME_FOUND)
            least = probe + 1;
    }
}

static Z3_solver make_solver(Z3_context z3, unsigned effort, double inequalities) {
    Z3_solver solver = Z3_mk_simple_solver(z3);
    Z3_solver_inc_ref(z3, solver);
    Z3_params parameters = Z3_mk_params(z3);
    Z3_params_inc_ref(z3, parameters);
    Z3_params_set_bool(z3, parameters, Z3_mk_string_symbol(z3, "ctrl_c"), false);
    Z3_params_set_uint(z3, parameters, Z3_mk_string_symbol(z3, "rlimit"), effort);
    Z3_params_set_uint(z3, parameters, Z3_mk_string_symbol(z3, "arith.solver"),
                       inequalities <= MOST_INEQUALITIES_FOR_OLDER ? OLDER_SIMPLEX : NEWER_SIMPLEX);
    Z3_solver_set_params(z3, solver, parameters);
    Z3_params_dec_ref(z3, parameters);
    return solver;
}

static Outcome search(const Constraints *constraints, Attempt attempt, const Budget *budget, Proof *proof) {
    Outcome outcome =
        ask(constraints,
            attempt.most_per_process == UNBOUNDED ? Z3_mk_true(constraints->z3)
                                                  : factor_at_most(constraints, attempt.most_per_process),
            proof);
    if (outcome != OUTCOME_FOUND)
        return outcome;
    lower_factor(constraints, budget, proof);
    if (constraints->chain->is_line && !budget_is_spent(budget))
        lower_constant(constraints, budget, proof);
    Chain solved = chain_with_moves(constraints->chain, proof->moves);
    ranks_find(&solved, proof->certificate->ranks);
    return OUTCOME_FOUND;
}

Outcome attempt_run(const Chain *chain, Attempt attempt, const Budget *budget, Proof *proof, Error *error) {
    Z3_config config = Z3_mk_config();
    Z3_context z3 = Z3_mk_context(config);
    Z3_del_config(config);
    Z3_set_error_handler(z3, NULL);
    Constraints constraints = {.chain = chain,
                               .window = attempt.window,
                               .is_silent = attempt.is_silent,
                               .z3 = z3,
                               .watchdog = watchdog_new(z3, budget),
                               .solver =
                                   make_solver(z3, attempt.effort, constraints_size(chain, attempt.window))};
    Outcome outcome = OUTCOME_STOPPED;
    if (constraints_assert(&constraints, budget, error))
        outcome = search(&constraints, attempt, budget, proof);
    if (outcome != OUTCOME_FOUND && !budget_allows(budget, error))
        outcome = OUTCOME_STOPPED;
    arena_release(&constraints.arena);
    if (!watchdog_has_left(constraints.watchdog))
        Z3_solver_dec_ref(z3, constraints.solver);
    watchdog_free(constraints.watchdog);
    return outcome;
}
