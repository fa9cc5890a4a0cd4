// From a file to a checked syntax tree.
#include "synth/base/decode.h"
#include "synth/base/file.h"
#include "synth/lang/analysis.h"
#include "synth/lang/graph.h"
#include "synth/lang/limits.h"
#include "synth/lang/parser.h"

#include <ctype.h>
#include <string.h>

const Statement *spec_statement(const Spec *self, StatementKind kind) {
    for (size_t i = 0; i < self->statements.count; i++)
        if (self->statements.items[i]->kind == kind)
            return self->statements.items[i];
    return NULL;
}

// The file's name without its folder and ending, as an identifier.
static const char *name_from_path(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/'), *start = slash ? slash + 1 : path, *dot = strrchr(start, '.');
    const char *end = dot ? dot : start + strlen(start);
    char name[LIMIT_NAME_LENGTH / 2] = {0};
    size_t length = 0;
    for (const char *c = start; c < end && length + 1 < sizeof name; c++) {
        if (isascii(*c) && isalnum(*c))
            name[length++] = *c;
        else if (length > 0 && name[length - 1] != '_')
            name[length++] = '_';
    }
    if (length > 0 && name[length - 1] == '_')
        name[--length] = '\0';
    return arena_format(arena, "%s%s", length == 0 ? "protocol" : isdigit(name[0]) ? "protocol_" : "", name);
}

static bool check_single_statements(const Spec *self, Error *error) {
    const Statement *seen[STATEMENT_ACTION + 1] = {0};
    for (size_t i = 0; i < self->statements.count; i++) {
        const Statement *statement = self->statements.items[i];
        StatementKind kind = statement->kind;
        if (seen[kind] && kind <= STATEMENT_STABILIZATION && kind != STATEMENT_PARAM)
            return spec_fail(self, statement->span, error, "there is already a '%s' statement, on line %zu",
                             statement_names[kind], seen[kind]->line);
        seen[kind] = statement;
    }
    return true;
}

static bool check_essentials(const Spec *self, Error *error) {
    Span start = self->statements.count ? self->statements.items[0]->span : (Span){0};
    if (!spec_statement(self, STATEMENT_TOPOLOGY))
        return spec_fail(self, start, error, "the file %s; add a line such as 'topology ring(4)'",
                         self->statements.count ? "has no topology"
                                                : "is empty, and needs at least a topology");
    if (!spec_statement(self, STATEMENT_VAR) && !spec_statement(self, STATEMENT_INPUT))
        return spec_fail(self, start, error,
                         "the file has no variables; add a line such as 'var x[i] : 0..2'");
    return true;
}

Spec *spec_parse(const char *path, const char *bytes, size_t length, Error *error) {
    if (length > LIMIT_FILE_BYTES) {
        error_set(error, ERROR_INPUT, "'%s' is over the limit on file size, %d bytes; shorten it", path,
                  LIMIT_FILE_BYTES);
        return NULL;
    }
    Spec *self = NEW(Spec, 1);
    self->path = arena_format(&self->arena, "%s", strcmp(path, "-") == 0 ? "<stdin>" : path);
    decode_text(bytes, length, &self->text);
    if (!parse_file(self, error) || !check_single_statements(self, error) || !resolve_names(self, error) ||
        !check_types(self, error) || !check_essentials(self, error) ||
        (self->graph.path && !graph_read_dot(self, error))) {
        spec_free(self);
        return NULL;
    }
    const Statement *named = spec_statement(self, STATEMENT_PROTOCOL);
    self->name = named ? named->name : name_from_path(&self->arena, path);
    return self;
}

Spec *spec_read(const char *path, Error *error) {
    Text bytes = {0};
    Spec *self = file_read(path, LIMIT_FILE_BYTES, &bytes, error)
                     ? spec_parse(path, text_string(&bytes), bytes.length, error)
                     : NULL;
    text_release(&bytes);
    return self;
}

void spec_free(Spec *self) {
    if (!self)
        return;
    for (size_t i = 0; i < self->symbols.count; i++)
        free(self->symbols.items[i]->definitions.items);
    free(self->statements.items);
    free(self->symbols.items);
    free(self->enumerations.items);
    free(self->graph.links.items);
    free(self->graph.is_mentioned.items);
    interner_release(&self->symbol_names);
    text_release(&self->text);
    arena_release(&self->arena);
    free(self);
}

size_t spec_skipped_process(const Spec *self) {
    for (size_t p = 0; p < self->graph.is_mentioned.count; p++)
        if (!self->graph.is_mentioned.items[p])
            return p;
    return NONE;
}

const char *spec_size_parameter(const Spec *self) {
    const Statement *topology = spec_statement(self, STATEMENT_TOPOLOGY);
    const Symbol *size = topology->argument_count == 1 ? topology->arguments[0]->symbol : NULL;
    return size && size->kind == SYMBOL_PARAMETER ? size->name : NULL;
}
