// The keeper's sockets: ports held for its nodes, and probes of the network between hosts.
#include "keeper.h"
#include "reach.h"

#include <netinet/in.h>

// A socket bound to a free port on every address, or -1.
static int bind_free_port(size_t *port) {
    union {
        struct sockaddr any;
        struct sockaddr_in four;
        struct sockaddr_in6 six;
    } address = {.six = {.sin6_family = AF_INET6}};
    int handle = socket(AF_INET6, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (handle >= 0) {
        setsockopt(handle, IPPROTO_IPV6, IPV6_V6ONLY, &(int){0}, sizeof(int));
    } else {
        address.four = (struct sockaddr_in){.sin_family = AF_INET};
        handle = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    }
    socklen_t size = sizeof address;
    if (handle < 0)
        return -1;
    if (bind(handle, &address.any, size) != 0 || getsockname(handle, &address.any, &size) != 0) {
        close(handle);
        return -1;
    }
    *port = ntohs(address.any.sa_family == AF_INET6 ? address.six.sin6_port : address.four.sin_port);
    return handle;
}

static bool is_own(const char *address) {
    struct addrinfo *found = numeric_address(address, "0");
    if (!found)
        return false;
    int handle = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool is_bound = handle >= 0 && bind(handle, found->ai_addr, found->ai_addrlen) == 0;
    if (handle >= 0)
        close(handle);
    freeaddrinfo(found);
    return is_bound;
}

// Each socket stays bound for the keeper's life, and never listens. Linux then gives its port to nobody who
// asks for any free one, while a node, which sets SO_REUSEADDR too, may listen there.
void keeper_reserve(Keeper *self, size_t count, const char *address) {
    for (size_t i = 0, port; i < count; i++) {
        int handle = bind_free_port(&port);
        if (handle < 0 || setsockopt(handle, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0) {
            keeper_report(self, "failed", 0, "cannot find %zu free ports: %s", count, strerror(errno));
            return;
        }
        keeper_report(self, "port", port, "-");
    }
    keeper_report(self, "done", 0, "%s", is_own(address) ? "own" : "foreign");
}

// The kernel completes connections by itself, so nothing is ever accepted or read.
void keeper_listen(Keeper *self) {
    size_t port;
    int listener = bind_free_port(&port);
    if (listener < 0 || listen(listener, SOMAXCONN) != 0) {
        keeper_report(self, "failed", 0, "cannot listen on a port: %s", strerror(errno));
        return;
    }
    keeper_report(self, "port", port, "-");
    keeper_report(self, "done", 0, "-");
}

void keeper_reach(Keeper *self, int milliseconds, char *const *words) {
    for (; words[0] && words[1] && words[2]; words += 3) {
        int cause = reach_finish(reach_begin(words[0], words[1]), milliseconds);
        if (cause) {
            keeper_report(self, "failed", 0, "cannot connect to %s (%s, port %s): %s", words[2], words[0],
                          words[1], strerror(cause));
            return;
        }
    }
    keeper_report(self, "done", 0, "-");
}
