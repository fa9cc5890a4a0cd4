// From a problem to a checked protocol: solve, print, read the text back, and check what was read.
#include "cli/all_sizes.h"
#include "cli/diagnosis.h"
#include "cli/findings.h"
#include "cli/heap.h"
#include "cli/resizing.h"
#include "synth/simplify/simplify.h"

#include <string.h>

typedef struct {
    Subject *subject;
    Invocation *invocation;
    Sizes sizes; // of --sizes; the subject is at the greatest
    VECTOR(Problem *) companions;
} Synthesis;

static Problem *at_size(void *context, size_t process_count) {
    const Synthesis *self = context;
    return problem_at_size(self->subject->spec, &self->subject->overrides, process_count,
                           &self->invocation->budget, &(Error){0});
}

static double measure(void *context, const Protocol *protocol) {
    const Synthesis *self = context;
    return simplify_cost(simplify_measure(self->subject->problem, protocol, &self->invocation->budget));
}

static char *print_protocol(const Synthesis *self, const Protocol *protocol) {
    const Subject *subject = self->subject;
    Text text = {0};
    simplify_print(subject->spec, &subject->overrides, subject->problem, protocol, self->sizes.count > 1,
                   &self->invocation->budget, &text);
    return text_take(&text);
}

static bool holds_at_every_size(void *context, const Protocol *protocol) {
    const Synthesis *self = context;
    char *text = print_protocol(self, protocol);
    bool holds =
        verify_at_sizes(text, &self->sizes, NULL, &self->invocation->budget, &(Error){0}) == VERDICT_HOLDS;
    free(text);
    return holds;
}

static bool prepare_sizes(Synthesis *self) {
    Subject *subject = self->subject;
    Error *error = &self->invocation->error;
    const char *list = arguments_text(&self->invocation->arguments, "sizes", NULL);
    if (!list)
        return true;
    if (!sizes_parse(list, subject->spec, &self->sizes, error))
        return false;
    for (size_t i = 0; i + 1 < self->sizes.count; i++) {
        Problem *problem = problem_at_size(subject->spec, &subject->overrides, self->sizes.items[i],
                                           &self->invocation->budget, error);
        if (!problem)
            return false;
        PUSH(self->companions, problem);
    }
    if (!subject_resize(subject, self->invocation, self->sizes.items[self->sizes.count - 1]))
        return false;
    for (size_t i = 0; i < self->companions.count; i++)
        if (self->companions.items[i]->shares_pointers != subject->problem->shares_pointers)
            return FAIL(
                error, ERROR_INPUT,
                "--sizes: at one of %zu and %zu processes, symmetric pointers all have one domain, so they "
                "are shared by number, and at the other by port; leave out the smaller size",
                self->sizes.items[i], subject->problem->process_count);
    return true;
}

static SolveOptions solve_options(Synthesis *self) {
    const Arguments *arguments = &self->invocation->arguments;
    // In `run`, the seed belongs to the faults, and must not change the protocol under test.
    bool seeds_solver = strcmp(arguments->words[1], "run") != 0;
    return (SolveOptions){
        .solver = (Solver)arguments_choice(arguments, "solver", SOLVER_Z3),
        .goal = (Goal)(GOAL_RECOVERY + arguments_choice(arguments, "optimize", GOAL_ANY - GOAL_RECOVERY)),
        .seed = seeds_solver ? (uint32_t)arguments_integer(arguments, "seed", 0) : 0,
        .checker = (Checker)arguments_choice(arguments, "checker", CHECKER_AUTOMATIC),
        .companions = (const Problem *const *)self->companions.items,
        .companion_count = self->companions.count,
        .context = self,
        .at_size = spec_size_parameter(self->subject->spec) ? at_size : NULL,
        .measure = measure,
        .accept = self->companions.count ? holds_at_every_size : NULL,
    };
}

