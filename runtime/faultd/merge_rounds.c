// Merges the reports of nodes that use the synchronizer. A round is complete once every process that the
// model enables has reported on it.
//
// A fault can bend rounds and their numbers. Merging then waits until every node has heard from each peer in
// their latest epochs. The last round in which one of them did so is the next cut, and moves up to it are
// strays.
#include "runtime/faultd/merge.h"

#include <math.h>

// Round numbers wrap.
static bool is_after(uint64_t round, uint64_t other) {
    return round != other && round - other < UINT64_MAX / 2;
}

// Whether the report comes from before the next fault at the node or any of its peers.
static bool is_calm(const Merge *self, size_t process, const Report *report) {
    const Seat *seat = &self->roster->seats[process];
    for (size_t k = 0; k < seat->shape.peer_count; k++)
        if (report->heard[k].life && !stamp_same_epoch(report->heard[k], self->tracks[seat->peers[k]].stamp))
            return false;
    return !merge_is_fault(self, process, report) &&
           stamp_same_epoch(report->stamp, self->tracks[process].stamp);
}

typedef enum { WAY_CLEAR, WAY_UNKNOWN, WAY_BARRED } Way;

// A process that the model leaves idle may have moved on a fault. Whoever read that move has heard its count.
static Way find_way(const Merge *self, size_t process, const Report *report) {
    const Seat *seat = &self->roster->seats[process];
    Way way = is_calm(self, process, report) ? WAY_CLEAR : WAY_BARRED;
    for (size_t k = 0; way != WAY_BARRED && k < seat->shape.peer_count; k++) {
        Stamp heard = report->heard[k], latest = inbox_latest(self->inbox, seat->peers[k])->stamp;
        if (heard.life && (heard.life != latest.life || heard.count > latest.count))
            way = heard.life == latest.life ? WAY_UNKNOWN : WAY_BARRED;
    }
    return way;
}

static bool hears_all(const Merge *self, size_t process, const Report *report) {
    for (size_t k = 0; k < self->roster->seats[process].shape.peer_count; k++)
        if (!report->heard[k].life)
            return false;
    return true;
}

// Passes on statuses, and tells whether the next report of every node is clear of faults.
static Way clear_way(Merge *self) {
    Way worst = WAY_CLEAR;
    for (size_t p = 0; p < self->roster->count; p++)
        for (const Letter *letter; (letter = inbox_peek(self->inbox, p, 0)); inbox_drop(self->inbox, p)) {
            Way way = find_way(self, p, &letter->report);
            worst = way > worst ? way : worst;
            if (way != WAY_CLEAR || letter->report.kind != REPORT_STATUS)
                break;
            if (hears_all(self, p, &letter->report))
                self->tracks[p].passed = letter->report.round;
            merge_pass(self, EVENT_STATUS, p, letter);
        }
    return worst;
}

// The earliest round, counted from the cut, that has a report, if it is complete; else 0.
static uint64_t find_round(const Merge *self) {
    uint64_t earliest = UINT64_MAX;
    bool is_complete = true;
    for (size_t p = 0; p < self->roster->count; p++) {
        const Letter *letter = inbox_peek(self->inbox, p, 0);
        uint64_t base = self->tracks[p].base;
        if (letter && letter->report.round - base < earliest)
            earliest = letter->report.round - base;
        if (!letter && is_complete && roster_is_enabled(self->roster, p, self->referee->state))
            is_complete = is_after(self->tracks[p].passed, base + self->rounds);
    }
    return earliest != UINT64_MAX && (is_complete || earliest <= self->rounds) ? earliest : 0;
}

static void take_round(Merge *self, uint64_t round) {
    double time = 0;
    bool has_moves = false;
    for (size_t p = 0; p < self->roster->count; p++) {
        const Letter *letter = inbox_peek(self->inbox, p, 0);
        Track *track = &self->tracks[p];
        if (!letter || letter->report.round - track->base != round)
            continue;
        bool moves = letter->report.kind == REPORT_MOVE;
        has_moves |= moves;
        time = fmax(time, letter->time);
        track->passed = track->moved_in = letter->report.round;
        merge_pass(self, moves ? EVENT_MOVE : EVENT_STATUS, p, letter);
        inbox_drop(self->inbox, p);
    }
    self->rounds = round;
    if (has_moves)
        merge_mark(self, EVENT_STEP, time);
}

