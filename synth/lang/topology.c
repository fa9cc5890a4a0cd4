// The processes, and each one's neighbours in port order.
#include "synth/lang/elaborator.h"

#include <inttypes.h>

typedef struct {
    Topology family;
    int64_t count, rows, columns;
    VECTOR(size_t) ports; // of the process at hand
} Layout;

size_t grid_rows(size_t process_count) {
    size_t rows = 1;
    for (size_t tried = 2; tried * tried <= process_count; tried++)
        if (process_count % tried == 0)
            rows = tried;
    return rows;
}

// Leaves out what is no process, the process itself, and on small rings and tori a repeat.
static void add_port(Layout *layout, int64_t process, int64_t neighbour) {
    bool may_repeat = layout->family == TOPOLOGY_RING || layout->family == TOPOLOGY_TORUS;
    for (size_t i = 0; may_repeat && i < layout->ports.count; i++)
        if (layout->ports.items[i] == (size_t)neighbour)
            return;
    if (neighbour >= 0 && neighbour < layout->count && neighbour != process)
        PUSH(layout->ports, (size_t)neighbour);
}

static void add_grid_ports(Layout *layout, int64_t p) {
    static const int64_t up_left_right_down[][2] = {{-1, 0}, {0, -1}, {0, 1}, {1, 0}};
    int64_t rows = layout->rows, columns = layout->columns;
    for (size_t i = 0; i < LENGTH(up_left_right_down); i++) {
        int64_t row = p / columns + up_left_right_down[i][0], column = p % columns + up_left_right_down[i][1];
        if (layout->family == TOPOLOGY_TORUS || (row >= 0 && row < rows && column >= 0 && column < columns))
            add_port(layout, p, (row + rows) % rows * columns + (column + columns) % columns);
    }
}

static void add_ports(Layout *layout, int64_t p) {
    int64_t count = layout->count;
    switch (layout->family) {
    case TOPOLOGY_RING:
    case TOPOLOGY_UNIRING:
        add_port(layout, p, (p + count - 1) % count);
        if (layout->family == TOPOLOGY_RING)
            add_port(layout, p, (p + 1) % count);
        break;
    case TOPOLOGY_LINE:
        add_port(layout, p, p - 1);
        add_port(layout, p, p + 1);
        break;
    case TOPOLOGY_STAR:
    case TOPOLOGY_COMPLETE:
        for (int64_t other = 0; other < (layout->family == TOPOLOGY_STAR && p > 0 ? 1 : count); other++)
            add_port(layout, p, other);
        break;
    case TOPOLOGY_TREE:
        add_port(layout, p, (p - 1) / 2);
        add_port(layout, p, 2 * p + 1);
        add_port(layout, p, 2 * p + 2);
        break;
    case TOPOLOGY_GRID:
    case TOPOLOGY_TORUS: add_grid_ports(layout, p); break;
    case TOPOLOGY_GRAPH: break;
    }
}

static Layout measure(Elaborator *self, const Statement *statement) {
    Layout layout = {.family = (Topology)statement->choice};
    int64_t sizes[] = {(int64_t)self->spec->graph.process_count, 1};
    for (size_t i = 0; i < statement->argument_count && i < LENGTH(sizes); i++) {
        sizes[i] = evaluate_constant(self, statement->arguments[i], NULL, "the topology").number;
        if (sizes[i] < 1)
            elaborator_fail(self, statement->arguments[i]->span,
                            "this size is %" PRId64 ", and a topology needs at least one process", sizes[i]);
    }
    layout.count = expr_combine(EXPR_MULTIPLY, sizes[0], sizes[1]);
    if (layout.count > LIMIT_PROCESSES)
        elaborator_fail(self, statement->span,
                        "%" PRId64 " processes are over the limit on processes, %d; use fewer", layout.count,
                        LIMIT_PROCESSES);
    if (self->overrides->has_topology)
        layout.family = self->overrides->topology;
    if (layout.family == TOPOLOGY_GRAPH && statement->choice != TOPOLOGY_GRAPH)
        elaborator_fail(self, statement->span,
                        "--topology graph needs edges: write 'topology graph { 0 -- 1 }' in the file");
    if (self->failed)
        return (Layout){0};
    layout.rows = statement->argument_count == 2 ? sizes[0] : (int64_t)grid_rows((size_t)layout.count);
    layout.columns = layout.count / layout.rows;
    int64_t links = layout.family == TOPOLOGY_COMPLETE ? layout.count * (layout.count - 1)
                    : layout.family == TOPOLOGY_GRAPH  ? (int64_t)self->spec->graph.links.count
                                                       : 0;
    if (links > LIMIT_LINKS)
        elaborator_fail(self, statement->span,
                        "this has %" PRId64
                        " links, and the limit on links between processes is %d; use fewer "
                        "processes or a sparser topology",
                        links, LIMIT_LINKS);
    return layout;
}

void elaborate_topology(Elaborator *self) {
    Layout layout = measure(self, spec_statement(self->spec, STATEMENT_TOPOLOGY));
    if (self->failed)
        return;
    Problem *problem = self->problem;
    problem->topology = layout.family;
    problem->process_count = (size_t)layout.count;
    problem->processes = ARENA_NEW(&problem->arena, Process, problem->process_count);
    const Graph *graph = &self->spec->graph;
    size_t link = layout.family == TOPOLOGY_GRAPH ? 0 : graph->links.count;
    for (size_t p = 0; p < problem->process_count; p++) {
        layout.ports.count = 0;
        add_ports(&layout, (int64_t)p);
        for (; link < graph->links.count && graph->links.items[link].reader == p; link++)
            add_port(&layout, (int64_t)p, graph->links.items[link].source);
        problem->processes[p] = (Process){
            .neighbour_count = layout.ports.count,
            .neighbours = arena_copy(&problem->arena, layout.ports.items, layout.ports.count, sizeof(size_t)),
            .leader = p};
    }
    free(layout.ports.items);
}
