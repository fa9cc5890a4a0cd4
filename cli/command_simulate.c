// `selfstab simulate`: one path of a protocol, on the model.
#include "cli/options.h"
#include "cli/state_parse.h"
#include "cli/state_table.h"
#include "cli/subject.h"
#include "synth/model/json.h"
#include "synth/model/state.h"
#include "synth/model/step.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

enum {
    DEFAULT_STEPS = 10000,
    QUICKLY_CHECKED_STATES = 1 << 20, // a larger protocol is simulated without λ, unless the options need it
    JSON_BYTES_PER_VALUE = 64,
};

static const Option simulate_options[] = {
    {.name = "state",
     .value = "VALUES",
     .help = "the start: a value for each variable, as 0,2,1,0; or 'worst'; or 'random', the default"},
    {.name = "steps",
     .value = "N",
     .help = "take N steps, rather than stop at the first legitimate state",
     .kind = VALUE_INTEGER,
     .most = 1e9},
    {.name = "schedule",
     .value = "KIND",
     .help = "random steps, or those of the longest recovery",
     .choices = (const char *const[]){"free", "worst", NULL}},
    {0},
};

typedef enum { END_RECOVERED, END_STEPS, END_SILENT, END_DEADLOCK, END_CLOSURE, END_LIMIT } Ending;

static const char *const ending_names[] = {"recovered", "steps", "silent", "deadlock", "closure", "limit"};

typedef struct {
    Invocation *invocation;
    Subject subject;
    int64_t seed;
    Random random;
    bool takes_worst_steps;
    Digit *state, *next;
    int64_t lambda;   // of the start
    int64_t steps;    // taken so far
    int64_t recovery; // steps to the first legitimate state, or -1
    StateTable table; // without --json
    json_t *path;     // with it
} Simulation;

static bool judge(Simulation *self, bool needs_lambda) {
    Subject *subject = &self->subject;
    Invocation *invocation = self->invocation;
    subject->check = needs_lambda || problem_state_count(subject->problem) <= QUICKLY_CHECKED_STATES
                         ? check_run(subject->problem, subject->protocol, &(CheckOptions){0},
                                     &invocation->budget, &invocation->error)
                         : check_on_demand(subject->problem, subject->protocol, NULL);
    if (!subject->check)
        return false;
    const Findings *findings = check_findings(subject->check);
    if (needs_lambda && !findings->worst_state)
        return FAIL(&invocation->error, ERROR_INPUT,
                    "'worst' needs the exact λ, and this protocol has none; see 'selfstab verify'");
    if (findings->verdict == VERDICT_FAILS)
        terminal_warn(&invocation->terminal, "this protocol does not hold; 'selfstab verify' shows why");
    return true;
}

static bool prepare(Simulation *self) {
    Invocation *invocation = self->invocation;
    const Arguments *arguments = &invocation->arguments;
    if (!subject_load(&self->subject, invocation, arguments->operands.items[0]) ||
        !subject_require_protocol(&self->subject, invocation))
        return false;
    const Problem *problem = self->subject.problem;
    uint64_t fresh = random_mix((uint64_t)time(NULL) ^ (uint64_t)(clock_seconds() * 1e9)) % 1000000;
    self->seed = arguments_integer(arguments, "seed", (int64_t)fresh);
    self->random = (Random){(uint64_t)self->seed};
    self->takes_worst_steps = arguments_choice(arguments, "schedule", 0) == 1;
    self->state = state_new(problem);
    self->next = state_new(problem);
    const char *start = arguments_text(arguments, "state", "random");
    bool is_worst = strcmp(start, "worst") == 0;
    if (strcmp(start, "random") == 0)
        state_randomize(problem, &self->random, self->state);
    else if (!is_worst && !state_parse(problem, start, self->state, &invocation->error))
        return false;
    if (!judge(self, is_worst || self->takes_worst_steps))
        return false;
    if (is_worst)
        state_copy(problem, self->state, check_findings(self->subject.check)->worst_state);
    self->lambda = check_lambda(self->subject.check, self->state);
    return true;
}

static json_t *count_to_json(int64_t count) {
    return count < 0 ? json_null() : json_integer(count);
}

// `next` is NULL for the last state.
static void show(Simulation *self, Legitimacy legitimacy, const Digit *next) {
    const Problem *problem = self->subject.problem;
    int64_t lambda = check_lambda(self->subject.check, self->state);
    if (!self->path) {
        char *remark = legitimacy == LEGITIMATE_YES ? memory_string("legitimate")
                       : lambda >= 0                ? string_format("λ = %" PRId64, lambda)
                                                    : NULL;
        state_table_row(&self->table, (size_t)self->steps, self->state, next, remark);
        free(remark);
        return;
    }
    json_t *movers = json_array();
    for (size_t p = 0; next && p < problem->process_count; p++)
        if (step_moves(problem, p, self->state, next))
            json_array_append_new(movers, json_integer((json_int_t)p));
    json_t *is_legitimate =
        legitimacy == LEGITIMATE_UNDECIDED ? json_null() : json_boolean(legitimacy == LEGITIMATE_YES);
    json_array_append_new(self->path,
                          json_pack("{s:o, s:o, s:o, s:o}", "state", state_to_json(problem, self->state),
                                    "legitimate", is_legitimate, "lambda", count_to_json(lambda), "movers",
                                    movers));
}

