// This side of the conversation with one host's keeper (see keeper/keeper.h).
#ifndef SELFSTAB_LAUNCH_LINK_H
#define SELFSTAB_LAUNCH_LINK_H

#include "runtime/launch/child.h"

#include <pthread.h>

// Sending is safe from any thread; the rest belongs to the thread that opened the link.
typedef struct {
    Child child;
    pthread_mutex_t lock; // over `outbox`, `sent` and the child's input
    Text outbox;
    size_t sent;
    Text inbox, complaints;
    size_t taken;
    double heard; // when the keeper last spoke
} Link;

typedef struct {
    const char *verb, *text;
    size_t number;
} KeeperReport;

bool link_open(Link *self, const ChildPlan *plan, Error *error);
// Closes the lifeline.
void link_hang_up(Link *self);
// Also accepts a zeroed link. See child_finish for the deadline.
void link_close(Link *self, double deadline);

// These queue, and send what can be sent at once.
void link_send_bytes(Link *self, const Text *bytes);
void link_send(Link *self, const char *verb, size_t number, const Text *payload);
void link_send_words(Link *self, const char *verb, size_t number, const char *const *words);
// Sends more, and returns the number of bytes that still wait.
size_t link_flush(Link *self);

// The next report that has arrived, which lasts until the next call.
bool link_receive(Link *self, KeeperReport *report);
// True once the other side has closed and every report has been taken.
bool link_has_ended(const Link *self);

#endif
