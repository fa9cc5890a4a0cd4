// What the referee asks of each state that a run reaches.
#include "runtime/faultd/referee.h"

#include "synth/model/state.h"

#include <inttypes.h>

static bool is_weak(const Referee *self) {
    return self->roster->problem->stabilization == STABILIZATION_WEAK;
}

bool referee_has_bound(const Referee *self) {
    return !is_weak(self) && self->lambda != LAMBDA_UNKNOWN;
}

const Counterexample *referee_counterexample(const Referee *self) {
    const Findings *findings = check_findings(self->check);
    return findings->counterexample_count && findings->counterexamples[0].length ? findings->counterexamples
                                                                                 : NULL;
}

// `least` is the fewest steps that this recovery can now take.
static void judge_bounds(Referee *self, int64_t least) {
    int64_t allowed = self->roster->problem->max_recovery;
    if (referee_has_bound(self) && least > self->lambda)
        referee_rule(self, OUTCOME_VIOLATED,
                     "passed λ: not legitimate after the %" PRId64 " steps that λ allows", self->lambda);
    if (!is_weak(self) && allowed != UNBOUNDED && self->steps > allowed)
        referee_rule(self, OUTCOME_VIOLATED,
                     "recovery: took more than the %" PRId64 " steps that the file allows", allowed);
}

// A weak protocol may come back to a state. It fails only where no path leads on to a legitimate one.
static void judge_progress(Referee *self) {
    const Problem *problem = self->roster->problem;
    const Counterexample *counterexample = referee_counterexample(self);
    if (roster_is_silent(self->roster, self->state))
        referee_rule(self, OUTCOME_VIOLATED,
                     "deadlock: no process can move, and the state is not legitimate");
    else if (!is_weak(self) && self->steps && state_equal(problem, self->state, self->landmark))
        referee_rule(self, OUTCOME_VIOLATED, "livelock: the run came back to a state that is not legitimate");
    else if (is_weak(self) && counterexample && counterexample->kind == COUNTEREXAMPLE_LIVELOCK &&
             self->followed == NONE && check_lambda(self->check, self->state) == LAMBDA_UNKNOWN)
        referee_rule(self, OUTCOME_VIOLATED, "livelock: no path leads from here to a legitimate state");
    if ((self->steps & (self->steps - 1)) == 0)
        state_copy(problem, self->landmark, self->state);
}

static void rule_broken(Referee *self, const Requirement *requirement) {
    referee_rule(self, OUTCOME_VIOLATED, "requirement: the run breaks '%s'%s%s", requirement->text,
                 *requirement->instance ? ", for " : "", requirement->instance);
}

// Where the checker has not proved them, watches the requirements that single states can break.
static void judge_requirements(Referee *self) {
    const Problem *problem = self->roster->problem;
    if (check_findings(self->check)->verdict == VERDICT_HOLDS)
        return;
    for (size_t r = 0; r < problem->requirement_count; r++) {
        const Requirement *requirement = &problem->requirements[r];
        bool applies = requirement->kind == REQUIRE_EVERYWHERE ||
                       (requirement->kind == REQUIRE_LEGITIMATE && self->recovery >= 0);
        if (applies && !expr_is_temporal(requirement->formula) &&
            !protocol_evaluate(problem, self->roster->protocol, requirement->formula, self->state))
            rule_broken(self, requirement);
    }
}

// A state with no move stands twice at the end of a lasso, and is passed twice here.
static void follow_counterexample(Referee *self) {
    const Problem *problem = self->roster->problem;
    const Counterexample *path = referee_counterexample(self);
    size_t before = self->followed;
    while (path && self->followed < path->length &&
           state_equal(problem, self->state, path->states + self->followed * problem->variable_count))
        self->followed++;
    if (self->followed == before)
        self->followed = NONE;
}

static void judge_counterexample(Referee *self) {
    const Counterexample *path = referee_counterexample(self);
    if (!path || self->followed != path->length)
        return;
    if (path->kind == COUNTEREXAMPLE_REQUIREMENT && path->requirement != NONE)
        rule_broken(self, &self->roster->problem->requirements[path->requirement]);
    referee_rule(self, OUTCOME_VIOLATED, "%s: the run went through the whole of the checker's counterexample",
                 counterexample_names[path->kind]);
}

void referee_judge_state(Referee *self) {
    Legitimacy legitimacy = check_legitimacy(self->check, self->state);
    follow_counterexample(self);
    if (legitimacy == LEGITIMATE_UNDECIDED)
        referee_rule(self, OUTCOME_UNDECIDED,
                     "too many states follow from this one to tell if it is legitimate");
    else if (legitimacy == LEGITIMATE_NO && self->recovery >= 0)
        referee_rule(self, OUTCOME_VIOLATED, "closure: a step left the legitimate states");
    else if (legitimacy == LEGITIMATE_NO) {
        judge_progress(self);
        judge_bounds(self, self->steps + 1);
    } else if (self->recovery < 0) {
        self->outcome = OUTCOME_RECOVERED;
        self->recovery = self->steps;
        judge_bounds(self, self->steps);
    }
    judge_requirements(self);
    judge_counterexample(self);
}
