// The results of an experiment, in a few lines for the terminal.
#include "cli/experiment.h"

#include "cli/report/sample.h"

#include <math.h>
#include <string.h>

enum { MOST_FAILURES_SHOWN = 5, MOST_BARS = 8, LONGEST_BAR = 32 };

const char *experiment_lambda_kind(const Check *check) {
    const Findings *findings = check_findings(check);
    return findings->lambda == LAMBDA_UNKNOWN ? "unknown" : findings->lambda_is_exact ? "exact" : "upper";
}

static bool ends_as(const json_t *trial, Outcome outcome) {
    return strcmp(field_text(trial, "outcome", ""), outcome_names[outcome]) == 0;
}

static size_t count_outcome(const json_t *trials, Outcome outcome) {
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(trials); i++)
        count += ends_as(json_array_get(trials, i), outcome);
    return count;
}

Status experiment_status(const json_t *trials) {
    if (count_outcome(trials, OUTCOME_VIOLATED))
        return STATUS_NO;
    return count_outcome(trials, OUTCOME_UNDECIDED) || !json_array_size(trials) ? STATUS_NO_ANSWER
                                                                                : STATUS_YES;
}

static void print_failures(Terminal *terminal, const json_t *trials) {
    size_t count = 0;
    for (Outcome outcome = OUTCOME_VIOLATED; outcome <= OUTCOME_UNDECIDED; outcome++)
        for (size_t i = 0; i < json_array_size(trials); i++) {
            const json_t *trial = json_array_get(trials, i);
            if (ends_as(trial, outcome) && count++ < MOST_FAILURES_SHOWN)
                terminal_print(terminal, "  trial %.0f %s: %s\n", field_number(trial, "trial"),
                               outcome_names[outcome], field_text(trial, "reason", ""));
        }
    if (count > MOST_FAILURES_SHOWN)
        terminal_print(terminal, "  and %zu more\n", count - MOST_FAILURES_SHOWN);
}

// The numbers of one field, over the trials that recovered and have it.
static Sample read_sample(const json_t *trials, const char *field) {
    Sample sample = {0};
    for (size_t i = 0; i < json_array_size(trials); i++) {
        const json_t *trial = json_array_get(trials, i);
        if (ends_as(trial, OUTCOME_RECOVERED))
            sample_add(&sample, field_number(trial, field));
    }
    sample_finish(&sample);
    return sample;
}

static bool is_of_weak_protocol(const json_t *run) {
    return strcmp(field_text(run, "stabilization", ""), "weak") == 0;
}

void experiment_print_verdict(Terminal *terminal, const json_t *run) {
    const json_t *trials = json_object_get(run, "trials");
    size_t count = json_array_size(trials), recovered = count_outcome(trials, OUTCOME_RECOVERED);
    size_t violated = count_outcome(trials, OUTCOME_VIOLATED), undecided = count - recovered - violated;
    const char *kind = field_text(run, "lambda_kind", ""), *plural = count == 1 ? "" : "s";
    const char *claim = is_of_weak_protocol(run) || strcmp(kind, "unknown") == 0 ? ""
                        : strcmp(kind, "upper") == 0 ? " within the upper bound for their start"
                                                     : " within λ of their start";
    if (!count)
        terminal_print(terminal, UNSURE("No trial") " was finished.\n");
    else if (violated)
        terminal_print(terminal,
                       BAD("%zu of %zu trial%s violated") " the protocol; %zu recovered, %zu undecided.\n",
                       violated, count, plural, recovered, undecided);
    else if (undecided)
        terminal_print(terminal, UNSURE("%zu of %zu trial%s undecided") "; %zu recovered%s.\n", undecided,
                       count, plural, recovered, claim);
    else
        terminal_print(terminal, GOOD("%zu of %zu trial%s recovered") "%s.\n", count, count, plural, claim);
    print_failures(terminal, trials);
}

