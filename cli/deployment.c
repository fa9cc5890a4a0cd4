// Takes a protocol to hosts that are ready to start its nodes.
#include "cli/deployment.h"

#include "cli/deployment_build.h"
#include "cli/deployment_files.h"
#include "runtime/launch/scratch.h"
#include "runtime/wire/keys.h"

#include <string.h>

enum { DEFAULT_PATIENCE = 20, PORTS_OF_A_NODE = 2 };

const Option placement_options[] = {
    {.name = "hosts",
     .value = "FILE",
     .help = "run the nodes over ssh, on the hosts that FILE lists",
     .kind = VALUE_PATH},
    {.name = "ssh-config",
     .value = "FILE",
     .help = "a configuration file for ssh, as its -F",
     .kind = VALUE_PATH},
    {.name = "ssh-option", .value = "KEY=VALUE", .help = "an option for ssh, as its -o; repeatable"},
    {.name = "slurm", .help = "run the nodes under Slurm, in this allocation or a new one"},
    {.name = "slurm-option",
     .value = "OPTION",
     .help = "an option for srun, as --slurm-option=--nodes=4; repeatable"},
    {.name = "host-timeout",
     .value = "SECONDS",
     .help = "give up on a host that is silent this long; by default 20",
     .kind = VALUE_REAL,
     .least = 1,
     .most = 86400},
    {0},
};

struct Deployment {
    Budget budget;
    LaunchKind kind;
    Project project;
    Scratch scratch;
    Launch *launch;
    Arena arena;
};

static bool check_needs(const Arguments *arguments, const char *option, const char *needed, Error *error) {
    return !arguments_has(arguments, option) || arguments_has(arguments, needed) ||
           FAIL(error, ERROR_INPUT, "--%s has no effect without --%s", option, needed);
}

static bool check_combination(const Arguments *arguments, Error *error) {
    if (arguments_has(arguments, "hosts") && arguments_has(arguments, "slurm"))
        return FAIL(error, ERROR_INPUT, "--hosts and --slurm each choose the hosts; give only one of them");
    if (strcmp(arguments_text(arguments, "hosts", ""), "-") == 0)
        return FAIL(error, ERROR_INPUT, "--hosts takes a file, and not standard input");
    const char *option;
    for (size_t k = 0; (option = arguments_each(arguments, "slurm-option", k)); k++)
        if (*option != '-')
            return FAIL(error, ERROR_INPUT,
                        "--slurm-option takes a whole option of srun in one word, as in "
                        "--slurm-option=--nodes=4, not '%s'",
                        option);
    return check_needs(arguments, "ssh-config", "hosts", error) &&
           check_needs(arguments, "ssh-option", "hosts", error) &&
           check_needs(arguments, "slurm-option", "slurm", error);
}

static LaunchKind read_kind(const Arguments *arguments) {
    return arguments_has(arguments, "hosts")   ? LAUNCH_SSH
           : arguments_has(arguments, "slurm") ? LAUNCH_SLURM
                                               : LAUNCH_LOCAL;
}

static Launch *plan_launch(const Arguments *arguments, size_t node_count, const Budget *budget,
                           Error *error) {
    Words options = {0};
    const char *option;
    if (arguments_has(arguments, "ssh-config"))
        WORDS_ADD(&options, "-F", arguments_text(arguments, "ssh-config", ""));
    for (size_t k = 0; (option = arguments_each(arguments, "ssh-option", k)); k++)
        WORDS_ADD(&options, "-o", option);
    for (size_t k = 0; (option = arguments_each(arguments, "slurm-option", k)); k++)
        WORDS_ADD(&options, option);
    LaunchPlan plan = {.kind = read_kind(arguments),
                       .node_count = node_count,
                       .host_file = arguments_text(arguments, "hosts", NULL),
                       .options = options.items,
                       .patience = arguments_real(arguments, "host-timeout", DEFAULT_PATIENCE)};
    Launch *launch = launch_new(&plan, budget, error);
    free(options.items);
    return launch;
}

bool deployment_check_options(Invocation *invocation) {
    if (!check_combination(&invocation->arguments, &invocation->error))
        return false;
    Launch *launch = plan_launch(&invocation->arguments, 1, &invocation->budget, &invocation->error);
    bool ok = launch != NULL;
    launch_free(launch);
    return ok;
}

static const char *program_of(Deployment *self, size_t process) {
    return arena_format(&self->arena, PROGRAM_FILE, self->project.stem, process);
}

static bool build(Deployment *self, const Subject *subject, Error *error) {
    project_add_embedded(&self->project, KEEPER_SOURCES);
    return deployment_generate(&self->project, subject, &self->budget, error) &&
           scratch_open(&self->scratch, error) &&
           deployment_build(&self->project, self->scratch.path, &self->budget, error);
}

