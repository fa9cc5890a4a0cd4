// One trial: set the held nodes, let go, strike, follow the recovery and a stretch after it, and hold again.
#include "runtime/faultd/daemon.h"

#include "synth/model/state.h"

#include <math.h>

// In seconds. Nodes that have nothing to report are asked how they stand, ever less often.
#define FIRST_PROBE 0.004
#define FIRST_PROBE_PER_NODE 0.0005
#define SLOWEST_PROBE 1.0

typedef struct {
    Daemon *daemon;
    Referee *referee;
    const Recipe *recipe;
    Strike strike;
    double deadline, wake_at;
    int64_t most_steps; // of any recovery in this trial
    bool is_partitioned;
    bool owes_network; // to nodes that were killed, and so forgot it
} Trial;

static bool hits(const Trial *self, FaultKind kind, size_t process) {
    return self->strike.blows[kind].hits[process];
}

static bool is_awake(const Trial *self) {
    return clock_seconds() >= self->wake_at;
}

static bool is_struck_or_recovered(const Trial *self) {
    return self->daemon->logbook.start || self->referee->outcome == OUTCOME_RECOVERED;
}

static bool is_over(const Trial *self) {
    const Referee *referee = self->referee;
    return self->daemon->merge.is_settled && referee->outcome == OUTCOME_RECOVERED &&
           (referee->steps - referee->recovery >= self->daemon->plan.watch_steps ||
            roster_is_silent(referee->roster, referee->state));
}

static void give_up(Trial *self) {
    Daemon *daemon = self->daemon;
    size_t quietest = 0;
    for (size_t p = 1; p < daemon->roster.count; p++)
        if (fleet_silence(daemon->fleet, p) > fleet_silence(daemon->fleet, quietest))
            quietest = p;
    double patience = daemon->plan.patience;
    if (fleet_silence(daemon->fleet, quietest) > fmax(patience / 2, 0.5))
        referee_rule(self->referee, OUTCOME_UNDECIDED, "%s fell silent", fleet_name(daemon->fleet, quietest));
    else if (!daemon->merge.is_settled)
        referee_rule(self->referee, OUTCOME_UNDECIDED, "the runtime did not heal within %g s", patience);
    else if (self->referee->recovery < 0 && !referee_has_bound(self->referee))
        referee_rule(self->referee, OUTCOME_UNDECIDED,
                     "not legitimate after %g s, with no bound to hold it to", patience);
    else
        referee_rule(self->referee, OUTCOME_UNDECIDED, "no step for %g s", patience);
}

// Steps buy more time only where their number is bounded, so every trial ends.
static bool has_time(Trial *self, double now) {
    const Referee *referee = self->referee;
    if (referee->steps > self->most_steps && (referee_has_bound(referee) || referee->recovery >= 0)) {
        self->most_steps = referee->steps;
        self->deadline = fmax(self->deadline, now + self->daemon->plan.patience);
    }
    if (now > self->deadline)
        give_up(self);
    return now <= self->deadline;
}

static bool is_cut_off(const Trial *self, size_t listener, size_t speaker) {
    return hits(self, FAULT_PARTITION, listener) != hits(self, FAULT_PARTITION, speaker) ||
           (hits(self, FAULT_ONE_WAY, listener) && !hits(self, FAULT_ONE_WAY, speaker));
}

static void set_network(Trial *self, bool is_partitioned) {
    const Roster *roster = &self->daemon->roster;
    const double *amount = self->recipe->amount;
    self->is_partitioned = is_partitioned;
    int32_t *cuts = NEW(int32_t, roster->count);
    for (size_t p = 0; p < roster->count; p++) {
        Order order = {.kind = ORDER_NETWORK,
                       .seed = random_mix(self->strike.blows[FAULT_DROP].seed + p),
                       .drop = (uint32_t)(amount[FAULT_DROP] * CERTAINLY),
                       .duplicate = (uint32_t)(amount[FAULT_DUPLICATE] * CERTAINLY),
                       .duration = (uint64_t)(amount[FAULT_DELAY] * 1000),
                       .values = cuts};
        for (size_t k = 0; is_partitioned && k < roster->seats[p].shape.peer_count; k++)
            if (is_cut_off(self, p, roster->seats[p].peers[k]))
                cuts[order.value_count++] = (int32_t)roster->seats[p].peers[k];
        fleet_tell(self->daemon->fleet, p, order);
    }
    free(cuts);
}

