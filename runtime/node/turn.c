// What a process does with its turns: moves and inputs, and telling the application and the daemon of them.
#include "runtime/node/node.h"

// Ticks start at the station's pulse and slow down: to this while the node waits for a peer, and otherwise to
// the heartbeat.
#define SLOWEST_REPEAT (100 * MILLISECOND)
// No messages slow a process without peers, so it could report faster than a daemon reads.
#define LONE_PACE (MILLISECOND / 20)

static void send_report(SelfstabNode *self, ReportKind kind, int32_t *view) {
    Site *site = self->site;
    if (!self->channel)
        return;
    Report report = {.kind = kind,
                     .time = station_now(),
                     .stamp = site->stamp,
                     .round = site->round,
                     .is_enabled = kind == REPORT_STATUS && site_find_moves(site),
                     .view = view,
                     .own = site->view,
                     .heard = site->heard};
    channel_report(self->channel, &report);
}

void node_report(SelfstabNode *self, ReportKind kind) {
    send_report(self, kind, self->site->view);
}

static void report_news(SelfstabNode *self) {
    Site *site = self->site;
    if (site->has_jumped || site->has_caught_up)
        node_report(self, site->has_jumped ? REPORT_JUMP : REPORT_STATUS);
    if (site->has_jumped || site->has_caught_up)
        node_hurry(self);
    site->has_jumped = site->has_caught_up = false;
}

static void announce(SelfstabNode *self) {
    const SelfstabProgram *program = self->site->program;
    const SelfstabOptions *options = &self->station.options;
    if (!options->on_change)
        return;
    bool has_changed = !self->has_announced;
    for (size_t i = 0; i < program->own_count + program->predicate_count; i++) {
        int32_t value = i < program->own_count
                            ? self->site->view[i]
                            : program->predicates[i - program->own_count].holds(self->site->view);
        has_changed |= value != self->announced[i];
        self->announced[i] = value;
    }
    self->has_announced = true;
    if (has_changed)
        options->on_change(self, options->context);
}

void node_change(SelfstabNode *self, ReportKind kind, const int32_t *own) {
    memcpy(self->view_before, self->site->view, self->site->program->view_size * sizeof(int32_t));
    site_set(self->site, own);
    send_report(self, kind, self->view_before);
}

void node_move(SelfstabNode *self, ReportKind kind, size_t index) {
    const SelfstabOptions *options = &self->station.options;
    announce(self);
    if (options->on_critical_section)
        options->on_critical_section(self, options->context);
    node_change(self, kind, site_move(self->site, index));
    self->station.counts[SELFSTAB_MOVES]++;
}

void node_hurry(SelfstabNode *self) {
    self->tick_interval = self->station.pulse;
    self->tick_at = earlier(self->tick_at, station_now() + self->tick_interval);
}

static bool has_rounds(const SelfstabNode *self) {
    return self->arbiter->kind == PEER_ROUND;
}

static void apply_inputs(SelfstabNode *self) {
    const SelfstabProgram *program = self->site->program;
    for (size_t i = 0; i < program->own_count; i++)
        if (!program->variables[i].is_input)
            self->inputs[i] = self->site->view[i];
    self->has_input = false;
    // Under the lock, grants order an input among the moves. Rounds do not, so peers must notice it.
    self->site->stamp.epoch += has_rounds(self);
    node_change(self, REPORT_INPUT, self->inputs);
}

static void take_turn(SelfstabNode *self, uint64_t now) {
    Site *site = self->site;
    size_t count = has_rounds(self) || now >= self->move_at ? site_find_moves(site) : 0;
    // A coin for each enabled process draws a uniformly random set of them.
    bool tosses = has_rounds(self) && site->program->timing == SELFSTAB_DISTRIBUTED;
    bool moves = count && (!tosses || chance_below(&site->chance, 2));
    if (moves)
        node_move(self, REPORT_MOVE, chance_below(&site->chance, count));
    else if (count)
        node_report(self, REPORT_PASS);
    if (self->has_input)
        apply_inputs(self);
    self->arbiter->end_turn(self->arbitration);
    if (count)
        self->move_at = NEVER;
    self->tick_at = NEVER;
    node_hurry(self);
    if (moves)
        control_fire(self);
}

// Weak stabilization relies on a random scheduler. A wait without memory, of a millisecond on average, makes
// each enabled process as likely as any other to be next.
static uint64_t wait_before_move(SelfstabNode *self) {
    uint64_t wait = (uint64_t)(self->station.options.pace * (double)SECOND), slice = MILLISECOND / 16;
    if (!self->site->program->is_weak || has_rounds(self))
        return self->channel && !self->site->program->peer_count ? later(wait, LONE_PACE) : wait;
    while (chance_below(&self->site->chance, 16))
        wait += slice;
    return wait + chance_below(&self->site->chance, slice);
}

static bool has_turn(SelfstabNode *self, uint64_t now) {
    if (!site_find_moves(self->site))
        self->move_at = NEVER;
    else if (self->move_at == NEVER)
        self->move_at = now + wait_before_move(self);
    bool wants_turn = self->has_input || now >= self->move_at;
    if (wants_turn && !self->wants_turn)
        node_hurry(self);
    self->wants_turn = wants_turn;
    return self->arbiter->advance(self->arbitration, wants_turn);
}

static void tick(SelfstabNode *self, uint64_t now) {
    bool is_settled = self->arbiter->tick(self->arbitration) && !self->wants_turn && !self->control.reading;
    control_tick(self);
    links_maintain(self->links, now);
    uint64_t slowest = is_settled ? HEARTBEAT : later(SLOWEST_REPEAT, self->station.pulse);
    self->tick_interval = earlier(2 * self->tick_interval, slowest);
    self->tick_at = now + self->tick_interval;
}

uint64_t node_act(SelfstabNode *self, uint64_t now) {
    report_news(self);
    if (now >= self->tick_at)
        tick(self, now);
    // The second turn sends the news of the first. A process without peers could go on for ever.
    int turns = 0;
    for (; !self->control.is_held && turns < 2 && has_turn(self, now); turns++) {
        take_turn(self, now);
        now = station_now();
    }
    report_news(self);
    announce(self);
    if (turns == 2)
        return now;
    return self->control.is_held || self->wants_turn ? self->tick_at : earlier(self->tick_at, self->move_at);
}