static bool configure(Deployment *self, Error *error) {
    size_t count = self->project.process_count;
    uint16_t *ports = ARENA_NEW(&self->arena, uint16_t, PORTS_OF_A_NODE * count);
    NodePlace *places = ARENA_NEW(&self->arena, NodePlace, count);
    if (!launch_reserve(self->launch, PORTS_OF_A_NODE, ports, error))
        return false;
    for (size_t p = 0; p < count; p++) {
        size_t host = launch_host_of(self->launch, p);
        places[p] =
            (NodePlace){launch_host_address(self->launch, host), ports[PORTS_OF_A_NODE * p],
                        ports[PORTS_OF_A_NODE * p + 1], launch_host_is_behind_nat(self->launch, host)};
    }
    return deployment_configure(self->scratch.path, places, count, &(ConfigurationChange){0}, error);
}

static bool copy_everywhere(Deployment *self, const char *path, Error *error) {
    for (size_t host = 0; host < launch_host_count(self->launch); host++)
        if (!launch_copy(self->launch, host, path, error))
            return false;
    return true;
}

static bool copy_libraries(Deployment *self, Error *error) {
    const char *words[] = {"sh", "support/libraries.sh", program_of(self, 0), "lib", NULL};
    Text names = {0};
    bool ok =
        child_run(&(ChildPlan){.words = words, .folder = self->scratch.path}, &self->budget, &names, error);
    if (!ok && error->kind == ERROR_SYSTEM)
        error_prefix(error, "cannot gather the nodes' libraries");
    for (char *rest = names.bytes; ok && rest && *rest;)
        ok = copy_everywhere(self, arena_format(&self->arena, "lib/%s", strsep(&rest, "\n")), error);
    text_release(&names);
    return ok;
}

// A host gets the programs and secret keys of its own nodes, and no others.
static bool copy_to_hosts(Deployment *self, Error *error) {
    budget_progress(&self->budget, "copying the nodes to their hosts");
    bool ok = copy_libraries(self, error) && copy_everywhere(self, DEPLOYMENT_CONFIGURATION, error);
    for (size_t p = 0; ok && p < self->project.process_count; p++) {
        size_t host = launch_host_of(self->launch, p);
        ok = launch_copy(self->launch, host, program_of(self, p), error) &&
             launch_copy(self->launch, host, arena_format(&self->arena, NODE_KEY_FILE, p), error);
    }
    return ok;
}

static bool check_hosts(Deployment *self, Error *error) {
    const char *const **trials =
        ARENA_NEW(&self->arena, const char *const *, launch_host_count(self->launch));
    for (size_t p = 0; p < self->project.process_count; p++) {
        const char *words[] = {program_of(self, p), "--check", NULL};
        trials[launch_host_of(self->launch, p)] =
            arena_copy(&self->arena, words, LENGTH(words), sizeof *words);
    }
    return launch_check(self->launch, trials, error);
}

static bool place(Deployment *self, Terminal *terminal, Error *error) {
    bool is_local = self->kind == LAUNCH_LOCAL;
    if (self->kind == LAUNCH_SLURM)
        terminal_note(terminal, "asking Slurm for hosts");
    if (!launch_connect(self->launch, self->scratch.path, KEEPER_PROGRAM, error) || !configure(self, error) ||
        !(is_local || copy_to_hosts(self, error)) || !check_hosts(self, error))
        return false;
    size_t hosts = launch_host_count(self->launch), nodes = self->project.process_count;
    if (!is_local)
        terminal_note(terminal, "placed %zu node%s on %zu host%s", nodes, nodes == 1 ? "" : "s", hosts,
                      hosts == 1 ? "" : "s");
    return true;
}

Deployment *deployment_new(const Subject *subject, Invocation *invocation) {
    Error *error = &invocation->error;
    Deployment *self = NEW(Deployment, 1);
    self->kind = read_kind(&invocation->arguments);
    self->budget = invocation->budget;
    self->budget.deadline = 0; // --timeout is for synthesis and checking
    self->launch = plan_launch(&invocation->arguments, subject->problem->process_count, &self->budget, error);
    if (self->launch && build(self, subject, error) && place(self, &invocation->terminal, error))
        return self;
    deployment_free(self);
    return NULL;
}

void deployment_free(Deployment *self) {
    if (!self)
        return;
    launch_free(self->launch);
    scratch_close(&self->scratch);
    project_release(&self->project);
    arena_release(&self->arena);
    free(self);
}

const char *deployment_folder(const Deployment *self) {
    return self->scratch.path;
}

Launch *deployment_launch(const Deployment *self) {
    return self->launch;
}

void deployment_start(Deployment *self, size_t process, const char *const *extra) {
    char *program = string_format(PROGRAM_FILE, self->project.stem, process);
    Words words = {0};
    WORDS_ADD(&words, program, "--faults", "--quiet");
    words_add_list(&words, extra);
    launch_start(self->launch, process, words.items);
    free(words.items);
    free(program);
}
