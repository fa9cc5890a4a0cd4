// Everything before the first node starts: reaching the hosts, ports, copies and checks.
// Each step goes to all hosts at once, and its error names every host that failed.
#include "runtime/launch/internal.h"
#include "runtime/launch/keeper/reach.h"
#include "synth/base/file.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/utsname.h>

enum {
    FILE_LIMIT = 1 << 30,
    BACKLOG_LIMIT = 1 << 20, // bytes that may wait for one host before launch_copy waits too
    PROBES = 32,             // how many other hosts each one tries to reach
    NAMED_HOSTS = 8,
};

// What a host's shell runs: it makes a folder whose programs may run, says which system it is, takes the
// keeper from its input and runs it, and removes the folder. It has no quote, backslash, ! or line break, so
// it passes through any login shell. The arguments are the keeper's size and its patience.
#define BOOTSTRAP                                                                                            \
    "umask 077; trap : HUP INT PIPE TERM; for base in \"${TMPDIR:-/tmp}\" \"$HOME\"; do "                    \
    "folder=$(mktemp -d \"$base/selfstab-XXXXXX\") || continue; "                                            \
    "if cd \"$folder\" && touch keeper && chmod 700 keeper && test -x keeper; then "                         \
    "echo selfstab done 0 $(uname -sm) && head -c %zu >keeper && test $(wc -c <keeper) -eq %zu && "          \
    "./keeper %.0f; cd /; rm -rf \"$folder\"; exit 0; fi; cd /; rm -rf \"$folder\"; done; "                  \
    "echo neither its temporary folder nor the home folder can hold programs >&2"

static size_t host_count(const Launch *self) {
    return self->hosts.list.count;
}

static bool name_failures(const Launch *self, Error *error) {
    Text text = {0};
    size_t count = 0;
    for (size_t host = 0; host < host_count(self); host++)
        count += self->sites[host].failure != NULL;
    if (count > 1)
        text_format(&text, "%zu hosts cannot be used:", count);
    for (size_t host = 0, named = 0; host < host_count(self); host++)
        if (self->sites[host].failure && named++ < NAMED_HOSTS)
            text_format(&text, count > 1 ? "\n  %s: %s" : "cannot use host %s: %s",
                        launch_host_name(self, host), self->sites[host].failure);
        else if (self->sites[host].failure)
            text_format(&text, "%s%s", named == NAMED_HOSTS + 1 ? "\n  and " : ", ",
                        launch_host_name(self, host));
    if (count)
        error_set(error, ERROR_SYSTEM, "%s", text_string(&text));
    text_release(&text);
    return count == 0;
}

static void take_answers(Launch *self, size_t host) {
    Site *site = &self->sites[host];
    for (KeeperReport report; link_receive(&site->link, &report);) {
        if (strcmp(report.verb, "port") == 0) {
            PUSH(site->ports, (uint16_t)report.number);
        } else if (strcmp(report.verb, "failed") == 0) {
            site_fail(self, host, "%s%s", site->excuse ? site->excuse : "", report.text);
        } else if (strcmp(report.verb, "done") == 0 && site->awaited > 0) {
            site->awaited--;
            site->has_keeper = site->has_shell;
            site->has_shell = true;
            site->answer = arena_format(&self->arena, "%s", report.text);
        }
    }
    // A shell that waits for its keeper has nothing to say.
    if (site->awaited > 0 || site->has_keeper || link_has_ended(&site->link))
        site_check_pulse(self, host);
}