static void restore_network(Trial *self) {
    if (!self->owes_network || fleet_laggard(self->daemon->fleet) != NONE)
        return;
    self->owes_network = false;
    set_network(self, self->is_partitioned);
}

static bool run_until(Trial *self, bool (*is_reached)(const Trial *)) {
    Daemon *daemon = self->daemon;
    double first_interval = FIRST_PROBE + FIRST_PROBE_PER_NODE * (double)daemon->roster.count;
    double interval = first_interval, probe_at = clock_seconds() + interval;
    while (daemon_is_sound(daemon)) {
        restore_network(self);
        size_t before = daemon->logbook.entries.count;
        merge_advance(&daemon->merge);
        if (referee_has_ruled(self->referee) || is_reached(self))
            break;
        double now = clock_seconds();
        if (!has_time(self, now))
            break;
        if (daemon->logbook.entries.count > before)
            probe_at = now + (interval = first_interval);
        else if (now >= probe_at) {
            daemon_tell_all(daemon, ORDER_PROBE);
            probe_at = now + (interval = fmin(2 * interval, SLOWEST_PROBE));
        }
        fleet_attend(daemon->fleet, now < self->wake_at ? fmin(probe_at, self->wake_at) : probe_at);
    }
    return !referee_has_ruled(self->referee);
}

static void deal(Trial *self, FaultKind kind, OrderKind order_kind) {
    Daemon *daemon = self->daemon;
    const Blow *blow = &self->strike.blows[kind];
    for (size_t p = 0; p < daemon->roster.count; p++) {
        if (!blow->hits[p])
            continue;
        Order order = daemon_order(daemon, order_kind, p, blow->values);
        order.seed = random_mix(blow->seed + p);
        if (order_kind == ORDER_DIE)
            fleet_kill(daemon->fleet, p, order.values);
        else if (order_kind == ORDER_PAUSE)
            fleet_pause(daemon->fleet, p, self->recipe->amount[kind] / 1000);
        else
            fleet_ask(daemon->fleet, p, order);
    }
}

static bool release(Trial *self) {
    Daemon *daemon = self->daemon;
    const Recipe *recipe = self->recipe;
    deal(self, FAULT_SECOND, ORDER_ARM);
    deal(self, FAULT_PAUSE, ORDER_PAUSE);
    if (!daemon->plan.dictates)
        daemon->logbook.struck_at = clock_seconds();
    daemon_tell_all(daemon, ORDER_RELEASE);
    // Blows are meant for nodes that are under way. A paused one could not say that it is.
    bool has_blows = recipe->has[FAULT_LIVE] || recipe_has_any(recipe, FAULT_SCRAMBLE, FAULT_KILL);
    return !has_blows || recipe->has[FAULT_PAUSE] || daemon_ask_all(daemon, ORDER_PING);
}

static void resume(Trial *self) {
    for (size_t p = 0; p < self->daemon->roster.count; p++)
        if (hits(self, FAULT_PAUSE, p))
            fleet_resume(self->daemon->fleet, p);
}

// Outages are lifted even if the trial has ended.
static void sit_out(Trial *self) {
    const double *amount = self->recipe->amount;
    double began = clock_seconds(), pause = amount[FAULT_PAUSE],
           cut = amount[FAULT_PARTITION] + amount[FAULT_ONE_WAY];
    for (int turn = 0; turn < 2; turn++) {
        bool ends_pause = (pause <= cut) == (turn == 0);
        if (ends_pause ? !self->recipe->has[FAULT_PAUSE]
                       : !recipe_has_any(self->recipe, FAULT_PARTITION, FAULT_ONE_WAY))
            continue;
        self->wake_at = began + (ends_pause ? pause : cut) / 1000;
        self->deadline = self->wake_at + self->daemon->plan.patience;
        run_until(self, is_awake);
        self->daemon->logbook.lifted_at = clock_seconds();
        self->daemon->logbook.resumed_at = 0;
        if (ends_pause)
            resume(self);
        else
            set_network(self, false);
    }
}

