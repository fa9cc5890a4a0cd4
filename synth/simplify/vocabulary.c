// Finds free names for binders, and the parameters that stand for the sizes of domains.
#include "synth/simplify/vocabulary.h"

#include "synth/lang/syntax.h"

#include <string.h>

const Vocabulary vocabulary_plain = {.binder = "i", .port = "nbr", .port_binders = {"port", "j", "k"}};

// `word`, or else `other`, or else `word` with a number. Different words give different names.
static const char *free_name(const Spec *spec, const char *word, const char *other, Arena *arena) {
    const char *name = spec_symbol(spec, word) ? other : word;
    for (size_t suffix = 1; spec_symbol(spec, name); suffix++)
        name = arena_format(arena, "%s%zu", word, suffix);
    return name;
}

static bool mentions_binder(const Node *node, const Binder *binder) {
    if (node->kind == NODE_NAME)
        return node->binder == binder;
    for (size_t k = 0; k < node->count; k++)
        if (mentions_binder(node->operands[k], binder))
            return true;
    return false;
}

// A parameter in the expression that has the value, and is not called `excluded`.
static const char *parameter_with_value(const Spec *spec, const Overrides *overrides, const Node *node,
                                        int64_t wanted, const char *excluded) {
    if (node->kind == NODE_NAME && !node->binder && node->symbol->kind == SYMBOL_PARAMETER) {
        int64_t value;
        Error ignored = {0};
        bool fits = spec_parameter_value(spec, overrides, node->symbol, &value, &ignored) && value == wanted;
        return fits && strcmp(node->symbol->name, excluded) != 0 ? node->symbol->name : NULL;
    }
    const char *name = NULL;
    for (size_t k = 0; !name && k < node->count; k++)
        name = parameter_with_value(spec, overrides, node->operands[k], wanted, excluded);
    return name;
}

// As in `0..N-1`: where a parameter is the size of such a domain, it is so whatever its value.
static bool is_plain_range(const Node *node) {
    bool is_plain = node->kind == NODE_RANGE || node->kind == NODE_ADD_CHAIN || node->kind == NODE_NAME ||
                    node->kind == NODE_NUMBER;
    for (size_t k = 0; is_plain && k < node->count; k++)
        is_plain = is_plain_range(node->operands[k]);
    return is_plain;
}

// The size that all variables of the declaration have, or 0.
static Digit common_size(const Problem *problem, size_t declaration) {
    Digit size = 0;
    for (size_t v = 0; v < problem->variable_count; v++) {
        const Variable *variable = &problem->variables[v];
        if (variable->declaration != declaration)
            continue;
        if (size != 0 && variable->size != size)
            return 0;
        size = variable->size;
    }
    return size;
}

Vocabulary vocabulary_of_spec(const Spec *spec, const Overrides *overrides, const Problem *problem,
                              bool for_any_size, Arena *arena) {
    const char **moduli = ARENA_NEW(arena, const char *, spec->statements.count);
    bool *depends_on_process = ARENA_NEW(arena, bool, spec->statements.count);
    Vocabulary words = {.binder = free_name(spec, "i", "me", arena),
                        .size = spec_size_parameter(spec),
                        .port = free_name(spec, "nbr", "neighbour", arena),
                        .port_binders = {free_name(spec, "port", "place", arena),
                                         free_name(spec, "j", "u", arena), free_name(spec, "k", "v", arena)},
                        .moduli = moduli,
                        .depends_on_process = depends_on_process};
    for (size_t s = 0, declaration = 0; s < spec->statements.count; s++) {
        const Statement *statement = spec->statements.items[s];
        if (statement->kind != STATEMENT_VAR && statement->kind != STATEMENT_INPUT)
            continue;
        Digit size = common_size(problem, declaration);
        if (statement->type == TYPE_INTEGER && statement->body) {
            depends_on_process[declaration] = mentions_binder(statement->body, &statement->binders[0]);
            const char *excluded =
                for_any_size && words.size && !is_plain_range(statement->body) ? words.size : "";
            if (size > 0)
                moduli[declaration] = parameter_with_value(spec, overrides, statement->body, size, excluded);
        }
        declaration++;
    }
    return words;
}
