// Evaluates expressions over meanings. What a known condition rules out is not looked at.
#include "synth/lang/uniform_meaning.h"

#include "synth/lang/limits.h"

#include <string.h>

enum { MOST_STEPS = 1 << 21 };

static Meaning constant(int64_t value) {
    return uniform_exact((Form){.constant = value});
}

static Meaning of_truth(Truth truth, bool is_negated) {
    return truth == TRUTH_FIXED ? uniform_unknown : constant((truth == TRUTH_YES) != is_negated);
}

static bool is_known(Meaning condition, bool value) {
    return condition.is_exact && (condition.form.constant != 0) == value;
}

// A range with a count of 1 is a single value.
static Meaning range(Analysis *self, Meaning low, Meaning high, size_t count) {
    Collection set = {.low = low, .high = high, .count = count};
    return (Meaning){.is_fixed = low.is_fixed && high.is_fixed,
                     .set = arena_copy(&self->arena, &set, 1, sizeof set)};
}

// A set to which `add_part` adds up to `capacity` parts.
typedef struct {
    Meaning meaning;
    Collection *set;
    Meaning *parts;
    Joint *joints;
} SetBuilder;

static SetBuilder start_set(Analysis *self, size_t capacity) {
    SetBuilder builder = {.set = ARENA_NEW(&self->arena, Collection, 1),
                          .parts = ARENA_NEW(&self->arena, Meaning, capacity),
                          .joints = ARENA_NEW(&self->arena, Joint, capacity)};
    *builder.set = (Collection){.parts = builder.parts, .joints = builder.joints};
    builder.meaning = (Meaning){.is_fixed = true, .set = builder.set};
    return builder;
}

static void add_part(SetBuilder *builder, Joint joint, Meaning part) {
    builder->parts[builder->set->count] = part;
    builder->joints[builder->set->count++] = joint;
    builder->meaning.is_fixed &= part.is_fixed;
}

static Meaning all_processes(Analysis *self) {
    return range(self, constant(0), uniform_exact((Form){0, 1, -1}), 0);
}

Meaning uniform_binder_set(Analysis *self, const Binder *binder, const Scope *scope) {
    return binder->set ? uniform_meaning(self, binder->set, scope) : all_processes(self);
}

Meaning uniform_fixed(Analysis *self, const Node *node, const Scope *scope) {
    Meaning meaning = uniform_meaning(self, node, scope);
    if (!meaning.is_fixed)
        uniform_refuse(self, node->span, "depends on the number of a process, or on how many there are");
    return meaning;
}

static void require_own(Analysis *self, const Node *node, const Scope *scope) {
    if (!uniform_is_process(self, uniform_meaning(self, node->operands[0], scope)))
        uniform_refuse(self, node->span, "looks at what another process sees, which is more than one view");
}

static Meaning neighbours(Analysis *self, const Node *node, const Scope *scope) {
    require_own(self, node, scope);
    SetBuilder builder = start_set(self, 2);
    for (int64_t offset = -1; offset <= (self->topology == TOPOLOGY_UNIRING ? -1 : 1); offset += 2) {
        Meaning neighbour = uniform_step(self, node->span, uniform_process(self), offset);
        if (self->topology != TOPOLOGY_LINE ||
            self->position != (offset < 0 ? POSITION_FIRST : POSITION_LAST))
            add_part(&builder, JOINT_UNION, range(self, neighbour, neighbour, 1));
    }
    return builder.meaning;
}

static Meaning collection(Analysis *self, const Node *node, const Scope *scope) {
    SetBuilder builder = start_set(self, node->count);
    for (size_t k = 0; k < node->count; k++) {
        Meaning part = uniform_meaning(self, node->operands[k], scope);
        bool is_removed = node->kind == NODE_SET_CHAIN && node->operands[k]->joint == JOINT_EXCEPT;
        add_part(&builder, is_removed ? JOINT_EXCEPT : JOINT_UNION,
                 node->kind == NODE_SET ? range(self, part, part, 1) : part);
    }
    return builder.meaning;
}

