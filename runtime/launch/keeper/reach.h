// Whether a TCP port takes connections. Both ends of a launch ask.
#ifndef SELFSTAB_LAUNCH_REACH_H
#define SELFSTAB_LAUNCH_REACH_H

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

// NULL unless the address is numeric. Release it with freeaddrinfo.
static inline struct addrinfo *numeric_address(const char *address, const char *port) {
    struct addrinfo wish = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM}, *found;
    return getaddrinfo(address, port, &wish, &found) == 0 ? found : NULL;
}

// A socket that is connecting to a numeric address, or minus an errno.
static inline int reach_begin(const char *address, const char *port) {
    struct addrinfo *found = numeric_address(address, port);
    if (!found)
        return -EINVAL;
    int handle = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    int result = handle;
    if (handle < 0 || (connect(handle, found->ai_addr, found->ai_addrlen) != 0 && errno != EINPROGRESS))
        result = -errno;
    if (result < 0 && handle >= 0)
        close(handle);
    freeaddrinfo(found);
    return result;
}

// Takes what reach_begin gave. Returns 0 if it connects in time, and otherwise an errno.
static inline int reach_finish(int attempt, int milliseconds) {
    if (attempt < 0)
        return -attempt;
    int cause = ETIMEDOUT;
    if (poll(&(struct pollfd){attempt, POLLOUT, 0}, 1, milliseconds) > 0)
        getsockopt(attempt, SOL_SOCKET, SO_ERROR, &cause, &(socklen_t){sizeof cause});
    close(attempt);
    return cause;
}

#endif
