// From a host's name to the numeric address that every node is told.
#include "runtime/launch/internal.h"

#include <netdb.h>
#include <netinet/in.h>
#include <string.h>

static bool is_loopback(const char *address) {
    return strncmp(address, "127.", 4) == 0 || strcmp(address, "::1") == 0;
}

// Other hosts cannot use a loopback address, and IPv4 is the more often routed.
static int merit(const char *address) {
    return (is_loopback(address) ? 0 : 2) + !strchr(address, ':');
}

void site_resolve(Launch *self, size_t host, const char *name) {
    struct addrinfo *found;
    int cause = getaddrinfo(name, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (cause) {
        site_fail(self, host, "cannot find the address of '%s': %s%s", name, gai_strerror(cause),
                  self->kind == LAUNCH_SSH ? "; mend the name, or give it address= in the host file" : "");
        return;
    }
    const char *best = NULL;
    for (const struct addrinfo *each = found; each; each = each->ai_next) {
        char address[NI_MAXHOST];
        if (getnameinfo(each->ai_addr, each->ai_addrlen, address, sizeof address, NULL, 0, NI_NUMERICHOST) ==
                0 &&
            (!best || merit(address) > merit(best)))
            best = arena_format(&self->arena, "%s", address);
    }
    freeaddrinfo(found);
    self->hosts.list.items[host].address = best ? best : name;
}

void sites_check_loopback(Launch *self) {
    size_t count = self->hosts.list.count, distant = 0;
    for (size_t host = 0; host < count; host++)
        distant += !self->sites[host].failure && !is_loopback(launch_host_address(self, host));
    for (size_t host = 0; distant && host < count; host++)
        if (!self->sites[host].failure && is_loopback(launch_host_address(self, host)))
            site_fail(self, host, "the other hosts cannot reach it at %s; %s",
                      launch_host_address(self, host),
                      self->kind == LAUNCH_SSH ? "give it address= in the host file"
                                               : "give it a NodeAddr in slurm.conf");
}
