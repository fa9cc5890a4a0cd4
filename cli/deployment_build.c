// Runs the compiler, on every core, in three stages: compile, link, and copy for processes with the same
// code. The runtime, the keeper and stamp come ready made, unless the user has chosen how to compile.
#include "cli/deployment_build.h"

#include "codegen/c/bundle.h"
#include "codegen/c/folder.h"
#include "codegen/embedded.h"
#include "runtime/launch/jobs.h"
#include "synth/base/file.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

// The shell sees only the user's variables and names from file_stem, which need no quoting.
#define COMPILE "%s -std=c11 -D_GNU_SOURCE -I. -pipe %s %s %s"
// As in the project's CMakeLists.txt.
#define LINK_FLAGS "'-Wl,--allow-shlib-undefined,--disable-new-dtags,-rpath,$ORIGIN/../lib'"

// From cmake/Prebuilt.cmake. It may be empty.
extern const EmbeddedFile prebuilt_files[];

typedef struct {
    const Project *project;
    const char *folder;
    const char *sources; // the folder with the source of each leader
    const Budget *budget;
    const char *compiler;
    Words jobs;
    Text objects;    // those of the runtime
    Text complaints; // of the job that failed
    Arena arena;
} Build;

static const char *variable(const char *name, const char *otherwise) {
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

// Jobs run in another folder, so a relative path is made absolute.
static const char *find_compiler(Arena *arena) {
    const char *name = variable("CC", "cc");
    char *here = memchr(name, '/', strcspn(name, " ")) && (isalnum((unsigned char)*name) || *name == '.')
                     ? getcwd(NULL, 0)
                     : NULL;
    if (!here)
        return name;
    Text quoted = {0};
    for (const char *byte = here; *byte; byte++)
        text_format(&quoted, *byte == '\'' ? "'\\%c'" : "%c", *byte);
    name = arena_format(arena, "'%s'/%s", text_string(&quoted), name);
    text_release(&quoted);
    free(here);
    return name;
}

// The user's flags come last, so that they hold.
static const char *compile_command(Build *self, const char *optimization) {
    return arena_format(&self->arena, COMPILE, self->compiler, optimization, variable("CPPFLAGS", ""),
                        variable("CFLAGS", ""));
}

static bool run_jobs(Build *self, Error *error) {
    text_clear(&self->complaints);
    bool ok =
        jobs_run(&self->jobs, self->folder, "compiling the nodes", self->budget, &self->complaints, error);
    self->jobs.count = 0;
    return ok;
}

static void add_object(Build *self, const char *source) {
    WORDS_ADD(&self->jobs,
              arena_format(&self->arena, "%s -c %s -o %s.o", compile_command(self, "-O1"), source, source));
    text_format(&self->objects, " %s.o", source);
}

static void add_tool(Build *self, const char *sources, const char *name) {
    WORDS_ADD(&self->jobs, arena_format(&self->arena, "%s %s -o %s %s", compile_command(self, "-O0"), sources,
                                        name, variable("LDFLAGS", "")));
}

static void add_common_sources(Build *self) {
    Text keeper = {0};
    for (size_t k = 0; k < self->project->files.count; k++) {
        const ProjectFile *file = &self->project->files.items[k];
        if (project_file_is_source(file, KEEPER_SOURCES))
            text_format(&keeper, " %s", file->path);
        else if (project_file_is_source(file, "runtime/"))
            add_object(self, file->path);
    }
    add_tool(self, text_string(&keeper), KEEPER_PROGRAM);
    add_tool(self, "support/stamp.c", "stamp");
    text_release(&keeper);
}

static bool unpack_prebuilt(Build *self, Error *error) {
    text_add(&self->objects, " libnode_runtime.a");
    for (const EmbeddedFile *file = prebuilt_files; file->path; file++)
        if (!file_write(arena_format(&self->arena, "%s/%s", self->folder, file->path), file->text, file->size,
                        0700, error))
            return false;
    return true;
}

static bool compile(Build *self, bool uses_prebuilt, Error *error) {
    const Project *project = self->project;
    text_clear(&self->objects);
    add_object(self, "support/assemble.c");
    for (size_t p = 0; p < project->process_count; p++)
        if (project->leaders[p] == p)
            WORDS_ADD(&self->jobs,
                      arena_format(&self->arena, "%s -c %s/%s_%zu.c -o nodes/%zu.o",
                                   compile_command(self, "-O1"), self->sources, project->stem, p, p));
    if (!uses_prebuilt)
        add_common_sources(self);
    else if (!unpack_prebuilt(self, error))
        return false;
    return run_jobs(self, error);
}

static const char *link_command(Build *self, size_t leader, const char *msgpack) {
    return arena_format(&self->arena, "%s %s nodes/%zu.o%s -o bin/%s_%zu " LINK_FLAGS " %s -lzmq -l%s %s",
                        self->compiler, variable("CFLAGS", ""), leader, text_string(&self->objects),
                        self->project->stem, leader, variable("LDFLAGS", ""), msgpack,
                        variable("LDLIBS", ""));
}

static bool complains_of(const Build *self, const char *text) {
    return strstr(text_string(&self->complaints), text) != NULL;
}

// msgpack-c's library has had three names.
static bool link_programs(Build *self, Error *error) {
    static const char *const names[] = {"msgpackc", "msgpack-c", "msgpack"};
    for (size_t k = 0; k < LENGTH(names); k++) {
        for (size_t p = 0; p < self->project->process_count; p++)
            if (self->project->leaders[p] == p)
                WORDS_ADD(&self->jobs, link_command(self, p, names[k]));
        if (run_jobs(self, error))
            return true;
        if (!complains_of(self, "-lmsgpack"))
            break;
    }
    return false;
}

static bool stamp_copies(Build *self, Error *error) {
    const Project *project = self->project;
    for (size_t leader = 0; leader < project->process_count; leader++) {
        Text followers = {0};
        for (size_t p = leader + 1; project->leaders[leader] == leader && p < project->process_count; p++)
            if (project->leaders[p] == leader)
                text_format(&followers, " %zu", p);
        if (followers.length)
            WORDS_ADD(&self->jobs, arena_format(&self->arena, "./stamp bin/%s_%zu bin/%s_%s", project->stem,
                                                leader, project->stem, followers.bytes));
        text_release(&followers);
    }
    return run_jobs(self, error);
}

// Whether the compiler runs at all.
static bool has_compiler(Build *self) {
    WORDS_ADD(&self->jobs, arena_format(&self->arena, "%s --version || test $? -lt 126", self->compiler));
    return run_jobs(self, &(Error){0});
}

static void explain_failure(Build *self, Error *error) {
    if (complains_of(self, "zmq.h") || complains_of(self, "-lzmq"))
        error_prefix(error, "the nodes need ZeroMQ's header and library (on Debian, libzmq3-dev)");
    else if (complains_of(self, "msgpack.h") || complains_of(self, "-lmsgpack"))
        error_prefix(error, "the nodes need msgpack-c's header and library (on Debian, libmsgpack-dev)");
    else if (has_compiler(self))
        error_prefix(error, "cannot build the nodes with '%s'", self->compiler);
    else
        error_set(error, ERROR_SYSTEM,
                  "the C compiler '%s' was not found; install one (on Debian, gcc), or name it in CC",
                  self->compiler);
}

static bool may_use_prebuilt(void) {
    static const char *const choices[] = {"CC", "CPPFLAGS", "CFLAGS", "LDFLAGS"};
    for (size_t k = 0; k < LENGTH(choices); k++)
        if (variable(choices[k], NULL))
            return false;
    return prebuilt_files[0].path != NULL;
}

static bool build_programs(Build *self, bool uses_prebuilt, Error *error) {
    if (!compile(self, uses_prebuilt, error))
        return false;
    // Objects from another compiler, or for other versions of the libraries, may not link here.
    return link_programs(self, error) ||
           (uses_prebuilt && error->kind == ERROR_SYSTEM && build_programs(self, false, error));
}

bool deployment_build(Project *project, const char *folder, const Budget *budget, Error *error) {
    Build self = {.project = project, .folder = folder, .budget = budget};
    self.compiler = find_compiler(&self.arena);
    self.sources = project_bundle(project) ? "bundles" : "nodes";
    bool ok = project_write(project, folder, error) &&
              folder_make(arena_format(&self.arena, "%s/bin", folder), error) &&
              build_programs(&self, may_use_prebuilt(), error) && stamp_copies(&self, error);
    if (ok)
        *error = (Error){0};
    else if (error->kind == ERROR_SYSTEM)
        explain_failure(&self, error);
    free(self.jobs.items);
    text_release(&self.objects);
    text_release(&self.complaints);
    arena_release(&self.arena);
    return ok;
}
