// Hosts through the user's own OpenSSH client. Nothing here touches how it checks host keys.
#include "runtime/launch/internal.h"

#include <string.h>

// The first value of an option holds in ssh, so the user's words come before these.
static void add_client(const Launch *self, size_t host, Words *words) {
    const Host *place = &self->hosts.list.items[host];
    WORDS_ADD(words, "ssh");
    if (place->user)
        WORDS_ADD(words, "-l", place->user);
    if (place->port)
        WORDS_ADD(words, "-p", place->port);
    words_add_list(words, self->options.items);
    // Many hosts cannot all prompt at once, and what suits a login would break a plain byte stream.
    WORDS_ADD(words, "-T", "-o", "BatchMode=yes", "-o", "RemoteCommand=none", "-o", "ClearAllForwardings=yes",
              "-o", "PermitLocalCommand=no");
}

void ssh_command(Launch *self, size_t host, const char *script, Words *words) {
    add_client(self, host, words);
    WORDS_ADD(words, "--", self->hosts.list.items[host].name,
              arena_format(&self->arena, "exec sh -c '%s'", script));
}

// A name may be an alias from the user's configuration; `ssh -G` tells what it stands for.
static bool find_address(Launch *self, size_t host, Error *error) {
    static const char key[] = "\nhostname ";
    const Host *place = &self->hosts.list.items[host];
    Words words = {0};
    add_client(self, host, &words);
    WORDS_ADD(&words, "-G", "--", place->name);
    Text settings = {0};
    text_add(&settings, "\n");
    bool ok = child_run(&(ChildPlan){.words = words.items}, self->budget, &settings, error);
    if (ok) {
        const char *line = strstr(settings.bytes, key), *name = line ? line + strlen(key) : place->name;
        site_resolve(self, host, arena_format(&self->arena, "%.*s", (int)strcspn(name, "\r\n"), name));
    } else if (error->kind == ERROR_SYSTEM) {
        error_prefix(error, "cannot use host %s", place->label);
    }
    text_release(&settings);
    free(words.items);
    return ok;
}

bool ssh_find_addresses(Launch *self, Error *error) {
    for (size_t host = 0; host < self->hosts.list.count; host++) {
        const char *given = self->hosts.list.items[host].address;
        if (given)
            site_resolve(self, host, given);
        else if (!find_address(self, host, error))
            return false;
    }
    return true;
}
