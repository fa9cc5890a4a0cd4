// Predicates and their definitions.
#include "synth/lang/elaborator.h"

#include <string.h>

typedef VECTOR(Predicate) Predicates;

// A predicate of the whole state is filed under process 0.
static Members holders(Elaborator *self, const Statement *statement) {
    if (statement->binder_count)
        return process_members(self, statement->binders[0].set, NULL);
    Members members = {0};
    PUSH(members, (Member){integer_value(0), boolean_value(true)});
    return members;
}

static void declare(Elaborator *self, const Statement *statement, Predicates *predicates) {
    Problem *problem = self->problem;
    bool is_local = statement->binder_count > 0;
    size_t count = is_local ? problem->process_count : 1;
    size_t *instances = memset(ARENA_NEW(&self->scratch, size_t, count), 0xFF, count * sizeof(size_t));
    self->meanings[statement->symbol->number].instances = instances;
    const char *family = arena_format(&problem->arena, "%s", statement->name);
    Members members = holders(self, statement);
    if (predicates->count + members.count > LIMIT_VARIABLES)
        elaborator_fail(self, statement->span,
                        "this passes the limit on predicates, %d in all; use fewer processes",
                        LIMIT_VARIABLES);
    for (size_t i = 0; i < members.count && !self->failed; i++) {
        size_t p = (size_t)members.items[i].value.number;
        instances[p] = predicates->count;
        PUSH(*predicates,
             (Predicate){.name = is_local ? arena_format(&problem->arena, "%s[%zu]", family, p) : family,
                         .family = family,
                         .process = is_local ? p : NONE,
                         .leader = instances[problem->processes[p].leader]});
    }
    free(members.items);
    for (size_t p = 0; p < count && elaborator_charge(self, statement->span, 1); p++) {
        size_t leader = problem->processes[p].leader;
        if ((instances[p] == NONE) != (instances[leader] == NONE))
            elaborator_fail(self, statement->span,
                            "processes %zu and %zu are symmetric, but only one has '%s'", leader, p, family);
    }
}

static void attach(Elaborator *self, const Statement *statement) {
    const size_t *instances = self->meanings[statement->symbol->number].instances;
    Members members = holders(self, statement);
    for (size_t i = 0; i < members.count && !self->failed; i++) {
        size_t p = (size_t)members.items[i].value.number, predicate = instances[p];
        if (predicate == NONE) {
            if (statement->binders[0].set)
                elaborator_fail(self, statement->name_span, "'%s' is not declared at process %zu",
                                statement->name, p);
            continue;
        }
        Origin *origin = &self->origins[predicate];
        if (origin->statement)
            elaborator_fail(self, statement->name_span, "%s is already defined, on line %zu",
                            self->problem->predicates[predicate].name, origin->statement->line);
        origin->statement = statement;
        Origin *shared = &self->origins[self->problem->predicates[predicate].leader];
        if (shared->donor == NONE)
            shared->donor = predicate;
    }
    free(members.items);
}

// A definition must have a value in every state, wherever it is first used.
static const Expr *evaluate_definition(Elaborator *self, const Statement *statement, size_t process) {
    Context context = self->context;
    size_t path_start = self->path_start;
    bool *might_fail = self->might_fail;
    self->context = (Context){.process = process};
    self->path_start = self->path.count;
    self->might_fail = NULL;
    Scope scope = {statement->binders, integer_value((int64_t)process), .outer = NULL};
    Value value = evaluate(self, statement->body, process == NONE ? NULL : &scope);
    self->context = context;
    self->path_start = path_start;
    self->might_fail = might_fail;
    return value_expr(self, self->failed ? boolean_value(false) : value);
}

// The type checker has ruled out circles.
const Expr *predicate_definition(Elaborator *self, size_t predicate) {
    Predicate *all = self->problem->predicates, *wanted = &all[predicate];
    const Statement *statement = self->origins[predicate].statement;
    size_t donor = self->origins[wanted->leader].donor;
    if (wanted->definition || donor == NONE)
        return wanted->definition;
    wanted->definition = statement ? evaluate_definition(self, statement, wanted->process)
                                   : symmetric_image(self, predicate_definition(self, donor),
                                                     all[donor].process, wanted->process);
    return wanted->definition;
}

static void check_agreement(Elaborator *self, size_t predicate) {
    const Predicate *own = &self->problem->predicates[predicate];
    size_t donor = self->origins[own->leader].donor;
    const Statement *statement = self->origins[predicate].statement;
    if (!statement || donor == predicate)
        return;
    const Predicate *other = &self->problem->predicates[donor];
    const Expr *image =
        symmetric_image(self, predicate_definition(self, donor), other->process, own->process);
    if (image == own->definition || self->failed)
        return;
    Value agree =
        value_binary(self, EXPR_IFF, value_of(SORT_BOOLEAN, image), value_of(SORT_BOOLEAN, own->definition));
    if (hazard_is_real(self, statement->body, value_not(self, agree)))
        hazard_fail(self, statement->body, NULL,
                    "processes %zu and %zu are symmetric, but %s is defined unlike %s", other->process,
                    own->process, own->name, other->name);
}

void elaborate_predicates(Elaborator *self) {
    Problem *problem = self->problem;
    Statement *const *statements = self->spec->statements.items;
    Predicates predicates = {0};
    for (size_t i = 0; i < self->spec->statements.count && !self->failed; i++)
        if (statements[i]->kind == STATEMENT_PREDICATE)
            declare(self, statements[i], &predicates);
    problem->predicate_count = predicates.count;
    problem->predicates = arena_copy(&problem->arena, predicates.items, predicates.count, sizeof(Predicate));
    free(predicates.items);
    self->origins = ARENA_NEW(&self->scratch, Origin, problem->predicate_count);
    for (size_t i = 0; i < problem->predicate_count; i++)
        self->origins[i].donor = NONE;
    for (size_t i = 0; i < self->spec->statements.count && !self->failed; i++)
        if (statements[i]->kind == STATEMENT_DEFINE)
            attach(self, statements[i]);
    for (size_t i = 0; i < problem->predicate_count && !self->failed; i++)
        if (predicate_definition(self, i))
            check_agreement(self, i);
}
