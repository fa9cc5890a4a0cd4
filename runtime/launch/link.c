// Buffers orders and splits reports, and never blocks.
#include "runtime/launch/link.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

enum { COMPLAINT_LIMIT = 1 << 16 };

bool link_open(Link *self, const ChildPlan *plan, Error *error) {
    *self = (Link){.heard = clock_seconds()};
    if (!child_start(&self->child, plan, error))
        return false;
    pthread_mutex_init(&self->lock, NULL);
    return true;
}

void link_hang_up(Link *self) {
    if (!self->child.process)
        return;
    pthread_mutex_lock(&self->lock);
    child_close_input(&self->child);
    pthread_mutex_unlock(&self->lock);
}

void link_close(Link *self, double deadline) {
    if (!self->child.process)
        return;
    child_finish(&self->child, deadline);
    pthread_mutex_destroy(&self->lock);
    text_release(&self->outbox);
    text_release(&self->inbox);
    text_release(&self->complaints);
}

size_t link_flush(Link *self) {
    pthread_mutex_lock(&self->lock);
    while (self->sent < self->outbox.length) {
        ssize_t length = send(self->child.input, self->outbox.bytes + self->sent,
                              self->outbox.length - self->sent, MSG_NOSIGNAL);
        if (length < 0 && (errno == EAGAIN || errno == EINTR))
            break;
        // What a dead link cannot take is dropped. The reading side reports the loss.
        self->sent = length < 0 ? self->outbox.length : self->sent + (size_t)length;
    }
    size_t waiting = self->outbox.length - self->sent;
    if (waiting == 0) {
        text_release(&self->outbox);
        self->sent = 0;
    }
    pthread_mutex_unlock(&self->lock);
    return waiting;
}

void link_send_bytes(Link *self, const Text *bytes) {
    pthread_mutex_lock(&self->lock);
    text_add_bytes(&self->outbox, text_string(bytes), bytes->length);
    pthread_mutex_unlock(&self->lock);
    link_flush(self);
}

void link_send(Link *self, const char *verb, size_t number, const Text *payload) {
    Text order = {0};
    text_format(&order, "%s %zu %zu\n", verb, number, payload->length);
    text_add_bytes(&order, text_string(payload), payload->length);
    link_send_bytes(self, &order);
    text_release(&order);
}

void link_send_words(Link *self, const char *verb, size_t number, const char *const *words) {
    Text payload = {0};
    for (; words && *words; words++)
        text_add_bytes(&payload, *words, strlen(*words) + 1);
    link_send(self, verb, number, &payload);
    text_release(&payload);
}

static void keep_tail(Text *text, size_t length) {
    if (length < text->length) {
        memmove(text->bytes, text->bytes + text->length - length, length + 1);
        text->length = length;
    }
}

static char *next_line(Link *self) {
    if (self->taken == self->inbox.length)
        return NULL;
    char *line = self->inbox.bytes + self->taken, *end = memchr(line, '\n', self->inbox.length - self->taken);
    if (!end)
        return NULL;
    *end = '\0';
    self->taken += (size_t)(end + 1 - line);
    return line;
}

static void refill(Link *self) {
    keep_tail(&self->inbox, self->inbox.length - self->taken);
    self->taken = 0;
    size_t before = self->inbox.length;
    child_read(&self->child.output, &self->inbox);
    if (self->inbox.length > before)
        self->heard = clock_seconds();
    child_read(&self->child.errors, &self->complaints);
    keep_tail(&self->complaints, COMPLAINT_LIMIT);
}

// Login scripts may print before the keeper does, so a line that is no report is passed over.
static bool parse_report(char *line, KeeperReport *report) {
    static const char mark[] = "selfstab ";
    char *verb = strstr(line, mark), *space = verb ? strchr(verb += strlen(mark), ' ') : NULL, *text;
    if (!space)
        return false;
    *space = '\0';
    size_t number = strtoul(space + 1, &text, 10);
    *report = (KeeperReport){verb, text + (*text == ' '), number};
    return text > space + 1;
}

static bool take_report(Link *self, KeeperReport *report) {
    for (char *line; (line = next_line(self));)
        if (parse_report(line, report))
            return true;
    return false;
}

bool link_receive(Link *self, KeeperReport *report) {
    if (take_report(self, report))
        return true;
    refill(self);
    return take_report(self, report);
}

bool link_has_ended(const Link *self) {
    return self->child.output < 0 &&
           !memchr(text_string(&self->inbox) + self->taken, '\n', self->inbox.length - self->taken);
}