static bool choose_step(Simulation *self) {
    const Subject *subject = &self->subject;
    if (self->takes_worst_steps && check_worst_step(subject->check, self->state, self->next))
        return true;
    state_copy(subject->problem, self->next, self->state);
    return step_at_random(subject->problem, subject->protocol, &self->random, self->next);
}

static bool may_go_on(Simulation *self) {
    Invocation *invocation = self->invocation;
    double values =
        self->path ? (double)self->steps * (double)(self->subject.problem->variable_count + 16) : 0;
    return budget_allows(&invocation->budget, &invocation->error) &&
           budget_allows_memory(&invocation->budget, values * JSON_BYTES_PER_VALUE, "the JSON document",
                                &invocation->error);
}

// Shows the state, and steps from it unless the path ends there.
static bool advance(Simulation *self, Ending *ending) {
    const Arguments *arguments = &self->invocation->arguments;
    bool has_count = arguments_has(arguments, "steps");
    Legitimacy legitimacy = check_legitimacy(self->subject.check, self->state);
    if (legitimacy == LEGITIMATE_YES && self->recovery < 0)
        self->recovery = self->steps;
    bool has_step = choose_step(self), ends = true;
    if (legitimacy == LEGITIMATE_NO && self->recovery >= 0)
        *ending = END_CLOSURE;
    else if (legitimacy == LEGITIMATE_YES && !has_count)
        *ending = END_RECOVERED;
    else if (!has_step)
        *ending = legitimacy == LEGITIMATE_NO ? END_DEADLOCK : END_SILENT;
    else if (self->steps == arguments_integer(arguments, "steps",
                                              self->lambda > DEFAULT_STEPS ? self->lambda : DEFAULT_STEPS))
        *ending = has_count ? END_STEPS : END_LIMIT;
    else if (!may_go_on(self))
        *ending = END_LIMIT;
    else
        ends = false;
    show(self, legitimacy, ends ? NULL : self->next);
    if (!ends) {
        state_copy(self->subject.problem, self->state, self->next);
        self->steps++;
    }
    return !ends;
}

static void summarize(Simulation *self, Ending ending) {
    Terminal *terminal = &self->invocation->terminal;
    int64_t steps = self->recovery >= 0 && ending != END_CLOSURE ? self->recovery : self->steps;
    if (ending == END_DEADLOCK)
        terminal_print(terminal, BAD("deadlock") " outside the legitimate states");
    else if (ending == END_CLOSURE)
        terminal_print(terminal, BAD("left the legitimate states"));
    else if (self->recovery >= 0)
        terminal_print(terminal, GOOD("legitimate"));
    else
        terminal_print(terminal, UNSURE("no legitimate state seen"));
    terminal_print(terminal, " after %" PRId64 " step%s", steps, steps == 1 ? "" : "s");
    if (self->lambda >= 0)
        terminal_print(terminal, ", from a start with λ = %" PRId64, self->lambda);
    terminal_print(terminal, "%s (--seed %" PRId64 ")\n", ending == END_SILENT ? "; no process can move" : "",
                   self->seed);
}

static void print_json(Simulation *self, Ending ending) {
    const Problem *problem = self->subject.problem;
    json_t *names = json_array();
    for (size_t v = 0; v < problem->variable_count; v++)
        json_array_append_new(names, json_string(problem->variables[v].name));
    terminal_print_json(&self->invocation->terminal,
                        json_pack("{s:s, s:i, s:s, s:I, s:o, s:s, s:o, s:o, s:o}", "format",
                                  "selfstab-simulation", "version", 1, "name", problem->name, "seed",
                                  (json_int_t)self->seed, "variables", names, "end", ending_names[ending],
                                  "lambda", count_to_json(self->lambda), "moves",
                                  count_to_json(self->recovery), "path", self->path));
}

static Status simulate(Simulation *self) {
    Invocation *invocation = self->invocation;
    if (arguments_has(&invocation->arguments, "json"))
        self->path = json_array();
    else
        state_table_start(&self->table, &invocation->terminal, self->subject.problem, false);
    Ending ending = END_LIMIT;
    while (advance(self, &ending))
        continue;
    (self->path ? print_json : summarize)(self, ending);
    state_table_release(&self->table);
    if (invocation->error.kind != ERROR_NONE)
        return invocation_fail(invocation);
    return ending == END_DEADLOCK || ending == END_CLOSURE ? STATUS_NO
           : ending == END_LIMIT                           ? STATUS_NO_ANSWER
                                                           : STATUS_YES;
}

static Status run(Invocation *invocation) {
    Simulation simulation = {.invocation = invocation, .recovery = -1};
    Status status = prepare(&simulation) ? simulate(&simulation) : invocation_fail(invocation);
    free(simulation.state);
    free(simulation.next);
    subject_release(&simulation.subject);
    return status;
}

const Command simulate_command = {
    .name = "simulate",
    .operands = "SPEC",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "step through a protocol on the model, with no compiler",
    .description = "Prints one path as a table, with the values that each step changes marked. It\n"
                   "stops at the first legitimate state, or gives up after 10000 steps. The exit\n"
                   "status is 1 if the path deadlocks or leaves the legitimate states.",
    .examples = "selfstab simulate examples/k_state.stab --seed 1\n"
                "selfstab simulate examples/k_state.stab --state 0,2,1,0,3 --steps 20\n"
                "selfstab simulate examples/k_state.stab --state worst --schedule worst\n",
    .options = (const Option *const[]){simulate_options, seed_options, override_options, budget_options,
                                       json_options, NULL},
    .run = run,
};
