// An application's questions to its node, and its inputs.
#include "runtime/node/node.h"

// Whether `name` is `full`, or for the process's own, `full` without its index.
static bool is_called(const char *full, const char *name, bool is_own) {
    size_t length = strlen(name);
    return strncmp(full, name, length) == 0 && (!full[length] || (is_own && full[length] == '['));
}

static bool find_variable(const SelfstabProgram *program, const char *name, size_t *place) {
    for (*place = 0; *place < program->view_size; ++*place)
        if (is_called(program->variables[*place].name, name, *place < program->own_count))
            return true;
    return false;
}

size_t selfstab_node_process(const SelfstabNode *self) {
    return self->site->program->process;
}

bool selfstab_node_get(const SelfstabNode *self, const char *name, int32_t *value) {
    size_t place;
    if (!find_variable(self->site->program, name, &place))
        return false;
    *value = self->site->view[place];
    return true;
}

bool selfstab_node_predicate(const SelfstabNode *self, const char *name, bool *value) {
    const SelfstabProgram *program = self->site->program;
    for (size_t i = 0; i < program->predicate_count; i++)
        if (is_called(program->predicates[i].name, name, true)) {
            *value = program->predicates[i].holds(self->site->view);
            return true;
        }
    return false;
}

bool selfstab_node_is_enabled(const SelfstabNode *self) {
    return site_find_moves(self->site) > 0;
}

bool selfstab_node_set_input(SelfstabNode *self, const char *name, int32_t value) {
    const SelfstabProgram *program = self->site->program;
    size_t place;
    if (!find_variable(program, name, &place) || place >= program->own_count ||
        !program->variables[place].is_input || !variable_allows(&program->variables[place], value))
        return false;
    self->has_input |= self->site->view[place] != value;
    self->inputs[place] = value;
    node_wake_at(self, station_now());
    return true;
}

uint64_t selfstab_node_count(const SelfstabNode *self, SelfstabCounter counter) {
    return (unsigned)counter <= SELFSTAB_UNAUTHORIZED ? self->station.counts[counter] : 0;
}
