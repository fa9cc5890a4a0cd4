// The type checker. An abbreviation has no type of its own: its body is checked for each list of argument
// types.
#include "synth/lang/analysis.h"
#include "synth/lang/limits.h"

#include <string.h>

// UNKNOWN fits anything: an argument not yet given, a member of `{}`, or what is left after an error.
typedef enum { BASE_UNKNOWN, BASE_INTEGER, BASE_BOOLEAN, BASE_LABEL } Base;

// It has no padding, so that it can be part of a key.
typedef struct {
    Base base;
    uint16_t is_set, is_temporal;
    uint64_t enumerations; // for a label, those that it may belong to
} Typing;

static const Typing unknown = {BASE_UNKNOWN, 0, 0, 0}, integer = {BASE_INTEGER, 0, 0, 0},
                    boolean = {BASE_BOOLEAN, 0, 0, 0}, any_set = {BASE_UNKNOWN, 1, 0, 0},
                    integer_set = {BASE_INTEGER, 1, 0, 0};

typedef struct Local {
    const Binder *binder;
    Typing typing;
    const struct Local *outer;
} Local;

typedef struct {
    const Spec *spec;
    Error *error;
    bool failed;
    size_t depth, steps;
    bool *is_open; // by symbol: its definition is being checked
    Interner uses; // a symbol with the types of its arguments
    VECTOR(Typing) results;
} Checker;

__attribute__((format(printf, 3, 4))) static Typing fail(Checker *self, const Node *node, const char *format,
                                                         ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!self->failed)
        spec_fail_list(self->spec, node->span, self->error, format, arguments);
    va_end(arguments);
    self->failed = true;
    return unknown;
}

static const char *describe(Typing typing) {
    static const char *const names[][2] = {{"a value", "a set"},
                                           {"an integer", "a set of integers"},
                                           {"a Boolean", "a set of Booleans"},
                                           {"an enum label", "a set of enum labels"}};
    return names[typing.base][typing.is_set];
}

static const char *advice(Typing wanted, Typing found) {
    if (wanted.is_set && !found.is_set)
        return "; a set is written {a, b} or a..b";
    if (wanted.is_set || found.is_set)
        return "";
    if (wanted.base == BASE_BOOLEAN && found.base == BASE_INTEGER)
        return "; Booleans and integers do not mix: write true or false, or compare, as in 'E != 0'";
    if (wanted.base == BASE_INTEGER && found.base == BASE_BOOLEAN)
        return "; Booleans and integers do not mix: write 'if P then 1 else 0', or use 'count'";
    return "";
}

// The type that is both `wanted` and what `node` was found to have.
static Typing unify(Checker *self, const Node *node, Typing wanted, Typing found) {
    if (found.base == BASE_UNKNOWN && !found.is_set)
        return wanted;
    if (wanted.base == BASE_UNKNOWN && !wanted.is_set)
        return found;
    if (wanted.is_set != found.is_set || (wanted.base && found.base && wanted.base != found.base))
        return fail(self, node, "expected %s, but this is %s%s", describe(wanted), describe(found),
                    advice(wanted, found));
    if (!wanted.base || !found.base)
        return wanted.base ? wanted : found;
    found.is_temporal |= wanted.is_temporal;
    found.enumerations &= wanted.enumerations;
    if (found.base == BASE_LABEL && !found.enumerations)
        return fail(self, node, "this belongs to another enum than the value that it meets here");
    return found;
}

static Typing infer(Checker *self, const Node *node, const Local *locals);

static Typing expect(Checker *self, const Node *node, const Local *locals, Typing wanted) {
    return unify(self, node, wanted, infer(self, node, locals));
}

static Typing timeless(Checker *self, const Node *node, Typing typing) {
    if (typing.is_temporal)
        return fail(
            self, node,
            "a temporal formula cannot stand here: X, F, G and U belong in 'require' and 'everywhere', "
            "under logical operators and quantifiers only");
    return typing;
}

