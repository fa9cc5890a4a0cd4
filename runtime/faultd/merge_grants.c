// Merges the reports of nodes that use the lock. A move comes after all that its grants had seen.
//
// A fault takes no lock, so a move near one may have read values that no serial order gives it. Such a move
// is a stray. Anywhere else, the referee takes a stale read for the violation that it is.
#include "runtime/faultd/merge.h"

#include <math.h>
#include <string.h>

// Whether the peer's reports are merged up to the stamp, or never will be.
static bool is_reached(const Merge *self, size_t peer, Stamp heard, const Letter *letter) {
    Stamp merged = self->tracks[peer].stamp;
    if (heard.life == merged.life) {
        const Letter *next = inbox_peek(self->inbox, peer, 0);
        return heard.count <= merged.count || (next && next->report.stamp.life != merged.life);
    }
    // The life is one to come, or else is past or was made up by scrambling. Later news of the peer tells
    // which.
    const Latest *latest = inbox_latest(self->inbox, peer);
    return letter->report.kind == REPORT_STATUS ||
           (merged.life && heard.life != latest->stamp.life && latest->time > letter->time);
}

static bool is_ready(const Merge *self, size_t process, const Letter *letter) {
    const Seat *seat = &self->roster->seats[process];
    if (merge_is_fault(self, process, &letter->report) && letter->report.kind != REPORT_INPUT)
        return true;
    for (size_t k = 0; k < seat->shape.peer_count; k++)
        if (!is_reached(self, seat->peers[k], letter->report.heard[k], letter))
            return false;
    return true;
}

static size_t find_next(const Merge *self) {
    size_t next = NONE;
    double earliest = INFINITY;
    for (size_t p = 0; p < self->roster->count; p++) {
        const Letter *letter = inbox_peek(self->inbox, p, 0);
        if (letter && letter->time < earliest && is_ready(self, p, letter)) {
            next = p;
            earliest = letter->time;
        }
    }
    return next;
}

static bool is_doubtful(const Merge *self, size_t process, const Report *report) {
    const Seat *seat = &self->roster->seats[process];
    for (size_t k = 0; k < seat->shape.peer_count; k++) {
        const Track *peer = &self->tracks[seat->peers[k]];
        Stamp heard = report->heard[k];
        if (heard.life != peer->stamp.life || heard.count > peer->stamp.count ||
            heard.count < peer->tainted_at)
            return true;
    }
    return self->tracks[process].is_scrambled;
}

static bool has_healed(const Merge *self) {
    for (size_t p = 0; p < self->roster->count; p++) {
        const Seat *seat = &self->roster->seats[p];
        const Track *track = &self->tracks[p];
        if (!track->stamp.life)
            return false;
        for (size_t k = 0; k < seat->shape.peer_count; k++) {
            Stamp merged = self->tracks[seat->peers[k]].stamp;
            if (!stamp_same_epoch(track->heard[k], merged) || track->heard[k].count > merged.count)
                return false;
        }
    }
    return true;
}

static EventKind classify(Merge *self, size_t process, const Report *report) {
    Track *track = &self->tracks[process];
    if (merge_is_fault(self, process, report)) {
        track->tainted_at = report->stamp.count;
        track->is_scrambled |= report->kind == REPORT_SCRAMBLE;
        return EVENT_FAULT;
    }
    if (report->kind != REPORT_MOVE)
        return EVENT_STATUS;
    if (!is_doubtful(self, process, report))
        return EVENT_MOVE;
    track->tainted_at = report->stamp.count;
    track->is_scrambled = false;
    return referee_is_current(self->referee, process, report->view) ? EVENT_MOVE : EVENT_STRAY;
}

static void take_letter(Merge *self, size_t process, const Letter *letter) {
    EventKind kind = classify(self, process, &letter->report);
    bool disturbs = kind == EVENT_FAULT || kind == EVENT_STRAY;
    memcpy(self->tracks[process].heard, letter->report.heard,
           self->roster->seats[process].shape.peer_count * sizeof(Stamp));
    merge_pass(self, kind, process, letter);
    if (kind == EVENT_MOVE)
        merge_mark(self, EVENT_STEP, letter->time);
    if (disturbs || !self->is_settled) {
        self->is_settled = has_healed(self);
        self->settled_at = fmax(self->settled_at, letter->time);
    }
    if (self->is_settled && self->referee->is_disturbed)
        merge_mark(self, EVENT_CUT, letter->time);
}

void merge_by_grants(Merge *self) {
    for (size_t p; !referee_has_ruled(self->referee) && (p = find_next(self)) != NONE;) {
        take_letter(self, p, inbox_peek(self->inbox, p, 0));
        inbox_drop(self->inbox, p);
    }
}
