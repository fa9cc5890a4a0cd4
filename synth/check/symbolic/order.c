// Tries three orders: by number, which suits rings and lines; depth first, for trees; and greedy, for grids
// and other graphs. A BDD must remember the *frontier*, the placed processes with a link to one that is not.
#include "synth/check/symbolic/order.h"

#include <math.h>
#include <string.h>

typedef VECTOR(size_t) Links;

typedef struct {
    size_t size;
    Links *links; // by process: those that it conflicts with
    double *bits; // by process
    size_t *order, count;
    bool *is_placed;
    size_t *open_links; // by process: to those not placed
    double frontier;    // in bits
    double cost;        // log2 of the sum of 2^frontier over the levels
} Layout;

static void restart(Layout *self) {
    self->count = 0;
    self->frontier = self->cost = 0;
    for (size_t p = 0; p < self->size; p++) {
        self->is_placed[p] = false;
        self->open_links[p] = self->links[p].count;
    }
}

static double frontier_growth(const Layout *self, size_t p) {
    double growth = self->open_links[p] ? self->bits[p] : 0;
    for (size_t i = 0; i < self->links[p].count; i++) {
        size_t other = self->links[p].items[i];
        if (self->is_placed[other] && self->open_links[other] == 1)
            growth -= self->bits[other];
    }
    return growth;
}

static void place(Layout *self, size_t p) {
    self->frontier += frontier_growth(self, p);
    self->cost = fmax(self->cost, self->frontier) + log2(1 + exp2(-fabs(self->cost - self->frontier)));
    self->is_placed[p] = true;
    self->order[self->count++] = p;
    for (size_t i = 0; i < self->links[p].count; i++)
        self->open_links[self->links[p].items[i]]--;
}

static void place_depth_first(Layout *self, size_t p) {
    place(self, p);
    for (size_t i = 0; i < self->links[p].count; i++)
        if (!self->is_placed[self->links[p].items[i]])
            place_depth_first(self, self->links[p].items[i]);
}

// The process that widens the frontier least; of those, one linked to the oldest part of it.
static size_t greedy_choice(const Layout *self) {
    size_t best = NONE;
    for (size_t at = 0; at < self->count; at++) {
        const Links *links = &self->links[self->order[at]];
        for (size_t i = 0; self->open_links[self->order[at]] && i < links->count; i++)
            if (!self->is_placed[links->items[i]] &&
                (best == NONE || frontier_growth(self, links->items[i]) < frontier_growth(self, best)))
                best = links->items[i];
    }
    if (best != NONE)
        return best;
    for (size_t p = 0; p < self->size; p++)
        if (!self->is_placed[p] && (best == NONE || self->links[p].count < self->links[best].count))
            best = p;
    return best;
}

typedef enum { BY_NUMBER, DEPTH_FIRST, GREEDY, METHOD_COUNT } Method;

static void lay_out(Layout *self, Method method) {
    restart(self);
    for (size_t p = 0; p < self->size; p++)
        if (method != DEPTH_FIRST)
            place(self, method == GREEDY ? greedy_choice(self) : p);
        else if (!self->is_placed[p])
            place_depth_first(self, p);
}

static void link_once(Links *links, size_t other) {
    for (size_t i = 0; i < links->count; i++)
        if (links->items[i] == other)
            return;
    PUSH(*links, other);
}

static void find_links(Layout *self, const Problem *problem) {
    for (size_t v = 0; v < problem->variable_count; v++)
        self->bits[problem->variables[v].owner] += log2(problem->variables[v].size);
    for (size_t p = 0; p < self->size; p++)
        for (size_t i = 0; i < problem->processes[p].read_count; i++) {
            size_t owner = problem->variables[problem->processes[p].reads[i]].owner;
            if (owner != p) {
                link_once(&self->links[p], owner);
                link_once(&self->links[owner], p);
            }
        }
}

size_t *order_processes(const Problem *problem) {
    size_t size = problem->process_count, *best = NEW(size_t, size);
    Arena arena = {0};
    Layout layout = {.size = size,
                     .links = ARENA_NEW(&arena, Links, size),
                     .bits = ARENA_NEW(&arena, double, size),
                     .order = ARENA_NEW(&arena, size_t, size),
                     .is_placed = ARENA_NEW(&arena, bool, size),
                     .open_links = ARENA_NEW(&arena, size_t, size)};
    find_links(&layout, problem);
    double least = INFINITY;
    for (Method method = BY_NUMBER; method < METHOD_COUNT; method++) {
        lay_out(&layout, method);
        // Formulas tend to follow the numbering, so another order has to be clearly better.
        if (layout.cost < least - 0.25) {
            least = layout.cost;
            memcpy(best, layout.order, size * sizeof *best);
        }
    }
    for (size_t p = 0; p < size; p++)
        free(layout.links[p].items);
    arena_release(&arena);
    return best;
}
