// Loads a node's configuration, and admits only the deployment's keys (ZeroMQ RFC 27).
#include "runtime/node/station.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { ZAP_VERSION, ZAP_REQUEST, ZAP_DOMAIN, ZAP_ADDRESS, ZAP_IDENTITY, ZAP_MECHANISM, ZAP_KEY, ZAP_FRAMES };
enum { KEY_BYTES = 32 };

typedef struct {
    char bytes[64]; // ends with a NUL
    size_t size;
} ZapFrame;

static bool read_key(Station *self, const char *configuration, const char *path, Failure *failure) {
    char beside[PATH_MAX];
    const char *slash = strrchr(configuration, '/');
    snprintf(beside, sizeof beside, "%.*s" NODE_KEY_FILE, slash ? (int)(slash + 1 - configuration) : 0,
             configuration, self->program->process);
    const Key *expected = &self->configuration.nodes[self->program->process].key;
    return !key_is_set(expected) || key_pair_read(&self->keys, path ? path : beside, expected, failure);
}

// A quarter of a millisecond for each link of the system, were all processes like this one. So repeats stay a
// small part of the work even where all nodes share one core.
static uint64_t choose_pulse(const SelfstabProgram *program) {
    uint64_t pulse = program->process_count * (program->peer_count * MILLISECOND / 4);
    return earlier(later(pulse, 5 * MILLISECOND), HEARTBEAT);
}

bool station_configure(Station *self, const SelfstabProgram *program, const SelfstabOptions *options,
                       Failure *failure) {
    *self = (Station){.program = program, .options = *options, .epoll = -1, .pulse = choose_pulse(program)};
    const char *path = options->configuration ? options->configuration : CONFIGURATION_FILE;
    if (!configuration_read(&self->configuration, path, program->process_count, failure) ||
        !read_key(self, path, options->key, failure))
        return false;
    if (!options->opens_fault_channel)
        return true;
    if (!self->configuration.nodes[program->process].faults.port)
        return FAILURE(failure, "%s: a fault channel needs faults=HOST:PORT for node %zu", path,
                       program->process);
    if (key_is_set(&self->keys.secret_key) && !key_is_set(&self->configuration.daemon_key))
        return FAILURE(failure, "%s: a fault channel needs the line 'daemon key=...'", path);
    return true;
}

bool station_open(Station *self, Failure *failure) {
    self->epoll = epoll_create1(EPOLL_CLOEXEC);
    if (self->epoll < 0)
        return FAILURE(failure, "cannot make an epoll descriptor: %s", strerror(errno));
    self->context = transport_context(self->program->peer_count + 3, failure);
    if (!self->context || !key_is_set(&self->keys.secret_key))
        return self->context != NULL;
    int linger = 0;
    self->gate = zmq_socket(self->context, ZMQ_REP);
    if (!self->gate || zmq_setsockopt(self->gate, ZMQ_LINGER, &linger, sizeof linger) != 0 ||
        zmq_bind(self->gate, "inproc://zeromq.zap.01") != 0)
        return FAILURE(failure, "cannot start the ZAP handler: %s", zmq_strerror(errno));
    return transport_watch(self->gate, self->epoll, TAG_GATE, failure);
}

void station_close(Station *self) {
    transport_close(self->gate);
    transport_context_free(self->context);
    if (self->epoll >= 0)
        close(self->epoll);
    configuration_release(&self->configuration);
}

static bool receive_request(void *gate, ZapFrame *request) {
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    size_t count = 0;
    for (bool has_more = true; has_more && transport_receive(gate, &frame); count++) {
        has_more = zmq_msg_more(&frame);
        if (count < ZAP_FRAMES && zmq_msg_size(&frame) < sizeof request->bytes) {
            request[count].size = zmq_msg_size(&frame);
            memcpy(request[count].bytes, zmq_msg_data(&frame), request[count].size);
        }
    }
    zmq_msg_close(&frame);
    return count > 0;
}

// Writes the client's User-Id, or leaves it empty for a stranger.
static void identify(const Station *self, const ZapFrame *request, char *user, size_t size) {
    Key key;
    if (strcmp(request[ZAP_MECHANISM].bytes, "CURVE") != 0 || request[ZAP_KEY].size != KEY_BYTES)
        return;
    zmq_z85_encode(key.text, (const uint8_t *)request[ZAP_KEY].bytes, KEY_BYTES);
    if (strcmp(request[ZAP_DOMAIN].bytes, DOMAIN_FAULTS) == 0) {
        if (strcmp(key.text, self->configuration.daemon_key.text) == 0)
            snprintf(user, size, "daemon");
        return;
    }
    for (size_t k = 0; k < self->program->peer_count; k++) {
        size_t process = self->program->peers[k].process;
        if (strcmp(key.text, self->configuration.nodes[process].key.text) == 0)
            snprintf(user, size, "%zu", process);
    }
}

void station_guard(Station *self) {
    while (self->gate) {
        ZapFrame request[ZAP_FRAMES] = {0};
        if (!receive_request(self->gate, request))
            return;
        char user[24] = "";
        identify(self, request, user, sizeof user);
        if (!user[0])
            station_drop(self, SELFSTAB_UNAUTHORIZED, request[ZAP_ADDRESS].bytes);
        transport_send(self->gate, "1.0", 3, true);
        transport_send(self->gate, request[ZAP_REQUEST].bytes, request[ZAP_REQUEST].size, true);
        transport_send(self->gate, user[0] ? "200" : "400", 3, true);
        transport_send(self->gate, "", 0, true);
        transport_send(self->gate, user, strlen(user), true);
        transport_send(self->gate, "", 0, false);
    }
}

void station_log(const Station *self, const char *format, ...) {
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (self->options.on_log)
        self->options.on_log(line, self->options.context);
}

void station_drop(Station *self, SelfstabCounter counter, const char *source) {
    static const char *const deeds[] = {
        [SELFSTAB_MALFORMED] = "dropped a malformed message",
        [SELFSTAB_OVERSIZED] = "dropped an oversized message",
        [SELFSTAB_OUT_OF_DOMAIN] = "dropped a message with a value out of its domain",
        [SELFSTAB_FOREIGN] = "refused a message with the fingerprint of another protocol",
        [SELFSTAB_UNAUTHORIZED] = "refused a key or a name that is not allowed here",
    };
    uint64_t count = ++self->counts[counter];
    if ((count & (count - 1)) == 0)
        station_log(self, "%s, from %s (%" PRIu64 " so far)", deeds[counter], source, count);
}

SelfstabCounter station_blame(Decoded decoded) {
    return decoded == DECODED_FOREIGN     ? SELFSTAB_FOREIGN
           : decoded == DECODED_OVERSIZED ? SELFSTAB_OVERSIZED
                                          : SELFSTAB_MALFORMED;
}

uint64_t station_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}
