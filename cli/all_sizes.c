// Runs an inquiry for a command, and tells the user what came of it.
#include "cli/all_sizes.h"

#include "cli/all_sizes_inquiry.h"
#include "cli/all_sizes_print.h"
#include "cli/findings.h"
#include "cli/resizing.h"
#include "synth/simplify/simplify.h"
#include "synth/solve/all_sizes/tidy.h"

#include <string.h>

enum {
    BRIEF_ROUNDS = 2,
    USUAL_ROUNDS = 3,
    ROUNDS_WITH_TIMEOUT = 6, // the last has all the effort that Z3 can count
    TRIALS_TO_TIDY = 1000,
    TRIALS_TO_OPTIMIZE = 10000,
};

// Up to the first, a proven protocol also gets its exact λ. Past the second, synthesis tries the method
// unasked.
#define STATES_FOR_EXACT_LAMBDA 2e7
#define STATES_TOO_MANY_TO_CHECK 1e15

bool all_sizes_is_asked(const Arguments *arguments) {
    return arguments_has(arguments, "all-sizes") || arguments_has(arguments, "certificate") ||
           arguments_has(arguments, "check-certificate");
}

static Inquiry inquiry_about(const Subject *subject, const Invocation *invocation, const Budget *budget) {
    return (Inquiry){.spec = subject->spec,
                     .overrides = &subject->overrides,
                     .budget = budget,
                     .solver = (Solver)arguments_choice(&invocation->arguments, "solver", SOLVER_Z3),
                     .checker = (Checker)arguments_choice(&invocation->arguments, "checker", 0)};
}

static bool open_as_asked(Inquiry *inquiry, const Subject *subject, Invocation *invocation) {
    Error *error = &invocation->error;
    if (arguments_has(&invocation->arguments, "sizes"))
        return FAIL(error, ERROR_INPUT,
                    "--sizes claims only the listed sizes, and --all-sizes every size; give one of them");
    if (!inquiry_open(inquiry, error)) {
        if (!budget_is_spent(inquiry->budget))
            error_prefix(error, "no proof for all sizes");
        return false;
    }
    return subject->problem->process_count >= CHAIN_LEAST_SIZE ||
           FAIL(error, ERROR_INPUT,
                "a proof for all sizes starts at %d processes, and %s is %zu; try -D %s=%d", CHAIN_LEAST_SIZE,
                spec_size_parameter(subject->spec), subject->problem->process_count,
                spec_size_parameter(subject->spec), CHAIN_LEAST_SIZE);
}

static Verdict run_as_asked(Inquiry *inquiry, Invocation *invocation) {
    return inquiry_run(inquiry, invocation->budget.deadline > 0 ? ROUNDS_WITH_TIMEOUT : USUAL_ROUNDS,
                       &invocation->error);
}

// An answer in hand is not given up for a time-out.
static Budget unhurried(const Invocation *invocation) {
    return (Budget){.memory = invocation->budget.memory, .jobs = invocation->budget.jobs};
}

static bool adopt_at_size(Subject *subject, Invocation *invocation, const Spec *spec, Overrides overrides,
                          size_t size) {
    Budget budget = unhurried(invocation);
    Problem *problem = problem_at_size(spec, &overrides, size, &budget, &invocation->error);
    if (!problem)
        return false;
    Arena arena = {0};
    Text text = {0};
    overrides = overrides_at_size(spec, &overrides, size, &arena);
    spec_restate(spec, &overrides, problem, &text);
    bool ok = subject_adopt(subject, invocation, text_string(&text));
    text_release(&text);
    arena_release(&arena);
    problem_free(problem);
    return ok;
}

static bool check_subject(Subject *subject, Invocation *invocation, Checker checker) {
    Budget budget = unhurried(invocation);
    CheckOptions options = {.checker = checker,
                            .wants_expected_steps = problem_state_count(subject->problem) <= 1e6};
    subject->check = check_run(subject->problem, subject->protocol, &options, &budget, &invocation->error);
    return subject->check != NULL;
}

// Moves the subject to the size that the inquiry found, and shows a protocol's counterexample there.
static bool take_failure(Subject *subject, Invocation *invocation, const Inquiry *inquiry) {
    if (!adopt_at_size(subject, invocation, subject->spec, subject->overrides, inquiry->size))
        return false;
    subject_claim(subject, "failing_size", json_integer((json_int_t)inquiry->size));
    return !subject->protocol || check_subject(subject, invocation, inquiry->checker);
}

static void take_bound(Subject *subject, const Certificate *certificate, RecoveryBound bound) {
    subject->bound = bound;
    subject_claim(subject, "all_sizes",
                  json_pack("{s:i, s:I, s:I}", "from", CHAIN_LEAST_SIZE, "moves_per_process",
                            (json_int_t)certificate->moves_per_process, "moves_constant",
                            (json_int_t)certificate->moves_constant));
}

