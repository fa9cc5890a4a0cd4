// Who may say what to a node. Process 1 runs alone, so only the test's clients could change it.
#include "tests/runtime/node/remote.h"

#include <stdio.h>

enum { START = 5, FORGED = 9 };

static Rig *start(void **state, bool opens_fault_channel) {
    rig_start(*state, 1,
              (SelfstabOptions){.state = (int32_t[]){START, 0}, .opens_fault_channel = opens_fault_channel});
    return *state;
}

// From process 0.
static PeerMessage news(int32_t *value) {
    return (PeerMessage){.fingerprint = SAMPLE_FINGERPRINT,
                         .receiver = 1,
                         .stamp = {.life = 1},
                         .value_count = 1,
                         .values = value};
}

static void send_news(void *socket, PeerMessage message) {
    RecordWriter writer = {0};
    peer_message_encode(&message, &writer);
    assert_true(transport_send_records(socket, &writer));
    record_writer_release(&writer);
}

static void assert_untouched(const Rig *rig) {
    assert_int_equal(rig_value(rig, 1, "x"), START);
    assert_int_equal(rig_value(rig, 1, "x[0]"), 0);
    assert_int_equal(rig_count(rig, 1, SELFSTAB_MESSAGES), 0);
    assert_null(strstr(rig->log, "attached"));
}

// Queues what would change the node, connects, and waits for one of these events on the client's side.
static void try_in_vain(Rig *rig, int type, const KeyPair *keys, int events) {
    void *client = rig_client(rig, type, keys, 1);
    char endpoint[RIG_PATH_SIZE];
    snprintf(endpoint, sizeof endpoint, "inproc://monitor-%zu", rig->socket_count);
    assert_int_equal(zmq_socket_monitor(client, endpoint, events), 0);
    void *monitor = rig_socket(rig, ZMQ_PAIR);
    assert_int_equal(zmq_connect(monitor, endpoint), 0);
    rig_connect(rig, client, 1);
    // A refused client may lose its queue at any moment, and then cannot send.
    RecordWriter writer = {0};
    Order orders[] = {order_to_attach(true), ORDER_WITH_X(ORDER_SET, FORGED)};
    PeerMessage message = news(&(int32_t){FORGED});
    for (size_t i = 0; i < 2; i++) {
        orders[i].fingerprint = SAMPLE_FINGERPRINT;
        record_writer_clear(&writer);
        if (type == ZMQ_PUSH)
            peer_message_encode(&message, &writer);
        else
            order_encode(&orders[i], &writer);
        transport_send_records(client, &writer);
    }
    record_writer_release(&writer);
    char event[8];
    RIG_AWAIT(rig, zmq_recv(monitor, event, sizeof event, ZMQ_DONTWAIT) > 0);
    zmq_socket_monitor(client, NULL, 0);
    assert_untouched(rig);
}

static void there_is_no_fault_channel_unless_asked(void **state) {
    Rig *rig = start(state, false);
    try_in_vain(rig, ZMQ_DEALER, &rig->keys[RIG_DAEMON], ZMQ_EVENT_CONNECT_RETRIED);
}

