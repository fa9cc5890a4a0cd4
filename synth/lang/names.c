// Declares the file's names, then resolves each use.
#include "synth/lang/advice.h"
#include "synth/lang/analysis.h"
#include "synth/lang/lexer.h"

#include <string.h>

static const char *const kind_names[] = {"a parameter", "a variable", "a predicate", "an abbreviation",
                                         "a label"};
static const char *const function_names[] = {"nbrs",  "left", "right", "enabled",
                                             "count", "sum",  "min",   "max"};

typedef struct {
    Spec *spec;
    Error *error;
    const Statement *statement;     // the one being resolved
    VECTOR(const Binder *) binders; // in reach, the innermost last
} Resolver;

const Symbol *spec_symbol(const Spec *self, const char *name) {
    size_t number = interner_find(&self->symbol_names, name, strlen(name));
    return number == SIZE_MAX ? NULL : self->symbols.items[number];
}

const char *nearest_symbol(const Spec *spec, const char *name, const SymbolKind *kind) {
    VECTOR(const char *) names = {0};
    for (size_t i = 0; i < spec->symbols.count; i++)
        if (!kind || spec->symbols.items[i]->kind == *kind)
            PUSH(names, spec->symbols.items[i]->name);
    const char *nearest = string_nearest(name, names.items, names.count);
    free(names.items);
    return nearest;
}

static bool is_function(const char *name) {
    for (size_t i = 0; i < LENGTH(function_names); i++)
        if (strcmp(name, function_names[i]) == 0)
            return true;
    return false;
}

// Labels and variables may be declared again. NULL, with an error, for any other clash.
static Symbol *declare(Resolver *self, SymbolKind kind, const char *name, Span span,
                       const Statement *statement) {
    Spec *spec = self->spec;
    bool is_new;
    size_t number = interner_add(&spec->symbol_names, name, strlen(name), &is_new);
    if (is_new) {
        Symbol fresh = {.kind = kind, .name = name, .number = number, .span = span, .declaration = statement};
        PUSH(spec->symbols, arena_copy(&spec->arena, &fresh, 1, sizeof fresh));
    }
    Symbol *symbol = spec->symbols.items[number];
    if (is_new || (symbol->kind == kind && (kind == SYMBOL_LABEL || kind == SYMBOL_VARIABLE)))
        return symbol;
    spec_fail(spec, span, self->error, "'%s' is already declared, as %s on line %zu", name,
              kind_names[symbol->kind], symbol->declaration->line);
    return NULL;
}

static bool declare_labels(Resolver *self, const Statement *statement) {
    const Enumeration *list = &self->spec->enumerations.items[statement->enumeration];
    uint64_t bit = (uint64_t)1 << statement->enumeration;
    bool is_first_use = list->spans[0].start >= statement->span.start;
    for (size_t i = 0; is_first_use && i < list->count; i++) {
        Symbol *label = declare(self, SYMBOL_LABEL, list->labels[i], list->spans[i], statement);
        if (!label)
            return false;
        if (label->enumerations & bit)
            return spec_fail(self->spec, list->spans[i], self->error, "'%s' is listed twice", label->name);
        label->enumerations |= bit;
    }
    return true;
}

static bool declare_statement(Resolver *self, Statement *statement) {
    SymbolKind kind;
    switch (statement->kind) {
    case STATEMENT_PARAM: kind = SYMBOL_PARAMETER; break;
    case STATEMENT_VAR:
    case STATEMENT_INPUT: kind = SYMBOL_VARIABLE; break;
    case STATEMENT_PREDICATE: kind = SYMBOL_PREDICATE; break;
    case STATEMENT_LET: kind = SYMBOL_LET; break;
    default: return true;
    }
    if (kind == SYMBOL_LET && statement->binder_count && is_function(statement->name))
        return spec_fail(self->spec, statement->name_span, self->error,
                         "'%s(...)' is built in, so an abbreviation needs another name", statement->name);
    statement->symbol = declare(self, kind, statement->name, statement->name_span, statement);
    if (!statement->symbol)
        return false;
    const Statement *first = statement->symbol->declaration;
    if (first->type != statement->type || first->enumeration != statement->enumeration)
        return spec_fail(self->spec, statement->name_span, self->error,
                         "'%s' is already declared with another type, on line %zu", statement->name,
                         first->line);
    return statement->type != TYPE_ENUM || declare_labels(self, statement);
}

