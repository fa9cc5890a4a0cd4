// Looks for a proof and for a size that fails, by turns.
#include "cli/all_sizes_inquiry.h"

#include "cli/resizing.h"
#include "synth/base/file.h"
#include "synth/lang/uniform.h"

#include <math.h>

enum { MOST_CERTIFICATE_BYTES = 1 << 28 };

// How far single sizes are tried in each round; later rounds add nothing.
static const struct {
    double states_to_check, states_to_solve, effort_to_solve;
} reaches[] = {{2e4, 3e2, 2e5}, {1e6, 1e4, 1e6}, {5e7, 1e5, 5e6}};

// A deadlock or a break of closure is known to show at some size, so it is sought further.
#define STATES_TO_SHOW_A_FLAW 0x1p200

static Problem *elaborate_at(const Inquiry *self, size_t size, Error *error) {
    return problem_at_size(self->spec, self->overrides, size, self->budget, error);
}

bool inquiry_open(Inquiry *self, Error *error) {
    if (!uniform_check(self->spec, self->overrides, error))
        return false;
    // Only the smallest size can have an error that the sample has not, as left(3) is.
    Problem *smallest = elaborate_at(self, CHAIN_LEAST_SIZE, error);
    bool is_valid = smallest != NULL;
    problem_free(smallest);
    Arena arena = {0};
    Overrides sample = overrides_at_size(self->spec, self->overrides, CHAIN_SAMPLE_SIZE, &arena);
    for (size_t role = 0; is_valid && role < CHAIN_ROLES; role++) {
        self->shares[role] =
            uniform_share(self->spec, &sample, 2 * role, role + 1 == CHAIN_ROLES, self->budget, error);
        is_valid = self->shares[role] != NULL;
    }
    arena_release(&arena);
    self->chain = is_valid ? chain_new((const Problem *const *)self->shares, error) : NULL;
    self->prover.chain = self->chain;
    self->size = CHAIN_LEAST_SIZE;
    return self->chain != NULL;
}

static Verdict check_one(const Inquiry *self, const Problem *problem, Error *error) {
    Protocol *protocol = protocol_new(problem);
    Check *check =
        check_run(problem, protocol, &(CheckOptions){.checker = self->checker}, self->budget, error);
    Verdict verdict = check ? check_findings(check)->verdict : VERDICT_UNKNOWN;
    check_free(check);
    protocol_free(protocol);
    return verdict;
}

static Verdict solve_one(const Inquiry *self, const Problem *problem, double effort, Error *error) {
    SolveOptions options = {.solver = self->solver, .checker = self->checker, .most_effort = effort};
    Solution solution = solve(problem, &options, self->budget, error);
    protocol_free(solution.protocol);
    return solution.answer == ANSWER_SAT     ? VERDICT_HOLDS
           : solution.answer == ANSWER_UNSAT ? VERDICT_FAILS
                                             : VERDICT_UNKNOWN;
}

// The prover gives all processes of a ring one code, even where the file does not ask for that.
static bool needs_asymmetry(const Inquiry *self, const Problem *problem, double effort) {
    if (self->chain->is_line || problem->processes[1].leader == 0)
        return false;
    Overrides overrides = *self->overrides;
    overrides.symmetric = true;
    Error ignored = {0};
    Problem *symmetric = problem_at_size(self->spec, &overrides, self->size, self->budget, &ignored);
    bool has_none = symmetric && solve_one(self, symmetric, effort, &ignored) == VERDICT_FAILS;
    problem_free(symmetric);
    return has_none;
}

static Verdict try_size(Inquiry *self, double effort, Error *error) {
    budget_progress(self->budget, "trying %zu processes", self->size);
    Problem *problem = elaborate_at(self, self->size, error);
    if (!problem)
        return VERDICT_UNKNOWN;
    bool is_complete = problem_is_complete(problem);
    Verdict verdict = is_complete ? check_one(self, problem, error) : solve_one(self, problem, effort, error);
    if (verdict == VERDICT_HOLDS && !is_complete && !self->asymmetric_size &&
        needs_asymmetry(self, problem, effort))
        self->asymmetric_size = self->size;
    problem_free(problem);
    return verdict;
}

