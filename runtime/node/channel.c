// Keeps track of the attached daemons, and batches reports for them.
#include "runtime/node/channel.h"

#include <errno.h>

#define BEAT (250 * MILLISECOND)

enum { MOST_CLIENTS = 4, LARGEST_BATCH = 1 << 16, LONGEST_ROUTE = 255 };

typedef struct {
    size_t size;
    char bytes[LONGEST_ROUTE];
} Route;

typedef struct {
    bool is_attached, controls;
    Route route;
    uint64_t session, sequence, answered;
    uint64_t lease, heard_at;
} Client;

struct Channel {
    Station *station;
    const Site *site;
    ChannelHandler handler;
    void *socket;
    Client clients[MOST_CLIENTS];
    RecordWriter reports, message;
    // Until the first daemon comes, `reports` keeps all since the start, if they fit. So a daemon sees all
    // that a restarted node did.
    bool has_backlog;
    bool may_have_orders;
    uint64_t send_at;
    size_t value_capacity;
    int32_t values[];
};

Channel *channel_new(Station *station, const Site *site, ChannelHandler handler, Failure *failure) {
    size_t capacity = site->program->own_count + site->program->peer_count;
    Channel *self = calloc(1, sizeof *self + capacity * sizeof(int32_t));
    if (!self) {
        failure_set(failure, "out of memory");
        return NULL;
    }
    const NodeEntry *own = &station->configuration.nodes[site->program->process];
    // A channel that is addressed on loopback stays there, wherever the node listens for its peers.
    const char *interface = host_is_loopback(own->faults.host) ? "" : own->listen;
    *self = (Channel){.station = station,
                      .site = site,
                      .handler = handler,
                      .socket = transport_listen(station->context, ZMQ_ROUTER, &own->faults, interface,
                                                 &station->keys, DOMAIN_FAULTS, failure),
                      .has_backlog = true,
                      .may_have_orders = true,
                      .send_at = NEVER,
                      .value_capacity = capacity};
    if (self->socket && transport_watch(self->socket, station->epoll, TAG_CHANNEL, failure))
        return self;
    channel_free(self);
    return NULL;
}

void channel_free(Channel *self) {
    if (!self)
        return;
    transport_close(self->socket);
    record_writer_release(&self->reports);
    record_writer_release(&self->message);
    free(self);
}

static bool has_clients(const Channel *self) {
    bool has_any = false;
    for (size_t i = 0; i < MOST_CLIENTS; i++)
        has_any |= self->clients[i].is_attached;
    return has_any;
}

static Client *controller(Channel *self) {
    for (size_t i = 0; i < MOST_CLIENTS; i++)
        if (self->clients[i].is_attached && self->clients[i].controls)
            return &self->clients[i];
    return NULL;
}

static void detach(Channel *self, Client *client, const char *how) {
    client->is_attached = false;
    station_log(self->station, "the fault daemon %s", how);
    if (client->controls)
        self->handler.abandon(self->handler.context);
}

// False if the connection is gone. A batch that finds the queue full is lost, as its daemon will notice.
static bool send_batch(Channel *self, const Route *route, Batch batch) {
    batch.process = self->site->program->process;
    batch.life = self->site->stamp.life;
    batch.time = station_now();
    record_writer_clear(&self->message);
    batch_encode(&batch, &self->message);
    if (batch.standing == STANDING_ATTACHED)
        record_writer_append(&self->message, &self->reports);
    self->may_have_orders = true;
    return (transport_send(self->socket, route->bytes, route->size, true) &&
            transport_send_records(self->socket, &self->message)) ||
           errno != EHOSTUNREACH;
}

static void flush(Channel *self) {
    for (Client *client = self->clients; client < self->clients + MOST_CLIENTS; client++)
        if (client->is_attached &&
            !send_batch(self, &client->route,
                        (Batch){.sequence = client->sequence++, .answered = client->answered}))
            client->lease = 0;
    record_writer_clear(&self->reports);
    self->has_backlog = false;
    self->send_at = has_clients(self) ? station_now() + later(BEAT, 2 * self->station->pulse) : NEVER;
}

