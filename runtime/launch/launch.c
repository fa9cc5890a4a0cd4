// A launch's life, its orders to nodes, its events and its heartbeats.
#include "runtime/launch/internal.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum { BEAT_MILLISECONDS = 250 };

Launch *launch_new(const LaunchPlan *plan, const Budget *budget, Error *error) {
    Launch *self = NEW(Launch, 1);
    *self = (Launch){.kind = plan->kind,
                     .node_count = plan->node_count,
                     .patience = plan->patience,
                     .budget = budget,
                     .watcher = -1,
                     .timer = -1,
                     .heart_stop = -1};
    for (const char *const *option = plan->options; option && *option; option++)
        WORDS_ADD(&self->options, arena_format(&self->arena, "%s", *option));
    if (plan->kind == LAUNCH_LOCAL)
        PUSH(self->hosts.list, (Host){.label = "localhost", .address = "127.0.0.1", .slots = 1});
    if (plan->kind == LAUNCH_SSH && !hosts_read(&self->hosts, plan->host_file, error)) {
        launch_free(self);
        return NULL;
    }
    hosts_place(&self->hosts, self->node_count);
    return self;
}

static void close_links(Launch *self) {
    size_t count = self->sites ? self->hosts.list.count : 0;
    for (size_t host = 0; host < count; host++)
        link_hang_up(&self->sites[host].link);
    // A keeper cleans up without being waited for, so Ctrl-C need not wait long for a distant one.
    bool is_hurried = self->kind != LAUNCH_LOCAL && budget_is_spent(self->budget);
    double deadline = clock_seconds() + (is_hurried ? 0.5 : 5);
    for (size_t host = 0; host < count; host++) {
        Site *site = &self->sites[host];
        bool is_alive = site->has_shell && !site->is_lost;
        link_close(&site->link, is_alive || self->kind == LAUNCH_LOCAL ? deadline : 0);
        free(site->ports.items);
    }
    link_close(&self->allocation, self->job ? deadline : 0);
}

void launch_free(Launch *self) {
    if (!self)
        return;
    if (self->heart_beats) {
        eventfd_write(self->heart_stop, 1);
        pthread_join(self->heart, NULL);
    }
    close_links(self);
    const int descriptors[] = {self->watcher, self->timer, self->heart_stop};
    for (size_t i = 0; i < LENGTH(descriptors); i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    free(self->sites);
    free(self->options.items);
    hosts_release(&self->hosts);
    arena_release(&self->arena);
    free(self);
}

size_t launch_host_count(const Launch *self) {
    return self->hosts.list.count;
}

size_t launch_host_of(const Launch *self, size_t node) {
    return hosts_find_node(&self->hosts, node);
}

const char *launch_host_name(const Launch *self, size_t host) {
    return self->hosts.list.items[host].label;
}

const char *launch_host_address(const Launch *self, size_t host) {
    return self->hosts.list.items[host].address;
}

bool launch_host_is_behind_nat(const Launch *self, size_t host) {
    return self->sites[host].is_behind_nat;
}

// A keeper numbers its own nodes from 0.
static void order(Launch *self, const char *verb, size_t node, const char *const *words) {
    size_t host = launch_host_of(self, node);
    if (!self->sites[host].failure)
        link_send_words(&self->sites[host].link, verb, node - self->hosts.list.items[host].first_node, words);
}

void launch_start(Launch *self, size_t node, const char *const *words) {
    order(self, "start", node, words);
}

void launch_kill(Launch *self, size_t node) {
    order(self, "kill", node, NULL);
}

void launch_pause(Launch *self, size_t node) {
    order(self, "pause", node, NULL);
}

void launch_resume(Launch *self, size_t node) {
    order(self, "resume", node, NULL);
}

// On a thread of its own, so that hosts do not take a busy caller for a dead one.
static void *beat(void *context) {
    Launch *self = context;
    while (poll(&(struct pollfd){self->heart_stop, POLLIN, 0}, 1, BEAT_MILLISECONDS) <= 0)
        for (size_t host = 0; host < self->hosts.list.count; host++) {
            Site *site = &self->sites[host];
            if (site->has_keeper && link_flush(&site->link) == 0 && self->kind != LAUNCH_LOCAL)
                link_send_words(&site->link, "beat", 0, NULL);
        }
    return NULL;
}

static bool watch(Launch *self, int descriptor) {
    return epoll_ctl(self->watcher, EPOLL_CTL_ADD, descriptor, &(struct epoll_event){.events = EPOLLIN}) == 0;
}

bool launch_watch(Launch *self, Error *error) {
    self->watcher = epoll_create1(EPOLL_CLOEXEC);
    self->timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    self->heart_stop = eventfd(0, EFD_CLOEXEC);
    struct timespec period = {.tv_nsec = BEAT_MILLISECONDS * 1000000L};
    bool ok = self->heart_stop >= 0 && watch(self, self->timer) &&
              timerfd_settime(self->timer, 0, &(struct itimerspec){period, period}, NULL) == 0;
    for (size_t host = 0; ok && host < self->hosts.list.count; host++) {
        const Child *child = &self->sites[host].link.child;
        ok = !child->process || watch(self, child->output);
    }
    if (ok) {
        // Signals must go to the caller's thread, to cut its waits short.
        sigset_t all, before;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &before);
        errno = pthread_create(&self->heart, NULL, beat, self);
        ok = self->heart_beats = errno == 0;
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    }
    return ok || FAIL(error, ERROR_SYSTEM, "cannot watch the hosts: %s", strerror(errno));
}

