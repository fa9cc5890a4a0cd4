// What merging by grants and by rounds have in common.
#include "runtime/faultd/merge.h"

void merge_init(Merge *self, const Roster *roster, Inbox *inbox, const Referee *referee,
                void (*take)(void *context, const Event *event), void *context) {
    *self = (Merge){.roster = roster,
                    .inbox = inbox,
                    .referee = referee,
                    .take = take,
                    .context = context,
                    .tracks = NEW(Track, roster->count),
                    .written = NEW(int32_t, roster->widest_view)};
    for (size_t p = 0; p < roster->count; p++)
        self->tracks[p].heard = NEW(Stamp, roster->seats[p].shape.peer_count);
}

void merge_release(Merge *self) {
    for (size_t p = 0; self->tracks && p < self->roster->count; p++)
        free(self->tracks[p].heard);
    free(self->tracks);
    free(self->written);
}

static void start(Merge *self, bool is_held) {
    inbox_clear(self->inbox);
    for (size_t p = 0; p < self->roster->count; p++) {
        const Seat *seat = &self->roster->seats[p];
        Latest latest = is_held ? *inbox_latest(self->inbox, p) : (Latest){0};
        Track *track = &self->tracks[p];
        *track = (Track){.stamp = latest.stamp,
                         .heard = track->heard,
                         .base = latest.round,
                         .moved_in = latest.round,
                         .passed = latest.round};
        for (size_t k = 0; k < seat->shape.peer_count; k++)
            track->heard[k] = is_held ? inbox_latest(self->inbox, seat->peers[k])->stamp : (Stamp){0};
    }
    self->is_settled = is_held;
    self->settled_at = 0;
    self->rounds = 0;
}

void merge_start_held(Merge *self) {
    start(self, true);
}

void merge_start_running(Merge *self) {
    start(self, false);
}

void merge_advance(Merge *self) {
    if (self->roster->has_rounds)
        merge_by_rounds(self);
    else
        merge_by_grants(self);
}

bool merge_is_fault(const Merge *self, size_t process, const Report *report) {
    return report->stamp.life != self->tracks[process].stamp.life ||
           (report->kind != REPORT_STATUS && report->kind != REPORT_MOVE && report->kind != REPORT_PASS);
}

static Cause cause_of(const Track *track, const Report *report) {
    if (report->stamp.life != track->stamp.life)
        return track->stamp.life ? CAUSE_RESTART : CAUSE_ATTACH;
    switch (report->kind) {
    case REPORT_SCRAMBLE: return CAUSE_SCRAMBLE;
    case REPORT_INPUT: return CAUSE_INPUT;
    case REPORT_DICTATED: return CAUSE_DICTATED;
    case REPORT_JUMP: return CAUSE_JUMP;
    default: return CAUSE_CORRUPT;
    }
}

void merge_pass(Merge *self, EventKind kind, size_t process, const Letter *letter) {
    const Report *report = &letter->report;
    roster_written_values(self->roster, process, report->own, self->written);
    Event event = {.kind = kind,
                   .process = process,
                   .time = letter->time,
                   .read = report->view,
                   .values = kind == EVENT_FAULT ? report->own : self->written,
                   .cause = cause_of(&self->tracks[process], report),
                   .is_enabled = report->is_enabled || report->kind == REPORT_PASS};
    self->tracks[process].stamp = report->stamp;
    self->take(self->context, &event);
}

void merge_mark(Merge *self, EventKind kind, double time) {
    self->take(self->context, &(Event){.kind = kind, .time = time});
}
