// Symmetry classes: their members must look alike, place by place.
#include "synth/lang/elaborator.h"

#include <string.h>

static bool has_same_domain(const Variable *a, const Variable *b) {
    if (a->type != b->type || a->size != b->size || a->values != b->values)
        return false;
    for (Digit digit = 0; a->labels && a->labels != b->labels && digit < a->size; digit++)
        if (strcmp(a->labels[digit], b->labels[digit]) != 0)
            return false;
    return true;
}

// Appends how the shapes of two processes differ, if they do.
static void compare_shapes(const Elaborator *self, size_t p, size_t q, Text *difference) {
    const Problem *problem = self->problem;
    const Process *a = &problem->processes[p], *b = &problem->processes[q];
    if (a->read_count != b->read_count) {
        text_format(
            difference,
            "process %zu reads %zu variable%s and process %zu reads %zu; give each shape a 'symmetric' "
            "statement of its own",
            p, a->read_count, a->read_count == 1 ? "" : "s", q, b->read_count);
        return;
    }
    for (size_t place = 0; place < a->read_count && difference->length == 0; place++) {
        const Variable *x = &problem->variables[a->reads[place]], *y = &problem->variables[b->reads[place]];
        bool writes_x = x->owner == p && !x->is_input, writes_y = y->owner == q && !y->is_input;
        bool are_pointers = is_pointer(self, a->reads[place]) && is_pointer(self, b->reads[place]);
        if (are_pointers && !pointers_look_alike(problem, p, x, q, y))
            text_format(difference,
                        "where one reads the pointer %s the other reads %s, and they do not lead to the same "
                        "ports; take one process out of the class, or give the pointer the domain 'all' to "
                        "share it as a plain number",
                        x->name, y->name);
        else if (!are_pointers && !has_same_domain(x, y))
            text_format(difference, "where one reads %s the other reads %s, and their domains differ%s",
                        x->name, y->name,
                        x->declaration == y->declaration
                            ? "; a pointer is shared by port if its domain is written with nbrs(i), left(i), "
                              "right(i) or {i}"
                            : "");
        else if (writes_x != writes_y)
            text_format(difference, "where one %s %s the other %s %s", writes_x ? "writes" : "only reads",
                        x->name, writes_y ? "writes" : "only reads", y->name);
    }
}

static void add_class(Elaborator *self, const Node *set, Span span) {
    Members members = process_members(self, set, NULL);
    for (size_t i = 0; i < members.count && !self->failed; i++) {
        size_t leader = (size_t)members.items[0].value.number, p = (size_t)members.items[i].value.number;
        if (self->classes[p].end)
            elaborator_fail(self, span,
                            "process %zu is already in a symmetry class; join the two with 'union'", p);
        self->classes[p] = span;
        self->problem->processes[p].leader = leader;
    }
    free(members.items);
}

static void check_member(Elaborator *self, size_t p) {
    size_t leader = self->problem->processes[p].leader;
    Text difference = {0};
    compare_shapes(self, leader, p, &difference);
    if (difference.length)
        elaborator_fail(self, self->classes[p], "%sprocesses %zu and %zu cannot be symmetric: %s",
                        self->overrides->symmetric ? "under --symmetric, " : "", leader, p, difference.bytes);
    text_release(&difference);
}

void elaborate_symmetry(Elaborator *self) {
    self->classes = ARENA_NEW(&self->scratch, Span, self->problem->process_count);
    if (self->overrides->symmetric)
        add_class(self, NULL, spec_statement(self->spec, STATEMENT_TOPOLOGY)->span);
    for (size_t i = 0; i < self->spec->statements.count && !self->overrides->symmetric && !self->failed;
         i++) {
        const Statement *statement = self->spec->statements.items[i];
        if (statement->kind == STATEMENT_SYMMETRIC)
            add_class(self, statement->body, statement->span);
    }
    pointers_order(self);
    for (size_t p = 0; p < self->problem->process_count && !self->failed; p++)
        if (self->problem->processes[p].leader != p)
            check_member(self, p);
}

const Expr *symmetric_image(Elaborator *self, const Expr *expr, size_t from, size_t to) {
    Problem *problem = self->problem;
    size_t number = (size_t)expr->value;
    if (expr->kind == EXPR_CONSTANT || !elaborator_charge(self, self->classes[to], 2))
        return expr;
    if (expr->kind == EXPR_VARIABLE) {
        size_t image = problem->processes[to].reads[read_place(problem, from, number)];
        return pointer_translate(self, variable_expr(self, image), image, number);
    }
    if (expr->kind == EXPR_ENABLED)
        return expr_enabled(&problem->pool, to);
    if (expr->kind == EXPR_PREDICATE) {
        const Symbol *family = spec_symbol(self->spec, problem->predicates[number].family);
        return expr_predicate(&problem->pool, self->meanings[family->number].instances[to]);
    }
    const Expr **operands = NEW(const Expr *, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        operands[i] = symmetric_image(self, expr->operands[i], from, to);
    const Expr *image = expr_apply(&problem->pool, expr->kind, operands, expr->count);
    free(operands);
    return image;
}
