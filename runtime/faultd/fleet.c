// Opens the connections, and sends orders.
#include "runtime/faultd/fleet_internal.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/random.h>
#include <unistd.h>

static bool read_configuration(Fleet *self, Error *error) {
    Failure failure;
    char *path = string_format("%s/" CONFIGURATION_FILE, self->plan.folder);
    char *key_path = string_format("%s/" DAEMON_KEY_FILE, self->plan.folder);
    Configuration *configuration = &self->configuration;
    bool ok = configuration_read(configuration, path, self->roster->count, &failure);
    for (size_t p = 0; ok && p < self->roster->count; p++)
        ok = configuration->nodes[p].faults.port ||
             FAILURE(&failure, "%s: node %zu has no fault channel; give it faults=HOST:PORT", path, p);
    if (ok && key_is_set(&configuration->nodes[0].key))
        ok = key_is_set(&configuration->daemon_key)
                 ? key_pair_read(&self->keys, key_path, &configuration->daemon_key, &failure)
                 : FAILURE(&failure, "%s lacks the line 'daemon key=...'", path);
    free(path);
    free(key_path);
    return ok || FAIL(error, ERROR_INPUT, "%s", failure.message);
}

bool fleet_connect(Fleet *self, size_t process, Failure *failure) {
    const NodeEntry *entry = &self->configuration.nodes[process];
    Member *member = &self->members[process];
    member->connected_at = clock_seconds();
    void *socket =
        transport_connect(self->context, ZMQ_DEALER, &entry->faults, &self->keys, &entry->key, failure);
    if (!socket || !transport_watch(socket, self->epoll, process, failure)) {
        transport_close(socket);
        return false;
    }
    if (member->socket)
        transport_unwatch(member->socket, self->epoll);
    transport_close(member->socket);
    member->socket = socket;
    member->may_have_news = true;
    return true;
}

static bool open_sockets(Fleet *self, Error *error) {
    const Supervisor *supervisor = &self->plan.supervisor;
    struct epoll_event event = {.events = EPOLLIN, .data.u64 = NONE};
    transport_raise_file_limit();
    self->epoll = epoll_create1(EPOLL_CLOEXEC);
    if (self->epoll < 0 || getentropy(&self->session, sizeof self->session) != 0 ||
        (supervisor->next_mishap &&
         epoll_ctl(self->epoll, EPOLL_CTL_ADD, supervisor->descriptor, &event) != 0))
        return FAIL(error, ERROR_SYSTEM, "cannot start the fault daemon: %s", strerror(errno));
    Failure failure;
    self->context = transport_context(self->roster->count, &failure);
    bool ok = self->context != NULL;
    for (size_t p = 0; ok && p < self->roster->count; p++) {
        self->members[p].heard_at = clock_seconds();
        ok = fleet_connect(self, p, &failure);
    }
    return ok || FAIL(error, ERROR_SYSTEM, "%s", failure.message);
}

Fleet *fleet_new(const FleetPlan *plan, const Roster *roster, Inbox *inbox, const Budget *budget,
                 Error *error) {
    Fleet *self = NEW(Fleet, 1);
    *self = (Fleet){.plan = *plan,
                    .roster = roster,
                    .inbox = inbox,
                    .budget = budget,
                    .epoll = -1,
                    .members = NEW(Member, roster->count),
                    .report = {.view = NEW(int32_t, roster->widest_view),
                               .own = NEW(int32_t, roster->widest_view),
                               .heard = NEW(Stamp, roster->count)}};
    if (read_configuration(self, error) && open_sockets(self, error))
        return self;
    fleet_free(self);
    return NULL;
}

void fleet_free(Fleet *self) {
    if (!self)
        return;
    for (size_t p = 0; p < self->roster->count; p++)
        transport_close(self->members[p].socket);
    transport_context_free(self->context);
    if (self->epoll >= 0)
        close(self->epoll);
    configuration_release(&self->configuration);
    record_writer_release(&self->writer);
    text_release(&self->name);
    free(self->report.view);
    free(self->report.own);
    free(self->report.heard);
    free(self->members);
    free(self);
}

