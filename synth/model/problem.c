// Questions about a problem as a whole.
#include "synth/model/problem.h"

const char *const timing_names[] = {"asynchronous", "synchronous", "distributed", NULL};
const char *const stabilization_names[] = {"strong", "weak", "ideal", "monotonic", NULL};
const char *const topology_names[] = {"ring",     "uniring", "line",  "star",  "tree",
                                      "complete", "grid",    "torus", "graph", NULL};

Problem *problem_new(void) {
    Problem *self = NEW(Problem, 1);
    self->max_recovery = UNBOUNDED;
    return self;
}

void problem_free(Problem *self) {
    if (!self)
        return;
    expr_pool_release(&self->pool);
    arena_release(&self->arena);
    free(self);
}

bool problem_is_complete(const Problem *self) {
    for (size_t p = 0; p < self->process_count; p++)
        if (!self->processes[p].moves)
            return false;
    for (size_t i = 0; i < self->predicate_count; i++)
        if (!self->predicates[i].definition)
            return false;
    return true;
}

bool problem_has_implicit_legitimacy(const Problem *self) {
    if (self->legitimate || self->stabilization == STABILIZATION_IDEAL)
        return false;
    for (size_t i = 0; i < self->requirement_count; i++)
        if (self->requirements[i].kind == REQUIRE_LEGITIMATE)
            return true;
    return false;
}

double problem_state_count(const Problem *self) {
    double count = 1;
    for (size_t v = 0; v < self->variable_count; v++)
        count *= self->variables[v].size;
    return count;
}

static bool reads_from(const Problem *self, size_t reader, size_t owner) {
    const Process *process = &self->processes[reader];
    for (size_t i = 0; i < process->read_count; i++)
        if (self->variables[process->reads[i]].owner == owner)
            return true;
    return false;
}

bool problem_conflict(const Problem *self, size_t a, size_t b) {
    return a != b && (reads_from(self, a, b) || reads_from(self, b, a));
}

int compare_values(const void *first, const void *second) {
    int32_t a = *(const int32_t *)first, b = *(const int32_t *)second;
    return (a > b) - (a < b);
}

bool variable_digit(const Variable *self, int64_t value, Digit *digit) {
    Digit low = 0, high = self->size;
    while (low < high) {
        Digit middle = low + (high - low) / 2;
        if (self->values[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == self->size || self->values[low] != value) // a shared pointer's values are not in order
        for (low = 0; low < self->size && self->values[low] != value;)
            low++;
    *digit = low;
    return low < self->size;
}
