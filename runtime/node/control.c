// Carries out the fault daemon's orders.
#include "runtime/node/node.h"

#include <signal.h>

static size_t own_bytes(const SelfstabNode *self) {
    return self->site->program->own_count * sizeof(int32_t);
}

static void corrupt(SelfstabNode *self, const int32_t *values) {
    Site *site = self->site;
    // While all are held, all drop their nonces, so no grant from before can be used.
    site->stamp.epoch += !self->control.is_held || self->arbiter->kind == PEER_ROUND;
    if (self->control.is_held)
        site->round = 0;
    node_change(self, REPORT_FAULT, values);
    self->arbiter->reset(self->arbitration);
    node_hurry(self);
}

static void scramble(SelfstabNode *self, uint64_t seed) {
    Chance chance = {seed};
    site_scramble(self->site, &chance);
    self->arbiter->scramble(self->arbitration, &chance);
    self->site->stamp.epoch++;
    node_change(self, REPORT_SCRAMBLE, self->site->view);
    node_hurry(self);
}

void control_fire(SelfstabNode *self) {
    if (self->control.is_armed)
        corrupt(self, self->control.armed_values);
    self->control.is_armed = false;
}

static void pause_for(SelfstabNode *self, uint64_t microseconds) {
    if (microseconds * 1000 >= HEARTBEAT)
        station_log(&self->station, "pausing for %.1f s, on the fault daemon's order",
                    (double)microseconds / 1e6);
    uint64_t end = station_now() + microseconds * 1000;
    for (uint64_t now; (now = station_now()) < end;) {
        struct timespec left = as_timespec(end - now);
        if (ppoll(self->control.endings, self->control.ending_count, &left, NULL) > 0)
            return;
    }
}

static void hold(SelfstabNode *self) {
    self->control.is_held = true;
    self->control.is_armed = false;
    self->control.reading = 0;
    // Rounds must keep their memory, since a reader may be one behind.
    if (self->arbiter->kind == PEER_LOCK)
        self->arbiter->reset(self->arbitration);
    node_report(self, REPORT_STATUS);
}

static void release(SelfstabNode *self) {
    self->control.is_held = false;
    self->control.reading = self->control.query = 0;
    self->move_at = self->tick_at = NEVER;
    node_hurry(self);
}

static bool awaits_answer(const SelfstabNode *self, size_t peer) {
    return self->control.reading && self->site->program->peers[peer].take_count &&
           !self->control.has_answer[peer];
}

void control_tick(SelfstabNode *self) {
    for (size_t k = 0; k < self->site->program->peer_count; k++)
        if (awaits_answer(self, k))
            site_send(self->site, k, &(PeerMessage){.kind = PEER_QUERY, .nonce = self->control.query}, NULL);
}

static void finish_reading(SelfstabNode *self) {
    for (size_t k = 0; k < self->site->program->peer_count; k++)
        if (awaits_answer(self, k))
            return;
    channel_answer(self->channel, self->control.reading);
    self->control.reading = 0;
}

static void start_reading(SelfstabNode *self, uint64_t number) {
    self->control.reading = number;
    self->control.query = chance_next(&self->site->chance);
    memset(self->control.has_answer, 0, self->site->program->peer_count * sizeof(bool));
    control_tick(self);
    node_hurry(self);
    finish_reading(self);
}

void control_receive(SelfstabNode *self, size_t peer, const PeerMessage *message) {
    if (message->kind == PEER_QUERY && self->control.is_held)
        site_send(self->site, peer, &(PeerMessage){.kind = PEER_ANSWER, .echo = message->nonce}, NULL);
    if (message->kind == PEER_ANSWER && awaits_answer(self, peer) && message->echo == self->control.query) {
        site_take(self->site, peer, message->values, self->site->view);
        self->control.has_answer[peer] = true;
        finish_reading(self);
    }
}

// The daemon picks among the moves that the node's own guards offer. It cannot add one.
static void write_move(SelfstabNode *self, const int32_t *values) {
    size_t count = site_find_moves(self->site), index = 0;
    while (index < count && memcmp(site_move(self->site, index), values, own_bytes(self)) != 0)
        index++;
    if (index == count)
        return;
    self->site->stamp.epoch++;
    node_move(self, REPORT_DICTATED, index);
    self->arbiter->reset(self->arbitration);
}

static bool is_sound(const SelfstabNode *self, const Order *order) {
    bool sets = order->kind == ORDER_SET || order->kind == ORDER_ARM || order->kind == ORDER_WRITE;
    bool needs_hold = order->kind == ORDER_READ || order->kind == ORDER_WRITE;
    return (!sets || site_can_own(self->site, order->values, order->value_count)) &&
           (!needs_hold || self->control.is_held);
}

static bool obey(void *context, const Order *order) {
    SelfstabNode *self = context;
    if (!is_sound(self, order)) {
        station_drop(&self->station, SELFSTAB_OUT_OF_DOMAIN, "the fault channel");
        return true;
    }
    switch (order->kind) {
    case ORDER_HOLD: hold(self); break;
    case ORDER_RELEASE: release(self); break;
    case ORDER_SET: corrupt(self, order->values); break;
    case ORDER_ARM:
        memcpy(self->control.armed_values, order->values, own_bytes(self));
        self->control.is_armed = true;
        break;
    case ORDER_FIRE: control_fire(self); break;
    case ORDER_SCRAMBLE: scramble(self, order->seed); break;
    case ORDER_NETWORK:
        weather_set(self->weather, order);
        node_hurry(self);
        break;
    case ORDER_PAUSE: pause_for(self, order->duration); break;
    case ORDER_DIE: raise(SIGKILL); break;
    case ORDER_READ: start_reading(self, order->number); return false;
    case ORDER_WRITE: write_move(self, order->values); break;
    default: break;
    }
    return true;
}

static void tell_status(void *context) {
    node_report(context, REPORT_STATUS);
}

// No move repairs an input, so one that the daemon changed is put back.
static void abandon(void *context) {
    SelfstabNode *self = context;
    const SelfstabProgram *program = self->site->program;
    for (size_t i = 0; i < program->own_count; i++)
        self->has_input |= program->variables[i].is_input && self->site->view[i] != self->inputs[i];
    self->control.is_armed = false;
    weather_set(self->weather, &(Order){0});
    release(self);
}

ChannelHandler control_handler(SelfstabNode *self) {
    return (ChannelHandler){obey, tell_status, abandon, self};
}
