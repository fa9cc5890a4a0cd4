// The keeper's loop: it obeys orders until they end or fall silent, and then kills its nodes.
// Its one argument is the milliseconds of silence that it bears, or 0 for any.
#include "keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { BEAT_MILLISECONDS = 250 };
enum { WATCH_ORDERS, WATCH_REPORTS, WATCH_SIGNALS, WATCH_LOGS };

void *keeper_resize(void *block, size_t size) {
    void *resized = realloc(block, size);
    if (!resized)
        _exit(EXIT_FAILURE);
    return resized;
}

void buffer_add(Buffer *self, const char *bytes, size_t length) {
    if (!self->bytes || self->length + length >= self->capacity) {
        self->capacity = 2 * (self->length + length) + 1;
        self->bytes = keeper_resize(self->bytes, self->capacity);
    }
    memcpy(self->bytes + self->length, bytes, length);
    self->length += length;
    self->bytes[self->length] = '\0';
}

static void buffer_drop(Buffer *self, size_t length) {
    self->length -= length;
    memmove(self->bytes, self->bytes + length, self->length + 1);
}

void keeper_report(Keeper *self, const char *verb, size_t number, const char *format, ...) {
    char text[2 * LINE_LIMIT], line[3 * LINE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    snprintf(line, sizeof line, "selfstab %s %zu %s\n", verb, number, text);
    buffer_add(&self->reports, line, strlen(line));
}

static void store_file(Keeper *self, mode_t mode, char *path, size_t size) {
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
    size_t place = strlen(path) + 1;
    ssize_t written = 0;
    while (file >= 0 && place < size && (written = write(file, path + place, size - place)) > 0)
        place += (size_t)written;
    if (file >= 0 && close(file) == 0 && written >= 0)
        keeper_report(self, "done", 0, "-");
    else
        keeper_report(self, "failed", 0, "cannot write %s: %s", path, strerror(errno));
}

static char **split_words(char *bytes, size_t size) {
    char **words = keeper_resize(NULL, (size + 1) * sizeof *words);
    size_t count = 0;
    for (size_t place = 0; place < size; place += strlen(bytes + place) + 1)
        words[count++] = bytes + place;
    words[count] = NULL;
    return words;
}

static void obey(Keeper *self, const char *verb, size_t number, char *bytes, size_t size) {
    if (strcmp(verb, "file") == 0) {
        store_file(self, (mode_t)number, bytes, size);
        return;
    }
    char **words = split_words(bytes, size);
    if (strcmp(verb, "reserve") == 0) {
        keeper_reserve(self, number, words[0]);
    } else if (strcmp(verb, "listen") == 0) {
        keeper_listen(self);
    } else if (strcmp(verb, "reach") == 0) {
        keeper_reach(self, (int)number, words);
    } else if (strcmp(verb, "try") == 0) {
        keeper_try(self, words);
    } else if (strcmp(verb, "expect") == 0) {
        keeper_expect(self, number);
    } else if (strcmp(verb, "start") == 0) {
        keeper_start(self, number, words);
    } else if (strcmp(verb, "kill") == 0) {
        keeper_kill(self, number);
        keeper_report(self, "killed", number, "-");
    } else if (strcmp(verb, "pause") == 0) {
        keeper_signal(self, number, SIGSTOP);
    } else if (strcmp(verb, "resume") == 0) {
        keeper_signal(self, number, SIGCONT);
    }
    free(words);
}

// Obeys each order that has arrived whole. False once there will be no more.
static bool read_orders(Keeper *self) {
    char chunk[65536];
    ssize_t length = read(STDIN_FILENO, chunk, sizeof chunk);
    if (length <= 0)
        return length < 0 && errno == EAGAIN;
    Buffer *orders = &self->orders;
    buffer_add(orders, chunk, (size_t)length);
    for (char *end; (end = memchr(orders->bytes, '\n', orders->length));) {
        char *space = strchr(orders->bytes, ' '), *rest;
        if (!space)
            return false;
        size_t number = strtoul(space, &rest, 10), size = strtoul(rest, NULL, 10);
        size_t header = (size_t)(end + 1 - orders->bytes);
        if (orders->length - header < size)
            break;
        *space = '\0';
        obey(self, orders->bytes, number, end + 1, size);
        buffer_drop(orders, header + size);
    }
    return true;
}

static bool write_reports(Keeper *self) {
    ssize_t written = write(STDOUT_FILENO, self->reports.bytes, self->reports.length);
    if (written > 0)
        buffer_drop(&self->reports, (size_t)written);
    return written >= 0 || errno == EAGAIN;
}

// False if a signal asks the keeper to end.
static bool read_signal(Keeper *self, int signals) {
    struct signalfd_siginfo caught;
    if (read(signals, &caught, sizeof caught) != sizeof caught || caught.ssi_signo != SIGCHLD)
        return false;
    keeper_reap(self);
    return true;
}

static int open_signals(void) {
    const int numbers[] = {SIGCHLD, SIGTERM, SIGINT, SIGHUP, SIGPIPE};
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        sigaddset(&set, numbers[i]);
    sigprocmask(SIG_BLOCK, &set, NULL);
    signal(SIGCHLD, SIG_DFL);
    return signalfd(-1, &set, SFD_CLOEXEC);
}

static long long milliseconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static void serve(Keeper *self, int signals, long patience) {
    struct pollfd *watches = NULL;
    long long heard = milliseconds_now(), beaten = heard;
    for (bool goes_on = true; goes_on;) {
        size_t count = self->node_count;
        watches = keeper_resize(watches, (WATCH_LOGS + count) * sizeof *watches);
        watches[WATCH_ORDERS] = (struct pollfd){STDIN_FILENO, POLLIN, 0};
        watches[WATCH_REPORTS] = (struct pollfd){STDOUT_FILENO, self->reports.length ? POLLOUT : 0, 0};
        watches[WATCH_SIGNALS] = (struct pollfd){signals, POLLIN, 0};
        for (size_t node = 0; node < count; node++)
            watches[WATCH_LOGS + node] = (struct pollfd){self->nodes[node].log, POLLIN, 0};
        if (poll(watches, WATCH_LOGS + count, patience ? BEAT_MILLISECONDS : -1) < 0 && errno != EINTR)
            break;
        long long now = milliseconds_now();
        for (size_t node = 0; node < count; node++)
            if (watches[WATCH_LOGS + node].revents)
                keeper_read_log(self, node);
        if (watches[WATCH_ORDERS].revents)
            heard = now;
        if (patience && now - beaten >= BEAT_MILLISECONDS && self->reports.length == 0) {
            keeper_report(self, "beat", 0, "-");
            beaten = now;
        }
        goes_on = (!patience || now - heard < patience) &&
                  !(watches[WATCH_REPORTS].revents & (POLLERR | POLLHUP)) &&
                  (!watches[WATCH_SIGNALS].revents || read_signal(self, signals)) &&
                  (!watches[WATCH_ORDERS].revents || read_orders(self)) &&
                  (self->reports.length == 0 || write_reports(self));
    }
    free(watches);
}

int main(int count, char **words) {
    // Each node costs a few descriptors here, and many of its own if it has many neighbours.
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    // A reader that has stopped must not keep the keeper from noticing the silence.
    fcntl(STDOUT_FILENO, F_SETFL, fcntl(STDOUT_FILENO, F_GETFL) | O_NONBLOCK);
    Keeper self = {0};
    keeper_report(&self, "done", 0, "-");
    serve(&self, open_signals(), count > 1 ? strtol(words[1], NULL, 10) : 0);
    for (size_t node = 0; node < self.node_count; node++)
        keeper_signal(&self, node, SIGKILL);
    for (size_t node = 0; node < self.node_count; node++)
        keeper_kill(&self, node);
    free(self.nodes);
    free(self.orders.bytes);
    free(self.reports.bytes);
    return EXIT_SUCCESS;
}
