// Puts the solver's diagnosis into words and JSON.
#include "cli/diagnosis.h"

#include "synth/solve/diagnose.h"

// A variant may be far harder than the problem itself, so each trial has a limit. The user did not ask for
// the conflict, which therefore gets little.
#define CONFLICT_EFFORT 3e5
#define EXPLAIN_EFFORT 2e7

static void report_conflict(Subject *subject, Invocation *invocation, const SolveOptions *options) {
    Conflict conflict = diagnose_conflict(subject->problem, options, &invocation->budget);
    size_t count = conflict.statements.count;
    Terminal *terminal = &invocation->terminal;
    if (count == 0 && conflict.statement_count > 0)
        terminal_note(terminal, "The requirements are not to blame: it is unsat without any of them.");
    else if (count > 0 && count < conflict.statement_count)
        terminal_note(terminal,
                      count == 1 ? "This line alone makes it unsat:" : "These lines alone make it unsat:");
    else if (count > 1 && conflict.is_minimal)
        terminal_note(terminal, "These lines conflict, and without any one of them it is sat:");
    else if (count == 1 && conflict.is_minimal)
        terminal_note(terminal, "Without this line it is sat:");
    json_t *lines = json_array();
    for (size_t i = 0; i < count; i++) {
        const Requirement *statement = conflict.statements.items[i];
        json_array_append_new(
            lines, json_pack("{s:I, s:s}", "line", (json_int_t)statement->line, "text", statement->text));
        if (count < conflict.statement_count || conflict.is_minimal)
            terminal_note(terminal, "  line %zu: %s", statement->line, statement->text);
    }
    subject_claim(subject, "conflict", lines);
    free(conflict.statements.items);
}

static void report_relaxations(Subject *subject, Invocation *invocation, const SolveOptions *options) {
    static const struct {
        const char *name, *words;
    } relaxations[RELAXATION_COUNT] = {
        [RELAX_BOUND] = {"unbounded", "with no bound on recovery"},
        [RELAX_TO_STRONG] = {"strong", "with --stabilization strong"},
        [RELAX_TO_WEAK] = {"weak", "with --stabilization weak"},
        [RELAX_SYMMETRY] = {"asymmetric", "asymmetric, with no shared code"},
        [RELAX_TIMING] = {"asynchronous", "with --timing asynchronous"},
    };
    json_t *answers = json_object();
    for (Relaxation relaxation = 0; relaxation < RELAXATION_COUNT; relaxation++) {
        Answer answer;
        if (!diagnose_relaxation(subject->problem, relaxation, options, &invocation->budget, &answer))
            continue;
        if (json_object_size(answers) == 0)
            terminal_note(&invocation->terminal, "The nearest relaxations, one at a time:");
        terminal_note(&invocation->terminal, "  %-32s %s", relaxations[relaxation].words,
                      answer_names[answer]);
        json_object_set_new(answers, relaxations[relaxation].name, json_string(answer_names[answer]));
    }
    if (json_object_size(answers) == 0)
        terminal_note(&invocation->terminal,
                      "Nothing is left to relax. Larger domains, or more variables, may help.");
    subject_claim(subject, "relaxations", answers);
}

void diagnosis_report(Subject *subject, Invocation *invocation, const SolveOptions *options, double effort) {
    bool explains = arguments_has(&invocation->arguments, "explain");
    SolveOptions trial = *options;
    trial.most_effort = 2 * effort + (explains ? EXPLAIN_EFFORT : CONFLICT_EFFORT);
    report_conflict(subject, invocation, &trial);
    if (explains)
        report_relaxations(subject, invocation, &trial);
    else
        terminal_note(&invocation->terminal, "'selfstab synth --explain' tries the nearest relaxations.");
}

void diagnosis_report_sizes(const Subject *subject, Invocation *invocation, const SolveOptions *options,
                            double effort) {
    Terminal *terminal = &invocation->terminal;
    const char *size = spec_size_parameter(subject->spec);
    terminal_note(terminal, "The proof covers protocols whose moves do not depend on %s.", size);
    if (!arguments_has(&invocation->arguments, "explain")) {
        terminal_note(terminal, "'selfstab synth --explain' tries each size alone.");
        return;
    }
    SolveOptions trial = {.solver = options->solver,
                          .seed = options->seed,
                          .checker = options->checker,
                          .most_effort = 2 * effort + EXPLAIN_EFFORT};
    for (size_t i = 0; i <= options->companion_count; i++) {
        const Problem *problem = i < options->companion_count ? options->companions[i] : subject->problem;
        Solution solution = solve(problem, &trial, &invocation->budget, &(Error){0});
        terminal_note(terminal, "  with %s = %zu alone: %s", size, problem->process_count,
                      answer_names[solution.answer]);
        protocol_free(solution.protocol);
    }
}
