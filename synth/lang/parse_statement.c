// The grammar of statements.
#include "synth/lang/limits.h"
#include "synth/lang/parser.h"

#include <string.h>

typedef VECTOR(Binder) Binders;

static void keep_binders(Parser *self, Statement *statement, Binders *binders) {
    if (binders->count > LIMIT_NESTING)
        parser_fail(self, binders->items[LIMIT_NESTING].span,
                    "too many names: the limit on nesting is %d, and each of these counts", LIMIT_NESTING);
    statement->binder_count = binders->count;
    statement->binders = arena_copy(&self->spec->arena, binders->items, binders->count, sizeof(Binder));
    free(binders->items);
}

static void declared_name(Parser *self, Statement *statement, const char *role) {
    statement->name_span = self->next->span;
    statement->name = parse_name(self, role);
}

// One word of a list that ends with NULL.
static int one_of(Parser *self, const char *const *words, const char *role) {
    size_t count = 0;
    for (; words[count]; count++)
        if (parser_accept_word(self, words[count]))
            return (int)count;
    Text expected = {0};
    text_format(&expected, "%s (", role);
    for (size_t i = 0; i < count; i++)
        text_format(&expected, "%s%s", words[i], i + 2 < count ? ", " : i + 1 < count ? " or " : ")");
    const char *found = parser_text(self, self->next), *near = string_nearest(found, words, count);
    if (near)
        parser_fail(self, self->next->span, "expected %s, not '%s'; did you mean '%s'?", expected.bytes,
                    found, near);
    parser_unexpected(self, expected.bytes);
    text_release(&expected);
    return 0;
}

// protocol = "protocol" name
static void protocol(Parser *self, Statement *statement) {
    declared_name(self, statement, "the name of the protocol");
    if (self->next->kind == TOKEN_MINUS)
        parser_fail(self, self->next->span, "a name cannot hold '-'; write '_'");
}

// topology = "topology" (family "(" expression ("," expression)? ")" | "graph" graph)
static void topology(Parser *self, Statement *statement) {
    statement->choice = one_of(self, topology_names, "a topology");
    if (statement->choice == TOPOLOGY_GRAPH) {
        parse_graph(self);
        return;
    }
    bool is_flat = statement->choice == TOPOLOGY_GRID || statement->choice == TOPOLOGY_TORUS;
    statement->argument_count = is_flat ? 2 : 1;
    statement->arguments = ARENA_NEW(&self->spec->arena, Node *, 2);
    parser_expect(self, TOKEN_OPEN, "'(' and the size");
    statement->arguments[0] = parse_expression(self);
    if (is_flat) {
        parser_expect(self, TOKEN_COMMA, "',' and the number of columns");
        statement->arguments[1] = parse_expression(self);
    }
    parser_expect(self, TOKEN_CLOSE, "')'");
}

// subscript = "[" binder "]"
static void subscript(Parser *self, Statement *statement) {
    parser_expect(self, TOKEN_OPEN_BRACKET, "'[i]', since each variable belongs to a process");
    if (self->next->kind == TOKEN_NUMBER)
        parser_fail(self, self->next->span, "a declaration names its process: write '%s[i in {%.20s}]'",
                    statement->name, parser_text(self, self->next));
    Binder binder = parse_binder(self);
    statement->binder_count = 1;
    statement->binders = arena_copy(&self->spec->arena, &binder, 1, sizeof binder);
    parser_expect(self, TOKEN_CLOSE_BRACKET, "']'");
}

static bool is_same_enumeration(const Enumeration *a, const Enumeration *b) {
    for (size_t i = 0; a->count == b->count && i < a->count; i++)
        if (strcmp(a->labels[i], b->labels[i]) != 0)
            return false;
    return a->count == b->count;
}

