// Writes selfstab.conf and the secret keys, and never replaces a key.
#include "cli/deployment_files.h"

#include "codegen/template.h"
#include "runtime/wire/configuration.h"
#include "synth/base/file.h"

#include <string.h>
#include <sys/stat.h>

// Stands before the line of a node that the protocol no longer has, until it has it again.
#define RETIRED "# not in the protocol now: "

enum { FILE_LIMIT = 1 << 26 };

typedef struct {
    const char *folder;
    size_t count;
    bool *is_listed; // by process
    bool has_keys;
    size_t highest_port; // of those in the file
    Text text;
    Arena arena;
} Draft;

// The public half of the key in `name`, which is made if it is not there. NULL on failure.
static const char *obtain_key(Draft *self, const char *name, Error *error) {
    const char *path = arena_format(&self->arena, "%s/%s", self->folder, name);
    const char *keys = arena_format(&self->arena, "%.*s", (int)(strrchr(path, '/') - path), path);
    bool exists = file_exists(path);
    KeyPair pair;
    Failure failure;
    if (exists ? !key_pair_read(&pair, path, NULL, &failure) : !key_pair_generate(&pair, &failure)) {
        error_set(error, exists ? ERROR_INPUT : ERROR_SYSTEM, "%s", failure.message);
        return NULL;
    }
    if (!exists) {
        const char *line = arena_format(&self->arena, "%s\n", pair.secret_key.text);
        mkdir(keys, 0700);
        if (!file_write(path, line, strlen(line), 0600, error))
            return NULL;
    }
    return arena_format(&self->arena, "%s", pair.public_key.text);
}

static void note_ports(Draft *self, const char *line) {
    static const char *const fields[] = {"address=", "faults="};
    for (size_t k = 0; k < LENGTH(fields); k++) {
        const char *field = strstr(line, fields[k]);
        const char *colon = field ? memrchr(field, ':', strcspn(field, " \t")) : NULL;
        size_t port = colon ? strtoul(colon + 1, NULL, 10) : 0;
        self->highest_port = port > self->highest_port ? port : self->highest_port;
    }
}

static void keep_line(Draft *self, const char *line, ConfigurationChange *change) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    bool is_retired = strncmp(line, RETIRED, strlen(RETIRED)) == 0;
    const char *bare = line + (is_retired ? strlen(RETIRED) : 0);
    bare += strncmp(bare, byte_order_mark, 3) == 0 ? 3 : 0;
    const char *word = bare + strspn(bare, " \t");
    char *end = NULL;
    size_t process = strncmp(word, "node", 4) == 0 ? strtoul(word + 4, &end, 10) : 0;
    if (!end || end == word + 4) {
        text_add(&self->text, line);
        return;
    }
    note_ports(self, end);
    self->has_keys |= strstr(end, "key=") != NULL;
    bool is_wanted = process < self->count && !(is_retired && self->is_listed[process]);
    if (is_wanted)
        self->is_listed[process] = true;
    change->added += is_wanted && is_retired;
    change->dropped += !is_wanted && !is_retired;
    text_format(&self->text, "%s%s", is_wanted ? "" : RETIRED, bare);
}

static bool keep_file(Draft *self, const char *path, ConfigurationChange *change, Error *error) {
    Text old = {0};
    bool ok = file_read(path, FILE_LIMIT, &old, error) &&
              (strlen(text_string(&old)) == old.length ||
               FAIL(error, ERROR_INPUT, "'%s' is not UTF-8 text; save it as that", path));
    for (char *rest = old.bytes; ok && rest && *rest;) {
        keep_line(self, strsep(&rest, "\n"), change);
        text_add(&self->text, "\n");
    }
    text_release(&old);
    return ok;
}

static json_t *describe_node(Draft *self, size_t process, NodePlace place, Error *error) {
    const char *key =
        self->has_keys ? obtain_key(self, arena_format(&self->arena, NODE_KEY_FILE, process), error) : "";
    if (!key)
        return NULL;
    if (place.port <= self->highest_port) {
        place.port = ++self->highest_port;
        place.fault_port = ++self->highest_port;
    }
    bool is_ipv6 = strchr(place.host, ':') != NULL;
    return json_pack("{sI ss sI sI ss ss}", "process", (json_int_t)process, "host",
                     arena_format(&self->arena, is_ipv6 ? "[%s]" : "%s", place.host), "port",
                     (json_int_t)place.port, "fault_port", (json_int_t)place.fault_port, "listen",
                     place.listens_everywhere ? "*" : "", "key", key);
}

static bool add_lines(Draft *self, const NodePlace *places, ConfigurationChange *change, Error *error) {
    const char *daemon_key = change->existed ? "" : obtain_key(self, DAEMON_KEY_FILE, error);
    if (!daemon_key)
        return false;
    json_t *nodes = json_array();
    json_t *values =
        json_pack("{sb ss so}", "is_new", !change->existed, "daemon_key", daemon_key, "nodes", nodes);
    bool ok = true;
    for (size_t p = 0; ok && p < self->count; p++)
        if (!self->is_listed[p])
            ok = json_array_append_new(nodes, describe_node(self, p, places[p], error)) == 0;
    change->added += json_array_size(nodes);
    template_render("templates/project/selfstab.conf.in", values, &self->text);
    json_decref(values);
    return ok;
}

bool deployment_configure(const char *folder, const NodePlace *places, size_t count,
                          ConfigurationChange *change, Error *error) {
    Draft self = {.folder = folder, .count = count};
    self.is_listed = ARENA_NEW(&self.arena, bool, count);
    const char *path = arena_format(&self.arena, "%s/%s", folder, CONFIGURATION_FILE);
    struct stat status = {.st_mode = 0666};
    *change = (ConfigurationChange){.existed = stat(path, &status) == 0};
    bool ok = !change->existed || keep_file(&self, path, change, error);
    // Only a file whose nodes have no keys goes on without them.
    self.has_keys |= self.highest_port == 0;
    ok = ok && add_lines(&self, places, change, error);
    if (ok && change->added + change->dropped > 0)
        ok = file_write(path, self.text.bytes, self.text.length, status.st_mode & 0666, error);
    text_release(&self.text);
    arena_release(&self.arena);
    return ok;
}