// `label` is padded by the caller, since printf counts bytes.
static void print_row(Terminal *terminal, const json_t *trials, const char *field, const char *label,
                      int decimals, const char *remark) {
    Sample sample = read_sample(trials, field);
    int fractional = decimals ? decimals : 1;
    if (sample.values.count)
        terminal_print(terminal, "  %s %9.*f %9.*f %9.*f%s%s\n", label, fractional, sample.mean,
                       sample.median == floor(sample.median) ? decimals : fractional, sample.median, decimals,
                       sample.greatest, *remark ? "   " : "", remark);
    free(sample.values.items);
}

static void print_table(Terminal *terminal, const json_t *run) {
    bool is_weak = is_of_weak_protocol(run);
    const json_t *trials = json_object_get(run, "trials");
    double lambda = field_number(run, "lambda"), step = field_number(run, "step_seconds");
    double expected = field_number(run, "expected_steps");
    bool is_upper = strcmp(field_text(run, "lambda_kind", ""), "upper") == 0;
    Arena arena = {0};
    const char *bound = is_weak         ? "a weak protocol has no bound"
                        : isnan(lambda) ? "λ is unknown"
                        : is_upper      ? arena_format(&arena, "λ ≤ %.0f, an upper bound", lambda)
                                        : arena_format(&arena, "λ = %.0f", lambda);
    bool is_timed = !is_weak && !isnan(lambda * step);
    terminal_print(terminal, "\n  %16s %9s %9s %9s\n", "", "mean", "median", "most");
    print_row(terminal, trials, "moves", "moves           ", 0, bound);
    if (is_weak)
        print_row(terminal, trials, "expected_steps", "expected steps  ", 1,
                  isnan(expected) ? "" : arena_format(&arena, "%.1f from the worst start", expected));
    else if (!isnan(lambda))
        print_row(terminal, trials, "lambda", is_upper ? "bound of start  " : "λ of the start  ", 0, "");
    print_row(terminal, trials, "seconds", "seconds         ", 6,
              is_timed ? arena_format(&arena, "λ × a mean step %s %.6f", is_upper ? "≤" : "=", lambda * step)
                       : "");
    print_row(terminal, trials, "healing_seconds", "healing, seconds", 6, "the runtime's own repair");
    arena_release(&arena);
}

static void print_histogram(Terminal *terminal, const json_t *trials) {
    Sample moves = read_sample(trials, "moves");
    size_t least = moves.values.count ? (size_t)moves.least : 0,
           most = moves.values.count ? (size_t)moves.greatest : 0;
    size_t width = (most - least) / MOST_BARS + 1, counts[MOST_BARS] = {0}, tallest = 1;
    for (size_t i = 0; i < moves.values.count; i++) {
        size_t count = ++counts[((size_t)moves.values.items[i] - least) / width];
        tallest = count > tallest ? count : tallest;
    }
    free(moves.values.items);
    if (least == most)
        return;
    terminal_print(terminal, "\n  %11s  trials\n", "moves");
    for (size_t bar = 0, first = least; first <= most; bar++, first += width) {
        char *range =
            width == 1 ? string_format("%zu", first) : string_format("%zu-%zu", first, first + width - 1);
        terminal_print(terminal, "  %11s  ", range);
        for (size_t i = 0; i * tallest < counts[bar] * LONGEST_BAR; i++)
            terminal_print(terminal, "█");
        terminal_print(terminal, "%s%zu\n", counts[bar] ? " " : "", counts[bar]);
        free(range);
    }
}

void experiment_print(Terminal *terminal, const json_t *run) {
    const json_t *trials = json_object_get(run, "trials");
    experiment_print_verdict(terminal, run);
    if (count_outcome(trials, OUTCOME_RECOVERED)) {
        print_table(terminal, run);
        print_histogram(terminal, trials);
    }
    terminal_print(terminal,
                   "\nThe results are in %s; see its report.html. --seed %lld repeats the faults.\n",
                   field_text(run, "out", ""), json_integer_value(json_object_get(run, "seed")));
}
