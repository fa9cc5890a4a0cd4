// Starts, reads and ends child processes.
#include "runtime/launch/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

// Each is a pair of descriptors: this side's, then the child's. On VERDICT comes the errno of a failed exec.
enum { INPUT, OUTPUT, ERRORS, VERDICT, STREAM_COUNT };

void words_add_list(Words *self, const char *const *list) {
    for (; list && *list; list++)
        PUSH(*self, *list);
    PUSH(*self, NULL);
    self->count--;
}

static void close_stream(int *stream) {
    if (*stream >= 0)
        close(*stream);
    *stream = -1;
}

_Noreturn static void become(const ChildPlan *plan, pid_t parent, int ends[STREAM_COUNT][2]) {
    if (plan->orphan_signal && (prctl(PR_SET_PDEATHSIG, plan->orphan_signal) != 0 || getppid() != parent))
        _exit(127);
    if (plan->keeps_terminal)
        signal(SIGINT, SIG_IGN);
    else
        setsid();
    for (int stream = INPUT; stream <= ERRORS; stream++)
        if (dup2(ends[stream][1], stream) == ends[stream][1])
            fcntl(stream, F_SETFD, 0);
    if (!plan->folder || chdir(plan->folder) == 0)
        execvp(plan->words[0], (char *const *)plan->words);
    int cause = errno;
    _exit(write(ends[VERDICT][1], &cause, sizeof cause) < 0 ? 126 : 127);
}

// Returns 0 once the program runs, and otherwise an errno.
static int spawn(Child *self, const ChildPlan *plan, int ends[STREAM_COUNT][2]) {
    // Input is a socket, so that writing to a dead child raises no SIGPIPE.
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends[INPUT]) != 0)
        return errno;
    for (int stream = OUTPUT; stream < STREAM_COUNT; stream++)
        if (pipe2(ends[stream], O_CLOEXEC) != 0)
            return errno;
    pid_t parent = getpid(), process = fork();
    if (process < 0)
        return errno;
    if (process == 0)
        become(plan, parent, ends);
    close_stream(&ends[VERDICT][1]);
    int cause = 0;
    if (TEMP_FAILURE_RETRY(read(ends[VERDICT][0], &cause, sizeof cause)) > 0)
        TEMP_FAILURE_RETRY(waitpid(process, NULL, 0));
    else
        *self = (Child){process, !plan->keeps_terminal, ends[INPUT][0], ends[OUTPUT][0], ends[ERRORS][0]};
    return cause;
}

bool child_start(Child *self, const ChildPlan *plan, Error *error) {
    int ends[STREAM_COUNT][2];
    memset(ends, -1, sizeof ends);
    *self = (Child){0};
    int cause = spawn(self, plan, ends);
    for (int stream = INPUT; stream < STREAM_COUNT; stream++) {
        close_stream(&ends[stream][1]);
        if (cause || stream == VERDICT)
            close_stream(&ends[stream][0]);
        else
            fcntl(ends[stream][0], F_SETFL, O_NONBLOCK);
    }
    if (cause == ENOENT)
        return FAIL(error, ERROR_SYSTEM, "the program '%s' was not found", plan->words[0]);
    return !cause || FAIL(error, ERROR_SYSTEM, "cannot start '%s': %s", plan->words[0], strerror(cause));
}

bool child_read(int *stream, Text *into) {
    char chunk[16384];
    // A child that writes without pause must not hold up its reader.
    for (int turn = 0; turn < 64 && *stream >= 0; turn++) {
        ssize_t length = read(*stream, chunk, sizeof chunk);
        if (length > 0)
            text_add_bytes(into, chunk, (size_t)length);
        else if (length < 0 && (errno == EAGAIN || errno == EINTR))
            break;
        else
            close_stream(stream);
    }
    return *stream >= 0;
}

void child_close_input(Child *self) {
    if (self->process)
        close_stream(&self->input);
}

static bool ends_by(Child *self, double deadline, int *status) {
    Text ignored = {0};
    pid_t ended;
    while ((ended = waitpid(self->process, status, WNOHANG)) == 0 && clock_seconds() < deadline) {
        poll((struct pollfd[]){{self->output, POLLIN, 0}, {self->errors, POLLIN, 0}}, 2, 1);
        child_read(&self->output, &ignored);
        child_read(&self->errors, &ignored);
        text_clear(&ignored);
    }
    text_release(&ignored);
    return ended != 0;
}

int child_finish(Child *self, double deadline) {
    if (!self->process)
        return -1;
    close_stream(&self->input);
    pid_t target = self->leads_group ? -self->process : self->process;
    int status = 0;
    if (!ends_by(self, deadline, &status)) {
        kill(target, SIGTERM);
        if (!ends_by(self, clock_seconds() + 0.3, &status)) {
            kill(target, SIGKILL);
            TEMP_FAILURE_RETRY(waitpid(self->process, &status, 0));
        }
    }
    close_stream(&self->output);
    close_stream(&self->errors);
    *self = (Child){0};
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

bool child_run(const ChildPlan *plan, const Budget *budget, Text *output, Error *error) {
    Child child;
    if (!child_start(&child, plan, error))
        return false;
    child_close_input(&child);
    Text complaints = {0};
    bool ok = true;
    while ((child.output >= 0 || child.errors >= 0) && (ok = budget_allows(budget, error))) {
        poll((struct pollfd[]){{child.output, POLLIN, 0}, {child.errors, POLLIN, 0}}, 2, 100);
        child_read(&child.output, output);
        child_read(&child.errors, &complaints);
    }
    if (child_finish(&child, ok ? clock_seconds() + 10 : 0) != 0 && ok) {
        char *summary = complaint_summary(&complaints);
        ok = FAIL(error, ERROR_SYSTEM, "%s failed%s%s", plan->words[0], *summary ? ": " : "", summary);
        free(summary);
    }
    text_release(&complaints);
    return ok;
}

char *complaint_summary(const Text *complaints) {
    enum { LINES = 3, LINE_LIMIT = 200 };
    const char *last[LINES] = {0};
    size_t count = 0;
    for (const char *line = text_string(complaints); *(line += strspn(line, " \r\n"));
         line += strcspn(line, "\r\n"))
        last[count++ % LINES] = line;
    Text summary = {0};
    for (size_t i = count > LINES ? count - LINES : 0; i < count; i++) {
        const char *line = last[i % LINES];
        size_t length = strcspn(line, "\r\n");
        text_add(&summary, summary.length ? "; " : "");
        text_add_bytes(&summary, line, length > LINE_LIMIT ? LINE_LIMIT : length - (line[length - 1] == '.'));
    }
    // Another machine's words must not steer the terminal.
    for (size_t i = 0; i < summary.length; i++)
        if ((unsigned char)summary.bytes[i] < ' ')
            summary.bytes[i] = ' ';
    return text_take(&summary);
}