// labels = "{" name ("," name)* "}"
static size_t labels(Parser *self) {
    Spec *spec = self->spec;
    Span start = self->next->span;
    VECTOR(const char *) names = {0};
    VECTOR(Span) spans = {0};
    parser_expect(self, TOKEN_OPEN_BRACE, "'{'");
    do {
        PUSH(spans, self->next->span);
        PUSH(names, parse_name(self, "a label"));
    } while (parser_accept(self, TOKEN_COMMA));
    parser_expect(self, TOKEN_CLOSE_BRACE, "',' or '}'");
    Enumeration list = {names.count, arena_copy(&spec->arena, names.items, names.count, sizeof *names.items),
                        arena_copy(&spec->arena, spans.items, spans.count, sizeof *spans.items)};
    free(names.items);
    free(spans.items);
    for (size_t i = 0; i < spec->enumerations.count; i++)
        if (is_same_enumeration(&list, &spec->enumerations.items[i]))
            return i;
    if (spec->enumerations.count == LIMIT_ENUMERATIONS)
        parser_fail(self, start, "the limit on different enums is %d; use integers", LIMIT_ENUMERATIONS);
    PUSH(spec->enumerations, list);
    return spec->enumerations.count - 1;
}

// variable = ("var" | "input") name subscript ":" ("bool" | "enum" labels | set) ("read" "by" set)?
static void variable(Parser *self, Statement *statement) {
    declared_name(self, statement, "the name of a variable");
    subscript(self, statement);
    parser_expect(self, TOKEN_COLON, "':' and a domain");
    if (parser_accept(self, TOKEN_BOOL)) {
        statement->type = TYPE_BOOLEAN;
    } else if (parser_accept(self, TOKEN_ENUM)) {
        statement->type = TYPE_ENUM;
        statement->enumeration = labels(self);
    } else if (self->next->kind == TOKEN_OPEN_BRACKET) {
        parser_fail(self, self->next->span, "a range needs no brackets: write 0..K-1");
    } else {
        statement->body = parse_set(self);
    }
    if (parser_accept_word(self, "read")) {
        if (!parser_accept_word(self, "by"))
            parser_unexpected(self, "'by'");
        statement->readers = parse_set(self);
    }
}

// predicate = "predicate" name subscript?
static void predicate(Parser *self, Statement *statement) {
    declared_name(self, statement, "the name of a predicate");
    if (self->next->kind == TOKEN_OPEN_BRACKET)
        subscript(self, statement);
    if (statement->kind == STATEMENT_PREDICATE && self->next->kind == TOKEN_IS)
        parser_fail(self, self->next->span,
                    "'predicate' only declares; give its value in a 'define' statement, or use 'let'");
}

// arguments = ("(" (name ("," name)*)? ")")?
static void arguments(Parser *self, Statement *statement) {
    if (self->next->kind == TOKEN_OPEN_BRACKET)
        parser_fail(self, self->next->span, "'let' takes its arguments in round brackets: %s(i)",
                    statement->name);
    if (!parser_accept(self, TOKEN_OPEN) || parser_accept(self, TOKEN_CLOSE))
        return;
    Binders binders = {0};
    do {
        Span span = self->next->span;
        PUSH(binders, (Binder){.span = span, .name = parse_name(self, "the name of an argument")});
    } while (parser_accept(self, TOKEN_COMMA));
    parser_expect(self, TOKEN_CLOSE, "',' or ')'");
    keep_binders(self, statement, &binders);
}

// value = "=" expression
static void value(Parser *self, Statement *statement) {
    parser_expect(self, TOKEN_IS, "'='");
    statement->body = parse_expression(self);
}

// assignments = name "[" expression "]" ":=" expression ("," assignments)?
static void assignments(Parser *self, Statement *statement) {
    Nodes parts = {0};
    do {
        Node *target = parse_atom(self);
        if (target->kind != NODE_INDEX)
            parser_fail(self, target->span, "expected a variable to assign, as in 'x[i] := 0'");
        if (self->next->kind == TOKEN_IS || self->next->kind == TOKEN_EQUAL)
            parser_fail(self, self->next->span, "'%s' does not assign: write ':='",
                        parser_text(self, self->next));
        parser_expect(self, TOKEN_ASSIGN, "':='");
        Node *assigned = parse_expression(self);
        PUSH(parts, target);
        PUSH(parts, assigned);
    } while (parser_accept(self, TOKEN_COMMA));
    statement->argument_count = parts.count;
    statement->arguments = parser_keep(self, &parts);
}

