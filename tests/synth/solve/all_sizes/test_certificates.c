// Random protocols and damaged certificates: whatever is certified, the ordinary checker confirms.
#include "tests/support/unit.h"

#include "synth/model/state.h"
#include "synth/solve/all_sizes/attempt.h"
#include "synth/solve/all_sizes/guess.h"
#include "synth/solve/all_sizes/ranks.h"
#include "tests/synth/solve/all_sizes/opened.h"

enum {
    PROBLEMS = 72,
    MUTANTS = 12,
    FORGERIES = 12,
    GREATEST_SIZE = 9,
    STATES_PER_SIZE = 100,
    EFFORT = 300000,
    MOST_TRIPLES = 64,
};

// A file as tables by triple, whose symbol `values` is the border.
typedef struct {
    Topology topology;
    uint32_t values;
    bool is_legitimate[MOST_TRIPLES];
    bool has_actions;
    uint32_t moves[MOST_TRIPLES]; // a bit for each target
} Design;

typedef struct {
    size_t certified, refuted, flawed, reused, forged, rejected, wide, guessed;
} Tally;

static uint32_t symbol_count(const Design *design) {
    return design->values + (design->topology == TOPOLOGY_LINE);
}

static uint32_t triple_count(const Design *design) {
    return symbol_count(design) * symbol_count(design) * symbol_count(design);
}

static void write_triple(const Design *design, uint32_t triple, bool shows_right, Text *out) {
    uint32_t base = symbol_count(design), left = triple % base, right = triple / base / base;
    const char *inner_left = design->topology == TOPOLOGY_LINE ? "i > 0 and " : "";
    const char *inner_right = design->topology == TOPOLOGY_LINE ? "i < N - 1 and " : "";
    text_format(out, "x[i] == %u", triple / base % base);
    if (left == design->values)
        text_add(out, " and i == 0");
    else
        text_format(out, " and %sx[left(i)] == %u", inner_left, left);
    if (right == design->values)
        text_add(out, " and i == N - 1");
    else if (shows_right)
        text_format(out, " and %sx[right(i)] == %u", inner_right, right);
}

static char *write_design(const Design *design) {
    Text text = {0};
    bool is_one_way = design->topology == TOPOLOGY_UNIRING;
    text_format(&text, "param N = 5\ntopology %s(N)\nvar x[i] : 0..%u\nlegitimate true\n%s",
                topology_names[design->topology], design->values - 1,
                design->has_actions ? "action i: false -> x[i] := 0\n" : "");
    for (uint32_t triple = 0; triple < triple_count(design); triple++) {
        if (!design->is_legitimate[triple]) {
            text_add(&text, "legitimate forall i: not (");
            write_triple(design, triple, true, &text);
            text_add(&text, ")\n");
        }
        for (uint32_t target = 0; target < design->values; target++)
            if (design->moves[triple] >> target & 1) {
                text_add(&text, "action i: ");
                write_triple(design, triple, !is_one_way, &text);
                text_format(&text, " -> x[i] := %u\n", target);
            }
    }
    return text_take(&text);
}

// True if the checker passes the protocol at each size. With a certificate it must, and within its bounds.
static bool holds_at_small_sizes(const Opened *file, const Certificate *certificate, Random *random) {
    bool holds = true;
    for (size_t size = CHAIN_LEAST_SIZE; holds && size <= GREATEST_SIZE; size++) {
        Problem *problem = opened_at_size(file, size);
        Protocol *protocol = protocol_new(problem);
        Check *check = check_run(problem, protocol, &(CheckOptions){0}, &(Budget){0}, &(Error){0});
        assert_non_null(check);
        const Findings *findings = check_findings(check);
        holds = findings->verdict == VERDICT_HOLDS;
        opened_expect(file, holds || !certificate, "a certified protocol fails", size);
        if (certificate) {
            Arena arena = {0};
            RecoveryBound bound =
                certificate_recovery_bound(certificate, file->inquiry.chain, problem, &arena);
            Digit *state = state_new(problem);
            state_copy(problem, state, findings->worst_state);
            for (int k = 0; k < STATES_PER_SIZE; k++, state_randomize(problem, random, state)) {
                int64_t allowed = bound.of_state(bound.context, state);
                opened_expect(file, check_lambda(check, state) <= allowed, "a state passes its bound", size);
                opened_expect(file, allowed <= bound.greatest, "a state's bound passes the greatest", size);
            }
            free(state);
            arena_release(&arena);
        }
        check_free(check);
        protocol_free(protocol);
        problem_free(problem);
    }
    return holds;
}

