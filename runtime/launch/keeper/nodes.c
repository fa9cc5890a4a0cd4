// The keeper's children: starting, signalling and reaping them, and passing on what they log.
#include "keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

// Past this many unread bytes of reports, log lines are dropped.
enum { BACKLOG_LIMIT = 1 << 20 };
enum { CROWD_PER_CORE = 64, CROWD_NICENESS = 15 };

_Noreturn static void become(pid_t keeper, int niceness, int log, char *const *words) {
    // If the keeper is killed outright, the kernel ends the node.
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != keeper)
        _exit(127);
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + niceness);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    dup2(log, STDERR_FILENO);
    execv(words[0], words);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", words[0], strerror(errno));
    _exit(127);
}

static bool spawn(Charge *charge, int niceness, char *const *words) {
    int ends[2];
    *charge = (Charge){.log = -1};
    if (!words[0] || pipe2(ends, O_CLOEXEC) != 0)
        return false;
    pid_t keeper = getpid(), child = fork();
    if (child == 0)
        become(keeper, niceness, ends[1], words);
    close(ends[1]);
    if (child < 0) {
        close(ends[0]);
        return false;
    }
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    charge->process = child;
    charge->log = ends[0];
    return true;
}

static void close_log(Charge *charge) {
    if (charge->log >= 0)
        close(charge->log);
    charge->log = -1;
}

// Reads until a line is whole, which is then in `last_line`. False if none is, for now.
static bool next_line(Charge *charge) {
    while (charge->log >= 0) {
        char *end = memchr(charge->line, '\n', charge->length);
        if (end || charge->length == LINE_LIMIT - 1) {
            size_t length = end ? (size_t)(end - charge->line) : charge->length,
                   used = length + (end != NULL);
            snprintf(charge->last_line, LINE_LIMIT, "%.*s", (int)length, charge->line);
            charge->length -= used;
            memmove(charge->line, charge->line + used, charge->length);
            return true;
        }
        ssize_t length = read(charge->log, charge->line + charge->length, LINE_LIMIT - 1 - charge->length);
        if (length < 0 && errno == EAGAIN)
            break;
        if (length > 0)
            charge->length += (size_t)length;
        else if (charge->length > 0)
            charge->line[charge->length++] = '\n';
        else
            close_log(charge);
    }
    return false;
}

void keeper_read_log(Keeper *self, size_t node) {
    // A node that logs without pause must not hold up the loop.
    for (int lines = 0; lines < 10000 && next_line(&self->nodes[node]); lines++)
        if (self->reports.length < BACKLOG_LIMIT)
            keeper_report(self, "logged", node, "%s", self->nodes[node].last_line);
}

static void report_end(Keeper *self, const char *verb, size_t number, const Charge *charge, int status) {
    const char *colon = charge->last_line[0] ? ": " : "";
    if (WIFSIGNALED(status))
        keeper_report(self, verb, number, "ended by signal %d (%s)%s%s", WTERMSIG(status),
                      strsignal(WTERMSIG(status)), colon, charge->last_line);
    else
        keeper_report(self, verb, number, "exited with status %d%s%s", WEXITSTATUS(status), colon,
                      charge->last_line);
}

// A crowd of nodes yields to the keeper and the fault daemon, each of which has to keep up with all of them.
void keeper_expect(Keeper *self, size_t count) {
    self->niceness = (long)count > CROWD_PER_CORE * sysconf(_SC_NPROCESSORS_ONLN) ? CROWD_NICENESS : 0;
}

void keeper_start(Keeper *self, size_t node, char *const *words) {
    if (node >= self->node_count)
        self->nodes = keeper_resize(self->nodes, (node + 1) * sizeof *self->nodes);
    while (self->node_count <= node)
        self->nodes[self->node_count++] = (Charge){.log = -1};
    keeper_kill(self, node);
    if (!spawn(&self->nodes[node], self->niceness, words))
        keeper_report(self, "exited", node, "could not start: %s", strerror(errno));
}

void keeper_signal(Keeper *self, size_t node, int number) {
    if (node < self->node_count && self->nodes[node].process)
        kill(self->nodes[node].process, number);
}

static void forget(Keeper *self, size_t node) {
    keeper_read_log(self, node);
    close_log(&self->nodes[node]);
    self->nodes[node].process = 0;
}

void keeper_kill(Keeper *self, size_t node) {
    if (node >= self->node_count || !self->nodes[node].process)
        return;
    keeper_signal(self, node, SIGKILL);
    waitpid(self->nodes[node].process, NULL, 0);
    forget(self, node);
}

void keeper_reap(Keeper *self) {
    int status;
    for (pid_t child; (child = waitpid(-1, &status, WNOHANG)) > 0;)
        for (size_t node = 0; node < self->node_count; node++)
            if (self->nodes[node].process == child) {
                forget(self, node);
                report_end(self, "exited", node, &self->nodes[node], status);
            }
}

void keeper_try(Keeper *self, char *const *words) {
    Charge trial;
    if (!spawn(&trial, 0, words)) {
        keeper_report(self, "failed", 0, "cannot start a process: %s", strerror(errno));
        return;
    }
    while (trial.log >= 0)
        if (!next_line(&trial) && trial.log >= 0)
            poll(&(struct pollfd){trial.log, POLLIN, 0}, 1, -1);
    int status = 0;
    waitpid(trial.process, &status, 0);
    if (status == 0)
        keeper_report(self, "done", 0, "-");
    else
        report_end(self, "failed", 0, &trial, status);
}
