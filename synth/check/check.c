// Chooses a checker, and answers for it.
#include "synth/check/check.h"

#include "synth/check/engine.h"
#include "synth/model/state.h"
#include "synth/model/step.h"

struct Check {
    const Problem *problem;
    const Protocol *protocol;
    Outcome outcome;
};

const char *const counterexample_names[] = {"deadlock",    "livelock", "closure", "monotonicity",
                                            "requirement", "recovery", NULL};

static const Findings nothing_found = {.verdict = VERDICT_UNKNOWN,
                                       .legitimate_states = -1,
                                       .lambda = LAMBDA_UNKNOWN,
                                       .expected_steps = -1,
                                       .mean_expected_steps = -1};

static Check *check_new(const Problem *problem, const Protocol *protocol) {
    Check *self = NEW(Check, 1);
    *self = (Check){problem, protocol, {.findings = nothing_found, .worst_state = state_new(problem)}};
    return self;
}

void outcome_restart(Outcome *self) {
    if (self->engine.release)
        self->engine.release(self->engine.tables);
    self->engine = (Engine){0};
    self->findings = nothing_found;
    collector_release(&self->collector);
}

static void conclude(Outcome *outcome) {
    Findings *findings = &outcome->findings;
    collector_finish(&outcome->collector, findings);
    if (findings->verdict == VERDICT_HOLDS) {
        findings->lambda_is_exact = true;
        findings->worst_state = outcome->worst_state;
    } else {
        findings->lambda = LAMBDA_UNKNOWN;
        findings->expected_steps = findings->mean_expected_steps = -1;
    }
}

Check *check_run(const Problem *problem, const Protocol *protocol, const CheckOptions *options,
                 const Budget *budget, Error *error) {
    Work work = {
        .problem = problem, .protocol = protocol, .options = *options, .budget = budget, .error = error};
    Check *self = check_new(problem, protocol);
    self->outcome.collector = collector_start(&work);
    if (work_continues(&work))
        chosen_check(&work, &self->outcome);
    if (work.has_failed) {
        check_free(self);
        return NULL;
    }
    conclude(&self->outcome);
    return self;
}

Check *check_on_demand(const Problem *problem, const Protocol *protocol, const RecoveryBound *bound) {
    Check *self = check_new(problem, protocol);
    self->outcome.engine = on_demand_engine(problem, protocol, bound);
    if (bound) {
        self->outcome.findings.verdict = VERDICT_HOLDS;
        self->outcome.findings.lambda = bound->greatest;
    }
    return self;
}

void check_free(Check *self) {
    if (!self)
        return;
    outcome_restart(&self->outcome);
    free(self->outcome.worst_state);
    free(self);
}

const Findings *check_findings(const Check *self) {
    return &self->outcome.findings;
}

Legitimacy check_legitimacy(Check *self, const Digit *state) {
    const Engine *engine = &self->outcome.engine;
    return engine->legitimacy ? engine->legitimacy(engine->tables, state) : LEGITIMATE_UNDECIDED;
}

int64_t check_lambda(Check *self, const Digit *state) {
    const Engine *engine = &self->outcome.engine;
    return engine->lambda ? engine->lambda(engine->tables, state) : LAMBDA_UNKNOWN;
}

double check_expected_steps(Check *self, const Digit *state) {
    const Engine *engine = &self->outcome.engine;
    return engine->expected_steps ? engine->expected_steps(engine->tables, state) : -1;
}

static bool find_single_move(Check *self, const Digit *state, int64_t lambda, Digit *next) {
    for (size_t p = 0; p < self->problem->process_count; p++) {
        Moves moves = protocol_moves(self->problem, self->protocol, p, state);
        for (uint32_t i = 0; i < moves.count; i++) {
            state_copy(self->problem, next, state);
            state_set_local(self->problem, p, moves.targets[i], next);
            if (check_lambda(self, next) == lambda)
                return true;
        }
    }
    return false;
}

static bool find_any_step(Check *self, const Digit *state, int64_t lambda, Digit *next) {
    Steps *steps = steps_new(self->problem, self->protocol);
    steps_start(steps, state);
    const Digit *successor = steps_next(steps);
    while (successor && check_lambda(self, successor) != lambda)
        successor = steps_next(steps);
    if (successor)
        state_copy(self->problem, next, successor);
    steps_free(steps);
    return successor != NULL;
}

bool check_worst_step(Check *self, const Digit *state, Digit *next) {
    int64_t lambda = self->outcome.findings.checker == CHECKER_AUTOMATIC ? 0 : check_lambda(self, state);
    if (lambda <= 0)
        return false;
    // A distributed daemon has too many steps to go through, but its slowest is usually a single move.
    Digit *found = state_new(self->problem);
    bool is_found =
        (self->problem->timing == TIMING_DISTRIBUTED && find_single_move(self, state, lambda - 1, found)) ||
        find_any_step(self, state, lambda - 1, found);
    if (is_found)
        state_copy(self->problem, next, found);
    free(found);
    return is_found;
}

void check_add_to_json(const Check *self, json_t *document) {
    findings_add_to_json(self->problem, &self->outcome.findings, document);
}
