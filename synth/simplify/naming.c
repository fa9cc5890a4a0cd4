// Names processes relative to one another, in the way that suits each topology.
#include "synth/simplify/naming.h"

#include <inttypes.h>
#include <string.h>

enum { HEAP_PARENT = 1, HEAP_FIRST_CHILD, HEAP_SECOND_CHILD };
enum { TORUS_UP = 1, TORUS_LEFT, TORUS_RIGHT, TORUS_DOWN };
// The rank of a target that the scheme has no name for.
enum { UNNAMED = -1 };

size_t naming_schemes(const Problem *problem, bool for_any_size, Scheme schemes[MAX_SCHEMES]) {
    switch (problem->topology) {
    case TOPOLOGY_RING:
    case TOPOLOGY_UNIRING: schemes[0] = SCHEME_ROTATION; return 1;
    case TOPOLOGY_LINE:
    case TOPOLOGY_GRID: schemes[0] = SCHEME_OFFSET; return 1;
    case TOPOLOGY_STAR: schemes[0] = SCHEME_NUMBER; return 1;
    case TOPOLOGY_TREE: schemes[0] = SCHEME_HEAP; return 1;
    case TOPOLOGY_TORUS: schemes[0] = SCHEME_TORUS; return 1;
    case TOPOLOGY_COMPLETE:
    case TOPOLOGY_GRAPH: break;
    }
    schemes[0] = SCHEME_ROTATION;
    schemes[1] = SCHEME_PORT;
    schemes[2] = SCHEME_NUMBER;
    return for_any_size ? 2 : 3;
}

static size_t port_of(const Process *process, int64_t target) {
    for (size_t port = 0; port < process->neighbour_count; port++)
        if ((int64_t)process->neighbours[port] == target)
            return port;
    return NONE;
}

static int64_t torus_step(int64_t count, int64_t columns, int64_t from, int direction) {
    if (direction == TORUS_UP || direction == TORUS_DOWN)
        return (from + (direction == TORUS_UP ? count - columns : columns)) % count;
    return from / columns * columns + (from + (direction == TORUS_LEFT ? columns - 1 : 1)) % columns;
}

// The problem does not keep the shape of its torus, but the neighbours of process 0 give it away.
static int64_t torus_columns(const Problem *problem) {
    const Process *first = &problem->processes[0];
    int64_t count = (int64_t)problem->process_count;
    for (int64_t columns = count; columns > 1; columns--) {
        size_t found = 0;
        for (size_t port = 0; count % columns == 0 && port < first->neighbour_count; port++) {
            bool matches = false;
            for (int direction = TORUS_UP; direction <= TORUS_DOWN; direction++)
                matches |= torus_step(count, columns, 0, direction) == (int64_t)first->neighbours[port];
            found += matches;
        }
        if (found == first->neighbour_count)
            return columns;
    }
    return 1;
}

static bool holds_only_neighbours(const Problem *problem, const Variable *variable) {
    for (Digit d = 0; d < variable->size; d++) {
        int64_t value = variable->values[d];
        if (value != -1 && value != (int64_t)problem->process_count && value != (int64_t)variable->owner &&
            port_of(&problem->processes[variable->owner], value) == NONE)
            return false;
    }
    return variable->type == TYPE_INTEGER;
}

// A declaration is of pointers if its domain varies with the process, and holds only processes next to it.
static bool *find_pointers(const Problem *problem, const Vocabulary *words, Arena *arena) {
    size_t count = 0;
    for (size_t v = 0; v < problem->variable_count; v++)
        if (problem->variables[v].declaration >= count)
            count = problem->variables[v].declaration + 1;
    bool *pointers = ARENA_NEW(arena, bool, count);
    for (size_t d = 0; d < count; d++) {
        const Variable *first = NULL;
        bool varies = words->depends_on_process && words->depends_on_process[d], near = true;
        for (size_t v = 0; near && v < problem->variable_count; v++) {
            const Variable *variable = &problem->variables[v];
            if (variable->declaration != d)
                continue;
            first = first ? first : variable;
            near = holds_only_neighbours(problem, variable);
            varies |= variable->size != first->size ||
                      memcmp(variable->values, first->values, first->size * sizeof *first->values) != 0;
        }
        pointers[d] = varies && near;
    }
    return pointers;
}

Naming naming_make(const Problem *problem, const Vocabulary *words, Scheme scheme, Arena *arena) {
    return (Naming){.problem = problem,
                    .words = words,
                    .scheme = scheme,
                    .columns = scheme == SCHEME_TORUS ? torus_columns(problem) : 1,
                    .pointers = find_pointers(problem, words, arena)};
}

