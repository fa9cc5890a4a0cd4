// Sets up and uses sockets.
#include "runtime/wire/transport.h"

#include <errno.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/resource.h>

enum {
    QUEUE_LENGTH = 1000,
    LARGEST_FRAME = 1 << 20, // libzmq cuts off a peer that announces more
    FIRST_RECONNECT_MS = 5,
    SLOWEST_RECONNECT_MS = 100,
    // After a partition, a new connection is up long before TCP's backoff would revive the old one.
    GIVE_UP_MS = 3000,
    ENDPOINT_SIZE = HOST_SIZE + 16,
};

void *transport_context(size_t sockets, Failure *failure) {
    void *context = zmq_ctx_new();
    // A closed socket keeps its place for a moment, so leave room for replacements.
    if (context && zmq_ctx_set(context, ZMQ_MAX_SOCKETS, (int)(2 * sockets + 16)) == 0)
        return context;
    failure_set(failure, "cannot start ZeroMQ with %zu sockets: %s", sockets, zmq_strerror(errno));
    transport_context_free(context);
    return NULL;
}

void transport_context_free(void *context) {
    while (context && zmq_ctx_term(context) != 0 && errno == EINTR)
        continue;
}

void transport_close(void *socket) {
    if (socket)
        zmq_close(socket);
}

static bool set_number(void *socket, int option, int value) {
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool set_text(void *socket, int option, const char *text) {
    return zmq_setsockopt(socket, option, text, strlen(text)) == 0;
}

static bool set_common_options(void *socket, const char *host) {
    int64_t largest = LARGEST_FRAME;
    return socket && set_number(socket, ZMQ_LINGER, 0) && set_number(socket, ZMQ_IPV6, host[0] == '[') &&
           set_number(socket, ZMQ_SNDHWM, QUEUE_LENGTH) && set_number(socket, ZMQ_RCVHWM, QUEUE_LENGTH) &&
           zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &largest, sizeof largest) == 0 &&
           set_number(socket, ZMQ_TCP_KEEPALIVE, 1) && set_number(socket, ZMQ_TCP_KEEPALIVE_IDLE, 30);
}

static void format_endpoint(char *endpoint, const char *host, uint16_t port) {
    snprintf(endpoint, ENDPOINT_SIZE, "tcp://%s:%u", strcmp(host, "localhost") == 0 ? "127.0.0.1" : host,
             port);
}

void *transport_listen(void *context, int type, const Address *address, const char *interface,
                       const KeyPair *keys, const char *domain, Failure *failure) {
    bool is_bindable = host_is_numeric(address->host) || host_is_loopback(address->host);
    const char *host = interface[0] ? interface : is_bindable ? address->host : "*";
    char endpoint[ENDPOINT_SIZE];
    format_endpoint(endpoint, host, address->port);
    void *socket = zmq_socket(context, type);
    bool is_ready = set_common_options(socket, host) && set_number(socket, ZMQ_BACKLOG, 1024) &&
                    (type != ZMQ_ROUTER || set_number(socket, ZMQ_ROUTER_MANDATORY, 1));
    if (is_ready && key_is_set(&keys->secret_key))
        is_ready = set_number(socket, ZMQ_CURVE_SERVER, 1) && set_text(socket, ZMQ_ZAP_DOMAIN, domain) &&
                   set_text(socket, ZMQ_CURVE_SECRETKEY, keys->secret_key.text);
    if (is_ready && zmq_bind(socket, endpoint) == 0)
        return socket;
    failure_set(failure, "cannot listen at %s: %s", endpoint, zmq_strerror(errno));
    transport_close(socket);
    return NULL;
}

void *transport_connect(void *context, int type, const Address *address, const KeyPair *keys,
                        const Key *server, Failure *failure) {
    char endpoint[ENDPOINT_SIZE];
    format_endpoint(endpoint, address->host, address->port);
    void *socket = zmq_socket(context, type);
    bool is_ready = set_common_options(socket, address->host) && set_number(socket, ZMQ_IMMEDIATE, 1) &&
                    set_number(socket, ZMQ_RECONNECT_IVL, FIRST_RECONNECT_MS) &&
                    set_number(socket, ZMQ_RECONNECT_IVL_MAX, SLOWEST_RECONNECT_MS) &&
                    set_number(socket, ZMQ_CONNECT_TIMEOUT, GIVE_UP_MS) &&
                    set_number(socket, ZMQ_TCP_MAXRT, GIVE_UP_MS);
    if (is_ready && key_is_set(&keys->secret_key))
        is_ready = set_text(socket, ZMQ_CURVE_SERVERKEY, server->text) &&
                   set_text(socket, ZMQ_CURVE_PUBLICKEY, keys->public_key.text) &&
                   set_text(socket, ZMQ_CURVE_SECRETKEY, keys->secret_key.text);
    if (is_ready && zmq_connect(socket, endpoint) == 0)
        return socket;
    failure_set(failure, "cannot connect to %s: %s", endpoint, zmq_strerror(errno));
    transport_close(socket);
    return NULL;
}

static int get_number(void *socket, int option, int otherwise) {
    int value;
    size_t size = sizeof value;
    while (zmq_getsockopt(socket, option, &value, &size) != 0)
        if (errno != EINTR)
            return otherwise;
    return value;
}

bool transport_watch(void *socket, int epoll, uint64_t tag, Failure *failure) {
    struct epoll_event event = {.events = EPOLLIN, .data.u64 = tag};
    return epoll_ctl(epoll, EPOLL_CTL_ADD, get_number(socket, ZMQ_FD, -1), &event) == 0 ||
           FAILURE(failure, "cannot watch a socket: %s", strerror(errno));
}

void transport_unwatch(void *socket, int epoll) {
    epoll_ctl(epoll, EPOLL_CTL_DEL, get_number(socket, ZMQ_FD, -1), NULL);
}

bool transport_send(void *socket, const void *bytes, size_t size, bool has_more) {
    while (zmq_send(socket, bytes, size, ZMQ_DONTWAIT | (has_more ? ZMQ_SNDMORE : 0)) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool transport_send_records(void *socket, const RecordWriter *records) {
    return transport_send(socket, records->buffer.data, records->is_short ? 0 : records->buffer.size, false);
}

bool transport_receive(void *socket, zmq_msg_t *frame) {
    while (zmq_msg_recv(frame, socket, ZMQ_DONTWAIT) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool transport_skip_rest(void *socket, zmq_msg_t *frame) {
    bool has_more = zmq_msg_more(frame);
    while (zmq_msg_more(frame) && transport_receive(socket, frame))
        continue;
    return has_more;
}

bool transport_can_send(void *socket) {
    return (get_number(socket, ZMQ_EVENTS, 0) & ZMQ_POLLOUT) != 0;
}

size_t transport_raise_file_limit(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return 0;
    struct rlimit raised = {limit.rlim_max, limit.rlim_max};
    return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
}
