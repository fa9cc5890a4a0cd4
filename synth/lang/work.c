// Counts the work of expansion, and refuses a file that passes a limit on it, or is on course to.
#include "synth/lang/elaborator.h"

enum { STEPS_BETWEEN_CHECKS = 1 << 16 };

static void refuse_size(Elaborator *self, Span span, const char *verb, bool has_many_terms) {
    elaborator_fail(self, span,
                    "the file is too large once expanded: it %s the limit of %d %s here; use fewer "
                    "processes, or fewer quantifiers, choices and abbreviations within each other",
                    verb, has_many_terms ? LIMIT_TERMS : LIMIT_EXPANSION_STEPS,
                    has_many_terms ? "different terms" : "steps");
}

// The first turn is left out, since the hub of a star says nothing of the rest.
bool elaborator_keeps_pace(Elaborator *self, Span span, Pace *pace, size_t turn) {
    size_t terms = self->problem->pool.nodes.count;
    if (turn <= 1) {
        pace->steps = self->steps;
        pace->terms = terms;
    } else if (limit_is_in_sight(self->steps - pace->steps, turn - 1, pace->count - 1,
                                 LIMIT_EXPANSION_STEPS)) {
        refuse_size(self, span, "is on course to pass", false);
    } else if (limit_is_in_sight(terms - pace->terms, turn - 1, pace->count - 1, LIMIT_TERMS)) {
        refuse_size(self, span, "is on course to pass", true);
    }
    return !self->failed;
}

// The steps that a node is expected to take, counting each binder once and the cheapest branch of an `if`.
// `costs` is by symbol, and 0 where an abbreviation has yet to be measured or worked out.
static double forecast(const Node *node, double *costs, size_t depth) {
    if (depth >= LIMIT_EXPANDED_DEPTH)
        return 1;
    double total = 1;
    for (size_t i = 0; i < node->count; i++) {
        double cost = forecast(node->operands[i], costs, depth + 1);
        if (node->kind != NODE_IF)
            total += cost;
        else if (i % 2 == 1 || i + 1 == node->count)
            total = i == 1 || cost < total ? cost : total;
    }
    if (node->binder || !node->symbol || node->symbol->kind != SYMBOL_LET)
        return total;
    double *cost = &costs[node->symbol->number];
    if (*cost == 0)
        *cost = forecast(node->symbol->declaration->body, costs, depth + 1);
    return total + *cost;
}

void elaborator_weigh_call(Elaborator *self, const Symbol *let, size_t steps) {
    self->meanings[let->number].steps = steps;
    if (steps < LIMIT_EXPANSION_STEPS / 16 || self->failed)
        return;
    double *costs = NEW(double, self->spec->symbols.count);
    for (size_t i = 0; i < self->spec->symbols.count; i++)
        costs[i] = (double)self->meanings[i].steps;
    if (forecast(self->outermost, costs, 0) > LIMIT_EXPANSION_STEPS)
        refuse_size(self, self->outermost->span, "is on course to pass", false);
    free(costs);
}

bool elaborator_charge(Elaborator *self, Span span, size_t steps) {
    self->steps += steps;
    if (self->steps < self->next_check || self->failed)
        return !self->failed;
    self->next_check = self->steps < LIMIT_EXPANSION_STEPS - STEPS_BETWEEN_CHECKS
                           ? self->steps + STEPS_BETWEEN_CHECKS
                           : LIMIT_EXPANSION_STEPS;
    const ExprPool *pool = &self->problem->pool;
    bool has_many_terms = pool->nodes.count > LIMIT_TERMS;
    if (self->steps >= LIMIT_EXPANSION_STEPS || has_many_terms)
        refuse_size(self, span, "passes", has_many_terms);
    size_t bytes =
        self->problem->arena.bytes + self->scratch.bytes + pool->arena.bytes + pool->index.arena.bytes;
    self->failed = self->failed || !budget_allows(self->budget, self->error) ||
                   !budget_allows_memory(self->budget, (double)bytes, "expanding the file", self->error);
    return !self->failed;
}