bool naming_is_pointer(const Naming *self, const Variable *variable) {
    return self->pointers[variable->declaration];
}

// Offsets -1, 1, -2, 2, ... have the ranks 1, 2, 3, 4, ...
static int64_t rank_of_offset(int64_t offset) {
    return offset < 0 ? -2 * offset - 1 : 2 * offset;
}

static int64_t relative_rank(const Naming *self, size_t process, int64_t target) {
    int64_t count = (int64_t)self->problem->process_count, from = (int64_t)process;
    if (process == NONE || target < 0 || target >= count)
        return UNNAMED;
    if (target == from)
        return 0;
    switch (self->scheme) {
    case SCHEME_NUMBER: break;
    case SCHEME_ROTATION: {
        int64_t ahead = (target - from + count) % count;
        return rank_of_offset(2 * ahead < count ? ahead : ahead - count);
    }
    case SCHEME_OFFSET: return rank_of_offset(target - from);
    case SCHEME_HEAP:
        if (from > 0 && target == (from - 1) / 2)
            return HEAP_PARENT;
        if (target == 2 * from + 1 || target == 2 * from + 2)
            return target == 2 * from + 1 ? HEAP_FIRST_CHILD : HEAP_SECOND_CHILD;
        break;
    case SCHEME_TORUS:
        for (int direction = TORUS_UP; direction <= TORUS_DOWN; direction++)
            if (torus_step(count, self->columns, from, direction) == target)
                return direction;
        break;
    case SCHEME_PORT: {
        size_t port = port_of(&self->problem->processes[process], target);
        return port == NONE ? UNNAMED : (int64_t)port + 1;
    }
    }
    return UNNAMED;
}

int32_t naming_rank(const Naming *self, size_t process, int64_t target) {
    int64_t rank = relative_rank(self, process, target);
    int64_t past_relative = 2 * (int64_t)self->problem->process_count + TORUS_DOWN + 2;
    return (int32_t)(rank == UNNAMED ? past_relative + target : rank);
}

static void write_wrapped(const Naming *self, char sign, int64_t distance, Text *out) {
    text_format(out, "(%s %c %" PRId64 ") %% ", self->words->binder, sign, distance);
    if (self->words->size)
        text_add(out, self->words->size);
    else
        text_format(out, "%zu", self->problem->process_count);
}

void naming_write(const Naming *self, size_t process, int64_t target, Text *out) {
    const char *i = self->words->binder;
    int64_t rank = relative_rank(self, process, target), distance = (rank + 1) / 2, columns = self->columns;
    const char *side = rank % 2 ? "left" : "right";
    char sign = rank % 2 ? '-' : '+';
    if (rank == UNNAMED)
        text_format(out, "%" PRId64, target);
    else if (rank == 0)
        text_add(out, i);
    else if (self->scheme == SCHEME_ROTATION && distance == 1)
        text_format(out, "%s(%s)", side, i);
    else if (self->scheme == SCHEME_ROTATION && distance == 2)
        text_format(out, "%s(%s(%s))", side, side, i);
    else if (self->scheme == SCHEME_ROTATION)
        write_wrapped(self, sign, distance, out);
    else if (self->scheme == SCHEME_OFFSET)
        text_format(out, "%s%c%" PRId64, i, sign, distance);
    else if (self->scheme == SCHEME_HEAP && rank == HEAP_PARENT)
        text_format(out, "(%s-1)/2", i);
    else if (self->scheme == SCHEME_HEAP)
        text_format(out, "2*%s+%d", i, rank == HEAP_FIRST_CHILD ? 1 : 2);
    else if (self->scheme == SCHEME_PORT)
        text_format(out, "%s(%s, %" PRId64 ")", self->words->port, i, rank - 1);
    else if (rank == TORUS_UP || rank == TORUS_DOWN)
        write_wrapped(self, rank == TORUS_UP ? '-' : '+', columns, out);
    else
        text_format(out, "%s/%" PRId64 "*%" PRId64 " + (%s%c1)%%%" PRId64, i, columns, columns, i,
                    rank == TORUS_LEFT ? '-' : '+', columns);
}

// Complete graphs and listed graphs, the only ones to use it, have their ports in order of number.
void naming_port_definition(const Vocabulary *words, Text *out) {
    const char *i = words->binder, *port = words->port_binders[0];
    const char *j = words->port_binders[1], *k = words->port_binders[2];
    text_format(out, "let %s(%s, %s) = sum(%s in nbrs(%s): ", words->port, i, port, j, i);
    text_format(out, "if count(%s in nbrs(%s): %s < %s) == %s then %s else 0)\n", k, i, k, j, port, j);
}
