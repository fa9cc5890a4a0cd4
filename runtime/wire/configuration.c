// Parses and checks the configuration file.
#include "runtime/wire/configuration.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"

enum { LONGEST_LINE = 2048 };

bool host_is_loopback(const char *host) {
    struct in_addr address;
    return strcmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
           (inet_pton(AF_INET, host, &address) == 1 && ntohl(address.s_addr) >> 24 == 127);
}

bool host_is_numeric(const char *host) {
    struct in_addr address;
    return host[0] == '[' || inet_pton(AF_INET, host, &address) == 1;
}

static char *next_word(char **rest) {
    char *word = strtok_r(*rest, BLANKS, rest);
    return word && word[0] != '#' ? word : NULL;
}

static bool parse_number(const char *text, size_t limit, size_t *number) {
    if (!text || !*text || strlen(text) > 9 || text[strspn(text, "0123456789")])
        return false;
    *number = strtoul(text, NULL, 10);
    return *number < limit;
}

static bool parse_host(char *host, const char *text, size_t length) {
    bool is_bracketed = length > 2 && text[0] == '[' && text[length - 1] == ']';
    if (length == 0 || length >= HOST_SIZE || strcspn(text, is_bracketed ? ";/" : ";/:[]") < length)
        return false;
    memcpy(host, text, length);
    host[length] = '\0';
    return true;
}

static bool parse_address(Address *address, const char *text, Failure *failure) {
    const char *colon = strrchr(text, ':');
    size_t port;
    if (!colon || !parse_number(colon + 1, 65536, &port) || port == 0 ||
        !parse_host(address->host, text, (size_t)(colon - text)))
        return FAILURE(failure, "'%s' is not an address; write HOST:PORT, as in 10.0.0.1:7400", text);
    address->port = (uint16_t)port;
    return true;
}

// The text after "NAME=", or NULL.
static const char *field(const char *word, const char *name) {
    size_t length = strlen(name);
    return strncmp(word, name, length) == 0 && word[length] == '=' ? word + length + 1 : NULL;
}

static bool parse_key(Key *key, const char *text, Failure *failure) {
    return (text && key_parse(key, text)) ||
           FAILURE(failure, "expected key= and the %d characters of a public key", KEY_LENGTH);
}

static bool parse_node_field(NodeEntry *node, const char *word, Failure *failure) {
    if (field(word, "address"))
        return parse_address(&node->address, field(word, "address"), failure);
    if (field(word, "faults"))
        return parse_address(&node->faults, field(word, "faults"), failure);
    if (field(word, "key"))
        return parse_key(&node->key, field(word, "key"), failure);
    const char *listen = field(word, "listen");
    if (listen)
        return parse_host(node->listen, listen, strlen(listen)) ||
               FAILURE(failure, "listen= takes a numeric address without a port, or *");
    return FAILURE(failure, "'%s' is none of address=, faults=, listen= and key=", word);
}

static bool parse_node(Configuration *self, char *rest, Failure *failure) {
    size_t process;
    if (!parse_number(next_word(&rest), self->node_count, &process))
        return FAILURE(failure, "'node' needs the number of a process, from 0 to %zu", self->node_count - 1);
    NodeEntry *node = &self->nodes[process];
    if (node->address.port)
        return FAILURE(failure, "node %zu is listed twice", process);
    for (const char *word; (word = next_word(&rest));)
        if (!parse_node_field(node, word, failure))
            return false;
    return node->address.port || FAILURE(failure, "node %zu needs address=HOST:PORT", process);
}

static bool parse_line(Configuration *self, char *rest, Failure *failure) {
    const char *keyword = next_word(&rest);
    if (!keyword)
        return true;
    if (strcmp(keyword, "node") == 0)
        return parse_node(self, rest, failure);
    const char *word = next_word(&rest);
    if (strcmp(keyword, "daemon") == 0)
        return parse_key(&self->daemon_key, word ? field(word, "key") : NULL, failure);
    if (strcmp(keyword, "version") == 0)
        return (word && strcmp(word, "1") == 0) || FAILURE(failure, "this release reads only version 1");
    return FAILURE(failure, "a line starts with 'version', 'daemon' or 'node', not '%s'", keyword);
}

static bool parse_file(Configuration *self, FILE *file, const char *path, Failure *failure) {
    char line[LONGEST_LINE];
    for (size_t number = 1; fgets(line, sizeof line, file); number++) {
        Failure cause;
        size_t mark = number == 1 && strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
        if (!strchr(line, '\n') && !feof(file))
            return FAILURE(failure, "%s:%zu: the line is too long, or is not UTF-8 text", path, number);
        if (!parse_line(self, line + mark, &cause))
            return FAILURE(failure, "%s:%zu: %s", path, number, cause.message);
    }
    return !ferror(file) || FAILURE(failure, "cannot read %s: %s", path, strerror(errno));
}

static bool stays_on_loopback(const NodeEntry *node) {
    return host_is_loopback(node->address.host) && (!node->listen[0] || host_is_loopback(node->listen)) &&
           (!node->faults.port || host_is_loopback(node->faults.host));
}

static bool check_nodes(const Configuration *self, const char *path, Failure *failure) {
    bool has_keys = key_is_set(&self->daemon_key);
    for (size_t p = 0; p < self->node_count; p++)
        has_keys |= key_is_set(&self->nodes[p].key);
    for (size_t p = 0; p < self->node_count; p++) {
        const NodeEntry *node = &self->nodes[p];
        if (!node->address.port)
            return FAILURE(failure, "%s: node %zu is missing; the protocol has %zu processes", path, p,
                           self->node_count);
        if (has_keys && !key_is_set(&node->key))
            return FAILURE(failure, "%s: node %zu has no key, though others do", path, p);
        if (!has_keys && !stays_on_loopback(node))
            return FAILURE(failure, "%s: node %zu is not on loopback, so every node needs a key", path, p);
    }
    return true;
}

static int compare_keys(const void *left, const void *right) {
    return strcmp(((const Key *)left)->text, ((const Key *)right)->text);
}

// Whoever shared a key could speak for the other, or inject faults.
static bool check_keys_differ(const Configuration *self, const char *path, Failure *failure) {
    Key *keys = calloc(self->node_count + 1, sizeof *keys);
    if (!keys)
        return FAILURE(failure, "out of memory");
    for (size_t p = 0; p < self->node_count; p++)
        keys[p] = self->nodes[p].key;
    keys[self->node_count] = self->daemon_key;
    qsort(keys, self->node_count + 1, sizeof *keys, compare_keys);
    bool differ = true;
    for (size_t i = 0; differ && i < self->node_count; i++)
        differ = !key_is_set(&keys[i]) || compare_keys(&keys[i], &keys[i + 1]) != 0 ||
                 FAILURE(failure, "%s: the key %s is listed twice; each node and the daemon need their own",
                         path, keys[i].text);
    free(keys);
    return differ;
}

bool configuration_read(Configuration *self, const char *path, size_t node_count, Failure *failure) {
    *self = (Configuration){.node_count = node_count, .nodes = calloc(node_count, sizeof(NodeEntry))};
    if (!self->nodes)
        return FAILURE(failure, "out of memory");
    FILE *file = fopen(path, "re");
    if (!file)
        return FAILURE(failure, "cannot read %s: %s", path, strerror(errno));
    bool is_read = parse_file(self, file, path, failure);
    fclose(file);
    return is_read && check_nodes(self, path, failure) && check_keys_differ(self, path, failure);
}

void configuration_release(Configuration *self) {
    free(self->nodes);
    *self = (Configuration){0};
}