static bool is_accepted(const Certificate *certificate, const Chain *chain) {
    return certificate_check(certificate, chain, &(Budget){0}, &(Error){0});
}

static bool find_proof(const Chain *chain, size_t window, bool is_silent, Proof *proof) {
    Attempt attempt = {window, is_silent, EFFORT, UNBOUNDED};
    return !prover_finds_flaw(chain, &(Error){0}) &&
           attempt_run(chain, attempt, &(Budget){0}, proof, &(Error){0}) == OUTCOME_FOUND;
}

// A change of one number is mostly caught. Where it is not, the certificate must still be true.
static void try_forgery(const Opened *file, const Certificate *honest, Random *random, Tally *tally) {
    const Chain *chain = file->inquiry.chain;
    json_t *document = certificate_to_json(honest, chain);
    Certificate *forged = certificate_from_json(document, chain, &(Error){0});
    assert_non_null(forged);
    assert_true(is_accepted(forged, chain));
    int64_t *numbers[] = {
        &forged->unit, &forged->moves_per_process, &forged->moves_constant,
        &forged->weights[random_below(random, chain_word_count(chain, forged->window))],
        &forged->heights[random_below(random, chain_word_count(chain, forged->window - 1))]};
    size_t which = random_below(random, LENGTH(numbers));
    *numbers[which] += which == 0 ? 1 : -1;
    bool is_caught = !is_accepted(forged, chain);
    if (!is_caught && which < 4)
        holds_at_small_sizes(file, forged, random);
    tally->forged++;
    tally->rejected += is_caught;
    certificate_free(forged);
    json_decref(document);
}

// A protocol one or two changes away is offered the old weights with fresh ranks, and else given to Z3.
static void try_mutant(Design design, Certificate *old, Random *random, Tally *tally) {
    for (uint64_t changes = 1 + random_below(random, 2); changes > 0; changes--) {
        uint32_t triple = (uint32_t)random_below(random, triple_count(&design));
        if (random_below(random, 4) == 0)
            design.is_legitimate[triple] = !design.is_legitimate[triple];
        else
            design.moves[triple] ^= 1U << random_below(random, design.values);
    }
    char *text = write_design(&design);
    Opened file = opened_new(text);
    const Chain *chain = file.inquiry.chain;
    opened_expect(&file, chain != NULL, file.error.message, 0);
    Proof *proof = &file.inquiry.proof;
    ranks_find(chain, old->ranks);
    bool is_reused = is_accepted(old, chain);
    bool is_found = !is_reused && find_proof(chain, old->window, false, proof);
    assert_true(!is_found || is_accepted(proof->certificate, chain));
    bool holds = holds_at_small_sizes(&file, is_reused ? old : proof->certificate, random);
    bool has_flaw = prover_finds_flaw(chain, &(Error){0});
    opened_expect(&file, !has_flaw || !holds, "a flaw does not show at any small size", 0);
    tally->reused += is_reused;
    tally->certified += is_found;
    tally->refuted += !holds;
    tally->flawed += has_flaw;
    opened_release(&file);
    free(text);
}

static void try_solution(Design design, const Proof *proof, Random *random, Tally *tally) {
    design.has_actions = true;
    for (uint32_t triple = 0; triple < triple_count(&design); triple++) {
        Moves moves = table_moves(proof->moves, triple);
        for (uint32_t m = 0; m < moves.count; m++)
            design.moves[triple] |= 1U << moves.targets[m];
    }
    char *text = write_design(&design);
    Opened file = opened_new(text);
    opened_expect(&file, is_accepted(proof->certificate, file.inquiry.chain), "Z3's certificate is wrong", 0);
    holds_at_small_sizes(&file, proof->certificate, random);
    tally->certified++;
    tally->wide += proof->certificate->window > 3;
    for (int k = 0; k < FORGERIES; k++)
        try_forgery(&file, proof->certificate, random, tally);
    for (int k = 0; k < MUTANTS; k++)
        try_mutant(design, proof->certificate, random, tally);
    opened_release(&file);
    free(text);
}