void channel_report(Channel *self, const Report *report) {
    const SelfstabProgram *program = self->site->program;
    bool is_heard = has_clients(self);
    if (!is_heard && !self->has_backlog)
        return;
    report_encode(report, (ReportShape){program->view_size, program->own_count, program->peer_count},
                  &self->reports);
    if (self->reports.buffer.size > LARGEST_BATCH)
        flush(self);
    else if (is_heard)
        self->send_at = earlier(self->send_at, report->time + self->station->pulse / 5);
}

static void answer(Channel *self, Client *client, uint64_t number) {
    if (client && number) {
        client->answered = number;
        flush(self);
    }
}

void channel_answer(Channel *self, uint64_t number) {
    answer(self, controller(self), number);
}

// The first report that a daemon gets is a status, from which it follows the rest.
static Client *attach(Channel *self, const Route *route, const Order *order) {
    Client *client = self->clients;
    while (client < self->clients + MOST_CLIENTS && client->is_attached)
        client++;
    if (client == self->clients + MOST_CLIENTS || (order->controls && controller(self)))
        return NULL;
    if (!order->wants_backlog || !self->has_backlog)
        flush(self);
    *client = (Client){.is_attached = true,
                       .controls = order->controls,
                       .route = *route,
                       .session = order->session,
                       .lease = order->duration * 1000};
    station_log(self->station, "a fault daemon attached, to %s", order->controls ? "inject" : "watch");
    self->handler.tell_status(self->handler.context);
    flush(self);
    return client;
}

static Client *find_client(Channel *self, uint64_t session) {
    for (size_t i = 0; i < MOST_CLIENTS; i++)
        if (self->clients[i].is_attached && self->clients[i].session == session)
            return &self->clients[i];
    return NULL;
}

static void follow(Channel *self, const Route *route, const Order *order) {
    Client *client = find_client(self, order->session);
    if (!client && order->kind == ORDER_ATTACH)
        client = attach(self, route, order);
    if (!client) {
        send_batch(self, route,
                   (Batch){.standing = order->kind == ORDER_ATTACH ? STANDING_BUSY : STANDING_DETACHED});
        return;
    }
    client->route = *route;
    client->heard_at = station_now();
    if (order->kind > ORDER_PROBE && !client->controls) {
        station_drop(self->station, SELFSTAB_UNAUTHORIZED, "a daemon that only watches");
        return;
    }
    if (order->kind == ORDER_PROBE)
        self->handler.tell_status(self->handler.context);
    if (order->kind <= ORDER_PROBE || self->handler.obey(self->handler.context, order))
        answer(self, client, order->number);
    if (order->kind == ORDER_DETACH)
        detach(self, client, "left");
}

static void take_order(Channel *self, zmq_msg_t *frame) {
    Route route = {.size = earlier(zmq_msg_size(frame), LONGEST_ROUTE)};
    memcpy(route.bytes, zmq_msg_data(frame), route.size);
    Order order = {.fingerprint = self->site->program->fingerprint,
                   .values = self->values,
                   .value_count = self->value_capacity};
    Decoded decoded = DECODED_MALFORMED;
    if (zmq_msg_more(frame) && transport_receive(self->socket, frame) &&
        !transport_skip_rest(self->socket, frame))
        decoded = order_decode(&order, zmq_msg_data(frame), zmq_msg_size(frame));
    if (decoded == DECODED)
        follow(self, &route, &order);
    else
        station_drop(self->station, station_blame(decoded), "the fault channel");
    if (decoded == DECODED_FOREIGN)
        send_batch(self, &route, (Batch){.standing = STANDING_FOREIGN});
}

void channel_attend(Channel *self, bool is_signalled, uint64_t now) {
    self->may_have_orders |= is_signalled;
    if (now >= self->send_at)
        flush(self);
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    for (int count = 0; self->may_have_orders && count < BURST; count++)
        if ((self->may_have_orders = transport_receive(self->socket, &frame)))
            take_order(self, &frame);
    zmq_msg_close(&frame);
    if (self->may_have_orders)
        return;
    for (Client *client = self->clients; client < self->clients + MOST_CLIENTS; client++)
        if (client->is_attached && (!client->lease || now > client->heard_at + client->lease))
            detach(self, client, "is gone; going on without it");
}

uint64_t channel_deadline(const Channel *self) {
    return self->may_have_orders ? station_now() : self->send_at;
}