// Moves bytes both ways until no host has a backlog or, if `wants_answers`, owes an answer.
static bool converse(Launch *self, bool wants_answers, Error *error) {
    struct pollfd *watches = NEW(struct pollfd, 2 * host_count(self));
    bool ok = true;
    for (bool is_waiting = true; is_waiting && (ok = budget_allows(self->budget, error));) {
        size_t count = 0;
        is_waiting = false;
        for (size_t host = 0; host < host_count(self); host++) {
            Site *site = &self->sites[host];
            if (!site->failure)
                take_answers(self, host);
            if (site->failure)
                continue;
            size_t backlog = link_flush(&site->link);
            is_waiting |= wants_answers ? site->awaited > 0 : backlog > BACKLOG_LIMIT;
            watches[count++] = (struct pollfd){site->link.child.output, POLLIN, 0};
            if (backlog)
                watches[count++] = (struct pollfd){site->link.child.input, POLLOUT, 0};
        }
        if (is_waiting)
            poll(watches, count, 100);
    }
    free(watches);
    return ok;
}

static bool await_answers(Launch *self, Error *error) {
    return converse(self, true, error) && name_failures(self, error);
}

static void ask(Site *site, const char *verb, size_t number, const char *const *words) {
    site->awaited++;
    link_send_words(&site->link, verb, number, words);
}

static bool connect_here(Launch *self, const char *keeper, Error *error) {
    const char *words[] = {arena_format(&self->arena, "./%s", keeper), NULL};
    self->sites[0].awaited = 1;
    self->sites[0].has_shell = true;
    return link_open(&self->sites[0].link, &(ChildPlan){.words = words, .folder = self->folder}, error) &&
           launch_watch(self, error);
}

static bool open_shells(Launch *self, size_t keeper_size, Error *error) {
    const char *script =
        arena_format(&self->arena, BOOTSTRAP, keeper_size, keeper_size, self->patience * 1000);
    bool ok = true;
    for (size_t host = 0; ok && host < host_count(self); host++) {
        if (self->sites[host].failure)
            continue;
        Words words = {0};
        (self->kind == LAUNCH_SSH ? ssh_command : slurm_command)(self, host, script, &words);
        // Left alone, ssh could wait long on a dead network. srun would answer a signal by killing the
        // shell before it has cleaned up.
        ChildPlan plan = {.words = words.items,
                          .keeps_terminal = self->kind == LAUNCH_SSH,
                          .orphan_signal = self->kind == LAUNCH_SSH ? SIGTERM : 0};
        self->sites[host].awaited = 1;
        ok = link_open(&self->sites[host].link, &plan, error);
        free(words.items);
    }
    return ok && launch_watch(self, error);
}

static void send_keeper(Launch *self, size_t host, const Text *program) {
    struct utsname here;
    uname(&here);
    const char *system = arena_format(&self->arena, "%s %s", here.sysname, here.machine);
    Site *site = &self->sites[host];
    if (!site->failure && strcmp(site->answer, system) != 0)
        site_fail(self, host, "it is %s, and the nodes are built here, for %s", site->answer, system);
    if (site->failure)
        return;
    site->awaited = 1;
    site->link.heard = clock_seconds();
    link_send_bytes(&site->link, program);
}

static bool connect_afar(Launch *self, const char *keeper, Error *error) {
    Text program = {0};
    bool ok =
        file_read(arena_format(&self->arena, "%s/%s", self->folder, keeper), FILE_LIMIT, &program, error) &&
        open_shells(self, program.length, error) && converse(self, true, error);
    for (size_t host = 0; ok && host < host_count(self); host++)
        send_keeper(self, host, &program);
    text_release(&program);
    return ok;
}

bool launch_connect(Launch *self, const char *folder, const char *keeper, Error *error) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    self->folder = arena_format(&self->arena, "%s", folder);
    if (self->kind == LAUNCH_SLURM && !slurm_allocate(self, error))
        return false;
    self->sites = NEW(Site, host_count(self));
    if (self->kind == LAUNCH_SLURM)
        slurm_find_addresses(self);
    if (self->kind == LAUNCH_SSH && !ssh_find_addresses(self, error))
        return false;
    sites_check_loopback(self);
    return (self->kind == LAUNCH_LOCAL ? connect_here : connect_afar)(self, keeper, error) &&
           await_answers(self, error);
}

