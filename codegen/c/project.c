// Gathers the files of a generated project.
#include "codegen/c/project.h"

#include "codegen/c/names.h"
#include "codegen/c/source.h"
#include "codegen/embedded.h"
#include "codegen/template.h"

#include <string.h>

enum { PLAIN = 0666, EXECUTABLE = 0777 };

void project_add(Project *self, const char *path, const char *text, mode_t mode) {
    PUSH(self->files,
         (ProjectFile){arena_format(&self->arena, "%s", path), arena_format(&self->arena, "%s", text), mode});
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

void project_add_embedded(Project *self, const char *folder) {
    for (const EmbeddedFile *file = embedded_files; file->path; file++)
        if (starts_with(file->path, folder))
            PUSH(self->files, (ProjectFile){file->path, file->text, PLAIN});
}

bool project_file_is_source(const ProjectFile *file, const char *folder) {
    const char *dot = strrchr(file->path, '.');
    return starts_with(file->path, folder) && dot && strcmp(dot, ".c") == 0;
}

// The project's CMakeLists.txt groups sources by the same rule.
static void add_code_alone(Text *code, const char *source) {
    for (const char *line = source, *end; (end = strchr(line, '\n')); line = end + 1)
        if (!starts_with(line + strspn(line, " "), "//") && !starts_with(line, "PROCESS("))
            text_add_bytes(code, line, (size_t)(end + 1 - line));
}

static bool add_nodes(Project *self, const Problem *problem, const Budget *budget, Error *error) {
    size_t *firsts = NEW(size_t, problem->process_count);
    Interner codes = {0};
    Text source = {0}, code = {0};
    bool ok = true;
    for (size_t p = 0; p < problem->process_count && (ok = budget_allows(budget, error)); p++) {
        text_clear(&source);
        text_clear(&code);
        source_of_process(problem, p, &source, &self->source_names);
        project_add(self, arena_format(&self->arena, "nodes/%s_%zu.c", self->stem, p), text_string(&source),
                    PLAIN);
        add_code_alone(&code, text_string(&source));
        bool is_new;
        size_t number = interner_add(&codes, text_string(&code), code.length, &is_new);
        if (is_new)
            firsts[number] = p;
        self->leaders[p] = firsts[number];
    }
    text_release(&source);
    text_release(&code);
    interner_release(&codes);
    free(firsts);
    return ok;
}

static json_t *describe_project(Project *self, const Problem *problem, const char *verdict) {
    json_t *sources = json_array();
    for (size_t k = 0; k < self->files.count; k++)
        if (project_file_is_source(&self->files.items[k], "runtime/"))
            json_array_append_new(sources, json_string(self->files.items[k].path));
    json_int_t count = (json_int_t)problem->process_count;
    json_t *values = json_pack("{ss ss ss sI sI so}", "stem", self->stem, "title",
                               c_comment(problem->name, &self->arena), "verdict", verdict, "process_count",
                               count, "last_process", count - 1, "runtime_sources", sources);
    source_add_wiring(problem, values);
    return values;
}

static void add_templates(Project *self, const json_t *values) {
    const struct {
        const char *template, *path;
        mode_t mode;
    } files[] = {
        {"CMakeLists.txt.in", "CMakeLists.txt", PLAIN},
        {"README.md.in", "README.md", PLAIN},
        {"gitignore", ".gitignore", PLAIN},
        {"node.service.in", arena_format(&self->arena, "%s@.service", self->stem), PLAIN},
        {"pack", "pack", EXECUTABLE},
        {"protocol.h", "protocol.h", PLAIN},
        {"support/assemble.c.in", "support/assemble.c", PLAIN},
        {"support/commands.h", "support/commands.h", PLAIN},
        {"support/libraries.sh", "support/libraries.sh", PLAIN},
        {"support/library.c.in", "support/library.c", PLAIN},
        {"support/stamp.c", "support/stamp.c", PLAIN},
        {"support/wiring.h.in", "support/wiring.h", PLAIN},
    };
    for (size_t k = 0; k < LENGTH(files); k++) {
        Text text = {0};
        template_render(arena_format(&self->arena, "templates/project/%s", files[k].template), values, &text);
        project_add(self, files[k].path, text_string(&text), files[k].mode);
        text_release(&text);
    }
}

bool project_generate(Project *self, const Problem *problem, const char *verdict, const Budget *budget,
                      Error *error) {
    self->stem = file_stem(problem->name, &self->arena);
    self->process_count = problem->process_count;
    self->leaders = ARENA_NEW(&self->arena, size_t, problem->process_count);
    project_add_embedded(self, "runtime/wire/");
    project_add_embedded(self, "runtime/node/");
    json_t *values = describe_project(self, problem, verdict);
    add_templates(self, values);
    json_decref(values);
    return add_nodes(self, problem, budget, error);
}

void project_release(Project *self) {
    free(self->files.items);
    interner_release(&self->source_names);
    arena_release(&self->arena);
    *self = (Project){0};
}