// The variable of a name such as x_0, or NULL.
static const Symbol *subscripted_variable(const Spec *spec, const char *name) {
    const char *bar = strrchr(name, '_');
    if (!bar || !bar[1])
        return NULL;
    char *stem = string_format("%.*s", (int)(bar - name), name);
    const Symbol *symbol = spec_symbol(spec, stem);
    free(stem);
    return symbol && symbol->kind == SYMBOL_VARIABLE ? symbol : NULL;
}

static bool refuse_unknown(Resolver *self, const Node *node) {
    const char *name = node->name, *keyword = keyword_in_other_case(name);
    const char *near = nearest_symbol(self->spec, name, NULL);
    if (is_function(name))
        return spec_fail(self->spec, node->span, self->error, "'%s' needs round brackets, as in %s(%s)", name,
                         name, strlen(name) > 3 && strcmp(name, "count") != 0 ? "i" : "j in SET: E");
    if (keyword && (keyword[1] || (node->kind == NODE_CALL && !near)))
        return spec_fail(self->spec, node->span, self->error,
                         "'%s' is in the wrong case: the keyword is written '%s'", name, keyword);
    if (advice_on_word(name))
        return spec_fail(self->spec, node->span, self->error, "unknown name '%s': %s", name,
                         advice_on_word(name));
    const Symbol *subscripted = subscripted_variable(self->spec, name);
    if (subscripted && node->kind == NODE_NAME)
        return spec_fail(self->spec, node->span, self->error, "unknown name '%s'; did you mean '%s[%s]'?",
                         name, subscripted->name, strrchr(name, '_') + 1);
    if (!near && node->kind == NODE_CALL)
        near = string_nearest(name, function_names, LENGTH(function_names));
    if (near)
        return spec_fail(self->spec, node->span, self->error, "unknown name '%s'; did you mean '%s'?", name,
                         near);
    const char *advice = node->kind == NODE_INDEX ? "declare it with 'var', 'input' or 'predicate'"
                         : node->kind == NODE_CALL
                             ? "declare it with 'let'"
                             : "declare it with 'param' or 'let', list it in 'enum {...}', or "
                               "bind it with 'forall'";
    return spec_fail(self->spec, node->span, self->error, "unknown name '%s'; %s", name, advice);
}

// A name must be written with the brackets that its declaration has.
static bool check_form(Resolver *self, const Node *node) {
    const Symbol *symbol = node->symbol;
    size_t count = symbol->kind == SYMBOL_LABEL ? 0 : symbol->declaration->binder_count;
    NodeKind form = count == 0 ? NODE_NAME : symbol->kind == SYMBOL_LET ? NODE_CALL : NODE_INDEX;
    if (node->count == count && (node->kind == form || (count == 0 && symbol->kind == SYMBOL_LET)))
        return true;
    const char *name = node->name, *kind = kind_names[symbol->kind];
    if (form == NODE_CALL)
        return spec_fail(self->spec, node->span, self->error, "'%s' takes %zu argument%s, in round brackets",
                         name, count, count == 1 ? "" : "s");
    if (form == NODE_INDEX)
        return spec_fail(self->spec, node->span, self->error, "'%s' is %s of each process: write %s[i]", name,
                         kind, name);
    return spec_fail(self->spec, node->span, self->error, "'%s' is %s, and takes no index or argument", name,
                     kind);
}

