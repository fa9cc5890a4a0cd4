// Interprets templates. They ship with the program, so a malformed one is an assertion, not an error.
#include "codegen/template.h"

#include "codegen/embedded.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

typedef struct Scope {
    const json_t *value;
    const struct Scope *outer;
    size_t index, count; // within an array; `count` is 0 elsewhere
} Scope;

typedef struct {
    const char *source;
    bool is_markup;
    Text *out;
} Renderer;

typedef struct {
    char sigil;
    char name[128];
    const char *start, *end; // what the tag replaces
} Tag;

static bool next_tag(const Renderer *self, const char *from, Tag *tag) {
    const char *open = strstr(from, "{{");
    if (!open)
        return false;
    while (open[2] == '{')
        open++;
    const char *close = strstr(open, "}}");
    assert(close);
    *tag = (Tag){.start = open, .end = close + 2};
    if (strchr("&#^/>!", open[2]))
        tag->sigil = open[2];
    const char *name = open + (tag->sigil ? 3 : 2);
    if (tag->sigil != '!') {
        assert((size_t)(close - name) < sizeof tag->name);
        memcpy(tag->name, name, (size_t)(close - name));
    }
    while (open > from && open[-1] == ' ')
        open--;
    if (tag->sigil && tag->sigil != '&' && (open == self->source || open[-1] == '\n') && *tag->end == '\n') {
        tag->start = open;
        tag->end++;
    }
    return true;
}

static const json_t *look_up(const Scope *scope, const char *name) {
    if (strcmp(name, ".") == 0)
        return scope->value;
    for (; scope; scope = scope->outer) {
        if (scope->count && strcmp(name, "-first") == 0)
            return json_boolean(scope->index == 0);
        if (scope->count && strcmp(name, "-last") == 0)
            return json_boolean(scope->index + 1 == scope->count);
        const json_t *value = json_object_get(scope->value, name);
        if (value)
            return value;
    }
    return NULL;
}

static bool is_empty(const json_t *value) {
    return !value || json_is_null(value) || json_is_false(value) ||
           (json_is_string(value) && json_string_length(value) == 0) ||
           (json_is_array(value) && json_array_size(value) == 0);
}

static void add_value(Text *out, const json_t *value, bool escape) {
    if (json_is_integer(value))
        text_format(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        text_format(out, "%g", json_real_value(value));
    else {
        const char *rest = json_string_value(value);
        assert(rest);
        while (*rest) {
            size_t plain = strcspn(rest, escape ? "&<>\"'" : "");
            text_add_bytes(out, rest, plain);
            rest += plain;
            if (*rest)
                text_format(out, "&#%d;", *rest++);
        }
    }
}

static const char *render(const Renderer *self, const char *from, const Scope *scope);

static const char *render_section(const Renderer *self, const Tag *tag, const Scope *scope) {
    const json_t *value = scope ? look_up(scope, tag->name) : NULL;
    if (!scope || is_empty(value) != (tag->sigil == '^'))
        return render(self, tag->end, NULL);
    if (tag->sigil == '^' || json_is_true(value))
        return render(self, tag->end, scope);
    if (!json_is_array(value))
        return render(self, tag->end, &(Scope){value, scope, 0, 0});
    const char *end = tag->end;
    for (size_t i = 0, count = json_array_size(value); i < count; i++)
        end = render(self, tag->end, &(Scope){json_array_get(value, i), scope, i, count});
    return end;
}

// Renders up to the end of the current section, and returns what follows it. A NULL scope only skips.
static const char *render(const Renderer *self, const char *from, const Scope *scope) {
    Tag tag;
    while (next_tag(self, from, &tag)) {
        if (scope)
            text_add_bytes(self->out, from, (size_t)(tag.start - from));
        from = tag.end;
        if (tag.sigil == '/')
            return from;
        if (tag.sigil == '#' || tag.sigil == '^')
            from = render_section(self, &tag, scope);
        else if (scope && tag.sigil == '>') {
            const char *source = embedded_text(tag.name);
            render(&(Renderer){source, self->is_markup, self->out}, source, scope);
        } else if (scope && tag.sigil != '!')
            add_value(self->out, look_up(scope, tag.name), self->is_markup && tag.sigil != '&');
    }
    if (scope)
        text_add(self->out, from);
    return from + strlen(from);
}

void template_render_text(const char *source, bool is_markup, const json_t *values, Text *out) {
    render(&(Renderer){source, is_markup, out}, source, &(Scope){values, NULL, 0, 0});
}

void template_render(const char *path, const json_t *values, Text *out) {
    template_render_text(embedded_text(path), strstr(path, ".html") || strstr(path, ".svg"), values, out);
}