void fleet_complain(Fleet *self, Trouble trouble, ErrorKind kind, const char *format, ...) {
    if (trouble <= self->trouble)
        return;
    self->trouble = trouble;
    self->error.kind = kind;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(self->error.message, sizeof self->error.message, format, arguments);
    va_end(arguments);
}

Trouble fleet_trouble(const Fleet *self) {
    return self->trouble;
}

const Error *fleet_error(const Fleet *self) {
    return &self->error;
}

void fleet_forgive(Fleet *self) {
    const Supervisor *supervisor = &self->plan.supervisor;
    if (self->trouble != TROUBLE_FATAL)
        self->trouble = TROUBLE_NONE;
    for (size_t p = 0; p < self->roster->count; p++) {
        Member *member = &self->members[p];
        member->asked = 0;
        if (member->has_ended && !self->trouble)
            supervisor->restart(supervisor->context, p, NULL, 0);
        member->has_ended = false;
    }
}

bool fleet_send(Fleet *self, size_t process, Order order) {
    Member *member = &self->members[process];
    order.fingerprint = self->plan.fingerprint;
    order.session = self->session;
    record_writer_clear(&self->writer);
    order_encode(&order, &self->writer);
    member->may_have_news = true;
    if (!transport_send_records(member->socket, &self->writer))
        return false;
    member->told_at = clock_seconds();
    return true;
}

void fleet_tell(Fleet *self, size_t process, Order order) {
    if (self->members[process].is_attached && !fleet_send(self, process, order)) {
        self->members[process].is_attached = false;
        fleet_complain(self, TROUBLE_ABSENCE, ERROR_SYSTEM, "the connection to %s broke",
                       fleet_name(self, process));
    }
}

void fleet_ask(Fleet *self, size_t process, Order order) {
    if (self->members[process].is_attached)
        self->members[process].asked = order.number = ++self->last_number;
    fleet_tell(self, process, order);
}

size_t fleet_laggard(const Fleet *self) {
    for (size_t p = 0; p < self->roster->count; p++)
        if (!self->members[p].is_attached || self->members[p].answered < self->members[p].asked)
            return p;
    return NONE;
}

bool fleet_owes_answers(const Fleet *self) {
    for (size_t p = 0; p < self->roster->count; p++)
        if (self->members[p].is_attached && self->members[p].answered < self->members[p].asked)
            return true;
    return false;
}

double fleet_silence(const Fleet *self, size_t process) {
    return clock_seconds() - self->members[process].heard_at;
}

void fleet_kill(Fleet *self, size_t process, const int32_t *values) {
    const Supervisor *supervisor = &self->plan.supervisor;
    Member *member = &self->members[process];
    if (supervisor->restart)
        supervisor->restart(supervisor->context, process, values,
                            self->roster->seats[process].shape.own_count);
    else
        fleet_tell(self, process, (Order){.kind = ORDER_DIE});
    member->past_life = member->life;
    member->is_attached = false;
    member->asked = 0;
    member->connected_at = clock_seconds();
    self->upkeep_at = 0;
}

void fleet_pause(Fleet *self, size_t process, double seconds) {
    const Supervisor *supervisor = &self->plan.supervisor;
    if (supervisor->pause)
        supervisor->pause(supervisor->context, process, true);
    else
        fleet_tell(self, process, (Order){.kind = ORDER_PAUSE, .duration = (uint64_t)(seconds * 1e6)});
}

void fleet_resume(Fleet *self, size_t process) {
    const Supervisor *supervisor = &self->plan.supervisor;
    if (supervisor->pause)
        supervisor->pause(supervisor->context, process, false);
}

const char *fleet_host(const Fleet *self, size_t process) {
    const Supervisor *supervisor = &self->plan.supervisor;
    return supervisor->host_name ? supervisor->host_name(supervisor->context, process)
                                 : self->configuration.nodes[process].faults.host;
}

const char *fleet_name(Fleet *self, size_t process) {
    text_clear(&self->name);
    text_format(&self->name, "node %zu on %s", process, fleet_host(self, process));
    if (!self->plan.supervisor.host_name)
        text_format(&self->name, ":%u", self->configuration.nodes[process].faults.port);
    return text_string(&self->name);
}
