// Prints verdicts, figures and counterexamples.
#include "cli/findings.h"

#include "cli/state_table.h"

#include <inttypes.h>

typedef struct {
    Terminal *terminal;
    const Problem *problem;
    bool is_note;
} Printer;

// One line, whose format is a literal.
#define SAY(self, format, ...)                                                                               \
    ((self)->is_note ? terminal_note((self)->terminal, format, __VA_ARGS__)                                  \
                     : terminal_print((self)->terminal, format "\n", __VA_ARGS__))

static void add_count(Text *out, double count) {
    if (count > 0x1p53) {
        text_format(out, "%.4g", count);
        return;
    }
    uint64_t whole = (uint64_t)count;
    if (whole >= 1000) {
        uint64_t thousands = whole / 1000;
        add_count(out, (double)thousands);
    }
    text_format(out, whole >= 1000 ? ",%03d" : "%d", (int)(whole % 1000));
}

static const char *plural(int64_t count) {
    return count == 1 ? "" : "s";
}

static void print_figures(const Printer *self, const Findings *findings) {
    const Problem *problem = self->problem;
    Text text = {0};
    if (findings->legitimate_states >= 0) {
        add_count(&text, problem_state_count(problem));
        text_add(&text, ", of which legitimate: ");
        add_count(&text, findings->legitimate_states);
        SAY(self, "  states          %s", text_string(&text));
    }
    const char *meaning = !findings->lambda_is_exact ? "an upper bound on recovery"
                          : problem->stabilization == STABILIZATION_WEAK
                              ? "the shortest way back from the worst start; a run may take longer"
                              : "the longest recovery";
    SAY(self, "  recovery        " BOLD("λ %s %" PRId64) " step%s, %s", findings->lambda_is_exact ? "=" : "≤",
        findings->lambda, plural(findings->lambda), meaning);
    if (findings->worst_state && findings->lambda > 0) {
        text_clear(&text);
        state_format(problem, findings->worst_state, &text);
        SAY(self, "  worst start     %s", text_string(&text));
    }
    if (findings->expected_steps >= 0)
        SAY(self,
            "  expected steps  %.6g at most, %.6g from a random start, under a uniformly random scheduler",
            findings->expected_steps, findings->mean_expected_steps);
    else if (findings->checker == CHECKER_SYMBOLIC)
        SAY(self, "  expected steps  %s", "not computed: only --checker explicit gives them");
    else if (findings->checker == CHECKER_EXPLICIT)
        SAY(self, "  expected steps  %s", "not computed: they need more memory, or converge too slowly");
    text_release(&text);
}

static void print_requirement(const Printer *self, size_t number) {
    const Requirement *requirement = &self->problem->requirements[number];
    SAY(self, "  line %zu%s%s: %s", requirement->line, *requirement->instance ? ", with " : "",
        requirement->instance, requirement->text);
}

static void describe(const Problem *problem, const Counterexample *found, Text *out) {
    bool is_weak = problem->stabilization == STABILIZATION_WEAK;
    size_t steps = found->length - 1;
    switch (found->kind) {
    case COUNTEREXAMPLE_DEADLOCK:
        text_add(out, "this state is not legitimate, and no process can move");
        break;
    case COUNTEREXAMPLE_LIVELOCK:
        text_format(out, "these %zu steps can repeat for ever, and %s", steps,
                    is_weak ? "no path from them reaches a legitimate state"
                            : "no state on them is legitimate");
        break;
    case COUNTEREXAMPLE_CLOSURE: text_add(out, "this step leaves the legitimate states"); break;
    case COUNTEREXAMPLE_MONOTONICITY:
        text_format(out, "process %zu makes a second move before a legitimate state is reached",
                    found->process);
        break;
    case COUNTEREXAMPLE_RECOVERY:
        text_format(out, "%s takes %zu step%s, past the bound of %" PRId64,
                    is_weak ? "the shortest recovery from this start" : "this recovery", steps,
                    plural((int64_t)steps), problem->max_recovery);
        break;
    case COUNTEREXAMPLE_REQUIREMENT:
        text_add(out, found->requirement == NONE
                          ? "ideal stabilization needs every state to be legitimate, and this one is not"
                      : found->length == 0  ? "no legitimate state satisfies"
                      : found->length == 1  ? "this state breaks"
                      : found->loop == NONE ? "this path, however it goes on, breaks"
                                            : "this path, which repeats for ever, breaks");
    }
}

static void remark_on(const Counterexample *found, size_t step, Text *out) {
    bool is_last = step + 1 == found->length;
    if (is_last && found->loop != NONE)
        text_format(out, found->loop + 1 == step ? "no move: step %zu repeats" : "back at step %zu",
                    found->loop);
    else if (found->kind == COUNTEREXAMPLE_DEADLOCK)
        text_add(out, "no move");
    else if (found->kind == COUNTEREXAMPLE_CLOSURE)
        text_add(out, is_last ? "not legitimate" : "legitimate");
    else if (found->kind == COUNTEREXAMPLE_MONOTONICITY && (step == 0 || step + 2 == found->length))
        text_format(out, "%s move of process %zu", step ? "second" : "first", found->process);
    else if (found->kind == COUNTEREXAMPLE_RECOVERY && is_last)
        text_add(out, "legitimate");
}

static void print_path(const Printer *self, const Counterexample *found) {
    size_t width = self->problem->variable_count;
    StateTable table;
    Text remark = {0};
    SAY(self, "%s", "");
    state_table_start(&table, self->terminal, self->problem, self->is_note);
    for (size_t step = 0; step < found->length; step++) {
        const Digit *state = found->states + step * width;
        text_clear(&remark);
        remark_on(found, step, &remark);
        state_table_row(&table, step, state, step + 1 < found->length ? state + width : NULL,
                        text_string(&remark));
    }
    text_release(&remark);
    state_table_release(&table);
}

static void print_counterexample(const Printer *self, const Findings *findings) {
    const Counterexample *found = findings->counterexamples;
    Text description = {0};
    describe(self->problem, found, &description);
    SAY(self, BOLD("%s") ": %s", counterexample_names[found->kind], text_string(&description));
    text_release(&description);
    if (found->requirement != NONE)
        print_requirement(self, found->requirement);
    if (found->length)
        print_path(self, found);
    if (found->excluded_by != NONE) {
        SAY(self, "\n%s not legitimate because this fails there, or in a state that follows:",
            found->length == 1 ? "The state is" : "The states are");
        print_requirement(self, found->excluded_by);
    }
    if (!findings->is_shortest)
        SAY(self, "\n%s", "There were too many paths to rule out a shorter counterexample.");
}

void findings_print(Terminal *terminal, const Problem *problem, const Findings *findings, bool is_note) {
    Printer printer = {terminal, problem, is_note};
    const char *kind = stabilization_names[problem->stabilization], *timing = timing_names[problem->timing];
    if (findings->verdict == VERDICT_HOLDS) {
        SAY(&printer, "%s " GOOD("holds") ": %s stabilization under %s timing", problem->name, kind, timing);
        print_figures(&printer, findings);
    } else if (findings->counterexample_count) {
        SAY(&printer, "%s " BAD("fails") ": %s stabilization under %s timing", problem->name, kind, timing);
        print_counterexample(&printer, findings);
    }
}
