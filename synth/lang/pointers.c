// Pointers under symmetry. "My left neighbour" is a different number at each process, so the digits of a
// pointer are put in its owner's port order, and then a class can share one table.
//
// Only synthesis needs that. A finished protocol has its values ascending again, and a table for each
// process.
#include "synth/lang/elaborator.h"

// What a value is to a process. Ports count from 0, and a value that is no process lies below these.
enum { ROLE_SELF = -1, ROLE_STRANGER = LIMIT_PROCESSES };

typedef struct {
    int64_t rank;
    int32_t value;
} Target;

// `is_element` says that the node stands in braces, and not for a set.
static bool names_a_process(const Node *node, bool is_element) {
    size_t first = 0, stride = 1;
    switch (node->kind) {
    case NODE_NBRS:
    case NODE_LEFT:
    case NODE_RIGHT: return true;
    case NODE_NAME:
    case NODE_CALL:
        if (node->binder)
            return is_element;
        return node->symbol->kind == SYMBOL_LET &&
               names_a_process(node->symbol->declaration->body, is_element);
    case NODE_SET: is_element = true; break;
    case NODE_SET_CHAIN: break;
    case NODE_IF:
        if (names_a_process(node->operands[node->count - 1], is_element))
            return true;
        first = 1;
        stride = 2;
        break;
    default: return false;
    }
    for (size_t i = first; i < node->count; i += stride)
        if (node->operands[i]->joint != JOINT_EXCEPT && names_a_process(node->operands[i], is_element))
            return true;
    return false;
}

static int64_t role_of(const Problem *problem, size_t p, int64_t value) {
    if (value < 0 || value >= (int64_t)problem->process_count)
        return value - 2 * (int64_t)UINT32_MAX;
    const Process *process = &problem->processes[p];
    for (size_t port = 0; port < process->neighbour_count; port++)
        if (process->neighbours[port] == (size_t)value)
            return (int64_t)port;
    return (size_t)value == p ? ROLE_SELF : ROLE_STRANGER;
}

static int compare_targets(const void *first, const void *second) {
    const Target *a = first, *b = second;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

static void put_in_port_order(Problem *problem, Variable *variable) {
    Target *targets = NEW(Target, variable->size);
    int64_t count = (int64_t)problem->process_count;
    for (Digit digit = 0; digit < variable->size; digit++) {
        int32_t value = variable->values[digit];
        int64_t role = role_of(problem, variable->owner, value);
        int64_t ahead = (value - (int64_t)variable->owner + count) % count;
        targets[digit] = (Target){role == ROLE_STRANGER ? role + ahead : role, value};
    }
    qsort(targets, variable->size, sizeof *targets, compare_targets);
    int32_t *values = ARENA_NEW(&problem->arena, int32_t, variable->size);
    for (Digit digit = 0; digit < variable->size; digit++)
        values[digit] = targets[digit].value;
    variable->values = values;
    free(targets);
}

static bool declares_pointers(Elaborator *self, const Statement *statement, Value first_owner) {
    bool varies = false;
    evaluate_constant(self, statement->body, &(Scope){statement->binders, first_owner, .was_read = &varies},
                      "a domain");
    return varies && names_a_process(statement->body, false);
}

static void order_declaration(Elaborator *self, const Statement *statement) {
    Problem *problem = self->problem;
    Members owners = process_members(self, statement->binders[0].set, NULL);
    bool are_pointers = owners.count > 0 && declares_pointers(self, statement, owners.items[0].value);
    if (are_pointers && !self->ascending)
        self->ascending = ARENA_NEW(&self->scratch, const int32_t *, problem->variable_count);
    for (size_t k = 0; are_pointers && k < owners.count; k++) {
        size_t p = (size_t)owners.items[k].value.number,
               v = self->meanings[statement->symbol->number].instances[p];
        Variable *variable = &problem->variables[v];
        self->ascending[v] = variable->values;
        if (elaborator_charge(self, statement->span,
                              variable->size * (problem->processes[p].neighbour_count + 1)))
            put_in_port_order(problem, variable);
    }
    free(owners.items);
}

// By declaration: whether two members of a class read its variables in one place, with different domains.
static bool *find_unequal_domains(const Elaborator *self) {
    const Problem *problem = self->problem;
    bool *differs = NEW(bool, self->spec->statements.count);
    for (size_t p = 0; p < problem->process_count; p++) {
        const Process *member = &problem->processes[p], *leader = &problem->processes[member->leader];
        for (size_t place = 0; member->read_count == leader->read_count && place < member->read_count;
             place++) {
            const Variable *x = &problem->variables[leader->reads[place]],
                           *y = &problem->variables[member->reads[place]];
            if (x->values != y->values)
                differs[x->declaration] = differs[y->declaration] = true;
        }
    }
    return differs;
}

void pointers_order(Elaborator *self) {
    bool *differs = find_unequal_domains(self);
    for (size_t i = 0, declaration = 0; i < self->spec->statements.count && !self->failed; i++) {
        const Statement *statement = self->spec->statements.items[i];
        bool is_variable = statement->kind == STATEMENT_VAR || statement->kind == STATEMENT_INPUT;
        if (is_variable && differs[declaration] && statement->body)
            order_declaration(self, statement);
        declaration += is_variable;
    }
    self->problem->shares_pointers = self->ascending != NULL;
    free(differs);
}

bool is_pointer(const Elaborator *self, size_t variable) {
    return self->ascending && self->ascending[variable];
}

const Expr *variable_expr(Elaborator *self, size_t number) {
    const Variable *variable = &self->problem->variables[number];
    const int32_t *values = is_pointer(self, number) ? self->ascending[number] : variable->values;
    return expr_variable(&self->problem->pool, number, variable->type == TYPE_BOOLEAN, values[0],
                         values[variable->size - 1]);
}

bool pointers_look_alike(const Problem *problem, size_t p, const Variable *x, size_t q, const Variable *y) {
    for (Digit digit = 0; x != y && x->size == y->size && digit < x->size; digit++)
        if (role_of(problem, p, x->values[digit]) != role_of(problem, q, y->values[digit]))
            return false;
    return x->size == y->size;
}

const Expr *pointer_translate(Elaborator *self, const Expr *value, size_t from, size_t to) {
    if (from == to || !is_pointer(self, from))
        return value;
    ExprPool *pool = &self->problem->pool;
    const Variable *source = &self->problem->variables[from], *target = &self->problem->variables[to];
    const Expr *translated = expr_integer(pool, target->values[source->size - 1]);
    for (Digit digit = source->size - 1; digit-- > 0;)
        translated =
            expr_if(pool, expr_binary(pool, EXPR_EQUAL, value, expr_integer(pool, source->values[digit])),
                    expr_integer(pool, target->values[digit]), translated);
    return translated;
}

bool pointers_settle(Elaborator *self) {
    Problem *problem = self->problem;
    if (self->failed || !self->ascending || !problem_is_complete(problem))
        return false;
    for (size_t v = 0; v < problem->variable_count; v++)
        if (self->ascending[v])
            problem->variables[v].values = self->ascending[v];
    for (size_t p = 0; p < problem->process_count; p++)
        problem->processes[p].leader = p;
    for (size_t i = 0; i < problem->predicate_count; i++)
        problem->predicates[i].leader = i;
    problem->shares_pointers = false;
    return true;
}
