// Turns the command line into a plan for the daemon.
#include "cli/experiment.h"

#include "cli/findings.h"
#include "cli/state_parse.h"
#include "codegen/c/fingerprint.h"
#include "synth/model/state.h"

#include <math.h>
#include <time.h>

enum {
    DEFAULT_TRIALS = 100,
    DEFAULT_PATIENCE = 60,
    PATIENCE_FOR_STRANGERS = 10,
    WATCHED_STEPS_PER_PROCESS = 2
};

const Option experiment_options[] = {
    {.name = "trials",
     .value = "T",
     .help = "the number of trials; by default 100",
     .kind = VALUE_INTEGER,
     .least = 1,
     .most = 1e9},
    {.name = "fault", .value = "KIND[:ARG]", .help = "a fault, or several joined by +; repeatable"},
    {.name = "state",
     .value = "VALUES",
     .help = "start from this state: a value for each variable, as 0,2,1,0"},
    {.name = "schedule",
     .value = "KIND",
     .help = "let the nodes race, or dictate the longest recovery",
     .choices = (const char *const[]){"free", "worst", NULL}},
    {.name = "watch-steps",
     .value = "N",
     .help = "steps to watch after each recovery; by default two for each process",
     .kind = VALUE_INTEGER,
     .most = 1e7},
    {.name = "trial-timeout",
     .value = "SECONDS",
     .help = "leave a trial undecided after waiting this long; by default 60",
     .kind = VALUE_REAL,
     .least = 0.001,
     .most = 86400},
    {.name = "out",
     .letter = 'o',
     .value = "DIR",
     .help = "the folder for the results; by default a new selfstab-out",
     .kind = VALUE_PATH},
    {0},
};

static bool menu_has_any(const Menu *menu, FaultKind first, FaultKind last) {
    for (size_t i = 0; i < menu->recipes.count; i++)
        if (recipe_has_any(&menu->recipes.items[i], first, last))
            return true;
    return false;
}

static bool read_menu(Experiment *self, Error *error) {
    const Arguments *arguments = &self->invocation->arguments;
    VECTOR(const char *) faults = {0};
    for (const char *fault; (fault = arguments_each(arguments, "fault", faults.count));)
        PUSH(faults, fault);
    bool ok = menu_read(&self->menu, faults.items, faults.count, arguments_has(arguments, "state"), error);
    free(faults.items);
    if (ok && self->plan.dictates && menu_has_any(&self->menu, FAULT_LIVE, FAULT_ONE_WAY))
        return FAIL(
            error, ERROR_INPUT,
            "--schedule worst dictates every step, so its faults can only be corrupt, worst, state, drop, "
            "duplicate and delay");
    return ok;
}

bool experiment_read_options(Experiment *self) {
    const Arguments *arguments = &self->invocation->arguments;
    Error *error = &self->invocation->error;
    uint64_t fresh = random_mix((uint64_t)time(NULL) ^ (uint64_t)(clock_seconds() * 1e9)) % 1000000;
    self->plan = (DaemonPlan){.budget = &self->budget,
                              .patience = arguments_real(arguments, "trial-timeout", DEFAULT_PATIENCE),
                              .seed = (uint64_t)arguments_integer(arguments, "seed", (int64_t)fresh),
                              .dictates = arguments_choice(arguments, "schedule", 0) == 1};
    self->budget = self->invocation->budget;
    self->budget.deadline = 0;
    self->trials = arguments_integer(arguments, "trials", DEFAULT_TRIALS);
    return read_menu(self, error) && run_folder_check(arguments_text(arguments, "out", NULL), error);
}

bool experiment_fit(Experiment *self) {
    const Problem *problem = self->subject->problem;
    const char *state = arguments_text(&self->invocation->arguments, "state", NULL);
    Error *error = &self->invocation->error;
    self->plan.state = self->state = state_new(problem);
    return menu_fits(&self->menu, problem->process_count, error) &&
           (!state || state_parse(problem, state, self->state, error));
}

