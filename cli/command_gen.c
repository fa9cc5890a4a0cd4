// selfstab gen: a protocol as a folder to build, deploy and embed.
#include "cli/deployment.h"
#include "cli/deployment_files.h"
#include "cli/options.h"
#include "codegen/c/folder.h"
#include "runtime/launch/hosts.h"
#include "runtime/wire/configuration.h"

#include <string.h>
#include <sys/stat.h>

enum { DEFAULT_PORT = 7400, LAST_PORT = 65535 };

static const Option gen_options[] = {
    {.name = "output", .letter = 'o', .value = "DIR", .help = "the folder to write", .kind = VALUE_PATH},
    {.name = "force", .help = "overwrite generated files that were changed; never the configuration or keys"},
    {.name = "hosts",
     .value = "FILE",
     .help = "put the nodes of a new configuration on the hosts that FILE lists",
     .kind = VALUE_PATH},
    {.name = "port",
     .value = "P",
     .help = "the first port of a new configuration; by default 7400",
     .kind = VALUE_INTEGER,
     .least = 1,
     .most = LAST_PORT},
    {0},
};

typedef struct {
    Invocation *invocation;
    const char *folder;
    Subject subject;
    Hosts hosts;
    NodePlace *places;
    Project project;
} Generation;

static bool check_folder(const char *folder, Error *error) {
    struct stat status;
    if (!folder || !*folder)
        return FAIL(error, ERROR_INPUT, "gen needs a folder to write; add -o DIR");
    return stat(folder, &status) != 0 || S_ISDIR(status.st_mode) ||
           FAIL(error, ERROR_INPUT, "'%s' is a file; -o takes a folder", folder);
}

static bool read_hosts(Generation *self, Error *error) {
    const char *path = arguments_text(&self->invocation->arguments, "hosts", NULL);
    if (!path)
        PUSH(self->hosts.list, (Host){.name = "127.0.0.1", .slots = 1});
    return !path || hosts_read(&self->hosts, path, error);
}

// Ports differ across hosts too, so that a node can be moved by changing only its host.
static bool place_nodes(Generation *self, Error *error) {
    size_t count = self->subject.problem->process_count;
    size_t first = (size_t)arguments_integer(&self->invocation->arguments, "port", DEFAULT_PORT);
    if (first + 2 * count - 1 > LAST_PORT)
        return FAIL(error, ERROR_INPUT, "%zu nodes need %zu ports, which from %zu go past %d; lower --port",
                    count, 2 * count, first, LAST_PORT);
    hosts_place(&self->hosts, count);
    self->places = NEW(NodePlace, count);
    for (size_t p = 0; p < count; p++) {
        const Host *host = &self->hosts.list.items[hosts_find_node(&self->hosts, p)];
        self->places[p] =
            (NodePlace){host->address ? host->address : host->name, first + 2 * p, first + 2 * p + 1, false};
    }
    return true;
}

static void explain_configuration(const Generation *self, const ConfigurationChange *change) {
    Terminal *terminal = &self->invocation->terminal;
    const Arguments *arguments = &self->invocation->arguments;
    char *path = string_format("%s/" DEPLOYMENT_CONFIGURATION, self->folder);
    if (change->existed)
        terminal_note(terminal, "kept %s and the keys", path);
    if (change->existed && change->added)
        terminal_warn(terminal, "added %zu node%s to %s; check the addresses there", change->added,
                      change->added == 1 ? "" : "s", path);
    else if (change->existed && (arguments_has(arguments, "hosts") || arguments_has(arguments, "port")))
        terminal_warn(
            terminal,
            "--hosts and --port shape only a new configuration; remove %s to get one, with the same keys",
            path);
    if (change->dropped)
        terminal_warn(terminal, "the protocol now has fewer processes, so %zu line%s of %s became comments",
                      change->dropped, change->dropped == 1 ? "" : "s", path);
    Configuration configuration;
    Failure failure;
    if (!configuration_read(&configuration, path, self->project.process_count, &failure))
        terminal_warn(terminal, "the nodes will not start until this is mended: %s", failure.message);
    configuration_release(&configuration);
    free(path);
}

