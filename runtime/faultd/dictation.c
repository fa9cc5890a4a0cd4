// Dictates steps to held nodes. The movers of a step all read their peers before any of them writes, and each
// makes its move only if its own guards offer it.
#include "runtime/faultd/daemon.h"

#include "synth/model/state.h"
#include "synth/model/step.h"

#include <math.h>

static bool ask_movers(Daemon *self, OrderKind kind, const Digit *next) {
    for (size_t p = 0; p < self->roster.count; p++)
        if (step_moves(self->plan.problem, p, self->referee.state, next))
            fleet_ask(self->fleet, p, daemon_order(self, kind, p, next));
    return daemon_await(self);
}

// Returns the time of the move.
static double take_move(Daemon *self, size_t process) {
    const Letter *letter;
    while ((letter = inbox_peek(self->inbox, process, 0)) && letter->report.kind != REPORT_DICTATED)
        inbox_drop(self->inbox, process);
    if (!letter) {
        referee_rule(&self->referee, OUTCOME_VIOLATED,
                     "illegal move: the guards of process %zu do not offer a move that the protocol has",
                     process);
        return 0;
    }
    merge_pass(&self->merge, EVENT_MOVE, process, letter);
    return letter->time;
}

static bool dictate_step(Daemon *self, const Digit *next) {
    if (!ask_movers(self, ORDER_READ, next) || !ask_movers(self, ORDER_WRITE, next))
        return false;
    double time = 0;
    for (size_t p = 0; p < self->roster.count; p++)
        if (step_moves(self->plan.problem, p, self->referee.state, next))
            time = fmax(time, take_move(self, p));
    inbox_clear(self->inbox);
    merge_mark(&self->merge, EVENT_STEP, time);
    return !referee_has_ruled(&self->referee);
}

static bool choose_step(Daemon *self, Digit *next) {
    const Referee *referee = &self->referee;
    const Counterexample *path = referee_counterexample(referee);
    if (!path)
        return check_worst_step(self->plan.check, referee->state, next);
    if (referee->followed >= path->length)
        return false;
    state_copy(self->plan.problem, next,
               path->states + referee->followed * self->plan.problem->variable_count);
    return true;
}

bool daemon_dictate(Daemon *self) {
    Digit *next = state_new(self->plan.problem);
    while (!referee_has_ruled(&self->referee) && choose_step(self, next) && dictate_step(self, next))
        continue;
    free(next);
    return !referee_has_ruled(&self->referee);
}