bool launch_reserve(Launch *self, size_t each, uint16_t *ports, Error *error) {
    for (size_t host = 0; host < host_count(self); host++)
        ask(&self->sites[host], "reserve", each * self->hosts.list.items[host].node_count,
            (const char *[]){launch_host_address(self, host), NULL});
    if (!await_answers(self, error))
        return false;
    for (size_t host = 0; host < host_count(self); host++) {
        const Host *place = &self->hosts.list.items[host];
        Site *site = &self->sites[host];
        site->is_behind_nat = strcmp(site->answer, "foreign") == 0;
        for (size_t k = 0; k < site->ports.count && k < each * place->node_count; k++)
            ports[each * place->first_node + k] = site->ports.items[k];
    }
    return true;
}

bool launch_copy(Launch *self, size_t host, const char *path, Error *error) {
    if (self->kind == LAUNCH_LOCAL || self->sites[host].failure)
        return true;
    char *source = string_format("%s/%s", self->folder, path);
    Text payload = {0};
    text_add_bytes(&payload, path, strlen(path) + 1);
    struct stat status = {0};
    bool ok = file_read(source, FILE_LIMIT, &payload, error);
    if (ok) {
        stat(source, &status);
        self->sites[host].awaited++;
        link_send(&self->sites[host].link, "file", status.st_mode & S_IRWXU, &payload);
    }
    text_release(&payload);
    free(source);
    return ok && converse(self, false, error);
}

static const char *probe_port(Launch *self, size_t host) {
    const Site *site = &self->sites[host];
    return arena_format(&self->arena, "%u", site->ports.count ? site->ports.items[site->ports.count - 1] : 0);
}

static void probe_from_here(Launch *self, double seconds) {
    int *attempts = NEW(int, host_count(self));
    for (size_t host = 0; host < host_count(self); host++)
        attempts[host] = reach_begin(launch_host_address(self, host), probe_port(self, host));
    double deadline = clock_seconds() + seconds;
    for (size_t host = 0; host < host_count(self); host++) {
        double left = budget_is_spent(self->budget) ? 0 : deadline - clock_seconds();
        int cause = reach_finish(attempts[host], left > 0 ? (int)(left * 1000) : 0);
        if (cause)
            site_fail(self, host, "it takes no connection from here at %s, port %s: %s; check its firewall%s",
                      launch_host_address(self, host), probe_port(self, host), strerror(cause),
                      self->kind == LAUNCH_SSH ? ", or give it address= in the host file" : "");
    }
    free(attempts);
}

static bool check_network(Launch *self, Error *error) {
    size_t count = host_count(self);
    for (size_t host = 0; host < count; host++)
        ask(&self->sites[host], "listen", 0, NULL);
    if (!await_answers(self, error))
        return false;
    // A keeper that is probing is silent, so it must give up before it is given up on.
    double seconds = self->patience / 2;
    probe_from_here(self, seconds);
    if (!await_answers(self, error))
        return false;
    for (size_t host = 0; host < count; host++) {
        Words words = {0};
        for (size_t step = 1; step < count && step <= PROBES; step++) {
            size_t other = (host + step) % count;
            WORDS_ADD(&words, launch_host_address(self, other), probe_port(self, other),
                      launch_host_name(self, other));
        }
        ask(&self->sites[host], "reach", (size_t)(seconds * 1000), words.items);
        free(words.items);
    }
    return await_answers(self, error);
}

bool launch_check(Launch *self, const char *const *const *commands, Error *error) {
    if (!await_answers(self, error) || (self->kind != LAUNCH_LOCAL && !check_network(self, error)))
        return false;
    for (size_t host = 0; host < host_count(self); host++) {
        self->sites[host].excuse = "a node cannot run there: it ";
        link_send_words(&self->sites[host].link, "expect", self->hosts.list.items[host].node_count, NULL);
        ask(&self->sites[host], "try", 0, commands[host]);
    }
    return await_answers(self, error);
}