// The protocol has passed the checker once, so checking its text is not cut short by --timeout.
static Budget without_deadline(const Budget *budget) {
    Budget patient = *budget;
    patient.deadline = 0;
    if (budget_is_spent(&patient))
        patient.interrupted = NULL;
    return patient;
}

static bool check_printed(Synthesis *self, const Solution *solution, Checker checker) {
    Subject *subject = self->subject;
    Error *error = &self->invocation->error;
    Budget budget = without_deadline(&self->invocation->budget);
    CheckOptions options = {.checker = checker,
                            .wants_expected_steps = subject->problem->stabilization == STABILIZATION_WEAK ||
                                                    problem_state_count(subject->problem) <= 1e6};
    if (subject->protocol) {
        subject->check = check_run(subject->problem, subject->protocol, &options, &budget, error);
        if (!subject->check)
            return false;
        const Findings *findings = check_findings(subject->check);
        if (findings->verdict == VERDICT_HOLDS && findings->lambda == solution->lambda)
            return true;
    }
    return FAIL(error, ERROR_INTERNAL, "the printed protocol is not the one that was found");
}

static bool claim_sizes(Synthesis *self) {
    if (!self->sizes.count)
        return true;
    Budget budget = without_deadline(&self->invocation->budget);
    int64_t *lambdas = NEW(int64_t, self->sizes.count);
    Verdict verdict = verify_at_sizes(text_string(&self->subject->text), &self->sizes, lambdas, &budget,
                                      &self->invocation->error);
    if (verdict == VERDICT_HOLDS) {
        json_t *claims = json_array();
        Text list = {0};
        for (size_t i = 0; i < self->sizes.count; i++) {
            json_array_append_new(claims, size_to_json(self->sizes.items[i], lambdas[i]));
            text_format(&list, "%s%zu (λ = %lld)", i ? ", " : "", self->sizes.items[i],
                        (long long)lambdas[i]);
        }
        subject_claim(self->subject, "sizes", claims);
        terminal_note(&self->invocation->terminal,
                      "It holds for %s = %s. Nothing is claimed for other sizes.",
                      spec_size_parameter(self->subject->spec), text_string(&list));
        text_release(&list);
    }
    free(lambdas);
    if (verdict == VERDICT_FAILS)
        return FAIL(&self->invocation->error, ERROR_INTERNAL, "the printed protocol fails at a listed size");
    return verdict == VERDICT_HOLDS;
}

static void report_goal(Synthesis *self, Goal goal, const Solution *solution, const Error *ending) {
    Terminal *terminal = &self->invocation->terminal;
    if (goal == GOAL_RECOVERY)
        subject_claim(self->subject, "optimal", json_boolean(solution->is_optimal));
    if (goal == GOAL_RECOVERY && solution->is_optimal && self->companions.count)
        terminal_note(
            terminal,
            "This λ is optimal among protocols that hold at each listed size with moves that do not "
            "depend on %s.",
            spec_size_parameter(self->subject->spec));
    else if (goal == GOAL_RECOVERY && solution->is_optimal)
        terminal_note(terminal, "This λ is optimal: it is proven that no protocol has a lower one.");
    else if (goal != GOAL_ANY && ending->kind != ERROR_NONE)
        terminal_warn(terminal, "this is the best protocol so far, not proven optimal: %s", ending->message);
}

static bool has_actions(const Problem *problem) {
    for (size_t p = 0; p < problem->process_count; p++)
        if (problem->processes[p].command_count > 0)
            return true;
    return false;
}

static bool is_long(const char *text) {
    const int many_commands = 8;
    int count = 0;
    while (count < many_commands && (text = strstr(text + 1, "\naction ")))
        count++;
    return count == many_commands;
}

