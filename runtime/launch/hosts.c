// Reads host files in the style of MPI's, and places nodes on their hosts.
#include "runtime/launch/hosts.h"

#include "synth/base/decode.h"
#include "synth/base/file.h"
#include "synth/base/interner.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { FILE_LIMIT = 1 << 20, SLOT_LIMIT = 1000000, PORT_LIMIT = 65535, NAME_LIMIT = 255 };

typedef struct {
    Hosts *hosts;
    const char *path;
    const char *line, *at; // the current line, without its comment, and the place in it
    size_t line_number;
    Error *error;
} Reader;

// Puts the place `at` on the error that is already set.
static bool blame(const Reader *self, const char *at) {
    enum { SHOWN = 200 };
    size_t column = 1;
    for (const char *byte = self->line; byte < at; byte++)
        column += (*byte & 0xc0) != 0x80;
    Error *error = self->error;
    snprintf(error->place, sizeof error->place, "%s:%zu:%zu", self->path, self->line_number, column);
    if (strlen(self->line) <= SHOWN)
        snprintf(error->excerpt, sizeof error->excerpt, "%.*s\n%*s", SHOWN, self->line, (int)column, "^");
    return false;
}

#define REFUSE(self, at, ...) (error_set((self)->error, ERROR_INPUT, __VA_ARGS__), blame((self), (at)))

static char *take_until(Reader *self, const char *stops) {
    size_t length = strcspn(self->at, stops);
    char *word = arena_format(&self->hosts->arena, "%.*s", (int)length, self->at);
    self->at += length;
    self->at += strspn(self->at, " ");
    return word;
}

static bool read_number(const char *text, size_t least, size_t most, size_t *value) {
    *value = strtoul(text, NULL, 10);
    return *text && !text[strspn(text, "0123456789")] && *value >= least && *value <= most;
}

// Names reach ssh as arguments, and from there perhaps a ProxyCommand's shell, so they are kept plain.
static bool check_name(const Reader *self, const char *at, const char *name, const char *what) {
    if (!*name)
        return REFUSE(self, at, "the %s is missing; a line is [user@]host[:port] [slots=N]", what);
    if (strlen(name) > NAME_LIMIT)
        return REFUSE(self, at, "the %s is longer than %d bytes", what, NAME_LIMIT);
    for (const char *byte = name; *byte; byte++)
        if (!isalnum((unsigned char)*byte) && (!strchr("._-+:%@", *byte) || (*byte == '-' && byte == name)))
            return REFUSE(self, at + (byte - name),
                          "'%s' is no %s; write one [user@]host[:port] on each line, then any slots=N", name,
                          what);
    return true;
}

// destination = [user "@"] (host | "[" host "]") [":" port]. A bare IPv6 address has no port.
static bool read_destination(Reader *self, Host *host) {
    const char *start = self->at;
    host->label = take_until(self, " ");
    char *word = arena_format(&self->hosts->arena, "%s", host->label);
    char *sign = strrchr(word, '@'), *name = sign ? sign + 1 : word, *colon = strchr(name, ':');
    char *bracket = *name == '[' ? strchr(name, ']') : NULL;
    if (sign) {
        *sign = '\0';
        host->user = word;
    }
    if (bracket && strchr(name, ':') && (bracket[1] == ':' || !bracket[1])) {
        colon = bracket[1] ? bracket + 1 : NULL;
        *bracket = '\0';
        name++;
    } else if (colon != strrchr(name, ':')) {
        colon = NULL;
    }
    host->name = name;
    size_t port;
    if (colon) {
        *colon = '\0';
        host->port = colon + 1;
        if (!read_number(host->port, 1, PORT_LIMIT, &port))
            return REFUSE(self, start + (host->port - word), "a port is a number from 1 to %d, not '%s'",
                          PORT_LIMIT, host->port);
    }
    return (!host->user || check_name(self, start, host->user, "user name")) &&
           check_name(self, start + (name - word), name, "host name");
}

