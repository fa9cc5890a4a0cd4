// The symbolic checker, as its caller sees it.
//
// BuDDy has one global node table, and cannot be stopped within an operation. So each check runs in a child
// process, which is killed when the budget is spent, and which sends its sets back as plain diagrams.
#include "synth/check/engine.h"
#include "synth/check/symbolic/channel.h"
#include "synth/check/symbolic/diagram.h"
#include "synth/model/state.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MILLISECONDS_BETWEEN_LOOKS = 20, PIPE_BYTES = 1 << 20 };

typedef struct {
    Diagram *legitimate;
    VECTOR(Diagram *) layers;
} Sets;

static Legitimacy legitimacy(void *tables, const Digit *state) {
    const Sets *self = tables;
    return !self->legitimate                           ? LEGITIMATE_UNDECIDED
           : diagram_contains(self->legitimate, state) ? LEGITIMATE_YES
                                                       : LEGITIMATE_NO;
}

static int64_t lambda(void *tables, const Digit *state) {
    const Sets *self = tables;
    size_t low = 0, high = self->layers.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (diagram_contains(self->layers.items[middle], state))
            low = middle + 1;
        else
            high = middle;
    }
    return low < self->layers.count ? (int64_t)low : LAMBDA_UNKNOWN;
}

static void release(void *tables) {
    Sets *self = tables;
    work_return(NULL, self->legitimate);
    for (size_t i = 0; i < self->layers.count; i++)
        work_return(NULL, self->layers.items[i]);
    free(self->layers.items);
    free(self);
}

static void fail_system(Work *work, const char *what) {
    error_set(work->error, ERROR_SYSTEM, "the symbolic checker cannot %s: %s", what, strerror(errno));
    work->has_failed = true;
}

static bool receive(Work *work, int channel, void *buffer, size_t bytes) {
    for (size_t done = 0; done < bytes && work_continues(work);) {
        if (poll(&(struct pollfd){.fd = channel, .events = POLLIN}, 1, MILLISECONDS_BETWEEN_LOOKS) <= 0)
            continue;
        ssize_t count = read(channel, (char *)buffer + done, bytes - done);
        if (count > 0)
            done += (size_t)count;
        else if (count == 0 && work_continues(work))
            work_give_up(work, "the symbolic checker's process ended early, most likely for lack of memory; "
                               "lower --memory, or try a smaller problem");
        else if (count < 0 && errno != EINTR)
            fail_system(work, "read from its process");
    }
    return !work->has_failed;
}

typedef struct {
    Work *work;
    Outcome *outcome;
    Digit *states;
    bool is_done;
} Reader;

// Returns the payload, unless it was kept.
static void *accept_message(Reader *self, MessageKind kind, void *payload) {
    Outcome *outcome = self->outcome;
    Sets *sets = outcome->engine.tables;
    switch (kind) {
    case MESSAGE_PROGRESS: budget_progress(self->work->budget, "%s", (const char *)payload); break;
    case MESSAGE_MEMORY: work_has_room(self->work, (double)*(const size_t *)payload); break;
    case MESSAGE_LEGITIMATE: sets->legitimate = payload; return NULL;
    case MESSAGE_LAYER: PUSH(sets->layers, payload); return NULL;
    case MESSAGE_WORST_STATE: state_copy(self->work->problem, outcome->worst_state, payload); break;
    case MESSAGE_STATES:
        work_return(self->work, self->states);
        self->states = payload;
        return NULL;
    case MESSAGE_COUNTEREXAMPLE:
        ((Counterexample *)payload)->states = self->states;
        collector_add(&outcome->collector, *(Counterexample *)payload);
        break;
    case MESSAGE_FINDINGS: {
        const Findings *findings = payload;
        outcome->findings.legitimate_states = findings->legitimate_states;
        outcome->findings.lambda = findings->lambda;
        outcome->collector.may_miss_shortest = !findings->is_shortest;
        self->is_done = true;
        break;
    }
    case MESSAGE_HOPELESS: self->work->is_hopeless = true; break;
    case MESSAGE_ERROR: *self->work->error = *(const Error *)payload; self->work->has_failed = true;
    }
    return payload;
}

static void read_messages(Work *work, int channel, Outcome *outcome) {
    Reader reader = {.work = work, .outcome = outcome};
    collector_begin(&outcome->collector, 1);
    for (MessageHeader header = {0}; !reader.is_done && receive(work, channel, &header, sizeof header);) {
        void *payload = work_take(work, 1, header.bytes);
        if (payload && receive(work, channel, payload, header.bytes))
            payload = accept_message(&reader, (MessageKind)header.kind, payload);
        work_return(work, payload);
    }
    work_return(work, reader.states);
}

void symbolic_check(Work *work, size_t most_nodes, Outcome *outcome) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        fail_system(work, "open a pipe");
        return;
    }
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
    pid_t parent = getpid(), child = fork();
    if (child == 0) {
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
            _exit(1);
        close(ends[0]);
        symbolic_serve(work, most_nodes, ends[1]);
    }
    if (child < 0)
        fail_system(work, "start its process");
    close(ends[1]);
    if (child > 0) {
        outcome->engine =
            (Engine){.tables = NEW(Sets, 1), .legitimacy = legitimacy, .lambda = lambda, .release = release};
        read_messages(work, ends[0], outcome);
        kill(child, SIGKILL);
        while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    close(ends[0]);
}