static Verdict try_sizes(Inquiry *self, unsigned round, bool has_flaw, Error *error) {
    if (round >= LENGTH(reaches))
        return VERDICT_HOLDS;
    double states = reaches[round].states_to_solve;
    if (self->chain->has_all_moves)
        states = has_flaw ? STATES_TO_SHOW_A_FLAW : reaches[round].states_to_check;
    for (; pow(fmax(2, self->chain->cell_count), (double)self->size) <= states; self->size++) {
        Verdict verdict = try_size(self, reaches[round].effort_to_solve, error);
        if (verdict != VERDICT_HOLDS)
            return verdict;
    }
    return VERDICT_HOLDS;
}

static void explain_unknown(const Inquiry *self, Outcome outcome, const Error *flaw, Error *error) {
    const char *name = spec_size_parameter(self->spec);
    bool is_complete = self->chain->has_all_moves;
    size_t widest = prover_widest_refuted(&self->prover);
    Text text = {0};
    if (flaw->kind != ERROR_NONE)
        text_format(&text, "the file's actions fail at some size, too large to show: %s", flaw->message);
    else if (self->asymmetric_size)
        text_format(&text,
                    "a proof for all sizes needs a symmetric protocol, and there is none with %s = %zu", name,
                    self->asymmetric_size);
    else if (outcome == OUTCOME_NONE && widest)
        text_format(&text, "there is no certificate with windows of up to %zu processes", widest);
    else if (outcome == OUTCOME_NONE)
        text_add(&text, "a process has too many states for a certificate to be sought");
    else
        text_add(&text, "no certificate was found; with --timeout the search goes on for longer");
    if (self->size > CHAIN_LEAST_SIZE)
        text_format(&text, "; %s %s from %d to %zu",
                    is_complete ? "the protocol holds for" : "some protocol exists for each", name,
                    CHAIN_LEAST_SIZE, self->size - 1);
    error_set(error, ERROR_LIMIT, "%s", text_string(&text));
    text_release(&text);
}

Verdict inquiry_run(Inquiry *self, unsigned rounds, Error *error) {
    Error flaw = {0};
    bool has_flaw = prover_finds_flaw(self->chain, &flaw);
    Outcome outcome = has_flaw ? OUTCOME_NONE : OUTCOME_UNDECIDED;
    for (unsigned round = 0; round < rounds; round++) {
        Verdict verdict = try_sizes(self, round, has_flaw, error);
        if (verdict == VERDICT_FAILS)
            return verdict;
        if (verdict == VERDICT_UNKNOWN && (error->kind != ERROR_LIMIT || budget_is_spent(self->budget)))
            return verdict;
        if (outcome == OUTCOME_UNDECIDED && !self->asymmetric_size)
            outcome = prover_round(&self->prover, self->budget, &self->proof, error);
        if (outcome == OUTCOME_FOUND || outcome == OUTCOME_STOPPED)
            return outcome == OUTCOME_FOUND ? VERDICT_HOLDS : VERDICT_UNKNOWN;
    }
    explain_unknown(self, outcome, &flaw, error);
    return VERDICT_UNKNOWN;
}

Verdict inquiry_check_stored(Inquiry *self, const char *path, Error *error) {
    Text bytes = {0};
    json_error_t failure;
    bool is_read = file_read(path, MOST_CERTIFICATE_BYTES, &bytes, error);
    json_t *document = is_read ? json_loadb(text_string(&bytes), bytes.length, 0, &failure) : NULL;
    text_release(&bytes);
    if (!is_read)
        return VERDICT_UNKNOWN;
    const json_t *inner = json_object_get(document, "certificate");
    if (document)
        self->proof.certificate = certificate_from_json(inner ? inner : document, self->chain, error);
    else
        error_set(error, ERROR_INPUT, "it is not JSON: %s, on line %d", failure.text, failure.line);
    json_decref(document);
    if (self->proof.certificate &&
        certificate_check(self->proof.certificate, self->chain, self->budget, error))
        return VERDICT_HOLDS;
    if (error->kind == ERROR_INPUT)
        error_prefix(error, "the certificate in '%s' is rejected", path);
    return VERDICT_UNKNOWN;
}

void inquiry_release(Inquiry *self) {
    proof_release(&self->proof);
    chain_free(self->chain);
    for (size_t role = 0; role < CHAIN_ROLES; role++)
        problem_free(self->shares[role]);
    *self = (Inquiry){0};
}