static Typing single(Checker *self, const Node *node, Typing typing) {
    return typing.is_set
               ? fail(self, node, "expected one value, but this is a set; 'E in SET' tests membership")
               : typing;
}

static Typing expect_all(Checker *self, const Node *node, const Local *locals, Typing wanted) {
    for (size_t i = 0; i < node->count; i++)
        wanted = expect(self, node->operands[i], locals, wanted);
    return wanted;
}

static Local bind(Checker *self, const Binder *binder, const Local *locals, Typing wanted_set) {
    Typing member = binder->set ? expect(self, binder->set, locals, wanted_set) : integer;
    member.is_set = false;
    return (Local){binder, member, locals};
}

static void check_statement(Checker *self, const Statement *statement);

// Checks what defines a symbol, once for each list of argument types. `use` is where to report a circle.
static Typing expand(Checker *self, const Symbol *symbol, const Node *use, const Typing *key, size_t count) {
    if (self->is_open[symbol->number])
        return fail(self, use, "'%s' is defined in terms of itself, and definitions cannot be recursive",
                    symbol->name);
    bool is_new;
    size_t number = interner_add(&self->uses, key, (count + 1) * sizeof *key, &is_new);
    if (!is_new)
        return self->results.items[number];
    PUSH(self->results, unknown);
    self->is_open[symbol->number] = true;
    Typing result = symbol->kind == SYMBOL_PARAMETER ? integer : boolean;
    if (symbol->kind == SYMBOL_LET) {
        Local *arguments = NEW(Local, count);
        for (size_t i = 0; i < count; i++)
            arguments[i] =
                (Local){&symbol->declaration->binders[i], key[i + 1], i ? &arguments[i - 1] : NULL};
        result = infer(self, symbol->declaration->body, count ? &arguments[count - 1] : NULL);
        free(arguments);
    } else if (symbol->kind == SYMBOL_PARAMETER) {
        expect(self, symbol->declaration->body, NULL, integer);
    }
    for (size_t i = 0; i < symbol->definitions.count; i++)
        check_statement(self, symbol->definitions.items[i]);
    self->is_open[symbol->number] = false;
    return self->results.items[number] = result;
}

// Without `node`, the arguments are unknown.
static Typing infer_defined(Checker *self, const Symbol *symbol, const Node *node, const Local *locals) {
    size_t count = symbol->kind == SYMBOL_LET ? symbol->declaration->binder_count : 0;
    Typing *key = NEW(Typing, count + 1);
    key[0].enumerations = symbol->number;
    for (size_t i = 0; node && i < count; i++)
        key[i + 1] = infer(self, node->operands[i], locals);
    Typing result = self->failed ? unknown : expand(self, symbol, node, key, count);
    free(key);
    return result;
}

static Typing infer_name(Checker *self, const Node *node, const Local *locals) {
    for (const Local *local = locals; node->binder && local; local = local->outer)
        if (local->binder == node->binder)
            return local->typing;
    const Symbol *symbol = node->symbol;
    if (node->kind == NODE_INDEX)
        expect_all(self, node, locals, integer);
    if (symbol->kind == SYMBOL_LABEL)
        return (Typing){.base = BASE_LABEL, .enumerations = symbol->enumerations};
    if (symbol->kind != SYMBOL_VARIABLE)
        return infer_defined(self, symbol, node, locals);
    if (symbol->declaration->type == TYPE_ENUM)
        return (Typing){.base = BASE_LABEL, .enumerations = (uint64_t)1 << symbol->declaration->enumeration};
    return symbol->declaration->type == TYPE_BOOLEAN ? boolean : integer;
}

