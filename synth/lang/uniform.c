// Checks each statement for the first, an inner and the last process, and shares `legitimate` out among them.
#include "synth/lang/uniform.h"

#include "synth/lang/uniform_meaning.h"

// A conjunct of `legitimate`: a condition on each process of a binder, or else on the view of one end.
typedef struct {
    Node *node; // a `forall`, a negated `exists`, or the condition
    bool is_negated, is_quantified;
    Position end;
} Conjunct;

typedef VECTOR(Conjunct) Conjuncts;

static Topology topology_of(const Spec *spec, const Overrides *overrides) {
    return overrides->has_topology ? overrides->topology
                                   : (Topology)spec_statement(spec, STATEMENT_TOPOLOGY)->choice;
}

// Checks the timing or the kind of stabilization, which must be the default.
static bool check_choice(const Spec *spec, StatementKind kind, bool is_overridden, int override,
                         const char *const *names, Error *error) {
    const Statement *statement = spec_statement(spec, kind);
    const char *word = kind == STATEMENT_TIMING ? "timing" : "stabilization";
    int choice = is_overridden ? override : statement ? statement->choice : 0;
    if (choice == 0)
        return true;
    error_set(error, ERROR_INPUT, "the %s must be %s, not %s; try --%s %s", word, names[0], names[choice],
              word, names[0]);
    if (!is_overridden && statement)
        spec_locate(spec, statement->span, error);
    return false;
}

static bool check_setting(const Spec *spec, const Overrides *overrides, Error *error) {
    Span span = spec_statement(spec, STATEMENT_TOPOLOGY)->span;
    Topology topology = topology_of(spec, overrides);
    if (topology != TOPOLOGY_RING && topology != TOPOLOGY_UNIRING && topology != TOPOLOGY_LINE)
        return spec_fail(spec, span, error, "the topology must be a ring, a uniring or a line, not a %s",
                         topology_names[topology]);
    if (!spec_size_parameter(spec))
        return spec_fail(spec, span, error,
                         "the number of processes must be a parameter, as in 'topology %s(N)'",
                         topology_names[topology]);
    if (!spec_statement(spec, STATEMENT_LEGITIMATE))
        return FAIL(
            error, ERROR_INPUT,
            "the legitimate states must be given, as 'legitimate forall i:' of a condition on one view; "
            "for a token ring, try 'synth --sizes 3..5'");
    if (overrides->has_max_recovery && overrides->max_recovery != UNBOUNDED)
        return FAIL(error, ERROR_INPUT,
                    "the bound on recovery grows with the size, so leave out --max-recovery");
    return check_choice(spec, STATEMENT_TIMING, overrides->has_timing, (int)overrides->timing, timing_names,
                        error) &&
           check_choice(spec, STATEMENT_STABILIZATION, overrides->has_stabilization,
                        (int)overrides->stabilization, stabilization_names, error);
}

// False if the process at the analysis's position is never in the binder's set.
static bool applies(Analysis *self, const Binder *binder) {
    Span span = binder->set ? binder->set->span : binder->span;
    return uniform_contains(self, span, uniform_binder_set(self, binder, NULL), uniform_process(self)) !=
           TRUTH_NO;
}

static void check_variable(Analysis *self, const Statement *statement, const Scope *scope) {
    if (statement->type == TYPE_INTEGER && !uniform_meaning(self, statement->body, scope).is_fixed)
        uniform_refuse(self, statement->body->span,
                       "is a domain that depends on the process or the size; for a pointer, use an enum of "
                       "directions");
    if (!statement->readers)
        return;
    Span span = statement->readers->span;
    Members readers = uniform_members(self, span, uniform_meaning(self, statement->readers, scope));
    for (size_t k = 0; k < readers.count; k++)
        if (!uniform_is_near(self, readers.values[k]))
            uniform_refuse(self, span, "has readers that are not next to the process");
}

static void check_action(Analysis *self, const Statement *statement, size_t next_binder, const Scope *scope) {
    if (next_binder < statement->binder_count) {
        const Binder *binder = &statement->binders[next_binder];
        Span span = binder->set ? binder->set->span : binder->span;
        Members members = uniform_members(self, span, uniform_binder_set(self, binder, scope));
        for (size_t k = 0; k < members.count && !self->has_failed; k++)
            check_action(self, statement, next_binder + 1, &(Scope){binder, members.values[k], scope});
    } else if (statement->body) {
        Meaning guard = uniform_fixed(self, statement->body, scope);
        for (size_t k = 0; k < statement->argument_count && !(guard.is_exact && !guard.form.constant); k++)
            uniform_fixed(self, statement->arguments[k], scope);
    }
}

