// Takes in what the nodes and the supervisor say, and keeps the nodes attached.
#include "runtime/faultd/fleet_internal.h"

#include <math.h>
#include <sys/epoll.h>

// In seconds.
#define LONGEST_WAIT 0.05
#define ATTACH_INTERVAL 0.1
#define PING_INTERVAL 1.0
// libzmq gives up for good after some failed handshakes, so a socket that stays unconnected is replaced.
#define RECONNECT_INTERVAL 5.0
// How fast two clocks may drift apart.
#define DRIFT 5e-4

enum { MOST_EVENTS = 256, MOST_BATCHES_AT_ONCE = 16, MOST_INVITATIONS_A_SECOND = 1000 };

static void compare_clocks(Member *member, const Batch *batch, double now) {
    double sample = now - (double)batch->time * 1e-9;
    member->offset = batch->life == member->life
                         ? fmin(sample, member->offset + DRIFT * (now - member->heard_at))
                         : sample;
    member->heard_at = now;
}

static void take_refusal(Fleet *self, size_t process, Standing standing) {
    Member *member = &self->members[process];
    if (standing == STANDING_FOREIGN)
        fleet_complain(
            self, TROUBLE_FATAL, ERROR_INPUT,
            "%s was built from another protocol or version than %s/protocol.stab; build and start it again",
            fleet_name(self, process), self->plan.folder);
    else if (standing == STANDING_BUSY)
        fleet_complain(self, TROUBLE_FATAL, ERROR_SYSTEM, "%s is taken by another fault daemon",
                       fleet_name(self, process));
    else if (member->is_attached)
        fleet_complain(self, TROUBLE_ABSENCE, ERROR_SYSTEM, "%s restarted or lost the daemon",
                       fleet_name(self, process));
    member->is_attached = false;
}

static void take_reports(Fleet *self, size_t process, RecordReader *in) {
    while (!record_reader_is_done(in)) {
        if (!report_decode(&self->report, self->roster->seats[process].shape, in)) {
            fleet_complain(self, TROUBLE_GAP, ERROR_SYSTEM, "%s sent a malformed report",
                           fleet_name(self, process));
            return;
        }
        inbox_add(self->inbox, process, &self->report,
                  (double)self->report.time * 1e-9 + self->members[process].offset);
    }
}

static void take_batch(Fleet *self, size_t process, RecordReader *in) {
    Member *member = &self->members[process];
    Batch batch;
    if (!batch_decode(&batch, in) || (batch.standing != STANDING_FOREIGN && batch.process != process)) {
        fleet_complain(self, TROUBLE_FATAL, ERROR_INPUT,
                       "something else answers for %s; check the addresses in %s/" CONFIGURATION_FILE,
                       fleet_name(self, process), self->plan.folder);
        return;
    }
    bool is_past = batch.life == member->past_life, is_same = batch.life == member->life;
    if (batch.standing != STANDING_ATTACHED) {
        take_refusal(self, process, batch.standing);
        return;
    }
    if (is_past && !is_same)
        return;
    if (!is_past && batch.sequence != (is_same ? member->sequence : 0))
        fleet_complain(self, TROUBLE_GAP, ERROR_SYSTEM, "a report from %s was lost",
                       fleet_name(self, process));
    compare_clocks(member, &batch, clock_seconds());
    member->life = batch.life;
    member->sequence = batch.sequence + 1;
    member->answered = batch.answered;
    member->is_attached = !is_past;
    take_reports(self, process, in);
}

static void receive(Fleet *self, size_t process) {
    Member *member = &self->members[process];
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    for (int count = 0; member->may_have_news && count < MOST_BATCHES_AT_ONCE; count++)
        if ((member->may_have_news = transport_receive(member->socket, &frame)))
            take_batch(self, process,
                       &(RecordReader){.bytes = zmq_msg_data(&frame), .size = zmq_msg_size(&frame)});
    zmq_msg_close(&frame);
}

static void take_mishaps(Fleet *self) {
    const Supervisor *supervisor = &self->plan.supervisor;
    for (Mishap mishap; supervisor->next_mishap(supervisor->context, &mishap);) {
        if (mishap.process == NONE) {
            fleet_complain(self, TROUBLE_FATAL, ERROR_SYSTEM, "%s", mishap.text);
            continue;
        }
        Member *member = &self->members[mishap.process];
        member->has_ended = true;
        member->is_attached = false;
        member->past_life = member->life;
        fleet_complain(self, TROUBLE_GAP, ERROR_SYSTEM, "%s ended: %s", fleet_name(self, mishap.process),
                       mishap.text);
    }
}

static void invite(Fleet *self, size_t process, double now) {
    Member *member = &self->members[process];
    Order order = {.kind = ORDER_ATTACH,
                   .controls = self->plan.controls,
                   .wants_backlog = member->life != 0,
                   .duration = (uint64_t)(self->plan.lease * 1e6)};
    Failure failure;
    if (fleet_send(self, process, order))
        member->connected_at = now;
    else if (now > member->connected_at + RECONNECT_INTERVAL && !fleet_connect(self, process, &failure))
        fleet_complain(self, TROUBLE_FATAL, ERROR_SYSTEM, "%s", failure.message);
}

// A socket that stirs with nothing to receive has connected or lost its connection, which an order will show.
static void keep_up(Fleet *self, size_t process, bool has_stirred, double now) {
    Member *member = &self->members[process];
    double attach_interval = fmax(ATTACH_INTERVAL, (double)self->roster->count / MOST_INVITATIONS_A_SECOND);
    if (!has_stirred && now < member->told_at + (member->is_attached ? PING_INTERVAL : attach_interval))
        return;
    if (member->is_attached)
        fleet_tell(self, process, (Order){.kind = ORDER_PING});
    else
        invite(self, process, now);
}

static int milliseconds_to_wait(const Fleet *self, double until) {
    for (size_t p = 0; p < self->roster->count; p++)
        if (self->members[p].may_have_news)
            return 0;
    return (int)ceil(1000 * fmax(0, fmin(until, self->upkeep_at) - clock_seconds()));
}

void fleet_attend(Fleet *self, double until) {
    struct epoll_event events[MOST_EVENTS];
    int count = epoll_wait(self->epoll, events, MOST_EVENTS, milliseconds_to_wait(self, until));
    double now = clock_seconds();
    bool is_upkeep_due = now >= self->upkeep_at, has_mishaps = is_upkeep_due;
    for (int i = 0; i < count; i++) {
        size_t process = events[i].data.u64;
        has_mishaps |= process == NONE;
        if (process != NONE) {
            self->members[process].may_have_news = true;
            receive(self, process);
            keep_up(self, process, self->members[process].heard_at < now, now);
        }
    }
    if (has_mishaps && self->plan.supervisor.next_mishap)
        take_mishaps(self);
    for (size_t p = 0; p < self->roster->count; p++) {
        if (is_upkeep_due)
            keep_up(self, p, false, now);
        if (self->members[p].may_have_news)
            receive(self, p);
    }
    if (is_upkeep_due)
        self->upkeep_at = now + LONGEST_WAIT;
    if (self->budget->interrupted && *self->budget->interrupted)
        fleet_complain(self, TROUBLE_FATAL, ERROR_INTERRUPTED, "interrupted");
}