static Status accept_solution(Synthesis *self, const SolveOptions *options, const Solution *solution,
                              double start) {
    Subject *subject = self->subject;
    Invocation *invocation = self->invocation;
    Error ending = invocation->error;
    if (ending.kind == ERROR_INTERNAL)
        return invocation_fail(invocation);
    char *text = print_protocol(self, solution->protocol);
    bool may_be_shorter = options->goal == GOAL_ANY && !has_actions(subject->problem) && is_long(text);
    bool ok = subject_adopt(subject, invocation, text);
    free(text);
    if (!ok) {
        Error cause = invocation->error;
        error_set(&invocation->error, ERROR_LIMIT, "a protocol exists, but its text cannot be read back: %s",
                  cause.message);
    }
    if (!ok || !check_printed(self, solution, options->checker))
        return invocation_fail(invocation);
    const Findings *findings = check_findings(subject->check);
    terminal_note(&invocation->terminal,
                  GOOD("sat") ": λ = %lld, with %.15g of %.15g states legitimate; checked, in %.2f s",
                  (long long)findings->lambda, findings->legitimate_states,
                  problem_state_count(subject->problem), clock_seconds() - start);
    report_goal(self, options->goal, solution, &ending);
    if (may_be_shorter)
        terminal_note(&invocation->terminal,
                      "This is the first protocol found; --optimize size seeks a shorter one.");
    findings_warn(&invocation->terminal, subject->problem, findings, &invocation->budget);
    return claim_sizes(self) ? STATUS_YES : invocation_fail(invocation);
}

static Status report_unsat(Synthesis *self, const SolveOptions *options, const Solution *solution) {
    const Problem *problem = self->subject->problem;
    Terminal *terminal = &self->invocation->terminal;

    terminal_note(
        terminal,
        BAD("unsat") ": no protocol%s exists for %s and these domains (%s stabilization, %s timing)",
        has_actions(problem) ? " that keeps the file's actions" : "",
        options->companion_count ? "all of these sizes" : "this topology",
        stabilization_names[problem->stabilization], timing_names[problem->timing]);
    if (problem_is_complete(problem))
        terminal_note(terminal,
                      "The file leaves nothing to choose; 'selfstab verify' shows a counterexample.");
    else if (options->companion_count)
        diagnosis_report_sizes(self->subject, self->invocation, options, solution->effort);
    else
        diagnosis_report(self->subject, self->invocation, options, solution->effort);
    return STATUS_NO;
}

static Status synthesize(Synthesis *self) {
    Invocation *invocation = self->invocation;
    double start = clock_seconds();
    if (!prepare_sizes(self))
        return invocation_fail(invocation);
    findings_warn(&invocation->terminal, self->subject->problem, NULL, &invocation->budget);
    SolveOptions options = solve_options(self);
    Solution solution = solve(self->subject->problem, &options, &invocation->budget, &invocation->error);
    Status status = STATUS_NO_ANSWER;
    if (solution.answer == ANSWER_SAT)
        status = accept_solution(self, &options, &solution, start);
    else if (solution.answer == ANSWER_UNSAT)
        status = report_unsat(self, &options, &solution);
    else if (invocation->error.kind == ERROR_INTERNAL)
        invocation_fail(invocation);
    else
        terminal_note(&invocation->terminal, UNSURE("unknown") ": %s", invocation->error.message);
    protocol_free(solution.protocol);
    return status;
}

Status subject_solve(Subject *subject, Invocation *invocation) {
    Status status;
    heap_prepare_for_solver();
    if (all_sizes_is_asked(&invocation->arguments))
        return all_sizes_solve(subject, invocation);
    if (all_sizes_solve_if_large(subject, invocation, &status))
        return status;
    Synthesis self = {.subject = subject, .invocation = invocation};
    status = synthesize(&self);
    for (size_t i = 0; i < self.companions.count; i++)
        problem_free(self.companions.items[i]);
    free(self.companions.items);
    free(self.sizes.items);
    return status;
}

Status subject_synthesize(Subject *self, Invocation *invocation) {
    bool is_done = self->protocol && !all_sizes_is_asked(&invocation->arguments);
    return is_done ? STATUS_YES : subject_solve(self, invocation);
}
