// The variables, their domains, and what each process reads and writes.
#include "synth/lang/elaborator.h"

#include <inttypes.h>
#include <string.h>

typedef VECTOR(size_t) Indexes;

// A variable before it has its number.
typedef struct {
    Variable variable;
    const Statement *statement;
} Draft;

typedef struct {
    VECTOR(Draft) drafts;
    Interner domains; // equal domains share their values
    VECTOR(const int32_t *) domain_values;
    size_t *first_variable; // by process, with one more at the end
    Indexes *granted;       // by process: what `read by` lets it read, ascending
} Declarations;

static void set_domain(Elaborator *self, Declarations *declarations, const Draft *draft, const Scope *scope,
                       Variable *variable) {
    const Statement *statement = draft->statement;
    Span span = statement->body ? statement->body->span : statement->span;
    size_t labels =
        statement->type == TYPE_ENUM ? self->spec->enumerations.items[statement->enumeration].count : 2;
    Piece positions = {integer_value(0), integer_value((int64_t)labels - 1), boolean_value(true)};
    Set plain = {true, 1, &positions};
    Members members = set_members(
        self, span,
        statement->body ? evaluate_constant(self, statement->body, scope, "a domain").set : &plain);
    if (members.count == 0)
        elaborator_fail(self, span, "the domain of %s is empty", variable->name);
    int32_t *values = NEW(int32_t, members.count);
    for (size_t i = 0; i < members.count; i++) {
        int64_t value = members.items[i].value.number;
        if (value < INT32_MIN || value > INT32_MAX)
            elaborator_fail(self, span,
                            "%" PRId64 " is over the limit on a variable's values, which have 32 bits",
                            value);
        values[i] = (int32_t)value;
    }
    bool is_new;
    size_t number = interner_add(&declarations->domains, values, members.count * sizeof *values, &is_new);
    if (is_new)
        PUSH(declarations->domain_values,
             arena_copy(&self->problem->arena, values, members.count, sizeof *values));
    variable->size = (Digit)members.count;
    variable->values = declarations->domain_values.items[number];
    free(values);
    free(members.items);
}

static const char *const *copy_labels(Elaborator *self, const Statement *statement) {
    const Enumeration *list = &self->spec->enumerations.items[statement->enumeration];
    const char **labels = ARENA_NEW(&self->problem->arena, const char *, list->count);
    for (size_t i = 0; i < list->count; i++)
        labels[i] = arena_format(&self->problem->arena, "%s", list->labels[i]);
    return labels;
}

static void declare(Elaborator *self, Declarations *declarations, const Statement *statement, size_t number) {
    Arena *arena = &self->problem->arena;
    Members owners = process_members(self, statement->binders[0].set, NULL);
    if (declarations->drafts.count + owners.count > LIMIT_VARIABLES)
        elaborator_fail(self, statement->span,
                        "this passes the limit on variables, %d in all; use fewer processes",
                        LIMIT_VARIABLES);
    Draft draft = {{.family = arena_format(arena, "%s", statement->name),
                    .declaration = number,
                    .is_input = statement->kind == STATEMENT_INPUT,
                    .type = statement->type,
                    .labels = statement->type == TYPE_ENUM ? copy_labels(self, statement) : NULL},
                   statement};
    bool varies = false;
    for (size_t i = 0; i < owners.count && !self->failed; i++) {
        Variable *variable = &draft.variable;
        variable->owner = (size_t)owners.items[i].value.number;
        variable->name = arena_format(arena, "%s[%zu]", statement->name, variable->owner);
        Scope scope = {statement->binders, owners.items[i].value, .was_read = &varies};
        if (i == 0 || varies)
            set_domain(self, declarations, &draft, &scope, variable);
        PUSH(declarations->drafts, draft);
    }
    free(owners.items);
    Meaning *meaning = &self->meanings[statement->symbol->number];
    size_t count = self->problem->process_count;
    if (!meaning->instances && elaborator_charge(self, statement->span, count))
        meaning->instances = memset(ARENA_NEW(&self->scratch, size_t, count), 0xFF, count * sizeof(size_t));
}

static int compare_drafts(const void *first, const void *second) {
    const Variable *a = &((const Draft *)first)->variable, *b = &((const Draft *)second)->variable;
    if (a->owner != b->owner)
        return a->owner < b->owner ? -1 : 1;
    return (a->declaration > b->declaration) - (a->declaration < b->declaration);
}

static void grant(Elaborator *self, Declarations *declarations, size_t variable) {
    const Draft *draft = &declarations->drafts.items[variable];
    Scope scope = {draft->statement->binders, integer_value((int64_t)draft->variable.owner), .outer = NULL};
    Members readers = process_members(self, draft->statement->readers, &scope);
    for (size_t i = 0; i < readers.count; i++)
        if ((size_t)readers.items[i].value.number != draft->variable.owner)
            PUSH(declarations->granted[readers.items[i].value.number], variable);
    free(readers.items);
}