static void only_the_daemons_key_injects(void **state) {
    Rig *rig = start(state, true);
    KeyPair stranger;
    assert_true(key_pair_generate(&stranger, &(Failure){0}));
    try_in_vain(rig, ZMQ_DEALER, NULL, ZMQ_EVENT_DISCONNECTED);
    try_in_vain(rig, ZMQ_DEALER, &stranger, ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
    try_in_vain(rig, ZMQ_DEALER, &rig->keys[0], ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
    KeyPair pretender = {rig->keys[RIG_DAEMON].public_key, stranger.secret_key};
    try_in_vain(rig, ZMQ_DEALER, &pretender, ZMQ_EVENT_DISCONNECTED);
    assert_true(rig_count(rig, 1, SELFSTAB_UNAUTHORIZED) >= 2);
    assert_non_null(strstr(rig->log, "refused a key"));

    Remote daemon = remote_connect(rig, 1);
    remote_order(&daemon, order_to_attach(true));
    remote_order(&daemon, ORDER_WITH_X(ORDER_SET, FORGED));
    assert_int_equal(rig_value(rig, 1, "x"), FORGED);
}

static void *connect_as(Rig *rig, size_t process) {
    void *socket = rig_client(rig, ZMQ_PUSH, &rig->keys[process], 1);
    rig_connect(rig, socket, 1);
    return socket;
}

static void only_a_peers_key_is_heard(void **state) {
    Rig *rig = start(state, false);
    try_in_vain(rig, ZMQ_PUSH, NULL, ZMQ_EVENT_DISCONNECTED);
    try_in_vain(rig, ZMQ_PUSH, &rig->keys[3], ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
    try_in_vain(rig, ZMQ_PUSH, &rig->keys[RIG_DAEMON], ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);

    send_news(connect_as(rig, 0), news(&(int32_t){FORGED}));
    RIG_AWAIT(rig, rig_value(rig, 1, "x[0]") == FORGED);
}

static void a_peer_cannot_speak_for_another(void **state) {
    Rig *rig = start(state, false);
    send_news(connect_as(rig, 2), news(&(int32_t){FORGED}));
    RIG_AWAIT(rig, rig_count(rig, 1, SELFSTAB_UNAUTHORIZED) == 1);
    assert_untouched(rig);
    assert_non_null(strstr(rig->log, "from node 2 at 127.0.0.1"));
}

static void a_node_of_another_protocol_is_refused(void **state) {
    Rig *rig = start(state, true);
    rig->samples[0].program.fingerprint++;
    rig_start(rig, 0, (SelfstabOptions){.state = (int32_t[]){FORGED, 0}});
    RIG_AWAIT(rig, rig_count(rig, 0, SELFSTAB_FOREIGN) && rig_count(rig, 1, SELFSTAB_FOREIGN));
    assert_non_null(strstr(rig->log, "the fingerprint of another protocol, from node 0"));

    Remote daemon = remote_connect(rig, 1);
    assert_int_equal(remote_order(&daemon, (Order){.kind = ORDER_ATTACH, .fingerprint = 1}),
                     STANDING_FOREIGN);
    assert_untouched(rig);
}

static void send_rubbish(void *socket) {
    static const char zeros[4096], huge_array[] = "\xdd\xff\xff\xff\xff";
    assert_true(transport_send(socket, "", 0, false));
    assert_true(transport_send(socket, huge_array, sizeof huge_array - 1, false));
    assert_true(transport_send(socket, "two", 3, true) && transport_send(socket, "frames", 6, false));
    assert_true(transport_send(socket, zeros, sizeof zeros, false));
}

static void bad_messages_are_counted_and_dropped(void **state) {
    Rig *rig = start(state, false);
    void *socket = connect_as(rig, 0);
    send_rubbish(socket);
    PeerMessage misdirected = news(&(int32_t){FORGED}), empty = news(NULL);
    misdirected.receiver = 2;
    empty.value_count = 0;
    send_news(socket, misdirected);
    send_news(socket, empty);
    send_news(socket, news(&(int32_t){-1}));
    send_news(socket, news(&(int32_t){VALUE_COUNT}));
    RIG_AWAIT(rig, rig_count(rig, 1, SELFSTAB_OUT_OF_DOMAIN) == 3);
    assert_int_equal(rig_count(rig, 1, SELFSTAB_MALFORMED), 3);
    assert_int_equal(rig_count(rig, 1, SELFSTAB_OVERSIZED), 1);
    assert_int_equal(rig_count(rig, 1, SELFSTAB_UNAUTHORIZED), 1);
    assert_untouched(rig);
}

static void a_huge_frame_costs_only_the_connection(void **state) {
    Rig *rig = start(state, false);
    void *socket = connect_as(rig, 0);
    static char huge[2 << 20];
    assert_true(transport_send(socket, huge, sizeof huge, false));
    RecordWriter writer = {0};
    PeerMessage message = news(&(int32_t){FORGED});
    peer_message_encode(&message, &writer);
    RIG_AWAIT(rig, (transport_send_records(socket, &writer), rig_value(rig, 1, "x[0]") == FORGED));
    record_writer_release(&writer);
    assert_int_equal(rig_count(rig, 1, SELFSTAB_OVERSIZED), 0); // it was never read in
}

static void bad_orders_are_counted_and_dropped(void **state) {
    Rig *rig = start(state, true);
    Remote daemon = remote_connect(rig, 1);
    remote_order(&daemon, order_to_attach(true));
    send_rubbish(daemon.socket);
    remote_order(&daemon, ORDER_WITH_X(ORDER_SET, VALUE_COUNT));
    remote_order(&daemon, (Order){.kind = ORDER_SET});
    remote_order(&daemon, ORDER_WITH_X(ORDER_WRITE, 0)); // not held
    assert_int_equal(rig_count(rig, 1, SELFSTAB_MALFORMED), 3);
    assert_int_equal(rig_count(rig, 1, SELFSTAB_OVERSIZED), 1);
    assert_int_equal(rig_count(rig, 1, SELFSTAB_OUT_OF_DOMAIN), 3);
    assert_int_equal(rig_value(rig, 1, "x"), START);
}

static void a_watcher_cannot_inject(void **state) {
    Rig *rig = start(state, true);
    Remote watcher = remote_connect(rig, 1);
    assert_int_equal(remote_order(&watcher, ORDER_WITH_X(ORDER_SET, FORGED)), STANDING_DETACHED);
    assert_int_equal(remote_order(&watcher, order_to_attach(false)), STANDING_ATTACHED);
    remote_send(&watcher, ORDER_WITH_X(ORDER_SET, FORGED));
    remote_order(&watcher, (Order){.kind = ORDER_PING});
    assert_int_equal(rig_count(rig, 1, SELFSTAB_UNAUTHORIZED), 1);
    assert_int_equal(rig_value(rig, 1, "x"), START);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(there_is_no_fault_channel_unless_asked),
        rig_test(only_the_daemons_key_injects),
        rig_test(only_a_peers_key_is_heard),
        rig_test(a_peer_cannot_speak_for_another),
        rig_test(a_node_of_another_protocol_is_refused),
        rig_test(bad_messages_are_counted_and_dropped),
        rig_test(a_huge_frame_costs_only_the_connection),
        rig_test(bad_orders_are_counted_and_dropped),
        rig_test(a_watcher_cannot_inject),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