static Meaning parameter(Analysis *self, const Symbol *symbol) {
    if (strcmp(symbol->name, spec_size_parameter(self->spec)) == 0)
        return uniform_exact((Form){.size = 1});
    for (size_t d = self->overrides->definition_count; d-- > 0;)
        if (strcmp(self->overrides->definitions[d].name, symbol->name) == 0)
            return constant(self->overrides->definitions[d].value);
    return uniform_meaning(self, symbol->declaration->body, NULL);
}

static Meaning call(Analysis *self, const Node *node, const Scope *scope) {
    const Statement *let = node->symbol->declaration;
    Scope *arguments = NEW(Scope, node->count + 1);
    const Scope *inner = NULL;
    for (size_t k = 0; k < node->count; k++) {
        arguments[k] = (Scope){&let->binders[k], uniform_meaning(self, node->operands[k], scope), inner};
        inner = &arguments[k];
    }
    Meaning meaning = uniform_meaning(self, let->body, inner);
    free(arguments);
    return meaning;
}

static Meaning name(Analysis *self, const Node *node, const Scope *scope) {
    for (; node->binder && scope; scope = scope->outer)
        if (scope->binder == node->binder)
            return scope->meaning;
    if (!node->binder && node->symbol->kind == SYMBOL_PARAMETER)
        return parameter(self, node->symbol);
    if (!node->binder && node->symbol->kind == SYMBOL_LET)
        return call(self, node, scope);
    if (node->binder || node->symbol->kind != SYMBOL_LABEL)
        uniform_refuse(self, node->span, "speaks of the whole state, not of one view");
    return uniform_unknown;
}

// The definitions of predicates are checked where they stand.
static Meaning indexed(Analysis *self, const Node *node, const Scope *scope) {
    if (node->symbol->kind != SYMBOL_VARIABLE) {
        require_own(self, node, scope);
        return uniform_unknown;
    }
    Meaning owner = uniform_meaning(self, node->operands[0], scope);
    if (!uniform_is_near(self, owner))
        uniform_refuse(self, node->span, "is not known to belong to the process itself or one next to it");
    // Where the index depends on the state, the chain finds this out from the sample.
    if (self->topology == TOPOLOGY_LINE && owner.is_exact &&
        owner.form.size != uniform_process(self).form.size)
        uniform_refuse(self, node->span, "ties one end of the line to the other; nbrs(i) does not");
    return uniform_unknown;
}

static Meaning arithmetic(Analysis *self, const Node *node, const Scope *scope) {
    Meaning result = uniform_meaning(self, node->operands[0], scope);
    if (node->kind == NODE_NEGATE)
        return uniform_arithmetic(self, node->span, JOINT_MINUS, constant(0), result);
    for (size_t k = 1; k < node->count; k++)
        result = uniform_arithmetic(self, node->span, node->operands[k]->joint, result,
                                    uniform_meaning(self, node->operands[k], scope));
    return result;
}

static Meaning comparison(Analysis *self, const Node *node, const Scope *scope) {
    Meaning a = uniform_meaning(self, node->operands[0], scope),
            b = uniform_meaning(self, node->operands[1], scope);
    NodeKind kind = node->kind;
    if (kind == NODE_IN)
        return of_truth(uniform_contains(self, node->span, b, a), false);
    if (kind == NODE_EQUAL || kind == NODE_NOT_EQUAL)
        return of_truth(uniform_equal(self, node->span, a, b), kind == NODE_NOT_EQUAL);
    if (kind == NODE_LESS_EQUAL || kind == NODE_GREATER)
        return of_truth(uniform_at_most(self, node->span, a, b), kind == NODE_GREATER);
    return of_truth(uniform_at_most(self, node->span, b, a), kind == NODE_LESS);
}

// `and`, `or` and `=>`, each of which one operand can decide.
static Meaning connective(Analysis *self, const Node *node, const Scope *scope) {
    bool decided = node->kind != NODE_AND, all_known = true;
    for (size_t k = 0; k < node->count; k++) {
        Meaning operand = uniform_fixed(self, node->operands[k], scope);
        bool is_premise = node->kind == NODE_IMPLIES && k + 1 < node->count;
        if (is_known(operand, decided != is_premise))
            return constant(decided);
        all_known &= operand.is_exact;
    }
    return all_known ? constant(!decided) : uniform_unknown;
}