static bool ends_statement(const Token *token) {
    return token->kind == TOKEN_END || token->kind == TOKEN_STATEMENT;
}

// action = "action" binder ("," binder)* ":" ("none" | expression "->" assignments)
static void action(Parser *self, Statement *statement) {
    Binders binders = {0};
    if (self->next->kind == TOKEN_NUMBER)
        parser_fail(self, self->next->span, "an action names its process: write 'action i in {%.20s}:'",
                    parser_text(self, self->next));
    do
        PUSH(binders, parse_binder(self));
    while (parser_accept(self, TOKEN_COMMA));
    keep_binders(self, statement, &binders);
    parser_expect(self, TOKEN_COLON, "':'");
    if (parser_is_word(self, self->next, "none") && ends_statement(self->next + 1)) {
        self->next++;
        return;
    }
    statement->body = parse_expression(self);
    if (self->next->kind == TOKEN_ASSIGN)
        parser_fail(
            self, self->next->span,
            "this assignment has no '->' before it: an action is 'GUARD -> x[i] := E', and '=>' means "
            "'implies'");
    parser_expect(self, TOKEN_ARROW, "'->' and an assignment");
    assignments(self, statement);
}

static void statement_rest(Parser *self, Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_PROTOCOL: protocol(self, statement); break;
    case STATEMENT_PARAM:
        declared_name(self, statement, "the name of a parameter");
        value(self, statement);
        break;
    case STATEMENT_TOPOLOGY: topology(self, statement); break;
    case STATEMENT_TIMING: statement->choice = one_of(self, timing_names, "a timing"); break;
    case STATEMENT_STABILIZATION:
        statement->choice = one_of(self, stabilization_names, "a kind of stabilization");
        break;
    case STATEMENT_VAR:
    case STATEMENT_INPUT: variable(self, statement); break;
    case STATEMENT_PREDICATE: predicate(self, statement); break;
    case STATEMENT_DEFINE:
        predicate(self, statement);
        value(self, statement);
        break;
    case STATEMENT_LET:
        declared_name(self, statement, "the name of an abbreviation");
        arguments(self, statement);
        value(self, statement);
        break;
    case STATEMENT_RECOVERY:
        parser_expect(self, TOKEN_LESS_EQUAL, "'<='");
        statement->body = parse_expression(self);
        break;
    case STATEMENT_ACTION: action(self, statement); break;
    case STATEMENT_SYMMETRIC:
        if (ends_statement(self->next))
            parser_unexpected(self, "a set of processes, such as 'all'");
        statement->body = parse_expression(self);
        break;
    case STATEMENT_LEGITIMATE:
    case STATEMENT_REQUIRE:
    case STATEMENT_EVERYWHERE: statement->body = parse_expression(self); break;
    }
}

// file = statement*
bool parse_file(Spec *spec, Error *error) {
    Tokens tokens = {0};
    bool is_lexed = lex(spec, &tokens, error);
    Parser parser = {spec,
                     error,
                     tokens.items,
                     tokens.items,
                     is_lexed ? &tokens.items[tokens.count - 1] : NULL,
                     .failed = !is_lexed};
    size_t line = 1, counted = 0;
    while (!parser.failed && parser.next != parser.end) {
        const Token *keyword = parser.next;
        parser_expect(&parser, TOKEN_STATEMENT,
                      keyword == parser.first ? "a statement, such as 'topology' or 'var'"
                                              : "an operator or the next statement");
        for (; counted < keyword->span.start; counted++)
            line += spec->text.bytes[counted] == '\n';
        Statement *statement = ARENA_NEW(&spec->arena, Statement, 1);
        *statement = (Statement){.kind = keyword->statement, .line = line};
        statement_rest(&parser, statement);
        statement->span = parser_span_from(&parser, keyword);
        PUSH(spec->statements, statement);
    }
    free(tokens.items);
    return !parser.failed;
}
