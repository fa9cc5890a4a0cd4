// Describes the sample's processes as generated code would.
#include "tests/runtime/node/sample.h"

#include <stdio.h>

static const int32_t values[VALUE_COUNT] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
static const size_t own_x = PLACE_X;

static bool is_equal(const int32_t *view) {
    return view[PLACE_X] == view[OWN_COUNT];
}

static bool differs(const int32_t *view) {
    return !is_equal(view);
}

static void count_up(const int32_t *view, SelfstabMoves *moves) {
    if (!view[PLACE_GATE] && is_equal(view))
        selfstab_offer(moves, &(int32_t){(view[PLACE_X] + 1) % VALUE_COUNT});
}

static void copy(const int32_t *view, SelfstabMoves *moves) {
    if (!view[PLACE_GATE])
        selfstab_offer(moves, &view[OWN_COUNT]);
}

Graph graph_uniring(size_t count) {
    Graph graph = {.count = count};
    for (size_t p = 0; p < count; p++)
        graph.reads[(p + 1) % count][p] = true;
    return graph;
}

static const char *name(Sample *self, size_t slot, const char *family, size_t process) {
    snprintf(self->names[slot], sizeof self->names[slot], "%s[%zu]", family, process);
    return self->names[slot];
}

static size_t add_variable(Sample *self, const char *family, size_t process) {
    size_t place = self->program.view_size++;
    bool is_gate = place == PLACE_GATE;
    self->variables[place] = (SelfstabVariable){.name = name(self, place, family, process),
                                                .size = is_gate ? 2 : VALUE_COUNT,
                                                .values = values,
                                                .is_boolean = is_gate,
                                                .is_input = is_gate};
    return place;
}

void sample_fill(Sample *self, const Graph *graph, size_t process, SelfstabTiming timing) {
    SelfstabProgram *program = &self->program;
    *program = (SelfstabProgram){.protocol = "sample",
                                 .fingerprint = SAMPLE_FINGERPRINT,
                                 .timing = timing,
                                 .process = process,
                                 .process_count = graph->count,
                                 .own_count = OWN_COUNT,
                                 .variables = self->variables,
                                 .peers = self->peers,
                                 .predicates = &self->token};
    add_variable(self, "x", process);
    add_variable(self, "gate", process);
    for (size_t other = 0; other < graph->count; other++) {
        bool takes = graph->reads[process][other], gives = graph->reads[other][process];
        if (takes)
            self->places[other] = add_variable(self, "x", other);
        if (takes || gives)
            self->peers[program->peer_count++] =
                (SelfstabPeer){other, takes, &self->places[other], gives, &own_x};
    }
    if (program->view_size == OWN_COUNT)
        return;
    program->moves = process == 0 ? count_up : copy;
    program->predicate_count = 1;
    self->token = (SelfstabPredicate){name(self, program->view_size, "token", process),
                                      process == 0 ? is_equal : differs};
}
