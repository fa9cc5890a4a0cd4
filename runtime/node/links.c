// Sends to peers, and checks all that claims to come from them.
#include "runtime/node/links.h"

#include <stdio.h>

// libzmq gives up for good after some failed handshakes, so an outlet that stays blocked is replaced.
#define BLOCKED_TOO_LONG (4 * SECOND)
#define SILENT_TOO_LONG (4 * HEARTBEAT)

typedef struct {
    void *socket;
    RecordWriter message;
    uint64_t blocked_since; // 0 unless `message` is waiting
    uint64_t heard_at;
    bool is_missed;
} Outlet;

struct Links {
    Station *station;
    const Site *site;
    Weather *weather;
    void *inlet;
    int32_t *values;
    Outlet outlets[];
};

static const NodeEntry *entry_of(const Links *self, size_t peer) {
    return &self->station->configuration.nodes[self->station->program->peers[peer].process];
}

static bool open_outlet(Links *self, size_t peer, Failure *failure) {
    Station *station = self->station;
    const NodeEntry *entry = entry_of(self, peer);
    void *socket =
        transport_connect(station->context, ZMQ_PUSH, &entry->address, &station->keys, &entry->key, failure);
    if (!socket || !transport_watch(socket, station->epoll, TAG_OUTLET + peer, failure)) {
        transport_close(socket);
        return false;
    }
    Outlet *outlet = &self->outlets[peer];
    if (outlet->socket)
        transport_unwatch(outlet->socket, station->epoll);
    transport_close(outlet->socket);
    outlet->socket = socket;
    return true;
}

static bool open_sockets(Links *self, Failure *failure) {
    Station *station = self->station;
    const NodeEntry *own = &station->configuration.nodes[station->program->process];
    self->inlet = transport_listen(station->context, ZMQ_PULL, &own->address, own->listen, &station->keys,
                                   DOMAIN_PEERS, failure);
    bool is_open = self->inlet && transport_watch(self->inlet, station->epoll, TAG_INLET, failure);
    for (size_t k = 0; is_open && k < station->program->peer_count; k++) {
        self->outlets[k].heard_at = station_now();
        is_open = open_outlet(self, k, failure);
    }
    return is_open;
}

Links *links_new(Station *station, const Site *site, Weather *weather, Failure *failure) {
    Links *self = calloc(1, sizeof *self + station->program->peer_count * sizeof(Outlet));
    if (self)
        *self =
            (Links){station, site, weather, NULL, calloc(2 * site->program->view_size + 1, sizeof(int32_t))};
    if (!self || !self->values)
        failure_set(failure, "out of memory");
    else if (open_sockets(self, failure))
        return self;
    links_free(self);
    return NULL;
}

void links_free(Links *self) {
    if (!self)
        return;
    for (size_t k = 0; k < self->station->program->peer_count; k++) {
        transport_close(self->outlets[k].socket);
        record_writer_release(&self->outlets[k].message);
    }
    transport_close(self->inlet);
    free(self->values);
    free(self);
}

static void push(Outlet *outlet) {
    if (transport_send_records(outlet->socket, &outlet->message))
        outlet->blocked_since = 0;
    else if (!outlet->blocked_since)
        outlet->blocked_since = station_now();
}

void links_send(Links *self, size_t peer, const PeerMessage *message) {
    Outlet *outlet = &self->outlets[peer];
    record_writer_clear(&outlet->message);
    peer_message_encode(message, &outlet->message);
    push(outlet);
    if (outlet->blocked_since)
        links_attend(self, peer);
}

void links_attend(Links *self, size_t peer) {
    Outlet *outlet = &self->outlets[peer];
    if (transport_can_send(outlet->socket) && outlet->blocked_since)
        push(outlet);
}

static int compare_peers(const void *process, const void *peer) {
    size_t left = *(const size_t *)process, right = ((const SelfstabPeer *)peer)->process;
    return (left > right) - (left < right);
}

static bool is_signed_by(const Links *self, const zmq_msg_t *frame, size_t process) {
    if (!self->station->gate)
        return true;
    const char *user = zmq_msg_gets(frame, "User-Id");
    return user && user[0] && strtoul(user, NULL, 10) == process;
}

// SELFSTAB_MESSAGES for a sound message, which is then decoded; otherwise what is wrong with it.
static SelfstabCounter examine(Links *self, zmq_msg_t *frame, PeerMessage *message, size_t *peer) {
    const SelfstabProgram *program = self->station->program;
    *message = (PeerMessage){
        .fingerprint = program->fingerprint, .values = self->values, .value_count = 2 * program->view_size};
    if (transport_skip_rest(self->inlet, frame))
        return SELFSTAB_MALFORMED;
    Decoded decoded = peer_message_decode(message, zmq_msg_data(frame), zmq_msg_size(frame));
    if (decoded != DECODED)
        return station_blame(decoded);
    const SelfstabPeer *sender =
        program->peer_count
            ? bsearch(&message->sender, program->peers, program->peer_count, sizeof *sender, compare_peers)
            : NULL;
    if (!sender || message->receiver != program->process || !is_signed_by(self, frame, message->sender))
        return SELFSTAB_UNAUTHORIZED;
    *peer = (size_t)(sender - program->peers);
    return site_accepts(self->site, *peer, message) ? SELFSTAB_MESSAGES : SELFSTAB_OUT_OF_DOMAIN;
}

static void drop(Links *self, const zmq_msg_t *frame, SelfstabCounter counter) {
    const char *user = zmq_msg_gets(frame, "User-Id"), *address = zmq_msg_gets(frame, "Peer-Address");
    char source[128];
    snprintf(source, sizeof source, "%s%s at %s", user ? "node " : "a client", user ? user : "",
             address ? address : "an unknown address");
    station_drop(self->station, counter, source);
}

static void note_heard(Links *self, size_t peer, uint64_t now) {
    Outlet *outlet = &self->outlets[peer];
    if (outlet->is_missed)
        station_log(self->station, "node %zu is back", self->station->program->peers[peer].process);
    outlet->is_missed = false;
    outlet->heard_at = now;
    self->station->counts[SELFSTAB_MESSAGES]++;
}

bool links_receive(Links *self, uint64_t now) {
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    int count = 0;
    for (; count < BURST && transport_receive(self->inlet, &frame); count++) {
        PeerMessage message;
        size_t peer = 0;
        SelfstabCounter counter = examine(self, &frame, &message, &peer);
        if (counter != SELFSTAB_MESSAGES) {
            drop(self, &frame, counter);
            continue;
        }
        note_heard(self, peer, now);
        weather_pass(self->weather, peer, &message, now);
    }
    zmq_msg_close(&frame);
    return count < BURST;
}

void links_maintain(Links *self, uint64_t now) {
    for (size_t k = 0; k < self->station->program->peer_count; k++) {
        Outlet *outlet = &self->outlets[k];
        const Address *address = &entry_of(self, k)->address;
        if (!outlet->is_missed && now > outlet->heard_at + SILENT_TOO_LONG) {
            outlet->is_missed = true;
            station_log(self->station, "no word from node %zu at %s:%u, %s; still trying",
                        self->station->program->peers[k].process, address->host, address->port,
                        outlet->blocked_since ? "which is down, out of reach or has other keys"
                                              : "though this node is connected to it");
        }
        if (outlet->blocked_since && now > outlet->blocked_since + BLOCKED_TOO_LONG) {
            Failure failure;
            outlet->blocked_since = now;
            if (!open_outlet(self, k, &failure))
                station_log(self->station, "%s", failure.message);
        }
    }
}