// A statement whose first binder is the process.
static void check_process_statement(Analysis *self, const Statement *statement) {
    if (statement->binder_count == 0 || !applies(self, &statement->binders[0]))
        return;
    Scope scope = {&statement->binders[0], uniform_process(self), NULL};
    if (statement->kind == STATEMENT_ACTION)
        check_action(self, statement, 1, &scope);
    else if (statement->kind == STATEMENT_DEFINE)
        uniform_fixed(self, statement->body, &scope);
    else if (statement->kind != STATEMENT_PREDICATE)
        check_variable(self, statement, &scope);
}

static void check_statement(Analysis *self, const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_VAR:
    case STATEMENT_INPUT:
    case STATEMENT_PREDICATE:
    case STATEMENT_DEFINE:
    case STATEMENT_ACTION: check_process_statement(self, statement); break;
    case STATEMENT_SYMMETRIC:
        if (!self->overrides->symmetric)
            applies(self, &(Binder){.set = statement->body});
        break;
    case STATEMENT_RECOVERY:
        if (!self->overrides->has_max_recovery)
            uniform_refuse(self, statement->span,
                           "cannot be proved: the bound on recovery is the proof's to give");
        break;
    case STATEMENT_REQUIRE:
    case STATEMENT_EVERYWHERE:
        uniform_refuse(self, statement->span,
                       "cannot be proved: only 'legitimate' may say what is asked for");
        break;
    default: break;
    }
}

static void split(Analysis *self, Node *node, bool is_negated, size_t depth, Conjuncts *conjuncts) {
    enum { MOST_DEPTH = 100, MOST_CONJUNCTS = 10000 };
    if (depth > MOST_DEPTH || conjuncts->count > MOST_CONJUNCTS)
        uniform_refuse(self, node->span, "expands too far to be analysed");
    if (self->has_failed)
        return;
    if (node->kind == NODE_NOT) {
        split(self, node->operands[0], !is_negated, depth + 1, conjuncts);
    } else if (node->kind == NODE_NAME && node->symbol && node->symbol->kind == SYMBOL_LET) {
        split(self, node->symbol->declaration->body, is_negated, depth + 1, conjuncts);
    } else if (node->kind == (is_negated ? NODE_OR : NODE_AND)) {
        for (size_t k = 0; k < node->count; k++)
            split(self, node->operands[k], is_negated, depth + 1, conjuncts);
    } else {
        bool is_quantified = node->kind == (is_negated ? NODE_EXISTS : NODE_FORALL);
        PUSH(*conjuncts, (Conjunct){.node = node, .is_negated = is_negated, .is_quantified = is_quantified});
    }
}

// True if the binder's set holds nothing but processes, so that every instance is some process's share.
static bool ranges_over_processes(Analysis *self, Meaning set) {
    Span nowhere = {0};
    if (!set.set)
        return false;
    if (!set.set->parts)
        return uniform_at_most(self, nowhere, uniform_exact((Form){0}), set.set->low) == TRUTH_YES &&
               uniform_at_most(self, nowhere, set.set->high, uniform_exact((Form){0, 1, -1})) == TRUTH_YES;
    for (size_t k = 0; k < set.set->count; k++)
        if (set.set->joints[k] != JOINT_EXCEPT && !ranges_over_processes(self, set.set->parts[k]))
            return false;
    return true;
}

static void check_for_each_process(Analysis *self, const Node *node) {
    for (self->position = 0; self->position < POSITION_COUNT; self->position++)
        if (applies(self, node->binder))
            uniform_fixed(self, node->operands[0], &(Scope){node->binder, uniform_process(self), NULL});
}

// Asks a question whose refusal is not the last word.
static Analysis start_trial(const Analysis *self, Position position, Error *error) {
    return (Analysis){.spec = self->spec,
                      .overrides = self->overrides,
                      .topology = self->topology,
                      .position = position,
                      .error = error,
                      .steps = self->steps};
}

static bool end_trial(Analysis *self, Analysis *trial) {
    self->steps = trial->steps;
    arena_release(&trial->arena);
    return !trial->has_failed;
}

static void check_conjunct(Analysis *self, Conjunct *conjunct) {
    Error ignored = {0};
    const Node *node = conjunct->node;
    if (conjunct->is_quantified) {
        Analysis trial = start_trial(self, POSITION_INNER, &ignored);
        bool is_over_processes =
            ranges_over_processes(&trial, uniform_binder_set(&trial, node->binder, NULL));
        conjunct->is_quantified = end_trial(self, &trial) && is_over_processes;
    }
    for (int end = POSITION_FIRST; !conjunct->is_quantified && end < POSITION_COUNT; end += POSITION_LAST) {
        Analysis trial = start_trial(self, (Position)end, &ignored);
        uniform_fixed(&trial, node, NULL);
        conjunct->end = (Position)end;
        if (end_trial(self, &trial))
            return;
    }
    if (conjunct->is_quantified)
        check_for_each_process(self, node);
    else
        uniform_refuse(self, node->span, "must have the form 'forall i:' of a condition on one view");
}