// Where the subject's own size is small, the ordinary checker must agree with the proof.
static bool take_proof(Subject *subject, Invocation *invocation, const Certificate *certificate,
                       const Inquiry *inquiry) {
    if (problem_state_count(subject->problem) <= STATES_FOR_EXACT_LAMBDA &&
        !check_subject(subject, invocation, inquiry->checker) && invocation->error.kind != ERROR_LIMIT)
        return false;
    RecoveryBound bound =
        certificate_recovery_bound(certificate, inquiry->chain, subject->problem, &subject->arena);
    const Findings *findings = subject->check ? check_findings(subject->check) : NULL;
    if (findings && (findings->verdict != VERDICT_HOLDS || findings->lambda > bound.greatest))
        return FAIL(&invocation->error, ERROR_INTERNAL, "the checker contradicts the proof for all sizes");
    if (findings)
        findings_warn(&invocation->terminal, subject->problem, findings, &invocation->budget);
    take_bound(subject, certificate, bound);
    if (arguments_has(&invocation->arguments, "certificate"))
        subject_claim(subject, "certificate", certificate_to_json(certificate, inquiry->chain));
    return true;
}

static double measure(void *context, const Protocol *protocol) {
    const Inquiry *inquiry = context;
    return simplify_cost(simplify_measure(inquiry->chain->sample, protocol, inquiry->budget));
}

static bool adopt_proven(Subject *subject, Invocation *invocation, Inquiry *inquiry) {
    bool wants_short = strcmp(arguments_text(&invocation->arguments, "optimize", ""), "size") == 0;
    Tidying tidying = {measure, inquiry, wants_short ? TRIALS_TO_OPTIMIZE : TRIALS_TO_TIDY};
    tidy_proof(&inquiry->proof, inquiry->chain, &tidying, inquiry->budget);
    Arena arena = {0};
    Text text = {0};
    Overrides sample = overrides_at_size(subject->spec, &subject->overrides, CHAIN_SAMPLE_SIZE, &arena);
    Protocol *protocol = proof_protocol(&inquiry->proof, inquiry->chain);
    simplify_print(subject->spec, &sample, inquiry->chain->sample, protocol, true, &invocation->budget,
                   &text);
    Spec *printed = spec_parse("protocol.stab", text_string(&text), text.length, &invocation->error);
    bool ok = printed &&
              adopt_at_size(subject, invocation, printed, (Overrides){0}, subject->problem->process_count);
    spec_free(printed);
    protocol_free(protocol);
    text_release(&text);
    arena_release(&arena);
    return ok;
}

// What is proven is the text that the user gets: it is analysed afresh, and the certificate checked against
// it.
static Status accept_proof(Subject *subject, Invocation *invocation, Inquiry *inquiry, double start) {
    const Certificate *certificate = inquiry->proof.certificate;
    Error *error = &invocation->error;
    Budget budget = unhurried(invocation);
    bool ok = subject->protocol || adopt_proven(subject, invocation, inquiry);
    Inquiry printed = inquiry_about(subject, invocation, &budget);
    ok = ok && (subject->protocol || FAIL(error, ERROR_INTERNAL, "some process has no actions")) &&
         inquiry_open(&printed, error) && certificate_check(certificate, printed.chain, &budget, error);
    if (!ok) {
        error->kind = error->kind == ERROR_INPUT ? ERROR_INTERNAL : error->kind;
        error_prefix(error, "the printed protocol is not the one that was proven");
    }
    ok = ok && take_proof(subject, invocation, certificate, &printed);
    if (ok)
        all_sizes_note_proof(&invocation->terminal, subject, certificate, clock_seconds() - start);
    if (ok && arguments_has(&invocation->arguments, "certificate")) {
        text_add(&subject->text, "\n");
        all_sizes_format_certificate(certificate, printed.chain, "# ", &subject->text);
    }
    inquiry_release(&printed);
    return ok ? STATUS_YES : invocation_fail(invocation);
}

static Status report_unsat(Subject *subject, Invocation *invocation, const Inquiry *inquiry) {
    if (!take_failure(subject, invocation, inquiry))
        return invocation_fail(invocation);
    const char *name = spec_size_parameter(subject->spec);
    if (subject->check) {
        terminal_note(&invocation->terminal, BAD("unsat") ": the file's actions fail with %s = %zu", name,
                      inquiry->size);
        findings_print(&invocation->terminal, subject->problem, check_findings(subject->check), true);
    } else {
        terminal_note(&invocation->terminal,
                      BAD("unsat") ": no protocol exists with %s = %zu, so none serves all sizes", name,
                      inquiry->size);
        findings_warn(&invocation->terminal, subject->problem, NULL, &invocation->budget);
    }
    return STATUS_NO;
}

