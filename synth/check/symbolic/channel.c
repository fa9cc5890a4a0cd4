// The sending end of the channel.
#include "synth/check/symbolic/channel.h"

#include <errno.h>
#include <unistd.h>

// BuDDy's hooks take no context, so the channel is a fixed descriptor: the child's standard output.
void channel_open(int channel) {
    if (dup2(channel, STDOUT_FILENO) < 0)
        _exit(1);
}

static void send_bytes(const char *bytes, size_t count) {
    while (count) {
        ssize_t sent = write(STDOUT_FILENO, bytes, count);
        if (sent < 0 && errno != EINTR)
            _exit(1);
        bytes += sent > 0 ? sent : 0;
        count -= sent > 0 ? (size_t)sent : 0;
    }
}

void channel_send(MessageKind kind, const void *payload, size_t bytes) {
    MessageHeader header = {kind, bytes};
    send_bytes((const char *)&header, sizeof header);
    send_bytes(payload, bytes);
}

_Noreturn void channel_fail(const Error *error) {
    channel_send(MESSAGE_ERROR, error, sizeof *error);
    _exit(0);
}