int launch_descriptor(const Launch *self) {
    return self->watcher;
}

void site_fail(Launch *self, size_t host, const char *format, ...) {
    if (self->sites[host].failure)
        return;
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&text, format, arguments);
    va_end(arguments);
    self->sites[host].failure = arena_format(&self->arena, "%s", text_string(&text));
    text_release(&text);
}

void site_check_pulse(Launch *self, size_t host) {
    Link *link = &self->sites[host].link;
    if (link_has_ended(link)) {
        // The reason may come a moment after the output has closed.
        for (int turn = 0; turn < 5 && child_read(&link->child.errors, &link->complaints); turn++)
            poll(&(struct pollfd){link->child.errors, POLLIN, 0}, 1, 20);
        char *summary = complaint_summary(&link->complaints);
        const char *plain = self->kind == LAUNCH_LOCAL ? "the nodes' keeper ended" : "the connection closed";
        site_fail(self, host, "%s", *summary ? summary : plain);
        free(summary);
    } else if (self->kind != LAUNCH_LOCAL && clock_seconds() - link->heard > self->patience) {
        site_fail(self, host, "no answer for %g s (see --host-timeout)", self->patience);
    }
}

static bool next_event_of(Launch *self, size_t host, LaunchEvent *event) {
    static const char *const verbs[] = {
        [LAUNCH_KILLED] = "killed", [LAUNCH_EXITED] = "exited", [LAUNCH_LOGGED] = "logged"};
    Site *site = &self->sites[host];
    const Host *place = &self->hosts.list.items[host];
    if (site->is_lost)
        return false;
    for (KeeperReport report; link_receive(&site->link, &report);)
        for (size_t kind = 0; kind < LENGTH(verbs); kind++)
            if (strcmp(report.verb, verbs[kind]) == 0 && report.number < place->node_count) {
                *event = (LaunchEvent){kind, host, place->first_node + report.number, report.text};
                return true;
            }
    site_check_pulse(self, host);
    if (!site->failure)
        return false;
    site->is_lost = true;
    link_hang_up(&site->link);
    if (site->link.child.output >= 0)
        epoll_ctl(self->watcher, EPOLL_CTL_DEL, site->link.child.output, NULL);
    *event = (LaunchEvent){LAUNCH_HOST_LOST, host, SIZE_MAX,
                           arena_format(&self->arena, "lost host %s: %s", place->label, site->failure)};
    return true;
}

bool launch_next_event(Launch *self, LaunchEvent *event) {
    // A round over the hosts begins only if one has spoken or the timer has run out, so a caller may ask
    // often.
    if (!self->is_in_round) {
        uint64_t ticks;
        if (epoll_wait(self->watcher, &(struct epoll_event){0}, 1, 0) <= 0 ||
            (read(self->timer, &ticks, sizeof ticks) < 0 && errno != EAGAIN))
            return false;
    }
    self->is_in_round = true;
    for (; self->turn < self->hosts.list.count; self->turn++)
        if (next_event_of(self, self->turn, event))
            return true;
    self->turn = 0;
    self->is_in_round = false;
    return false;
}