// setting = name "=" value
static bool read_setting(Reader *self, Host *host) {
    static const char *const names[] = {"slots", "address", "max_slots", "max-slots"};
    const char *start = self->at, *name = take_until(self, " =");
    size_t which = 0, ignored;
    while (which < LENGTH(names) && strcasecmp(name, names[which]) != 0)
        which++;
    const char *nearest = string_nearest(name, names, LENGTH(names));
    if (which == LENGTH(names) && nearest)
        return REFUSE(self, start, "there is no setting '%s'; did you mean '%s'?", name, nearest);
    if (which == LENGTH(names) || *self->at != '=')
        return REFUSE(self, start,
                      "only slots=N and address=A may follow a host; write one host on each line");
    self->at += 1 + strspn(self->at + 1, " ");
    const char *place = self->at, *value = take_until(self, " ");
    if (strcmp(names[which], "address") == 0) {
        host->address = value;
        return check_name(self, place, value, "address");
    }
    return read_number(value, 0, SLOT_LIMIT, which == 0 ? &host->slots : &ignored) ||
           REFUSE(self, place, "%s takes a whole number up to %d, not '%s'", names[which], SLOT_LIMIT, value);
}

static void add_host(Hosts *self, Interner *labels, Host host) {
    bool is_new;
    size_t number = interner_add(labels, host.label, strlen(host.label), &is_new);
    if (is_new || !self->list.items) {
        PUSH(self->list, host);
        return;
    }
    self->list.items[number].slots += host.slots;
    if (host.address)
        self->list.items[number].address = host.address;
}

static bool read_line(Reader *self, char *line, Interner *labels) {
    line[strcspn(line, "#")] = '\0';
    for (char *byte = line; *byte; byte++)
        if (iscntrl((unsigned char)*byte))
            *byte = ' ';
    self->line = line;
    self->at = line + strspn(line, " ");
    if (!*self->at)
        return true;
    Host host = {.slots = 1};
    bool ok = read_destination(self, &host);
    while (ok && *self->at)
        ok = read_setting(self, &host);
    if (ok)
        add_host(self->hosts, labels, host);
    return ok;
}

static size_t total_slots(const Hosts *self) {
    size_t total = 0;
    for (size_t i = 0; i < self->list.count; i++)
        total += self->list.items[i].slots;
    return total;
}

bool hosts_parse(Hosts *self, const char *path, const char *bytes, size_t length, Error *error) {
    Text text = {0};
    Interner labels = {0};
    decode_text(bytes, length, &text);
    Reader reader = {.hosts = self, .path = path, .error = error};
    bool ok = true;
    for (char *rest = text.bytes; ok && rest;) {
        reader.line_number++;
        ok = read_line(&reader, strsep(&rest, "\n"), &labels);
    }
    interner_release(&labels);
    text_release(&text);
    return ok && (total_slots(self) > 0 ||
                  FAIL(error, ERROR_INPUT, "'%s' lists no host%s; write one [user@]host[:port] on each line",
                       path, self->list.count ? " with a slot" : ""));
}

bool hosts_read(Hosts *self, const char *path, Error *error) {
    Text content = {0};
    bool ok = file_read(path, FILE_LIMIT, &content, error) &&
              hosts_parse(self, path, text_string(&content), content.length, error);
    text_release(&content);
    return ok;
}

void hosts_release(Hosts *self) {
    free(self->list.items);
    arena_release(&self->arena);
    *self = (Hosts){0};
}

void hosts_place(Hosts *self, size_t node_count) {
    size_t total = total_slots(self), slots = 0, placed = 0, kept = 0;
    for (size_t i = 0; total > 0 && i < self->list.count; i++) {
        Host host = self->list.items[i];
        slots += host.slots;
        size_t end = total < node_count   ? (slots * node_count + total - 1) / total
                     : slots < node_count ? slots
                                          : node_count;
        host.first_node = placed;
        host.node_count = end - placed;
        placed = end;
        if (host.node_count > 0)
            self->list.items[kept++] = host;
    }
    self->list.count = kept;
}

size_t hosts_find_node(const Hosts *self, size_t node) {
    size_t host = 0;
    while (host + 1 < self->list.count && self->list.items[host + 1].first_node <= node)
        host++;
    return host;
}