Status all_sizes_solve(Subject *subject, Invocation *invocation) {
    double start = clock_seconds();
    Inquiry inquiry = inquiry_about(subject, invocation, &invocation->budget);
    Verdict verdict =
        open_as_asked(&inquiry, subject, invocation) ? run_as_asked(&inquiry, invocation) : VERDICT_UNKNOWN;
    Status status = STATUS_NO_ANSWER;
    if (verdict == VERDICT_HOLDS)
        status = accept_proof(subject, invocation, &inquiry, start);
    else if (verdict == VERDICT_FAILS)
        status = report_unsat(subject, invocation, &inquiry);
    else if (invocation->error.kind == ERROR_INPUT || invocation->error.kind == ERROR_INTERNAL)
        status = invocation_fail(invocation);
    else
        terminal_note(&invocation->terminal, UNSURE("unknown") ": %s", invocation->error.message);
    inquiry_release(&inquiry);
    return status;
}

// For work that was not asked for: a size that fails says nothing of the subject's own, so none is tried.
static bool prove_briefly(Inquiry *inquiry, const Subject *subject, Error *error) {
    if (subject->problem->process_count < CHAIN_LEAST_SIZE || !inquiry_open(inquiry, error))
        return false;
    Outcome outcome = OUTCOME_UNDECIDED;
    for (unsigned round = 0; round < BRIEF_ROUNDS && outcome == OUTCOME_UNDECIDED; round++)
        outcome = prover_round(&inquiry->prover, inquiry->budget, &inquiry->proof, error);
    return outcome == OUTCOME_FOUND;
}

bool all_sizes_solve_if_large(Subject *subject, Invocation *invocation, Status *status) {
    const Arguments *arguments = &invocation->arguments;
    if (problem_state_count(subject->problem) <= STATES_TOO_MANY_TO_CHECK ||
        arguments_has(arguments, "sizes") || arguments_has(arguments, "optimize") ||
        arguments_choice(arguments, "checker", CHECKER_AUTOMATIC) != CHECKER_AUTOMATIC)
        return false;
    double start = clock_seconds();
    Inquiry inquiry = inquiry_about(subject, invocation, &invocation->budget);
    bool is_proven = prove_briefly(&inquiry, subject, &invocation->error);
    bool is_settled = is_proven || invocation->error.kind == ERROR_INTERNAL;
    if (is_settled)
        *status =
            is_proven ? accept_proof(subject, invocation, &inquiry, start) : invocation_fail(invocation);
    else
        invocation->error = (Error){0};
    if (!is_settled && inquiry.chain && !budget_is_spent(&invocation->budget))
        terminal_note(
            &invocation->terminal,
            "This size is hard to check, and a brief search found no proof for all sizes. --all-sizes "
            "searches for longer, and also for a size that has no protocol.");
    inquiry_release(&inquiry);
    return is_settled;
}

bool all_sizes_find_bound(Subject *subject, Invocation *invocation) {
    if (subject->bound.of_state)
        return true;
    // The exact check may have used up --timeout, and this search is bounded by its effort.
    Budget budget = invocation->budget;
    budget.deadline = 0;
    Inquiry inquiry = inquiry_about(subject, invocation, &budget);
    if (prove_briefly(&inquiry, subject, &invocation->error))
        take_bound(subject, inquiry.proof.certificate,
                   certificate_recovery_bound(inquiry.proof.certificate, inquiry.chain, subject->problem,
                                              &subject->arena));
    inquiry_release(&inquiry);
    if (invocation->error.kind == ERROR_INTERRUPTED || invocation->error.kind == ERROR_INTERNAL)
        return false;
    invocation->error = (Error){0};
    return true;
}

Status all_sizes_verify(Subject *subject, Invocation *invocation) {
    const Arguments *arguments = &invocation->arguments;
    const char *stored = arguments_text(arguments, "check-certificate", NULL);
    Inquiry inquiry = inquiry_about(subject, invocation, &invocation->budget);
    Verdict verdict = VERDICT_UNKNOWN;
    if (open_as_asked(&inquiry, subject, invocation))
        verdict = stored ? inquiry_check_stored(&inquiry, stored, &invocation->error)
                         : run_as_asked(&inquiry, invocation);
    const Certificate *certificate = inquiry.proof.certificate;
    if ((verdict == VERDICT_HOLDS && !take_proof(subject, invocation, certificate, &inquiry)) ||
        (verdict == VERDICT_FAILS && !take_failure(subject, invocation, &inquiry)))
        verdict = VERDICT_UNKNOWN;
    bool is_bad_input = verdict == VERDICT_UNKNOWN && invocation->error.kind == ERROR_INPUT;
    if (!arguments_has(arguments, "json") && !is_bad_input)
        all_sizes_print_verdict(&invocation->terminal, subject, verdict, &inquiry,
                                arguments_has(arguments, "certificate"));
    inquiry_release(&inquiry);
    return verdict == VERDICT_HOLDS   ? STATUS_YES
           : verdict == VERDICT_FAILS ? STATUS_NO
                                      : invocation_fail(invocation);
}
