// Comes to the nodes and leaves them, and gives orders to all at once.
#include "runtime/faultd/daemon.h"

#include "synth/model/state.h"
#include "synth/model/step.h"

#define SECONDS_TO_LEAVE 0.3

enum { MOST_GATHERINGS = 5, MOST_SETTLING_STEPS = 200000 };

static void store_own(const Daemon *self, size_t process, const int32_t *values, Digit *state) {
    const Problem *problem = self->plan.problem;
    const size_t *own = problem->processes[process].reads;
    for (size_t i = 0; i < self->roster.seats[process].shape.own_count; i++) {
        Digit digit;
        if (variable_digit(&problem->variables[own[i]], values[i], &digit))
            state[own[i]] = digit;
    }
}

static void take_event(void *context, const Event *event) {
    Daemon *self = context;
    if (event->kind == EVENT_FAULT && event->cause == CAUSE_INPUT)
        store_own(self, event->process, event->values, self->inputs);
    logbook_take(&self->logbook, &self->referee, event);
}

Daemon *daemon_new(const DaemonPlan *plan, Error *error) {
    Daemon *self = NEW(Daemon, 1);
    self->plan = *plan;
    roster_init(&self->roster, plan->problem, plan->protocol);
    self->inbox = inbox_new(&self->roster);
    referee_init(&self->referee, &self->roster, plan->check);
    merge_init(&self->merge, &self->roster, self->inbox, &self->referee, take_event, self);
    self->rest = state_new(plan->problem);
    self->inputs = state_new(plan->problem);
    self->values = NEW(int32_t, self->roster.widest_view);
    self->fleet = fleet_new(&plan->fleet, &self->roster, self->inbox, plan->budget, error);
    if (self->fleet)
        return self;
    daemon_free(self);
    return NULL;
}

void daemon_free(Daemon *self) {
    if (!self)
        return;
    fleet_free(self->fleet);
    logbook_release(&self->logbook);
    merge_release(&self->merge);
    referee_release(&self->referee);
    inbox_free(self->inbox);
    roster_release(&self->roster);
    free(self->rest);
    free(self->inputs);
    free(self->values);
    free(self);
}

// Returns the node that it gave up on, or NONE. Trouble ends the wait too. Each node has its own time, since
// a thousand of them are slow to start.
static size_t wait_for_laggards(Daemon *self, double seconds) {
    double deadline = 0;
    size_t awaited = NONE;
    for (size_t laggard; !fleet_trouble(self->fleet) && (laggard = fleet_laggard(self->fleet)) != NONE;) {
        if (laggard != awaited)
            deadline = clock_seconds() + seconds;
        else if (clock_seconds() > deadline)
            return laggard;
        awaited = laggard;
        fleet_attend(self->fleet, deadline);
    }
    return NONE;
}

bool daemon_is_sound(Daemon *self) {
    if (fleet_trouble(self->fleet))
        referee_rule(&self->referee, OUTCOME_UNDECIDED, "%s", fleet_error(self->fleet)->message);
    return !fleet_trouble(self->fleet);
}

bool daemon_await(Daemon *self) {
    size_t laggard = wait_for_laggards(self, self->plan.patience);
    if (laggard != NONE)
        referee_rule(&self->referee, OUTCOME_UNDECIDED, "%s did not answer within %g s",
                     fleet_name(self->fleet, laggard), self->plan.patience);
    return laggard == NONE && daemon_is_sound(self);
}

void daemon_tell_all(Daemon *self, OrderKind kind) {
    for (size_t p = 0; p < self->roster.count; p++)
        fleet_tell(self->fleet, p, (Order){.kind = kind});
}

static void ask_all(Daemon *self, OrderKind kind) {
    for (size_t p = 0; p < self->roster.count; p++)
        fleet_ask(self->fleet, p, (Order){.kind = kind});
}

bool daemon_ask_all(Daemon *self, OrderKind kind) {
    ask_all(self, kind);
    return daemon_await(self);
}

Order daemon_order(Daemon *self, OrderKind kind, size_t process, const Digit *state) {
    roster_own_values(&self->roster, process, state, self->values);
    return (Order){
        .kind = kind, .values = self->values, .value_count = self->roster.seats[process].shape.own_count};
}

