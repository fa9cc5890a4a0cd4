// Distances, components and cycles.
#include "synth/check/graph.h"

#include <string.h>

void graph_release(Work *work, Graph *self) {
    work_return(work, self->ends.items);
    work_return(work, self->targets.items);
    *self = (Graph){0};
}

static bool reverse(Work *work, const Graph *self, Graph *reversed) {
    size_t size = graph_size(self), count = self->targets.count;
    *reversed =
        (Graph){{TAKE(work, uint32_t, size), size, size}, {TAKE(work, uint32_t, count), count, count}};
    uint32_t *next = reversed->ends.items;
    if (!next || !reversed->targets.items)
        return false;
    for (size_t i = 0; i < count && work_spend(work, 1); i++)
        next[self->targets.items[i]]++;
    for (uint32_t node = 0, first = 0; node < size; node++) {
        uint32_t degree = next[node];
        next[node] = first;
        first += degree;
    }
    for (uint32_t node = 0; node < size; node++) {
        Edges edges = graph_edges(self, node);
        if (!work_spend(work, edges.count))
            return false;
        for (size_t i = 0; i < edges.count; i++)
            reversed->targets.items[next[edges.items[i]]++] = node;
    }
    return true;
}

bool graph_measure(Work *work, const Graph *self, uint32_t *distances) {
    uint32_t *queue = TAKE(work, uint32_t, graph_size(self));
    size_t count = 0;
    for (uint32_t node = 0; queue && node < graph_size(self) && work_spend(work, 1); node++)
        if (distances[node])
            queue[count++] = node;
    Graph reversed = {0};
    if (count > 0 && count < graph_size(self) && reverse(work, self, &reversed))
        for (size_t at = 0; at < count && !work->has_failed; at++) {
            Edges edges = graph_edges(&reversed, queue[at]);
            for (size_t i = 0; i < edges.count; i++)
                if (!distances[edges.items[i]]) {
                    distances[edges.items[i]] = distances[queue[at]] + 1;
                    queue[count++] = edges.items[i];
                }
            work_spend(work, edges.count);
        }
    graph_release(work, &reversed);
    work_return(work, queue);
    return !work->has_failed;
}

// Tarjan's algorithm without recursion. A node's `low` is 0 before its visit, and NO_NODE once it is placed.
typedef struct {
    const Graph *graph;
    uint32_t *components, *low, *open;
    uint32_t open_count;
    List calls; // triples: node, next edge, its height in `open`
} Tarjan;

static bool enter(Work *work, Tarjan *self, uint32_t node) {
    self->open[self->open_count++] = node;
    self->low[node] = self->open_count;
    return list_push(work, &self->calls, node) && list_push(work, &self->calls, 0) &&
           list_push(work, &self->calls, self->open_count);
}

static void close_component(Tarjan *self, uint32_t root, uint32_t height) {
    bool has_cycle = self->open_count > height;
    Edges edges = graph_edges(self->graph, root);
    for (size_t i = 0; i < edges.count && !has_cycle; i++)
        has_cycle = edges.items[i] == root;
    while (self->open_count >= height) {
        uint32_t node = self->open[--self->open_count];
        self->low[node] = NO_NODE;
        self->components[node] = has_cycle ? root : NO_NODE;
    }
}

static void visit(Work *work, Tarjan *self, uint32_t start) {
    bool continues = enter(work, self, start);
    while (continues && self->calls.count) {
        uint32_t *call = &self->calls.items[self->calls.count - 3], node = call[0];
        Edges edges = graph_edges(self->graph, node);
        for (; call[1] < edges.count && self->low[edges.items[call[1]]]; call[1]++)
            if (self->low[edges.items[call[1]]] < self->low[node])
                self->low[node] = self->low[edges.items[call[1]]];
        if (call[1] < edges.count) {
            continues = enter(work, self, edges.items[call[1]]);
            continue;
        }
        if (self->low[node] == call[2])
            close_component(self, node, call[2]);
        self->calls.count -= 3;
        continues = work_spend(work, edges.count + 1);
    }
}

uint32_t *graph_components(Work *work, const Graph *self) {
    size_t size = graph_size(self);
    Tarjan tarjan = {.graph = self};
    tarjan.components = TAKE(work, uint32_t, size);
    tarjan.low = TAKE(work, uint32_t, size);
    tarjan.open = TAKE(work, uint32_t, size);
    for (uint32_t node = 0; node < size && !work->has_failed; node++)
        if (!tarjan.low[node])
            visit(work, &tarjan, node);
    work_return(work, tarjan.low);
    work_return(work, tarjan.open);
    work_return(work, tarjan.calls.items);
    if (!work->has_failed)
        return tarjan.components;
    work_return(work, tarjan.components);
    return NULL;
}

bool cycles_start(Work *work, CycleFinder *self, const Graph *graph) {
    *self = (CycleFinder){.graph = graph, .components = graph_components(work, graph)};
    self->parents = TAKE(work, uint32_t, graph_size(graph));
    self->queue = TAKE(work, uint32_t, graph_size(graph));
    if (!self->components || !self->parents || !self->queue)
        return false;
    memset(self->parents, 0xFF, graph_size(graph) * sizeof *self->parents);
    return true;
}

void cycles_release(Work *work, CycleFinder *self) {
    work_return(work, self->components);
    work_return(work, self->parents);
    work_return(work, self->queue);
}

bool path_append(Work *work, const uint32_t *parents, uint32_t node, List *path) {
    size_t length = 0;
    for (uint32_t at = node; at != NO_NODE; at = parents[at])
        length++;
    if (!list_reserve(work, path, length))
        return false;
    path->count += length;
    for (size_t place = path->count; node != NO_NODE; node = parents[node])
        path->items[--place] = node;
    return true;
}

bool cycles_find(Work *work, CycleFinder *self, uint32_t node, size_t most, List *path) {
    uint32_t component = self->components[node], last = NO_NODE;
    size_t count = 1, length = 2, level_end = 1;
    self->queue[0] = node;
    for (size_t at = 0; at < count && last == NO_NODE && length <= most && !work->has_failed;) {
        uint32_t from = self->queue[at++];
        Edges edges = graph_edges(self->graph, from);
        for (size_t i = 0; i < edges.count; i++) {
            uint32_t to = edges.items[i];
            if (to == node)
                last = from;
            else if (self->parents[to] == NO_NODE && self->components[to] == component) {
                self->parents[to] = from;
                self->queue[count++] = to;
            }
        }
        work_spend(work, edges.count);
        if (at == level_end) {
            level_end = count;
            length++;
        }
    }
    bool is_found =
        last != NO_NODE && path_append(work, self->parents, last, path) && list_push(work, path, node);
    for (size_t at = 0; at < count; at++)
        self->parents[self->queue[at]] = NO_NODE;
    return is_found;
}