static Typing infer_comparison(Checker *self, const Node *node, const Local *locals) {
    const Node *left = node->operands[0], *right = node->operands[1];
    Typing typing = single(self, left, infer(self, left, locals));
    if (node->kind == NODE_IN) {
        typing = timeless(self, left, typing);
        typing.is_set = true;
        expect(self, right, locals, typing);
        return boolean;
    }
    typing = unify(self, right, typing, single(self, right, infer(self, right, locals)));
    if (typing.base == BASE_BOOLEAN && node->kind != NODE_EQUAL && node->kind != NODE_NOT_EQUAL)
        return fail(self, node, "Booleans have no order; compare them with '==', '!=' or '=>'");
    return typing.base == BASE_BOOLEAN ? typing : boolean;
}

static Typing infer_if(Checker *self, const Node *node, const Local *locals) {
    Typing result = unknown;
    const Node *temporal = NULL;
    for (size_t i = 0; i < node->count; i++) {
        const Node *part = node->operands[i];
        if (i % 2 == 1 || i + 1 == node->count)
            result = expect(self, part, locals, result);
        else if (expect(self, part, locals, boolean).is_temporal)
            temporal = part;
    }
    if (temporal && (result.base != BASE_UNKNOWN || result.is_set)) {
        result.is_temporal = true;
        if (result.base != BASE_BOOLEAN || result.is_set)
            return timeless(self, temporal, result);
    }
    return result;
}

static Typing infer_quantifier(Checker *self, const Node *node, const Local *locals) {
    Local local = bind(self, node->binder, locals, any_set);
    const Node *body = node->operands[0];
    Typing typing = expect(self, body, &local, node->kind <= NODE_COUNT ? boolean : integer);
    if (node->kind < NODE_COUNT)
        return typing;
    timeless(self, body, typing);
    return integer;
}

static Typing infer_by_kind(Checker *self, const Node *node, const Local *locals) {
    Typing typing;
    switch (node->kind) {
    case NODE_BOOLEAN: return boolean;
    case NODE_NAME:
    case NODE_INDEX:
    case NODE_CALL: return infer_name(self, node, locals);
    case NODE_BOOL: return (Typing){.base = BASE_BOOLEAN, .is_set = true};
    case NODE_ALL:
    case NODE_NBRS:
    case NODE_RANGE: expect_all(self, node, locals, integer); return integer_set;
    case NODE_ENABLED: expect_all(self, node, locals, integer); return boolean;
    case NODE_SET:
        typing = timeless(self, node, expect_all(self, node, locals, unknown));
        if (typing.is_set)
            return fail(self, node,
                        "a set cannot hold a set: write a..b without braces, and join sets with 'union'");
        typing.is_set = true;
        return typing;
    case NODE_SET_CHAIN: return expect_all(self, node, locals, any_set);
    case NODE_NOT:
    case NODE_AND:
    case NODE_OR:
    case NODE_IMPLIES:
    case NODE_IFF: return expect_all(self, node, locals, boolean);
    case NODE_NEXT:
    case NODE_FINALLY:
    case NODE_GLOBALLY:
    case NODE_UNTIL:
        return expect_all(self, node, locals, (Typing){.base = BASE_BOOLEAN, .is_temporal = true});
    case NODE_SOMEWHERE:
        return fail(
            self, node,
            "'somewhere' stands only at the top of a 'require', or right under its leading 'forall's; "
            "put what it says in brackets, as in 'somewhere (P and Q)'");
    case NODE_IF: return infer_if(self, node, locals);
    default: break;
    }
    if (node->kind >= NODE_FORALL)
        return infer_quantifier(self, node, locals);
    if (node->kind >= NODE_EQUAL)
        return infer_comparison(self, node, locals);
    return expect_all(self, node, locals, integer);
}

static Typing infer(Checker *self, const Node *node, const Local *locals) {
    if (self->depth >= LIMIT_EXPANDED_DEPTH)
        fail(self, node,
             "with abbreviations expanded, this is over the limit on nesting, %d operators; flatten the "
             "formula",
             LIMIT_EXPANDED_DEPTH);
    if (++self->steps > LIMIT_EXPANSION_STEPS)
        fail(self, node, "expanding the abbreviations passes the limit of %d steps; use fewer",
             LIMIT_EXPANSION_STEPS);
    if (self->failed)
        return unknown;
    self->depth++;
    Typing typing = infer_by_kind(self, node, locals);
    self->depth--;
    return typing;
}

