// ZeroMQ sockets as nodes and the daemon want them: never blocking, quick to reconnect, bounded, and under
// CURVE wherever there are keys.
#ifndef SELFSTAB_WIRE_TRANSPORT_H
#define SELFSTAB_WIRE_TRANSPORT_H

#include "runtime/wire/configuration.h"
#include "runtime/wire/record.h"

#include <zmq.h>

// A context with room for this many sockets. NULL on failure, here and below.
void *transport_context(size_t sockets, Failure *failure);
// These accept NULL. Close every socket first.
void transport_context_free(void *context);
void transport_close(void *socket);

// Listens at the address, or on `interface` if that is not empty. With keys, the context's ZAP handler is
// asked about each client, under the name `domain`.
void *transport_listen(void *context, int type, const Address *address, const char *interface,
                       const KeyPair *keys, const char *domain, Failure *failure);
// Connects in the background, again and again. While there is no connection, sending fails.
void *transport_connect(void *context, int type, const Address *address, const KeyPair *keys,
                        const Key *server, Failure *failure);

// Makes an epoll descriptor report `tag` when the socket has news. ZeroMQ signals only changes, and sending
// can swallow the signal: so receive until nothing is left, both then and after sending.
bool transport_watch(void *socket, int epoll, uint64_t tag, Failure *failure);
void transport_unwatch(void *socket, int epoll);

// These never wait. On failure see errno.
bool transport_send(void *socket, const void *bytes, size_t size, bool has_more);
bool transport_send_records(void *socket, const RecordWriter *records);
bool transport_receive(void *socket, zmq_msg_t *frame);
// Drops the frames that follow `frame` in its message, and tells whether there were any.
bool transport_skip_rest(void *socket, zmq_msg_t *frame);
bool transport_can_send(void *socket);

// Raises the process's limit on open files as far as allowed, and returns it.
size_t transport_raise_file_limit(void);

#endif