static bool is_latest(const Merge *self, size_t process, Stamp stamp) {
    return stamp.life && stamp_same_epoch(stamp, inbox_latest(self->inbox, process)->stamp);
}

static bool is_untouched(const Merge *self, size_t process) {
    const Seat *seat = &self->roster->seats[process];
    for (size_t k = 0; k < seat->shape.peer_count; k++)
        if (!is_latest(self, seat->peers[k], self->tracks[seat->peers[k]].stamp))
            return false;
    return is_latest(self, process, self->tracks[process].stamp);
}

static bool has_caught_up(const Merge *self, size_t process, const Report *report) {
    const Seat *seat = &self->roster->seats[process];
    for (size_t k = 0; k < seat->shape.peer_count; k++)
        if (!is_latest(self, seat->peers[k], report->heard[k]))
            return false;
    return is_latest(self, process, report->stamp);
}

// Where a node caught up.
typedef struct {
    size_t letters; // up to and including the one that shows it
    uint64_t cut;   // at the lowest process of a component: the last round in which one of its nodes did
} Footing;

static bool find_footing(Merge *self, size_t process, Footing *footings) {
    uint64_t round = self->tracks[process].moved_in;
    if (!is_untouched(self, process)) {
        const Letter *letter;
        do
            letter = inbox_peek(self->inbox, process, footings[process].letters++);
        while (letter && !has_caught_up(self, process, &letter->report));
        if (!letter)
            return false;
        round = letter->report.round;
        self->settled_at = fmax(self->settled_at, letter->time);
    }
    size_t first = self->roster->seats[process].component;
    if (process == first || is_after(round, footings[first].cut))
        footings[first].cut = round;
    return true;
}

// The node with the earliest report from before the cut; else NONE.
static size_t find_aftermath(const Merge *self, const Footing *footings) {
    size_t next = NONE;
    for (size_t p = 0; p < self->roster->count; p++) {
        const Letter *letter = inbox_peek(self->inbox, p, 0);
        if (letter && (footings[p].letters || !is_after(letter->report.round, self->tracks[p].base)) &&
            (next == NONE || letter->time < inbox_peek(self->inbox, next, 0)->time))
            next = p;
    }
    return next;
}

static void take_aftermath(Merge *self, Footing *footings) {
    for (size_t p = 0; p < self->roster->count; p++)
        self->tracks[p].base = self->tracks[p].moved_in = self->tracks[p].passed =
            footings[self->roster->seats[p].component].cut;
    for (size_t p; (p = find_aftermath(self, footings)) != NONE; inbox_drop(self->inbox, p)) {
        const Letter *letter = inbox_peek(self->inbox, p, 0);
        EventKind kind = letter->report.kind == REPORT_MOVE ? EVENT_STRAY : EVENT_STATUS;
        merge_pass(self, merge_is_fault(self, p, &letter->report) ? EVENT_FAULT : kind, p, letter);
        footings[p].letters -= footings[p].letters > 0;
    }
}

static bool settle(Merge *self) {
    const Seat *seats = self->roster->seats;
    size_t count = self->roster->count;
    Footing *footings = NEW(Footing, count);
    bool can_cut = true;
    for (size_t p = 0; can_cut && p < count; p++)
        can_cut = find_footing(self, p, footings);
    for (size_t p = 0; can_cut && p < count; p++)
        can_cut = !is_after(footings[seats[p].component].cut, inbox_latest(self->inbox, p)->round);
    if (can_cut)
        take_aftermath(self, footings);
    free(footings);
    if (!can_cut)
        return false;
    self->is_settled = true;
    self->rounds = 0;
    merge_mark(self, EVENT_CUT, self->settled_at);
    return true;
}

// A node may tell of a peer's new epoch before the peer does.
static bool has_new_epoch(const Merge *self) {
    for (size_t p = 0; p < self->roster->count; p++)
        if (!is_latest(self, p, self->tracks[p].stamp))
            return true;
    return false;
}

void merge_by_rounds(Merge *self) {
    while (!referee_has_ruled(self->referee) && (self->is_settled || (has_new_epoch(self) && settle(self)))) {
        Way way = clear_way(self);
        uint64_t round = way == WAY_CLEAR ? find_round(self) : 0;
        if (round)
            take_round(self, round);
        else if (way == WAY_BARRED)
            self->is_settled = false;
        else
            return;
    }
}