static bool write_folder(Generation *self, Error *error) {
    Invocation *invocation = self->invocation;
    Budget unhurried = {.interrupted = invocation->budget.interrupted};
    ConfigurationChange change;
    bool ok = deployment_generate(&self->project, &self->subject, &unhurried, error) &&
              (arguments_has(&invocation->arguments, "force") ||
               project_check_folder(&self->project, self->folder, error)) &&
              project_write(&self->project, self->folder, error) &&
              deployment_configure(self->folder, self->places, self->project.process_count, &change, error);
    if (ok)
        explain_configuration(self, &change);
    return ok;
}

static void print_json(const Generation *self, const char *verdict) {
    json_t *document = subject_to_json(&self->subject, verdict), *sources = json_array();
    for (size_t k = 0; k < self->project.files.count; k++)
        if (project_file_is_source(&self->project.files.items[k], "nodes/"))
            json_array_append_new(sources, json_string(self->project.files.items[k].path));
    json_object_set_new(document, "sources", sources);
    terminal_print_json(&self->invocation->terminal, document);
}

static void explain_verdict(const Generation *self) {
    Terminal *terminal = &self->invocation->terminal;
    Verdict verdict = deployment_verdict(&self->subject);
    if (verdict == VERDICT_FAILS)
        terminal_warn(terminal, "the protocol fails, so these nodes may never recover or may break its "
                                "requirements; 'selfstab verify' shows how");
    else if (verdict == VERDICT_UNKNOWN && !self->subject.check)
        terminal_note(terminal, "The protocol was taken as it is; 'selfstab verify' checks it.");
}

static void warn_of_path(const Generation *self) {
    char *path = realpath(self->folder, NULL);
    const char *sign = path ? strpbrk(path, "\";\\") : NULL;
    if (sign)
        terminal_warn(&self->invocation->terminal,
                      "CMake cannot build under a path with %c in it; move the folder first, which is safe",
                      *sign);
    free(path);
}

static void print_outcome(const Generation *self) {
    Terminal *terminal = &self->invocation->terminal;
    explain_verdict(self);
    warn_of_path(self);
    size_t count = self->project.process_count;
    if (arguments_has(&self->invocation->arguments, "json"))
        print_json(self, deployment_verdict_name(&self->subject));
    else
        terminal_print(
            terminal,
            "Wrote %zu node%s of %s to %s. Its README.md tells how to build, run and deploy them.\n", count,
            count == 1 ? "" : "s", self->subject.problem->name, self->folder);
}

static Status generate(Generation *self) {
    Invocation *invocation = self->invocation;
    Error *error = &invocation->error;
    if (!check_folder(self->folder, error) || !read_hosts(self, error) ||
        !subject_load(&self->subject, invocation, invocation->arguments.operands.items[0]))
        return invocation_fail(invocation);
    Status status = subject_synthesize(&self->subject, invocation);
    if (status != STATUS_YES) {
        if (status != STATUS_BAD_INPUT && arguments_has(&invocation->arguments, "json"))
            print_json(self, subject_conclude(&self->subject, invocation, status));
        return status;
    }
    // Nodes need no λ, so states are explored only on request.
    bool is_checked = arguments_has(&invocation->arguments, "checker");
    if (!place_nodes(self, error) || (is_checked && !subject_judge(&self->subject, invocation)) ||
        !write_folder(self, error))
        return invocation_fail(invocation);
    print_outcome(self);
    return STATUS_YES;
}

static Status run_gen(Invocation *invocation) {
    Generation self = {.invocation = invocation,
                       .folder = arguments_text(&invocation->arguments, "output", NULL)};
    Status status = generate(&self);
    project_release(&self.project);
    free(self.places);
    hosts_release(&self.hosts);
    subject_release(&self.subject);
    return status;
}

const Command gen_command = {
    .name = "gen",
    .operands = "SPEC",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write a C project with one program for each process",
    .description = "Writes a folder that builds with CMake, ZeroMQ and msgpack-c alone: a C source\n"
                   "for each process, the runtime, a configuration with keys, and a systemd unit.\n"
                   "A file with no actions is synthesized first. One with actions is taken as it is,\n"
                   "at any size, and checked only if --checker is given.\n"
                   "\n"
                   "Writing to the same folder again keeps its configuration and keys, and stops\n"
                   "at any other file that you changed.\n",
    .examples = "selfstab gen examples/k_state.stab -o ring\n"
                "selfstab gen examples/coloring.stab --all-sizes -D N=64 --hosts hosts.txt -o colours\n",
    .options = (const Option *const[]){gen_options, override_options, synthesis_options, proof_options,
                                       budget_options, json_options, NULL},
    .run = run_gen,
};