// Guessed moves have no flaw, and a certificate on pairs within the weight that was allowed.
static void try_guess(const Opened *file, Tally *tally) {
    enum { HEAVIEST = 3 };
    Proof proof = {0};
    Arena arena = {0};
    const MoveTable *moves = guess_moves(file->inquiry.chain, HEAVIEST, EFFORT, &(Budget){0}, &arena);
    if (moves) {
        Chain guessed = chain_with_moves(file->inquiry.chain, moves);
        opened_expect(file, find_proof(&guessed, 2, true, &proof), "a guess has no certificate", 0);
        assert_true(proof.certificate && proof.certificate->moves_per_process <= HEAVIEST);
        tally->guessed++;
    }
    proof_release(&proof);
    arena_release(&arena);
}

static void no_certificate_is_false(void **unused) {
    (void)unused;
    static const Topology topologies[] = {TOPOLOGY_RING, TOPOLOGY_UNIRING, TOPOLOGY_LINE};
    Tally tally = {0};
    for (uint64_t seed = 0; seed < PROBLEMS; seed++) {
        Random random = {seed};
        Design design = {.topology = topologies[seed % 3], .values = seed % 4 == 0 ? 3 : 2};
        for (uint32_t triple = 0; triple < triple_count(&design); triple++)
            design.is_legitimate[triple] = random_below(&random, 4) != 0;
        char *text = write_design(&design);
        Opened file = opened_new(text);
        opened_expect(&file, file.inquiry.chain != NULL, file.error.message, 0);
        try_guess(&file, &tally);
        size_t window = 2 + random_below(&random, design.values == 2 ? 4 : 2);
        if (find_proof(file.inquiry.chain, window, random_below(&random, 2), &file.inquiry.proof))
            try_solution(design, &file.inquiry.proof, &random, &tally);
        opened_release(&file);
        free(text);
    }
    print_message(
        "%zu certified (%zu wide), %zu reused, %zu refuted (%zu flawed), %zu of %zu forgeries caught\n",
        tally.certified, tally.wide, tally.reused, tally.refuted, tally.flawed, tally.rejected, tally.forged);
    assert_true(tally.certified >= 50 && tally.wide >= 5 && tally.reused >= 50 && tally.guessed >= 20);
    assert_true(tally.flawed >= 50 && tally.refuted >= tally.flawed + 5);
    assert_true(2 * tally.rejected > tally.forged);
}

// The two ends would chase each other on a line of two, which narrow windows do not tell from longer ones.
static void a_wider_window_is_tried(void **unused) {
    (void)unused;
    Opened file = opened_new("param N = 5 topology line(N) var x[i] : bool\n"
                             "legitimate x[0] == x[1] and x[N-1] != x[N-2]\n"
                             "action i in {0}: true -> x[i] := x[1]\n"
                             "action i in 1..N-2: none\n"
                             "action i in {N-1}: true -> x[i] := not x[N-2]\n");
    assert_int_equal(inquiry_run(&file.inquiry, 1, &file.error), VERDICT_HOLDS);
    const Certificate *certificate = file.inquiry.proof.certificate;
    assert_true(certificate->window > 3);
    assert_int_equal(certificate->moves_per_process, 0);
    assert_int_equal(certificate->moves_constant, 2);
    holds_at_small_sizes(&file, certificate, &(Random){0});
    opened_release(&file);
}

static void a_wider_window_lowers_the_bound(void **unused) {
    (void)unused;
    Opened file =
        opened_new("param N = 5 topology ring(N) var x[i] : 0..2\n"
                   "let sees(i, a, b, c) = x[left(i)] == a and x[i] == b and x[right(i)] == c\n"
                   "legitimate forall i: not enabled(i)\n"
                   "action i: sees(i, 0, 2, 2) or sees(i, 0, 1, 1) or sees(i, 1, 1, 2) -> x[i] := 0\n"
                   "action i: sees(i, 0, 0, 2) or sees(i, 2, 0, 2) -> x[i] := 1\n"
                   "action i: sees(i, 1, 0, 0) -> x[i] := 2\n");
    assert_int_equal(inquiry_run(&file.inquiry, 1, &file.error), VERDICT_HOLDS);
    Proof narrow = {0};
    assert_true(find_proof(file.inquiry.chain, 3, true, &narrow));
    assert_true(file.inquiry.proof.certificate->moves_per_process < narrow.certificate->moves_per_process);
    proof_release(&narrow);
    assert_int_equal(file.inquiry.proof.certificate->window, 4);
    holds_at_small_sizes(&file, file.inquiry.proof.certificate, &(Random){0});
    opened_release(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_certificate_is_false),
                                       cmocka_unit_test(a_wider_window_is_tried),
                                       cmocka_unit_test(a_wider_window_lowers_the_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
