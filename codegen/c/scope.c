// Names neighbours, variables and enum labels for one function.
#include "codegen/c/scope.h"

#include "codegen/c/names.h"

#include <assert.h>
#include <string.h>

typedef struct Reading {
    size_t relative;
    size_t first_of_family; // the first place in the view with a variable of the same declaration
    const char *family;     // at that first place
    bool is_used;
} Reading;

static const char *relation(const Problem *problem, size_t process, size_t other) {
    size_t count = problem->process_count;
    if (other == process)
        return "i";
    switch (problem->topology) {
    case TOPOLOGY_RING:
    case TOPOLOGY_UNIRING:
        return other == (process + count - 1) % count ? "left"
               : other == (process + 1) % count       ? "right"
                                                      : NULL;
    case TOPOLOGY_LINE: return other + 1 == process ? "left" : other == process + 1 ? "right" : NULL;
    case TOPOLOGY_STAR: return other == 0 ? "centre" : NULL;
    case TOPOLOGY_TREE:
        return process > 0 && other == (process - 1) / 2 ? "parent"
               : other == 2 * process + 1                ? "first_child"
               : other == 2 * process + 2                ? "second_child"
                                                         : NULL;
    default: return NULL;
    }
}

static size_t find_relative(Scope *self, size_t other) {
    for (size_t k = 0; k < self->relatives.count; k++)
        if (self->relatives.items[k].process == other)
            return k;
    PUSH(self->relatives, (Relative){.process = other});
    return self->relatives.count - 1;
}

static const Variable *variable_at(const Scope *self, size_t place) {
    return &self->problem->variables[self->process->reads[place]];
}

void scope_open(Scope *self, const Problem *problem, size_t process) {
    *self = (Scope){.problem = problem,
                    .process = &problem->processes[process],
                    .labels = json_array(),
                    .terms = json_array()};
    self->readings = ARENA_NEW(&self->arena, Reading, self->process->read_count);
    find_relative(self, process);
    for (size_t place = 0; place < self->process->read_count; place++) {
        Reading *reading = &self->readings[place];
        const Variable *variable = variable_at(self, place);
        reading->relative = find_relative(self, variable->owner);
        while (variable_at(self, reading->first_of_family)->declaration != variable->declaration)
            reading->first_of_family++;
        if (reading->first_of_family == place)
            reading->family = c_identifier(variable->family, &self->taken, &self->arena);
    }
    for (size_t k = 0; k < self->relatives.count; k++) {
        const char *name = relation(problem, process, self->relatives.items[k].process);
        name = name ? name : arena_format(&self->arena, "nbr%zu", k);
        self->relatives.items[k].name = c_identifier(name, &self->taken, &self->arena);
    }
}

void scope_release(Scope *self) {
    free(self->relatives.items);
    interner_release(&self->taken);
    interner_release(&self->label_index);
    interner_release(&self->term_index);
    json_decref(self->labels);
    json_decref(self->terms);
    arena_release(&self->arena);
}

const char *scope_variable(Scope *self, size_t variable) {
    size_t place = 0;
    while (place < self->process->read_count && self->process->reads[place] != variable)
        place++;
    assert(place < self->process->read_count);
    Reading *reading = &self->readings[place];
    Relative *relative = &self->relatives.items[reading->relative];
    reading->is_used = relative->is_used = true;
    return arena_format(&self->arena, "%s[%s]", self->readings[reading->first_of_family].family,
                        relative->name);
}

const char *scope_label(Scope *self, const Variable *variable, Digit digit) {
    const char *key = arena_format(&self->arena, "%d %s", variable->values[digit], variable->labels[digit]);
    bool is_new;
    size_t number = interner_add(&self->label_index, key, strlen(key), &is_new);
    if (is_new)
        json_array_append_new(self->labels,
                              json_pack("{ss si}", "name",
                                        c_identifier(variable->labels[digit], &self->taken, &self->arena),
                                        "value", variable->values[digit]));
    return json_string_value(json_object_get(json_array_get(self->labels, number), "name"));
}

static json_t *family_members(const Scope *self, size_t first) {
    json_t *members = json_array();
    for (size_t place = first; place < self->process->read_count; place++) {
        const Reading *reading = &self->readings[place];
        if (reading->is_used && reading->first_of_family == first)
            json_array_append_new(members, json_pack("{ss sI}", "relative",
                                                     self->relatives.items[reading->relative].name, "place",
                                                     (json_int_t)place));
    }
    return members;
}

json_t *scope_declarations(const Scope *self) {
    json_t *relatives = json_array(), *families = json_array();
    for (size_t k = 0; k < self->relatives.count; k++)
        if (self->relatives.items[k].is_used)
            json_array_append_new(relatives, json_string(self->relatives.items[k].name));
    for (size_t place = 0; place < self->process->read_count; place++) {
        json_t *members = family_members(self, place);
        if (json_array_size(members) > 0)
            json_array_append_new(
                families, json_pack("{ss sb sO}", "name", self->readings[place].family, "is_boolean",
                                    variable_at(self, place)->type == TYPE_BOOLEAN, "members", members));
        json_decref(members);
    }
    return json_pack("{sb so so sb sO sO}", "reads", json_array_size(relatives) > 0, "relatives", relatives,
                     "families", families, "has_labels", json_array_size(self->labels) > 0, "labels",
                     self->labels, "terms", self->terms);
}