// `var x[N] : 0..N`, written as an array is in C, would give process i the domain 0..i.
static bool check_bound_use(Resolver *self, const Node *node) {
    const Statement *statement = self->statement;
    bool is_variable = statement->kind == STATEMENT_VAR || statement->kind == STATEMENT_INPUT;
    if (!is_variable || node->binder != statement->binders)
        return true;
    const Symbol *hidden = spec_symbol(self->spec, node->name);
    if (!hidden || hidden->kind != SYMBOL_PARAMETER)
        return true;
    return spec_fail(self->spec, node->binder->span, self->error,
                     "these brackets name the process, not a size, and '%s' is a parameter; write '%s[%s]'",
                     node->name, statement->name, strcmp(node->name, "i") == 0 ? "j" : "i");
}

static bool resolve_use(Resolver *self, Node *node) {
    for (size_t i = self->binders.count; i-- > 0 && !node->binder;)
        if (strcmp(self->binders.items[i]->name, node->name) == 0)
            node->binder = self->binders.items[i];
    if (node->binder && node->kind == NODE_NAME)
        return check_bound_use(self, node);
    // A binder takes no brackets, so with them the name can only be the file's.
    node->symbol = spec_symbol(self->spec, node->name);
    if (node->binder && !node->symbol)
        return spec_fail(self->spec, node->span, self->error,
                         "'%s' stands for a value here, and takes no index or argument", node->name);
    node->binder = NULL;
    return node->symbol ? check_form(self, node) : refuse_unknown(self, node);
}

static bool resolve(Resolver *self, Node *node) {
    if (!node)
        return true;
    bool is_use = node->kind == NODE_NAME || node->kind == NODE_INDEX || node->kind == NODE_CALL;
    size_t outer = self->binders.count;
    bool ok = is_use ? resolve_use(self, node) : !node->binder || resolve(self, node->binder->set);
    if (!is_use && node->binder)
        PUSH(self->binders, node->binder);
    for (size_t i = 0; ok && i < node->count; i++)
        ok = resolve(self, node->operands[i]);
    self->binders.count = outer;
    return ok;
}

static bool attach_definition(Resolver *self, Statement *statement) {
    const Symbol *symbol = statement->symbol = spec_symbol(self->spec, statement->name);
    const char *name = statement->name;
    if (!symbol || symbol->kind != SYMBOL_PREDICATE)
        return spec_fail(self->spec, statement->name_span, self->error,
                         "'%s' is not a predicate: declare it with 'predicate %s%s', or use 'let' for an "
                         "abbreviation",
                         name, name, statement->binder_count ? "[i]" : "");
    if (symbol->declaration->binder_count != statement->binder_count)
        return spec_fail(self->spec, statement->name_span, self->error,
                         "'%s' is declared %s an index on line %zu, and its definition must match", name,
                         statement->binder_count ? "without" : "with", symbol->declaration->line);
    PUSH(self->spec->symbols.items[symbol->number]->definitions, statement);
    return true;
}

static bool resolve_statement(Resolver *self, Statement *statement) {
    self->statement = statement;
    self->binders.count = 0;
    bool ok = statement->kind != STATEMENT_DEFINE || attach_definition(self, statement);
    for (size_t i = 0; ok && i < statement->binder_count; i++) {
        const Binder *binder = &statement->binders[i];
        for (size_t j = 0; j < i; j++)
            if (strcmp(binder->name, statement->binders[j].name) == 0)
                return spec_fail(self->spec, binder->span, self->error, "'%s' is listed twice", binder->name);
        ok = resolve(self, binder->set);
        PUSH(self->binders, binder);
    }
    ok = ok && resolve(self, statement->body) && resolve(self, statement->readers);
    for (size_t i = 0; ok && i < statement->argument_count; i++)
        ok = resolve(self, statement->arguments[i]);
    return ok;
}

bool resolve_names(Spec *spec, Error *error) {
    Resolver resolver = {.spec = spec, .error = error};
    bool ok = true;
    for (size_t i = 0; ok && i < spec->statements.count; i++)
        ok = declare_statement(&resolver, spec->statements.items[i]);
    for (size_t i = 0; ok && i < spec->statements.count; i++)
        ok = resolve_statement(&resolver, spec->statements.items[i]);
    free(resolver.binders.items);
    return ok;
}
