// Checks that each event is one that the model allows, and applies it.
#include "runtime/faultd/referee.h"

#include "synth/model/state.h"
#include "synth/model/step.h"

#include <inttypes.h>
#include <string.h>

const char *const outcome_names[] = {"recovered", "violated", "undecided", NULL};
const char *const cause_names[] = {"corrupt",  "scramble", "restart", "input",
                                   "dictated", "jump",     "attach",  NULL};

void referee_init(Referee *self, const Roster *roster, Check *check) {
    const Problem *problem = roster->problem;
    *self = (Referee){.roster = roster,
                      .check = check,
                      .state = state_new(problem),
                      .start = state_new(problem),
                      .next = state_new(problem),
                      .scratch = state_new(problem),
                      .landmark = state_new(problem),
                      .has_moved = NEW(bool, roster->count)};
    referee_begin(self, self->start);
}

void referee_release(Referee *self) {
    free(self->state);
    free(self->start);
    free(self->next);
    free(self->scratch);
    free(self->landmark);
    free(self->has_moved);
    text_release(&self->reason);
}

static void disturb(Referee *self) {
    self->is_disturbed = true;
    self->outcome = OUTCOME_OPEN;
    self->recovery = -1;
    self->steps = 0;
    self->lambda = LAMBDA_UNKNOWN;
    self->expected_steps = -1;
    state_copy(self->roster->problem, self->start, self->next);
    state_copy(self->roster->problem, self->state, self->next);
}

void referee_begin(Referee *self, const Digit *state) {
    state_copy(self->roster->problem, self->next, state);
    text_clear(&self->reason);
    disturb(self);
}

void referee_rule(Referee *self, Outcome outcome, const char *format, ...) {
    if (referee_has_ruled(self))
        return;
    self->outcome = outcome;
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&self->reason, format, arguments);
    va_end(arguments);
}

static void cut(Referee *self) {
    if (!self->is_disturbed)
        return;
    self->is_disturbed = false;
    self->lambda = check_lambda(self->check, self->state);
    self->expected_steps = check_expected_steps(self->check, self->state);
    self->followed = 0;
    memset(self->has_moved, 0, self->roster->count * sizeof(bool));
    referee_judge_state(self);
}

// False if a value is outside its domain.
static bool store(const Problem *problem, const size_t *variables, size_t count, const int32_t *values,
                  Digit *state) {
    for (size_t i = 0; i < count; i++)
        if (!variable_digit(&problem->variables[variables[i]], values[i], &state[variables[i]]))
            return false;
    return true;
}

bool referee_is_current(const Referee *self, size_t process, const int32_t *read) {
    const Problem *problem = self->roster->problem;
    const Process *reader = &problem->processes[process];
    for (size_t i = 0; i < reader->read_count; i++)
        if (problem->variables[reader->reads[i]].values[self->state[reader->reads[i]]] != read[i])
            return false;
    return true;
}

static void describe(const Problem *problem, const size_t *variables, size_t count, const int32_t *values,
                     Text *out) {
    for (size_t i = 0; i < count; i++) {
        const Variable *variable = &problem->variables[variables[i]];
        Digit digit;
        text_format(out, "%s%s = ", i ? ", " : "", variable->name);
        if (variable_digit(variable, values[i], &digit))
            variable_format(variable, digit, out);
        else
            text_format(out, "%" PRId32, values[i]);
    }
}

static void refuse(Referee *self, const Event *event, const char *objection) {
    const Problem *problem = self->roster->problem;
    const Process *process = &problem->processes[event->process];
    referee_rule(self, OUTCOME_VIOLATED, "illegal move: process %zu read ", event->process);
    describe(problem, process->reads, process->read_count, event->read, &self->reason);
    if (event->kind == EVENT_STATUS)
        text_format(&self->reason, " and found %s move", event->is_enabled ? "a" : "no");
    else {
        text_add(&self->reason, " and set ");
        describe(problem, process->writes, process->write_count, event->values, &self->reason);
    }
    text_format(&self->reason, ", %s", objection);
}

static bool is_in_table(Referee *self, const Event *event) {
    const Problem *problem = self->roster->problem;
    const Process *process = &problem->processes[event->process];
    if (!store(problem, process->reads, process->read_count, event->read, self->scratch))
        return false;
    if (event->kind == EVENT_STATUS)
        return roster_is_enabled(self->roster, event->process, self->scratch) == event->is_enabled;
    uint32_t view = state_view(problem, event->process, self->scratch);
    return store(problem, process->writes, process->write_count, event->values, self->scratch) &&
           table_has_move(self->roster->protocol->tables[event->process], view,
                          state_local(problem, event->process, self->scratch));
}

static void take_move(Referee *self, const Event *event) {
    const Problem *problem = self->roster->problem;
    const Process *process = &problem->processes[event->process];
    if (!is_in_table(self, event))
        refuse(self, event, "which the protocol does not allow");
    else if (event->kind == EVENT_MOVE && !referee_is_current(self, event->process, event->read))
        refuse(self, event, "but those were not the values at that step");
    else if (step_moves(problem, event->process, self->state, self->next))
        refuse(self, event, "but had already moved in that step");
    else
        store(problem, process->writes, process->write_count, event->values, self->next);
}

static void check_movers(Referee *self) {
    const Problem *problem = self->roster->problem;
    bool is_once_only = problem->stabilization == STABILIZATION_MONOTONIC && self->recovery < 0;
    size_t movers = 0;
    for (size_t p = 0; p < self->roster->count; p++) {
        bool moves = step_moves(problem, p, self->state, self->next);
        if (!moves && problem->timing == TIMING_SYNCHRONOUS &&
            roster_is_enabled(self->roster, p, self->state))
            referee_rule(self, OUTCOME_VIOLATED, "illegal move: process %zu was enabled, and sat out a round",
                         p);
        if (moves && is_once_only && self->has_moved[p])
            referee_rule(self, OUTCOME_VIOLATED, "monotonicity: process %zu moved twice before recovery", p);
        self->has_moved[p] |= moves;
        movers += moves;
    }
    if (movers > 1 && problem->timing == TIMING_ASYNCHRONOUS)
        referee_rule(self, OUTCOME_VIOLATED, "illegal move: %zu processes moved in one asynchronous step",
                     movers);
}

static void take_step(Referee *self) {
    check_movers(self);
    state_copy(self->roster->problem, self->state, self->next);
    self->steps++;
    if (!referee_has_ruled(self))
        referee_judge_state(self);
}

static void take_fault(Referee *self, const Event *event) {
    const Problem *problem = self->roster->problem;
    if (!store(problem, problem->processes[event->process].reads,
               self->roster->seats[event->process].shape.own_count, event->values, self->next))
        referee_rule(self, OUTCOME_VIOLATED, "process %zu holds a value outside its domain", event->process);
}

void referee_take(Referee *self, const Event *event) {
    if (!referee_has_ruled(self) && (event->kind == EVENT_MOVE || event->kind == EVENT_CUT))
        cut(self);
    if (referee_has_ruled(self))
        return;
    switch (event->kind) {
    case EVENT_MOVE:
    case EVENT_STRAY: take_move(self, event); break;
    case EVENT_STEP: take_step(self); break;
    case EVENT_FAULT: take_fault(self, event); break;
    case EVENT_CUT: break;
    case EVENT_STATUS:
        if (!is_in_table(self, event))
            refuse(self, event, "unlike the protocol");
        break;
    }
    if ((event->kind == EVENT_STRAY || event->kind == EVENT_FAULT) && !referee_has_ruled(self))
        disturb(self);
}