static void ask_all_to_set(Daemon *self, const Digit *state) {
    self->has_meddled = true;
    for (size_t p = 0; p < self->roster.count; p++)
        fleet_ask(self->fleet, p, daemon_order(self, ORDER_SET, p, state));
}

bool daemon_set_all(Daemon *self, const Digit *state) {
    ask_all_to_set(self, state);
    bool ok = daemon_await(self);
    merge_start_held(&self->merge);
    return ok;
}

void daemon_settle(Daemon *self, Digit *state) {
    const DaemonPlan *plan = &self->plan;
    Random random = {plan->seed};
    double deadline = clock_seconds() + SECONDS_TO_LEAVE;
    for (int steps = 0; steps < MOST_SETTLING_STEPS && check_legitimacy(plan->check, state) == LEGITIMATE_NO;
         steps++)
        if (!step_at_random(plan->problem, plan->protocol, &random, state) ||
            (budget_is_spent(plan->budget) && clock_seconds() > deadline))
            return;
}

static bool explain_laggard(Daemon *self, size_t laggard, OrderKind kind, double patience, Error *error) {
    const char *name = fleet_name(self->fleet, laggard);
    if (kind == ORDER_READ)
        return FAIL(error, ERROR_SYSTEM, "%s has not heard from its peers for %g s", name, patience);
    bool is_first_contact = !self->has_meddled && !self->plan.fleet.supervisor.restart;
    return FAIL(error, ERROR_SYSTEM, "%s has not answered for %g s%s", name, patience,
                is_first_contact ? "; it must be running, with --faults and the keys of this folder" : "");
}

// Reading the peers' values shows that every link is up, so that no trial is timed with their connecting in
// it.
static bool call_roll(Daemon *self, double patience, Error *error) {
    static const OrderKind orders[] = {ORDER_PING, ORDER_NETWORK, ORDER_HOLD,
                                       ORDER_READ, ORDER_RELEASE, ORDER_HOLD};
    for (size_t i = 0; i < (self->plan.fleet.controls ? LENGTH(orders) : 1) && !fleet_trouble(self->fleet);
         i++) {
        inbox_clear(self->inbox);
        ask_all(self, orders[i]);
        size_t laggard = wait_for_laggards(self, patience);
        if (laggard != NONE)
            return explain_laggard(self, laggard, orders[i], patience, error);
    }
    return true;
}

static void take_stock(Daemon *self) {
    for (size_t p = 0; p < self->roster.count; p++)
        for (const Letter *letter; (letter = inbox_peek(self->inbox, p, 0)); inbox_drop(self->inbox, p))
            store_own(self, p, letter->report.own, self->inputs);
    // Nodes that were started for the experiment drew their own states, which no seed would repeat.
    if (self->plan.fleet.supervisor.restart)
        state_randomize(self->plan.problem, &(Random){self->plan.seed}, self->rest);
    else
        state_copy(self->plan.problem, self->rest, self->inputs);
}

bool daemon_gather(Daemon *self, double patience, Error *error) {
    for (int attempt = 0; !self->is_gathered && attempt < MOST_GATHERINGS; attempt++) {
        fleet_forgive(self->fleet);
        if (!call_roll(self, patience, error))
            return false;
        self->is_gathered = !fleet_trouble(self->fleet);
    }
    if (!self->is_gathered)
        *error = *fleet_error(self->fleet);
    else if (!self->has_meddled)
        take_stock(self);
    return self->is_gathered;
}

// Whatever the trouble, since it may concern one node only.
static void wait_a_moment(Daemon *self) {
    double deadline = clock_seconds() + (budget_is_spent(self->plan.budget) ? 1 : 10) * SECONDS_TO_LEAVE;
    while (fleet_owes_answers(self->fleet) && clock_seconds() < deadline)
        fleet_attend(self->fleet, deadline);
}

void daemon_leave(Daemon *self) {
    const Problem *problem = self->plan.problem;
    if (self->has_meddled) {
        for (size_t v = 0; v < problem->variable_count; v++)
            if (problem->variables[v].is_input)
                self->rest[v] = self->inputs[v];
        daemon_settle(self, self->rest);
        daemon_tell_all(self, ORDER_HOLD);
        ask_all_to_set(self, self->rest);
        wait_a_moment(self);
    }
    ask_all(self, ORDER_DETACH);
    wait_a_moment(self);
}