static bool strike(Trial *self) {
    Daemon *daemon = self->daemon;
    deal(self, FAULT_LIVE, ORDER_SET);
    deal(self, FAULT_SCRAMBLE, ORDER_SCRAMBLE);
    deal(self, FAULT_KILL, ORDER_DIE);
    self->owes_network =
        self->recipe->has[FAULT_KILL] && recipe_has_any(self->recipe, FAULT_PARTITION, FAULT_DELAY);
    sit_out(self);
    if (referee_has_ruled(self->referee) || !daemon_await(daemon))
        return false;
    restore_network(self);
    self->deadline = clock_seconds() + daemon->plan.patience;
    if (self->recipe->has[FAULT_SECOND] && run_until(self, is_struck_or_recovered))
        deal(self, FAULT_SECOND, ORDER_FIRE);
    // With every report up to the blows at hand, few moves from before them end up as strays.
    return !referee_has_ruled(self->referee) &&
           (!recipe_has_any(self->recipe, FAULT_LIVE, FAULT_KILL) || daemon_ask_all(daemon, ORDER_PING));
}

// Rounds may be left unfinished by a hold. Under the lock, every move has its place.
static bool has_unplaced_reports(const Daemon *daemon) {
    for (size_t p = 0; !daemon->roster.has_rounds && p < daemon->roster.count; p++)
        if (inbox_peek(daemon->inbox, p, 0))
            return true;
    return false;
}

// The reports that holding brings in may tell of one more fault, and then the trial goes on.
static bool finish(Trial *self) {
    Daemon *daemon = self->daemon;
    while (run_until(self, is_over) && daemon_ask_all(daemon, ORDER_HOLD)) {
        merge_advance(&daemon->merge);
        if (is_over(self) && !has_unplaced_reports(daemon))
            return true;
        if (referee_has_ruled(self->referee) || !has_time(self, clock_seconds()))
            break;
        daemon_tell_all(daemon, ORDER_RELEASE);
    }
    return false;
}

// True if it leaves the nodes gathered.
static bool conduct(Trial *self) {
    Daemon *daemon = self->daemon;
    bool has_network = recipe_has_any(self->recipe, FAULT_PARTITION, FAULT_DELAY);
    logbook_begin(&daemon->logbook);
    referee_begin(self->referee, self->strike.start);
    if (has_network)
        set_network(self, true);
    if (!daemon_set_all(daemon, self->strike.start))
        return false;
    merge_mark(&daemon->merge, EVENT_CUT, 0);
    daemon->logbook.struck_at = clock_seconds();
    if (daemon->plan.dictates && !(daemon_dictate(daemon) && daemon_set_all(daemon, self->referee->state)))
        return false;
    if (!release(self) || !strike(self) || !finish(self))
        return false;
    if (has_network)
        daemon_tell_all(daemon, ORDER_NETWORK);
    return true;
}

static const Digit *choose_base(Daemon *self, const Recipe *recipe) {
    const Counterexample *path = referee_counterexample(&self->referee);
    if (recipe->has[FAULT_WORST])
        return path ? path->states : check_findings(self->plan.check)->worst_state;
    if (recipe->has[FAULT_STATE])
        return self->plan.state;
    if (recipe->amount[FAULT_CORRUPT] < (double)self->roster.count)
        daemon_settle(self, self->rest);
    return self->rest;
}

json_t *daemon_run_trial(Daemon *self, const Recipe *recipe, int64_t number, FILE *trace, Error *error) {
    if (!self->is_gathered && !daemon_gather(self, self->plan.patience, error))
        return NULL;
    Trial trial = {.daemon = self, .referee = &self->referee, .recipe = recipe};
    strike_draw(&trial.strike, &self->roster, recipe, self->plan.seed, (uint64_t)number,
                choose_base(self, recipe));
    self->is_gathered = conduct(&trial);
    state_copy(self->plan.problem, self->rest, self->referee.state);
    json_t *result = NULL;
    if (self->referee.outcome != OUTCOME_UNDECIDED || budget_allows(self->plan.budget, error)) {
        result =
            logbook_result(&self->logbook, &self->referee, &trial.strike, number, self->merge.settled_at);
        logbook_write(&self->logbook, &self->referee, &trial.strike, result, trace);
    }
    strike_release(&trial.strike);
    return result;
}