static void number_variables(Elaborator *self, Declarations *declarations) {
    Problem *problem = self->problem;
    size_t count = problem->variable_count = declarations->drafts.count;
    qsort(declarations->drafts.items, count, sizeof(Draft), compare_drafts);
    problem->variables = ARENA_NEW(&problem->arena, Variable, count);
    for (size_t v = 0; v < count && !self->failed; v++) {
        const Draft *draft = &declarations->drafts.items[v];
        size_t *instance = &self->meanings[draft->statement->symbol->number].instances[draft->variable.owner];
        if (*instance != NONE)
            elaborator_fail(self, draft->statement->name_span, "%s is already declared, on line %zu",
                            draft->variable.name, declarations->drafts.items[*instance].statement->line);
        *instance = v;
        problem->variables[v] = draft->variable;
        declarations->first_variable[draft->variable.owner + 1]++;
        if (draft->statement->readers)
            grant(self, declarations, v);
    }
    for (size_t p = 0; p < problem->process_count; p++)
        declarations->first_variable[p + 1] += declarations->first_variable[p];
}

// `is_granted` is all false before and after.
static Indexes list_reads(const Problem *problem, const Declarations *declarations, size_t p,
                          bool *is_granted) {
    const Process *process = &problem->processes[p];
    const Indexes *granted = &declarations->granted[p];
    for (size_t i = 0; i < granted->count; i++)
        is_granted[granted->items[i]] = true;
    Indexes reads = {0};
    for (size_t port = 0; port <= process->neighbour_count; port++) {
        size_t owner = port == 0 ? p : process->neighbours[port - 1];
        for (size_t v = declarations->first_variable[owner]; v < declarations->first_variable[owner + 1];
             v++) {
            if (owner == p || is_granted[v] || !declarations->drafts.items[v].statement->readers)
                PUSH(reads, v);
            is_granted[v] = false;
        }
    }
    for (size_t i = 0; i < granted->count; i++) {
        if (is_granted[granted->items[i]])
            PUSH(reads, granted->items[i]);
        is_granted[granted->items[i]] = false;
    }
    return reads;
}

static void set_view(Elaborator *self, const Declarations *declarations, size_t p, const Indexes *reads) {
    Problem *problem = self->problem;
    Process *process = &problem->processes[p];
    Indexes writes = {0};
    double views = 1, locals = 1;
    const Draft *widest = declarations->drafts.items;
    for (size_t i = 0; i < reads->count; i++) {
        const Draft *read = &declarations->drafts.items[reads->items[i]];
        views *= read->variable.size;
        widest = i == 0 || read->variable.size > widest->variable.size ? read : widest;
        if (read->variable.owner == p && !read->variable.is_input) {
            locals *= read->variable.size;
            PUSH(writes, reads->items[i]);
        }
    }
    if (views > LIMIT_VIEWS) {
        elaborator_fail(
            self, widest->statement->span,
            "process %zu reads %zu variables, whose values combine in %s%.3g ways, and the limit on "
            "views is %d; use smaller domains or fewer neighbours, or narrow who reads what with 'read by'",
            p, reads->count, views > 1e300 ? "over " : "", views > 1e300 ? 1e300 : views, LIMIT_VIEWS);
        self->error->kind = ERROR_LIMIT;
    } else {
        process->view_count = (uint32_t)views;
        process->local_count = (uint32_t)locals;
    }
    process->read_count = reads->count;
    process->reads = arena_copy(&problem->arena, reads->items, reads->count, sizeof(size_t));
    process->write_count = writes.count;
    process->writes = arena_copy(&problem->arena, writes.items, writes.count, sizeof(size_t));
    free(writes.items);
    elaborator_charge(self, widest->statement->span, reads->count);
}

void elaborate_variables(Elaborator *self) {
    Problem *problem = self->problem;
    Declarations declarations = {.first_variable = NEW(size_t, problem->process_count + 1),
                                 .granted = NEW(Indexes, problem->process_count)};
    Span last = {0};
    for (size_t i = 0, number = 0; i < self->spec->statements.count && !self->failed; i++) {
        const Statement *statement = self->spec->statements.items[i];
        if (statement->kind == STATEMENT_VAR || statement->kind == STATEMENT_INPUT) {
            declare(self, &declarations, statement, number++);
            last = statement->span;
        }
    }
    if (declarations.drafts.count == 0)
        elaborator_fail(self, last, "no process has a variable");
    else if (!self->failed)
        number_variables(self, &declarations);
    bool *is_granted = NEW(bool, problem->variable_count);
    for (size_t p = 0; p < problem->process_count && declarations.drafts.items && !self->failed; p++) {
        Indexes reads = list_reads(problem, &declarations, p, is_granted);
        set_view(self, &declarations, p, &reads);
        free(reads.items);
    }
    for (size_t p = 0; p < problem->process_count; p++)
        free(declarations.granted[p].items);
    free(is_granted);
    free(declarations.granted);
    free(declarations.first_variable);
    free(declarations.drafts.items);
    free(declarations.domain_values.items);
    interner_release(&declarations.domains);
}
