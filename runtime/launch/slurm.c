// Hosts from Slurm. One srun, with the user's options, gets the hosts and holds them until its input closes;
// inside an allocation it is only a step. Each keeper is a further step with a stream of its own, so that no
// host sees another's keys.
#include "runtime/launch/internal.h"

#include <poll.h>
#include <signal.h>
#include <string.h>

static const char holder_script[] =
    "echo selfstab granted $SLURM_JOB_ID $SLURM_STEP_NODELIST; exec cat >/dev/null";

// Whether the user's options say how many hosts to take, or which.
static bool gives_size(const Words *options) {
    static const char *const starts[] = {"-N",         "--nodes", "-n",         "--ntasks=", "-w",
                                         "--nodelist", "-F",      "--nodefile", "--jobid"};
    for (size_t i = 0; i < options->count; i++)
        for (size_t k = 0; k < LENGTH(starts); k++)
            if (strncmp(options->items[i], starts[k], strlen(starts[k])) == 0)
                return true;
    return false;
}

static bool start_holder(Launch *self, Error *error) {
    Words words = {0};
    // With --no-kill and these two, the loss of one host is reported by name, and does not end the others.
    WORDS_ADD(&words, "srun", "--job-name=selfstab", "--no-kill", "--kill-on-bad-exit=0", "--wait=0");
    if (getenv("SLURM_JOB_ID") || getenv("SLURM_JOBID"))
        WORDS_ADD(&words, "--overlap");
    else if (!gives_size(&self->options))
        WORDS_ADD(&words, arena_format(&self->arena, "--nodes=1-%zu", self->node_count));
    words_add_list(&words, self->options.items);
    WORDS_ADD(&words, "--input=all", "/bin/sh", "-c", holder_script);
    // The signal takes a waiting job out of the queue.
    bool ok =
        link_open(&self->allocation, &(ChildPlan){.words = words.items, .orphan_signal = SIGTERM}, error);
    if (!ok)
        error_prefix(error, "--slurm needs Slurm's commands");
    free(words.items);
    return ok;
}

// Returns the hosts in Slurm's short form, or NULL.
static const char *await_grant(Launch *self, Error *error) {
    Link *link = &self->allocation;
    while (budget_allows(self->budget, error)) {
        for (KeeperReport report; link_receive(link, &report);)
            if (strcmp(report.verb, "granted") == 0) {
                self->job = arena_format(&self->arena, "--jobid=%zu", report.number);
                return arena_format(&self->arena, "%s", report.text);
            }
        bool has_ended = link_has_ended(link) && link->child.errors < 0;
        char *summary = complaint_summary(&link->complaints);
        if (has_ended)
            error_set(error, ERROR_SYSTEM, "Slurm gave no hosts%s%s", *summary ? ": " : "", summary);
        else
            budget_progress(self->budget, "waiting for Slurm%s%s", *summary ? ": " : "", summary);
        free(summary);
        if (has_ended)
            break;
        poll((struct pollfd[]){{link->child.output, POLLIN, 0}, {link->child.errors, POLLIN, 0}}, 2, 100);
    }
    return NULL;
}

// sinfo lists a host once for each partition that it is in.
static void add_host(Launch *self, const char *name, const char *address) {
    for (size_t host = 0; host < self->hosts.list.count; host++)
        if (strcmp(self->hosts.list.items[host].name, name) == 0)
            return;
    name = arena_format(&self->arena, "%s", name);
    PUSH(self->hosts.list,
         (Host){
             .label = name, .name = name, .address = arena_format(&self->arena, "%s", address), .slots = 1});
}

bool slurm_allocate(Launch *self, Error *error) {
    const char *granted = start_holder(self, error) ? await_grant(self, error) : NULL;
    if (!granted)
        return false;
    const char *words[] = {"sinfo",          "--all",   "--noheader", "--Node",
                           "--format=%N %o", "--nodes", granted,      NULL};
    Text table = {0};
    text_add(&table, "");
    bool ok = child_run(&(ChildPlan){.words = words}, self->budget, &table, error);
    char *rest = NULL;
    for (char *name = strtok_r(table.bytes, " \n", &rest), *address;
         ok && name && (address = strtok_r(NULL, " \n", &rest)); name = strtok_r(NULL, " \n", &rest))
        add_host(self, name, address);
    text_release(&table);
    hosts_place(&self->hosts, self->node_count);
    return ok && (self->hosts.list.count > 0 ||
                  FAIL(error, ERROR_SYSTEM, "sinfo does not list the hosts that Slurm gave, '%s'", granted));
}

void slurm_find_addresses(Launch *self) {
    for (size_t host = 0; host < self->hosts.list.count; host++)
        site_resolve(self, host, launch_host_address(self, host));
}

void slurm_command(Launch *self, size_t host, const char *script, Words *words) {
    WORDS_ADD(words, "srun", self->job, "--job-name=selfstab", "--overlap", "--whole", "--nodes=1",
              "--ntasks=1", "--ntasks-per-node=1", "--cpu-bind=none", "--mpi=none", "--quiet", "--chdir=/",
              "--nodelist", self->hosts.list.items[host].name, "/bin/sh", "-c", script);
}