// The counterexample is the start of every trial, under whatever weather was asked for.
static void plan_counterexample(Experiment *self) {
    for (size_t i = 0; i < self->menu.recipes.count; i++) {
        Recipe *recipe = &self->menu.recipes.items[i];
        recipe->label = "counterexample";
        recipe->has[FAULT_CORRUPT] = recipe->has[FAULT_STATE] = false;
        recipe->has[FAULT_WORST] = true;
    }
    self->trials = arguments_integer(&self->invocation->arguments, "trials", 1);
}

static Status plan_failure(Experiment *self, const Findings *findings, bool needs_worst) {
    Terminal *terminal = &self->invocation->terminal;
    bool has_path = findings->counterexample_count && findings->counterexamples[0].length;
    if (needs_worst)
        findings_print(terminal, self->subject->problem, findings, true);
    if (needs_worst && !has_path) {
        terminal_note(terminal, "This failure has no path that nodes could be led along.");
        return STATUS_NO;
    }
    if (self->plan.dictates) {
        terminal_note(terminal, "The nodes will be led along this counterexample.");
        plan_counterexample(self);
    } else
        terminal_warn(terminal, "the protocol fails 'selfstab verify' (%s), which free runs may never show%s",
                      findings->counterexample_count ? counterexample_names[findings->counterexamples[0].kind]
                                                     : "no counterexample",
                      has_path ? "; --schedule worst plays the counterexample" : "");
    return STATUS_YES;
}

Status experiment_plan(Experiment *self) {
    const Findings *findings = check_findings(self->subject->check);
    bool needs_worst = self->plan.dictates || menu_has_any(&self->menu, FAULT_WORST, FAULT_WORST);
    if (self->trials < (int64_t)self->menu.recipes.count)
        terminal_warn(
            &self->invocation->terminal,
            "the faults take turns, so it needs --trials %zu to try them all; %s is the first left out",
            self->menu.recipes.count, self->menu.recipes.items[self->trials].label);
    if (findings->verdict == VERDICT_FAILS)
        return plan_failure(self, findings, needs_worst);
    if (needs_worst && !findings->worst_state) {
        error_set(&self->invocation->error, ERROR_LIMIT,
                  "'worst' needs the exact λ, which is out of reach at this size; try fewer processes");
        return invocation_fail(self->invocation);
    }
    if (self->plan.dictates && self->subject->problem->stabilization == STABILIZATION_WEAK)
        terminal_note(
            &self->invocation->terminal,
            "A weak protocol has no longest recovery, so the nodes will be led along the shortest.");
    return STATUS_YES;
}

static double longest_pause(const Menu *menu) {
    double milliseconds = 0;
    for (size_t i = 0; i < menu->recipes.count; i++)
        milliseconds = fmax(milliseconds, menu->recipes.items[i].amount[FAULT_PAUSE]);
    return milliseconds / 1000;
}

bool experiment_connect(Experiment *self, const char *nodes, const Supervisor *supervisor, bool controls) {
    const Subject *subject = self->subject;
    DaemonPlan *plan = &self->plan;
    plan->problem = subject->problem;
    plan->protocol = subject->protocol;
    plan->check = subject->check;
    plan->watch_steps =
        arguments_integer(&self->invocation->arguments, "watch-steps",
                          WATCHED_STEPS_PER_PROCESS * (int64_t)subject->problem->process_count);
    plan->fleet = (FleetPlan){.folder = nodes,
                              .fingerprint = protocol_fingerprint(subject->problem),
                              .controls = controls,
                              .lease = fmax(plan->patience, DEFAULT_PATIENCE) + longest_pause(&self->menu),
                              .supervisor = *supervisor};
    self->daemon = daemon_new(plan, &self->invocation->error);
    return self->daemon != NULL;
}

double experiment_first_patience(const Experiment *self) {
    if (self->plan.fleet.supervisor.restart)
        return fmax(self->plan.patience, DEFAULT_PATIENCE);
    return arguments_real(&self->invocation->arguments, "trial-timeout", PATIENCE_FOR_STRANGERS);
}

void experiment_release(Experiment *self) {
    daemon_free(self->daemon);
    run_folder_release(&self->folder);
    menu_release(&self->menu);
    free(self->state);
}
