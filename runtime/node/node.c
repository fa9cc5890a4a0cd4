// Puts a node together, and runs its event loop.
#include "runtime/node/node.h"

#include <errno.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/random.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum { MOST_EVENTS = 16 };

static void send_to_peer(void *context, size_t peer, const PeerMessage *message) {
    SelfstabNode *self = context;
    links_send(self->links, peer, message);
}

static void deliver(void *context, size_t peer, const PeerMessage *message) {
    SelfstabNode *self = context;
    if (message->kind != self->arbiter->kind)
        control_receive(self, peer, message);
    else if (!self->control.query) // a straggler must not overwrite what was read for a dictated step
        self->arbiter->receive(self->arbitration, peer, message);
}

// A weak protocol under distributed timing may need neighbours to move at once, which the lock rules out.
static const Arbiter *choose_arbiter(const SelfstabProgram *program) {
    bool has_rounds = program->timing == SELFSTAB_SYNCHRONOUS ||
                      (program->timing == SELFSTAB_DISTRIBUTED && program->is_weak);
    return has_rounds ? &synchronizer_arbiter : &edge_lock_arbiter;
}

static bool make_site(SelfstabNode *self, const int32_t *state, Failure *failure) {
    const SelfstabProgram *program = self->station.program;
    uint64_t seed;
    if (getentropy(&seed, sizeof seed) != 0)
        return FAILURE(failure, "cannot get random numbers: %s", strerror(errno));
    Site *site = self->site = site_new(program, seed);
    if (!site)
        return FAILURE(failure, "out of memory");
    site->send = send_to_peer;
    site->context = self;
    for (size_t i = 0; i < program->own_count; i++) {
        const SelfstabVariable *variable = &program->variables[i];
        if (state && !variable_allows(variable, state[i]))
            return FAILURE(failure, "%d is not in the domain of %s", state[i], variable->name);
        if (state)
            site->view[i] = state[i];
        else if (!variable->is_input)
            site_randomize(site, &site->chance, site->view, i, i + 1);
    }
    return true;
}

static bool make_parts(SelfstabNode *self, Failure *failure) {
    const SelfstabProgram *program = self->station.program;
    self->arbiter = choose_arbiter(program);
    self->arbitration = self->arbiter->create(self->site);
    self->weather = weather_new(program, deliver, self);
    self->inputs = calloc(program->own_count + 1, sizeof(int32_t));
    self->view_before = calloc(program->view_size + 1, sizeof(int32_t));
    self->announced = calloc(program->own_count + program->predicate_count + 1, sizeof(int32_t));
    self->control.armed_values = calloc(program->own_count + 1, sizeof(int32_t));
    self->control.has_answer = calloc(program->peer_count + 1, sizeof(bool));
    return (self->arbitration && self->weather && self->inputs && self->view_before && self->announced &&
            self->control.armed_values && self->control.has_answer) ||
           FAILURE(failure, "out of memory");
}

static bool open_sockets(SelfstabNode *self, Failure *failure) {
    Station *station = &self->station;
    if (!station_open(station, failure))
        return false;
    self->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    struct epoll_event event = {.events = EPOLLIN, .data.u64 = TAG_TIMER};
    if (self->timer < 0 || epoll_ctl(station->epoll, EPOLL_CTL_ADD, self->timer, &event) != 0)
        return FAILURE(failure, "cannot make a timer: %s", strerror(errno));
    station_guard(station);
    self->links = links_new(station, self->site, self->weather, failure);
    if (!self->links || !station->options.opens_fault_channel)
        return self->links != NULL;
    self->channel = channel_new(station, self->site, control_handler(self), failure);
    return self->channel != NULL;
}

static bool start(SelfstabNode *self, const SelfstabProgram *program, const SelfstabOptions *options,
                  Failure *failure) {
    *self = (SelfstabNode){
        .may_have_messages = true, .timer = -1, .timer_at = NEVER, .move_at = NEVER, .tick_at = NEVER};
    if (!station_configure(&self->station, program, options, failure))
        return false;
    if (!(options->pace >= 0 && options->pace <= 1e6))
        return FAILURE(failure, "the pace must be between 0 and a million seconds");
    if (!make_site(self, options->state, failure) || !make_parts(self, failure) ||
        !open_sockets(self, failure))
        return false;
    memcpy(self->inputs, self->site->view, program->own_count * sizeof(int32_t));
    node_report(self, REPORT_STATUS);
    node_hurry(self);
    node_wake_at(self, station_now());
    return true;
}

SelfstabNode *selfstab_node_new(const SelfstabProgram *program, const SelfstabOptions *options,
                                SelfstabError *error) {
    Failure failure = {"out of memory"};
    SelfstabNode *self = malloc(sizeof *self);
    if (self && start(self, program, options ? options : &(SelfstabOptions){0}, &failure))
        return self;
    if (error)
        snprintf(error->message, sizeof error->message, "%s", failure.message);
    selfstab_node_free(self);
    return NULL;
}

void selfstab_node_free(SelfstabNode *self) {
    if (!self)
        return;
    channel_free(self->channel);
    links_free(self->links);
    station_close(&self->station);
    if (self->timer >= 0)
        close(self->timer);
    weather_free(self->weather);
    if (self->arbiter)
        self->arbiter->destroy(self->arbitration);
    site_free(self->site);
    free(self->control.has_answer);
    free(self->control.armed_values);
    free(self->announced);
    free(self->view_before);
    free(self->inputs);
    free(self);
}

// A timer that is already set for earlier stays, which keeps a system call off the path of most moves.
void node_wake_at(SelfstabNode *self, uint64_t time) {
    if (time >= self->timer_at)
        return;
    self->timer_at = time;
    struct itimerspec setting = {.it_value = as_timespec(time)};
    timerfd_settime(self->timer, TFD_TIMER_ABSTIME, &setting, NULL);
}

// Waits, and deals with all signals but the channel's. Returns whether that has one.
static bool await_signals(SelfstabNode *self, int milliseconds) {
    struct epoll_event events[MOST_EVENTS];
    int count = epoll_wait(self->station.epoll, events, MOST_EVENTS, milliseconds);
    bool has_orders = false;
    for (int i = 0; i < count; i++) {
        uint64_t tag = events[i].data.u64;
        if (tag == TAG_TIMER)
            self->timer_at = NEVER; // setting it again also clears it
        else if (tag == TAG_GATE)
            station_guard(&self->station);
        else if (tag >= TAG_OUTLET)
            links_attend(self->links, tag - TAG_OUTLET);
        self->may_have_messages |= tag == TAG_INLET;
        has_orders |= tag == TAG_CHANNEL;
    }
    return has_orders;
}

void selfstab_node_poll(SelfstabNode *self, int milliseconds) {
    bool has_orders = await_signals(self, milliseconds);
    uint64_t now = station_now();
    if (self->may_have_messages)
        self->may_have_messages = !links_receive(self->links, now);
    uint64_t next = weather_deliver(self->weather, now);
    uint64_t act_at = node_act(self, now);
    if (self->channel) {
        channel_attend(self->channel, has_orders, now);
        act_at = node_act(self, station_now());
        next = earlier(next, channel_deadline(self->channel));
    }
    node_wake_at(self, self->may_have_messages ? now : earlier(next, act_at));
}

int selfstab_node_descriptor(const SelfstabNode *self) {
    return self->station.epoll;
}