bool is_somewhere(const Node *node) {
    if (node->kind != NODE_FORALL && node->kind != NODE_AND)
        return node->kind == NODE_SOMEWHERE;
    for (size_t i = 0; i < node->count; i++)
        if (!is_somewhere(node->operands[i]))
            return false;
    return true;
}

static void check_state_formula(Checker *self, const Node *node, const Local *locals) {
    timeless(self, node, expect(self, node, locals, boolean));
}

static void check_somewhere(Checker *self, const Node *node, const Local *locals) {
    Local local =
        node->kind == NODE_FORALL ? bind(self, node->binder, locals, any_set) : (Local){.outer = locals};
    for (size_t i = 0; i < node->count; i++)
        (node->kind == NODE_SOMEWHERE ? check_state_formula : check_somewhere)(self, node->operands[i],
                                                                               &local);
}

static void check_action(Checker *self, const Statement *statement, const Local *locals) {
    if (statement->body)
        check_state_formula(self, statement->body, locals);
    for (size_t i = 0; i < statement->argument_count; i += 2) {
        const Node *target = statement->arguments[i], *value = statement->arguments[i + 1];
        if (target->symbol->kind != SYMBOL_VARIABLE)
            fail(self, target, "'%s' is a predicate, and an action assigns only variables", target->name);
        timeless(self, value, expect(self, value, locals, infer(self, target, locals)));
    }
}

static void check_with_binders(Checker *self, const Statement *statement, const Local *locals) {
    const Node *body = statement->body;
    switch (statement->kind) {
    case STATEMENT_TOPOLOGY:
        for (size_t i = 0; i < statement->argument_count; i++)
            expect(self, statement->arguments[i], locals, integer);
        break;
    case STATEMENT_SYMMETRIC:
    case STATEMENT_VAR:
    case STATEMENT_INPUT:
        if (body)
            expect(self, body, locals, integer_set);
        if (statement->readers)
            expect(self, statement->readers, locals, integer_set);
        break;
    case STATEMENT_DEFINE:
    case STATEMENT_LEGITIMATE: check_state_formula(self, body, locals); break;
    case STATEMENT_REQUIRE:
    case STATEMENT_EVERYWHERE:
        if (statement->kind == STATEMENT_REQUIRE && is_somewhere(body))
            check_somewhere(self, body, locals);
        else
            expect(self, body, locals, boolean);
        break;
    case STATEMENT_RECOVERY: expect(self, body, locals, integer); break;
    case STATEMENT_ACTION: check_action(self, statement, locals); break;
    default: break;
    }
}

static void check_statement(Checker *self, const Statement *statement) {
    Local *locals = NEW(Local, statement->binder_count);
    const Local *innermost = NULL;
    for (size_t i = 0; i < statement->binder_count; i++) {
        locals[i] = bind(self, &statement->binders[i], innermost, i == 0 ? integer_set : any_set);
        innermost = &locals[i];
    }
    check_with_binders(self, statement, innermost);
    free(locals);
}

bool check_types(const Spec *spec, Error *error) {
    Checker checker = {.spec = spec, .error = error, .is_open = NEW(bool, spec->symbols.count)};
    for (size_t i = 0; i < spec->statements.count && !checker.failed; i++) {
        const Statement *statement = spec->statements.items[i];
        if (statement->kind == STATEMENT_PARAM || statement->kind == STATEMENT_LET ||
            statement->kind == STATEMENT_DEFINE)
            infer_defined(&checker, statement->symbol, NULL, NULL);
        else
            check_statement(&checker, statement);
    }
    free(checker.is_open);
    free(checker.results.items);
    interner_release(&checker.uses);
    return !checker.failed;
}
