// Move tables, and the value of expressions under them.
#include "synth/model/protocol.h"

#include "synth/model/state.h"

#include <assert.h>
#include <string.h>

Protocol *protocol_new(const Problem *problem) {
    Protocol *self = NEW(Protocol, 1);
    self->tables = ARENA_NEW(&self->arena, const MoveTable *, problem->process_count);
    self->truths = ARENA_NEW(&self->arena, const uint8_t *, problem->predicate_count);
    for (size_t p = 0; p < problem->process_count; p++)
        self->tables[p] = problem->processes[p].moves;
    return self;
}

void protocol_free(Protocol *self) {
    if (!self)
        return;
    arena_release(&self->arena);
    free(self);
}

bool table_has_move(const MoveTable *table, uint32_t view, uint32_t target) {
    Moves moves = table_moves(table, view);
    for (uint32_t i = 0; i < moves.count; i++)
        if (moves.targets[i] == target)
            return true;
    return false;
}

bool table_equal(const MoveTable *a, const MoveTable *b) {
    return a == b || (a->view_count == b->view_count &&
                      memcmp(a->first, b->first, (a->view_count + (size_t)1) * sizeof *a->first) == 0 &&
                      memcmp(a->targets, b->targets, a->first[a->view_count] * sizeof *a->targets) == 0);
}

Moves protocol_moves(const Problem *problem, const Protocol *self, size_t process, const Digit *state) {
    return table_moves(self->tables[process], state_view(problem, process, state));
}

bool protocol_predicate(const Problem *problem, const Protocol *self, size_t predicate, const Digit *state) {
    const Predicate *declared = &problem->predicates[predicate];
    if (declared->definition)
        return protocol_evaluate(problem, self, declared->definition, state);
    if (declared->process == NONE)
        return self->truths[predicate][state_number(problem, state)];
    return self->truths[predicate][state_view(problem, declared->process, state)];
}

int64_t protocol_evaluate(const Problem *problem, const Protocol *self, const Expr *expr,
                          const Digit *state) {
    switch (expr->kind) {
    case EXPR_CONSTANT: return expr->value;
    case EXPR_VARIABLE: return problem->variables[expr->value].values[state[expr->value]];
    case EXPR_ENABLED: return protocol_moves(problem, self, (size_t)expr->value, state).count > 0;
    case EXPR_PREDICATE: return protocol_predicate(problem, self, (size_t)expr->value, state);
    default: break;
    }
    assert(expr->kind < EXPR_NEXT);
    int64_t value = protocol_evaluate(problem, self, expr->operands[0], state);
    if (expr->kind == EXPR_NOT)
        return !value;
    if (expr->kind == EXPR_IF)
        return protocol_evaluate(problem, self, expr->operands[value ? 1 : 2], state);
    for (size_t i = 1; i < expr->count && expr->kind != (value ? EXPR_OR : EXPR_AND); i++)
        value = expr_combine(expr->kind, value, protocol_evaluate(problem, self, expr->operands[i], state));
    return value;
}

void table_builder_add(TableBuilder *self, uint32_t target) {
    size_t start = self->ends.count ? self->ends.items[self->ends.count - 1] : 0, at = self->targets.count;
    while (at > start && self->targets.items[at - 1] > target)
        at--;
    if (at > start && self->targets.items[at - 1] == target)
        return;
    PUSH(self->targets, target);
    uint32_t *items = self->targets.items;
    memmove(items + at + 1, items + at, (self->targets.count - 1 - at) * sizeof *items);
    items[at] = target;
}

void table_builder_end_view(TableBuilder *self) {
    assert(self->targets.count <= UINT32_MAX);
    PUSH(self->ends, (uint32_t)self->targets.count);
}

const MoveTable *table_builder_finish(TableBuilder *self, Arena *arena) {
    uint32_t *first = ARENA_NEW(arena, uint32_t, self->ends.count + 1);
    for (size_t view = 0; view < self->ends.count; view++)
        first[view + 1] = self->ends.items[view];
    MoveTable *table = ARENA_NEW(arena, MoveTable, 1);
    *table = (MoveTable){(uint32_t)self->ends.count, first,
                         arena_copy(arena, self->targets.items, self->targets.count, sizeof(uint32_t))};
    table_builder_release(self);
    return table;
}

void table_builder_release(TableBuilder *self) {
    free(self->ends.items);
    free(self->targets.items);
    *self = (TableBuilder){0};
}
