// Each letter is one allocation, with its arrays behind it.
#include "runtime/faultd/inbox.h"

#include <string.h>

typedef struct {
    VECTOR(Letter *) letters;
    size_t first;
    Latest latest;
} Queue;

struct Inbox {
    const Roster *roster;
    Queue *queues;
};

Inbox *inbox_new(const Roster *roster) {
    Inbox *self = NEW(Inbox, 1);
    *self = (Inbox){roster, NEW(Queue, roster->count)};
    return self;
}

void inbox_free(Inbox *self) {
    if (!self)
        return;
    inbox_clear(self);
    for (size_t p = 0; p < self->roster->count; p++)
        free(self->queues[p].letters.items);
    free(self->queues);
    free(self);
}

void inbox_add(Inbox *self, size_t process, const Report *report, double time) {
    ReportShape shape = self->roster->seats[process].shape;
    size_t heard = shape.peer_count * sizeof(Stamp), view = shape.view_size * sizeof(int32_t),
           own = shape.own_count * sizeof(int32_t);
    Letter *letter = memory_new(1, sizeof *letter + heard + view + own);
    char *arrays = (char *)(letter + 1);
    *letter = (Letter){*report, time};
    letter->report.heard = memcpy(arrays, report->heard, heard);
    letter->report.view = memcpy(arrays + heard, report->view, view);
    letter->report.own = memcpy(arrays + heard + view, report->own, own);
    Queue *queue = &self->queues[process];
    PUSH(queue->letters, letter);
    queue->latest = (Latest){report->stamp, report->round, time};
}

const Letter *inbox_peek(const Inbox *self, size_t process, size_t index) {
    const Queue *queue = &self->queues[process];
    return queue->first + index < queue->letters.count ? queue->letters.items[queue->first + index] : NULL;
}

void inbox_drop(Inbox *self, size_t process) {
    Queue *queue = &self->queues[process];
    free(queue->letters.items[queue->first++]);
    size_t left = queue->letters.count - queue->first;
    if (queue->first < left)
        return;
    memmove(queue->letters.items, queue->letters.items + queue->first, left * sizeof(Letter *));
    queue->letters.count = left;
    queue->first = 0;
}

void inbox_clear(Inbox *self) {
    for (size_t p = 0; p < self->roster->count; p++)
        while (inbox_peek(self, p, 0))
            inbox_drop(self, p);
}

const Latest *inbox_latest(const Inbox *self, size_t process) {
    return &self->queues[process].latest;
}