static bool analyse(const Spec *spec, const Overrides *overrides, Conjuncts *conjuncts, Error *error) {
    if (!check_setting(spec, overrides, error))
        return false;
    Analysis self = {
        .spec = spec, .overrides = overrides, .topology = topology_of(spec, overrides), .error = error};
    for (size_t s = 0; s < spec->statements.count; s++) {
        const Statement *statement = spec->statements.items[s];
        for (self.position = 0; self.position < POSITION_COUNT; self.position++)
            check_statement(&self, statement);
        if (statement->kind == STATEMENT_LEGITIMATE)
            split(&self, statement->body, false, 0, conjuncts);
    }
    for (size_t c = 0; c < conjuncts->count && !self.has_failed; c++)
        check_conjunct(&self, &conjuncts->items[c]);
    arena_release(&self.arena);
    return !self.has_failed;
}

bool uniform_check(const Spec *spec, const Overrides *overrides, Error *error) {
    Conjuncts conjuncts = {0};
    bool is_uniform = analyse(spec, overrides, &conjuncts, error);
    free(conjuncts.items);
    return is_uniform;
}

static Node *make_node(Arena *arena, Node node, Node *const *operands, size_t count) {
    node.count = count;
    node.operands = count ? arena_copy(arena, operands, count, sizeof *operands) : NULL;
    return arena_copy(arena, &node, 1, sizeof node);
}

// `forall i: P` becomes `forall i: i == process => P`, and `exists i: P` becomes `exists i: i == process and
// P`.
static Node *restrict_to(const Node *quantifier, size_t process, Arena *arena) {
    const Binder *binder = quantifier->binder;
    Span span = quantifier->span;
    Node *sides[] = {
        make_node(arena, (Node){.kind = NODE_NAME, .span = span, .name = binder->name, .binder = binder},
                  NULL, 0),
        make_node(arena, (Node){.kind = NODE_NUMBER, .span = span, .value = (int64_t)process}, NULL, 0)};
    Node *parts[] = {make_node(arena, (Node){.kind = NODE_EQUAL, .span = span}, sides, 2),
                     quantifier->operands[0]};
    NodeKind joining = quantifier->kind == NODE_FORALL ? NODE_IMPLIES : NODE_AND;
    Node *body = make_node(arena, (Node){.kind = joining, .span = span}, parts, 2);
    return make_node(arena, *quantifier, &body, 1);
}

static Node *share_of(const Conjuncts *conjuncts, size_t process, bool is_last, Span span, Arena *arena) {
    Node **parts = ARENA_NEW(arena, Node *, conjuncts->count + 2);
    size_t count = 0;
    for (size_t c = 0; c < conjuncts->count; c++) {
        const Conjunct *conjunct = &conjuncts->items[c];
        if (!conjunct->is_quantified && !(conjunct->end == POSITION_FIRST ? process == 0 : is_last))
            continue;
        Node *node = conjunct->is_quantified ? restrict_to(conjunct->node, process, arena) : conjunct->node;
        parts[count++] = conjunct->is_negated
                             ? make_node(arena, (Node){.kind = NODE_NOT, .span = node->span}, &node, 1)
                             : node;
    }
    while (count < 2)
        parts[count++] = make_node(arena, (Node){.kind = NODE_BOOLEAN, .span = span, .value = true}, NULL, 0);
    return make_node(arena, (Node){.kind = NODE_AND, .span = span}, parts, count);
}

Problem *uniform_share(const Spec *spec, const Overrides *overrides, size_t process, bool is_last,
                       const Budget *budget, Error *error) {
    Conjuncts conjuncts = {0};
    Problem *problem = NULL;
    if (analyse(spec, overrides, &conjuncts, error)) {
        Arena arena = {0};
        Statement legitimate = *spec_statement(spec, STATEMENT_LEGITIMATE);
        legitimate.body = share_of(&conjuncts, process, is_last, legitimate.span, &arena);
        Spec cut = *spec;
        cut.statements.items = ARENA_NEW(&arena, Statement *, spec->statements.count);
        cut.statements.count = 0;
        for (size_t s = 0; s < spec->statements.count; s++)
            if (spec->statements.items[s]->kind != STATEMENT_LEGITIMATE)
                cut.statements.items[cut.statements.count++] = spec->statements.items[s];
        cut.statements.items[cut.statements.count++] = &legitimate;
        problem = spec_elaborate(&cut, overrides, budget, error);
        arena_release(&arena);
    }
    free(conjuncts.items);
    return problem;
}
