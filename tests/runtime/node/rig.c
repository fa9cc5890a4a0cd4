// Sets up, drives and removes the rig.
#include "tests/runtime/node/rig.h"

#include "runtime/node/station.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

// A bound socket that does not listen keeps the port from other tests, and leaves it to a node.
static int reserve(Address *address) {
    int descriptor = socket(AF_INET, SOCK_STREAM, 0), yes = 1;
    struct sockaddr_in name = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    assert_int_equal(bind(descriptor, (struct sockaddr *)&name, sizeof name), 0);
    assert_int_equal(setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes), 0);
    assert_int_equal(getsockname(descriptor, (struct sockaddr *)&name, &(socklen_t){sizeof name}), 0);
    *address = (Address){"127.0.0.1", ntohs(name.sin_port)};
    return descriptor;
}

static const char *key_path(const Rig *self, size_t process, char *path) {
    snprintf(path, RIG_PATH_SIZE, "%s/node-%zu.key", self->folder, process);
    return path;
}

static void write_files(const Rig *self) {
    FILE *file = fopen(self->configuration, "w");
    assert_non_null(file);
    fprintf(file, "version 1\ndaemon key=%s\n", self->keys[RIG_DAEMON].public_key.text);
    for (size_t p = 0; p < RIG_SIZE; p++) {
        fprintf(file, "node %zu address=127.0.0.1:%u faults=localhost:%u key=%s\n", p,
                self->addresses[p].port, self->channels[p].port, self->keys[p].public_key.text);
        char path[RIG_PATH_SIZE];
        int key = open(key_path(self, p, path), O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
        dprintf(key, "%s\n", self->keys[p].secret_key.text);
        close(key);
    }
    fclose(file);
}

int rig_set_up(void **state) {
    Rig *self = *state = calloc(1, sizeof *self);
    assert_non_null(self);
    *self = (Rig){.folder = "/tmp/selfstab-test-XXXXXX", .context = zmq_ctx_new()};
    assert_non_null(mkdtemp(self->folder));
    snprintf(self->configuration, sizeof self->configuration, "%s/" CONFIGURATION_FILE, self->folder);
    Failure failure;
    for (size_t p = 0; p <= RIG_DAEMON; p++)
        assert_true(key_pair_generate(&self->keys[p], &failure));
    Graph ring = graph_uniring(RIG_SIZE);
    for (size_t p = 0; p < RIG_SIZE; p++) {
        self->reservations[2 * p] = reserve(&self->addresses[p]);
        self->reservations[2 * p + 1] = reserve(&self->channels[p]);
        sample_fill(&self->samples[p], &ring, p, SELFSTAB_ASYNCHRONOUS);
    }
    write_files(self);
    return 0;
}

int rig_tear_down(void **state) {
    Rig *self = *state;
    for (size_t i = 0; i < self->socket_count; i++)
        transport_close(self->sockets[i]);
    transport_context_free(self->context);
    for (size_t p = 0; p < RIG_SIZE; p++) {
        char path[RIG_PATH_SIZE];
        rig_stop(self, p);
        close(self->reservations[2 * p]);
        close(self->reservations[2 * p + 1]);
        unlink(key_path(self, p, path));
    }
    unlink(self->configuration);
    rmdir(self->folder);
    free(self);
    return 0;
}

static void append_to_log(const char *line, void *context) {
    Rig *self = context;
    size_t length = strlen(self->log);
    snprintf(self->log + length, sizeof self->log - length, "%s\n", line);
}

void rig_start(Rig *self, size_t process, SelfstabOptions options) {
    char path[RIG_PATH_SIZE];
    options.configuration = self->configuration;
    options.key = key_path(self, process, path);
    options.context = self;
    options.on_log = append_to_log;
    SelfstabError error;
    self->nodes[process] = selfstab_node_new(&self->samples[process].program, &options, &error);
    if (!self->nodes[process])
        fail_msg("%s", error.message);
}

void rig_stop(Rig *self, size_t process) {
    selfstab_node_free(self->nodes[process]);
    self->nodes[process] = NULL;
}

void rig_turn(Rig *self, uint64_t *deadline) {
    if (!*deadline)
        *deadline = station_now() + 60 * SECOND;
    if (station_now() > *deadline)
        fail_msg("gave up waiting; the nodes logged:\n%s", self->log);
    struct pollfd watches[RIG_SIZE];
    for (size_t p = 0; p < RIG_SIZE; p++)
        watches[p] =
            (struct pollfd){self->nodes[p] ? selfstab_node_descriptor(self->nodes[p]) : -1, POLLIN, 0};
    poll(watches, RIG_SIZE, 2);
    for (size_t p = 0; p < RIG_SIZE; p++)
        if (watches[p].revents)
            selfstab_node_poll(self->nodes[p], 0);
}

void rig_await_moves(Rig *self, uint64_t moves) {
    uint64_t goals[RIG_SIZE];
    for (size_t p = 0; p < RIG_SIZE; p++)
        goals[p] = rig_count(self, p, SELFSTAB_MOVES) + moves;
    for (size_t p = 0; p < RIG_SIZE; p++)
        RIG_AWAIT(self, rig_count(self, p, SELFSTAB_MOVES) >= goals[p]);
}

int32_t rig_value(const Rig *self, size_t process, const char *name) {
    int32_t value = 0;
    assert_true(selfstab_node_get(self->nodes[process], name, &value));
    return value;
}

uint64_t rig_count(const Rig *self, size_t process, SelfstabCounter counter) {
    return selfstab_node_count(self->nodes[process], counter);
}

void *rig_socket(Rig *self, int type) {
    assert_true(self->socket_count < MOST_CLIENT_SOCKETS);
    void *socket = self->sockets[self->socket_count++] = zmq_socket(self->context, type);
    assert_int_equal(zmq_setsockopt(socket, ZMQ_LINGER, &(int){0}, sizeof(int)), 0);
    return socket;
}

void *rig_client(Rig *self, int type, const KeyPair *keys, size_t server) {
    void *socket = rig_socket(self, type);
    if (keys) {
        zmq_setsockopt(socket, ZMQ_CURVE_SERVERKEY, self->keys[server].public_key.text, KEY_LENGTH);
        zmq_setsockopt(socket, ZMQ_CURVE_PUBLICKEY, keys->public_key.text, KEY_LENGTH);
        zmq_setsockopt(socket, ZMQ_CURVE_SECRETKEY, keys->secret_key.text, KEY_LENGTH);
    }
    return socket;
}

void rig_connect(const Rig *self, void *client, size_t server) {
    int type = 0;
    zmq_getsockopt(client, ZMQ_TYPE, &type, &(size_t){sizeof type});
    char endpoint[RIG_PATH_SIZE];
    snprintf(endpoint, sizeof endpoint, "tcp://127.0.0.1:%u",
             (type == ZMQ_PUSH ? self->addresses : self->channels)[server].port);
    assert_int_equal(zmq_connect(client, endpoint), 0);
}
