// The reports that have arrived and are not yet merged: a queue for each node.
#ifndef SELFSTAB_FAULTD_INBOX_H
#define SELFSTAB_FAULTD_INBOX_H

#include "runtime/faultd/roster.h"

// A report with arrays of its own.
typedef struct {
    Report report;
    double time; // on the daemon's clock
} Letter;

// Of a node's last report, whether or not that is still queued. All zero before the first.
typedef struct {
    Stamp stamp;
    uint64_t round;
    double time;
} Latest;

typedef struct Inbox Inbox;

Inbox *inbox_new(const Roster *roster);
void inbox_free(Inbox *self);

// Copies the report.
void inbox_add(Inbox *self, size_t process, const Report *report, double time);
// The letter with `index` others before it, or NULL. It lasts until it is dropped.
const Letter *inbox_peek(const Inbox *self, size_t process, size_t index);
void inbox_drop(Inbox *self, size_t process);
void inbox_clear(Inbox *self);
const Latest *inbox_latest(const Inbox *self, size_t process);

#endif
