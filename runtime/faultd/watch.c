// Merges and judges as in a trial, but keeps nothing.
#include "runtime/faultd/watch.h"

#include "synth/model/state.h"

#include <math.h>

// In seconds.
#define SILENT_TOO_LONG 3.0
#define QUICKEST_PROBE 0.01
#define SLOWEST_PROBE 1.0

// Reports pile up behind one that a dead node never sent.
enum { MOST_WAITING_REPORTS = 200000 };

const char *const sighting_names[] = {"state", "departure", "return", "silent", "back", "gap"};

typedef struct {
    Daemon *daemon;
    const WatchPlan *plan;
    double began;
    bool is_known, is_inside;
    bool is_blind; // to the last moves of a node that died, until its restart is merged
    Event fault;   // the last, without its arrays
    bool *is_silent;
    Digit *before;
} Watch;

static void tell(const Watch *self, SightingKind kind, size_t process, double time) {
    Sighting sighting = {kind, fmax(0, time - self->began), process, self->fault.cause,
                         fmax(0, time - self->fault.time)};
    self->plan->tell(self->plan->context, &sighting);
}

static void look(Watch *self, double time) {
    const Referee *referee = &self->daemon->referee;
    bool is_inside = referee->recovery >= 0;
    if (referee->is_disturbed || self->is_blind ||
        (self->is_known ? is_inside == self->is_inside : !self->daemon->merge.is_settled))
        return;
    SightingKind change = is_inside ? SIGHTING_RETURN : SIGHTING_DEPARTURE;
    tell(self, self->is_known ? change : SIGHTING_STATE, self->fault.process, time);
    self->is_known = true;
    self->is_inside = is_inside;
}

static bool awaits_restart(const Daemon *daemon) {
    for (size_t p = 0; p < daemon->roster.count; p++)
        if (inbox_latest(daemon->inbox, p)->stamp.life != daemon->merge.tracks[p].stamp.life)
            return true;
    return false;
}

// A fault is judged at once, since the run may be back before the runtime has healed.
static void take_event(void *context, const Event *event) {
    Watch *self = context;
    Referee *referee = &self->daemon->referee;
    const Problem *problem = self->daemon->plan.problem;
    bool disturbs = event->kind == EVENT_FAULT || event->kind == EVENT_STRAY;
    if (disturbs)
        state_copy(problem, self->before, referee->state);
    referee_take(referee, event);
    bool has_changed = disturbs && (self->is_blind || !state_equal(problem, self->before, referee->state));
    if (disturbs)
        self->is_blind = (self->is_blind || event->kind == EVENT_STRAY) && awaits_restart(self->daemon);
    if (event->kind == EVENT_FAULT && event->cause != CAUSE_JUMP && (has_changed || self->is_inside))
        self->fault = (Event){.process = event->process, .cause = event->cause, .time = event->time};
    if (event->kind == EVENT_FAULT && has_changed && self->is_known)
        referee_take(referee, &(Event){.kind = EVENT_CUT});
    look(self, event->time);
}

static void start_afresh(Watch *self) {
    if (self->is_known)
        tell(self, SIGHTING_GAP, NONE, clock_seconds());
    self->is_known = self->is_blind = false;
    merge_start_running(&self->daemon->merge);
    daemon_tell_all(self->daemon, ORDER_PROBE);
}

static void check_nodes(Watch *self) {
    Daemon *daemon = self->daemon;
    for (size_t p = 0; p < daemon->roster.count; p++) {
        bool is_silent = fleet_silence(daemon->fleet, p) > SILENT_TOO_LONG;
        if (is_silent != self->is_silent[p])
            tell(self, is_silent ? SIGHTING_SILENT : SIGHTING_BACK, p, clock_seconds());
        self->is_silent[p] = is_silent;
        if (inbox_peek(daemon->inbox, p, MOST_WAITING_REPORTS / daemon->roster.count))
            start_afresh(self);
    }
}

static void keep_watch(Watch *self) {
    Daemon *daemon = self->daemon;
    double end = self->began + self->plan->duration, probed_at = self->began, interval = QUICKEST_PROBE;
    for (double now = self->began; now < end && !referee_has_ruled(&daemon->referee); now = clock_seconds()) {
        if (daemon->merge.is_settled)
            interval = QUICKEST_PROBE;
        if (now >= probed_at + (daemon->merge.is_settled ? SLOWEST_PROBE : interval)) {
            daemon_tell_all(daemon, ORDER_PROBE);
            probed_at = now;
            interval = fmin(2 * interval, SLOWEST_PROBE);
        }
        fleet_attend(daemon->fleet, fmin(end, now + interval));
        if (fleet_trouble(daemon->fleet) == TROUBLE_FATAL)
            return;
        if (fleet_trouble(daemon->fleet) == TROUBLE_GAP)
            start_afresh(self);
        fleet_forgive(daemon->fleet);
        merge_advance(&daemon->merge);
        check_nodes(self);
    }
}

bool daemon_watch(Daemon *daemon, const WatchPlan *plan, Error *error) {
    if (!daemon_gather(daemon, plan->patience, error))
        return false;
    Watch self = {.daemon = daemon,
                  .plan = plan,
                  .began = clock_seconds(),
                  .is_silent = NEW(bool, daemon->roster.count),
                  .before = state_new(daemon->plan.problem)};
    merge_release(&daemon->merge);
    merge_init(&daemon->merge, &daemon->roster, daemon->inbox, &daemon->referee, take_event, &self);
    start_afresh(&self);
    keep_watch(&self);
    free(self.is_silent);
    free(self.before);
    const Error *trouble = fleet_error(daemon->fleet);
    return fleet_trouble(daemon->fleet) != TROUBLE_FATAL || trouble->kind == ERROR_INTERRUPTED ||
           FAIL(error, trouble->kind, "%s", trouble->message);
}