static Meaning conditional(Analysis *self, const Node *node, const Scope *scope) {
    SetBuilder branches = start_set(self, node->count / 2 + 1);
    bool is_near = true, has_set = false;
    for (size_t k = 0; k < node->count; k += 2) {
        bool is_last = k + 1 == node->count;
        Meaning condition = is_last ? constant(true) : uniform_fixed(self, node->operands[k], scope);
        if (is_known(condition, false))
            continue;
        Meaning branch = uniform_meaning(self, node->operands[is_last ? k : k + 1], scope);
        if (is_known(condition, true) && branches.set->count == 0)
            return branch;
        add_part(&branches, JOINT_NONE, branch);
        is_near &= uniform_is_near(self, branch);
        has_set |= branch.set != NULL;
        if (is_known(condition, true))
            break;
    }
    return has_set ? branches.meaning : (Meaning){.is_fixed = branches.meaning.is_fixed, .is_near = is_near};
}

static Meaning quantifier(Analysis *self, const Node *node, const Scope *scope) {
    Members members = uniform_members(self, node->span, uniform_binder_set(self, node->binder, scope));
    for (size_t k = 0; k < members.count; k++)
        uniform_fixed(self, node->operands[0], &(Scope){node->binder, members.values[k], scope});
    return uniform_unknown;
}

static Meaning of_fixed_operands(Analysis *self, const Node *node, const Scope *scope) {
    Meaning operand = uniform_unknown;
    for (size_t k = 0; k < node->count; k++)
        operand = uniform_fixed(self, node->operands[k], scope);
    return node->kind == NODE_NOT && operand.is_exact ? constant(!operand.form.constant) : uniform_unknown;
}

static Meaning dispatch(Analysis *self, const Node *node, const Scope *scope) {
    switch (node->kind) {
    case NODE_NUMBER:
    case NODE_BOOLEAN: return constant(node->value);
    case NODE_NAME: return name(self, node, scope);
    case NODE_INDEX: return indexed(self, node, scope);
    case NODE_CALL: return call(self, node, scope);
    case NODE_ALL: return all_processes(self);
    case NODE_NBRS: return neighbours(self, node, scope);
    case NODE_LEFT:
    case NODE_RIGHT:
        return uniform_step(self, node->span, uniform_meaning(self, node->operands[0], scope),
                            node->kind == NODE_LEFT ? -1 : 1);
    case NODE_ENABLED: require_own(self, node, scope); return uniform_unknown;
    case NODE_SET:
    case NODE_SET_CHAIN: return collection(self, node, scope);
    case NODE_RANGE: {
        Meaning low = uniform_meaning(self, node->operands[0], scope);
        return range(self, low, uniform_meaning(self, node->operands[1], scope), 0);
    }
    case NODE_NEGATE:
    case NODE_ADD_CHAIN:
    case NODE_MULTIPLY_CHAIN: return arithmetic(self, node, scope);
    case NODE_EQUAL:
    case NODE_NOT_EQUAL:
    case NODE_LESS:
    case NODE_LESS_EQUAL:
    case NODE_GREATER:
    case NODE_GREATER_EQUAL:
    case NODE_IN: return comparison(self, node, scope);
    case NODE_AND:
    case NODE_OR:
    case NODE_IMPLIES: return connective(self, node, scope);
    case NODE_IF: return conditional(self, node, scope);
    case NODE_FORALL:
    case NODE_EXISTS:
    case NODE_COUNT:
    case NODE_SUM:
    case NODE_MIN:
    case NODE_MAX: return quantifier(self, node, scope);
    case NODE_BOOL:
    case NODE_LEAST:
    case NODE_GREATEST:
    case NODE_NOT:
    case NODE_IFF: return of_fixed_operands(self, node, scope);
    default: uniform_refuse(self, node->span, "is not a condition on one view"); return uniform_unknown;
    }
}

Meaning uniform_meaning(Analysis *self, const Node *node, const Scope *scope) {
    if (++self->steps > MOST_STEPS || self->depth >= LIMIT_EXPANDED_DEPTH)
        uniform_refuse(self, node->span, "expands too far to be analysed");
    if (self->has_failed)
        return uniform_unknown;
    self->depth++;
    Meaning meaning = dispatch(self, node, scope);
    self->depth--;
    return meaning;
}
