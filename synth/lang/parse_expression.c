// The grammar of expressions, from the loosest level to the tightest.
#include "synth/lang/limits.h"
#include "synth/lang/parser.h"

typedef Node *Rule(Parser *self);

static Node *make(Parser *self, NodeKind kind, const Token *start, Node *const *operands, size_t count) {
    Node *node = ARENA_NEW(&self->spec->arena, Node, 1);
    *node = (Node){.kind = kind, .span = parser_span_from(self, start), .count = count};
    node->operands = arena_copy(&self->spec->arena, operands, count, sizeof *operands);
    return node;
}

static Node *make_list(Parser *self, NodeKind kind, const Token *start, Nodes *operands) {
    Node *node = make(self, kind, start, operands->items, operands->count);
    free(operands->items);
    return node;
}

// Every cycle in the grammar passes through here.
static Node *nested(Parser *self, Rule *rule) {
    if (self->depth >= LIMIT_NESTING) {
        parser_fail(self, self->next->span,
                    "this is nested too deeply: the limit on nesting is %d levels; flatten the formula",
                    LIMIT_NESTING);
        return make(self, NODE_NUMBER, self->next, NULL, 0);
    }
    self->depth++;
    Node *node = rule(self);
    self->depth--;
    return node;
}

typedef struct {
    TokenKind token;
    Joint joint;
} Operator;

// `operators` ends with TOKEN_END.
static Node *chain(Parser *self, NodeKind kind, const Operator *operators, Rule *operand) {
    const Token *start = self->next;
    Node *first = operand(self);
    Nodes operands = {0};
    for (size_t i = 0; operators[i].token != TOKEN_END;) {
        if (!parser_accept(self, operators[i].token)) {
            i++;
            continue;
        }
        if (operands.count == 0)
            PUSH(operands, first);
        Node *next = operand(self);
        next->joint = operators[i].joint;
        PUSH(operands, next);
        i = 0;
    }
    return operands.count ? make_list(self, kind, start, &operands) : first;
}

// list = (expression ("," expression)*)? close
static Node *list(Parser *self, NodeKind kind, const Token *start, TokenKind close) {
    Nodes items = {0};
    if (self->next->kind != close)
        do {
            Node *item = parse_expression(self);
            PUSH(items, item);
        } while (parser_accept(self, TOKEN_COMMA));
    parser_expect(self, close, close == TOKEN_CLOSE ? "',' or ')'" : "',' or '}'");
    return make_list(self, kind, start, &items);
}

// binder = name ("in" set)?
Binder parse_binder(Parser *self) {
    Binder binder = {.span = self->next->span};
    binder.name = parse_name(self, "the name of a binder");
    if (parser_accept(self, TOKEN_IN))
        binder.set = nested(self, parse_set);
    return binder;
}

// quantified = binder ("," quantified | ":" expression)
static Node *quantified(Parser *self, NodeKind kind, const Token *start) {
    Binder binder = parse_binder(self);
    Node *body;
    if (self->depth < LIMIT_NESTING && parser_accept(self, TOKEN_COMMA)) {
        self->depth++;
        body = quantified(self, kind, self->next);
        self->depth--;
        kind = kind == NODE_COUNT ? NODE_SUM : kind;
    } else {
        if (self->depth < LIMIT_NESTING)
            parser_expect(self, TOKEN_COLON, binder.set ? "':'" : "'in' or ':'");
        body = parse_expression(self);
    }
    Node *node = make(self, kind, start, &body, 1);
    node->binder = arena_copy(&self->spec->arena, &binder, 1, sizeof binder);
    return node;
}

// conditional = "if" expression "then" expression "else" (conditional | expression)
static Node *conditional(Parser *self) {
    const Token *start = self->next;
    Nodes parts = {0};
    while (parser_accept(self, TOKEN_IF)) {
        Node *condition = parse_expression(self);
        parser_expect(self, TOKEN_THEN, "'then'");
        Node *value = parse_expression(self);
        parser_expect(self, TOKEN_ELSE, "'else'");
        PUSH(parts, condition);
        PUSH(parts, value);
    }
    Node *otherwise = parse_expression(self);
    PUSH(parts, otherwise);
    return make_list(self, NODE_IF, start, &parts);
}

// call = ("count" | "sum" | "min" | "max") "(" quantified ")" | name "(" list
static Node *call(Parser *self, const Token *name) {
    static const struct {
        const char *word;
        NodeKind with_binder, with_list; // NODE_CALL where there is no such form
    } builtins[] = {
        {"count", NODE_COUNT, NODE_CALL}, {"sum", NODE_SUM, NODE_CALL},
        {"min", NODE_MIN, NODE_LEAST},    {"max", NODE_MAX, NODE_GREATEST},
        {"nbrs", NODE_CALL, NODE_NBRS},   {"left", NODE_CALL, NODE_LEFT},
        {"right", NODE_CALL, NODE_RIGHT}, {"enabled", NODE_CALL, NODE_ENABLED},
    };
    NodeKind with_binder = NODE_CALL, with_list = NODE_CALL;
    for (size_t i = 0; i < LENGTH(builtins); i++)
        if (parser_is_word(self, name, builtins[i].word)) {
            with_binder = builtins[i].with_binder;
            with_list = builtins[i].with_list;
        }
    const Token *after = self->next;
    while (after->kind == TOKEN_NAME && after[1].kind == TOKEN_COMMA)
        after += 2;
    bool has_binder = after != self->end && (after[1].kind == TOKEN_COLON || after[1].kind == TOKEN_IN);
    if (with_binder != NODE_CALL && (has_binder || with_list == NODE_CALL)) {
        Node *node = quantified(self, with_binder, name);
        parser_expect(self, TOKEN_CLOSE, "')'");
        node->span = parser_span_from(self, name);
        return node;
    }
    Node *node = list(self, with_list, name, TOKEN_CLOSE);
    node->name = parser_text(self, name);
    if (with_binder != NODE_CALL && node->count < 2)
        parser_fail(self, name->span, "write '%s(j in SET: E)', or '%s(A, B)'", node->name, node->name);
    else if (with_binder == NODE_CALL && with_list != NODE_CALL && node->count != 1)
        parser_fail(self, name->span, "'%s' takes one process, as in %s(i)", node->name, node->name);
    return node;
}

// named = call | name ("[" expression "]")?
static Node *named(Parser *self) {
    const Token *name = self->next++;
    if (parser_accept(self, TOKEN_OPEN))
        return call(self, name);
    Node *index = parser_accept(self, TOKEN_OPEN_BRACKET) ? parse_expression(self) : NULL;
    if (index)
        parser_expect(self, TOKEN_CLOSE_BRACKET, "']'");
    Node *node = make(self, index ? NODE_INDEX : NODE_NAME, name, &index, index ? 1 : 0);
    node->name = parser_text(self, name);
    return node;
}

static Node *constant(Parser *self, NodeKind kind, const Token *start, int64_t value) {
    Node *node = make(self, kind, start, NULL, 0);
    node->value = value;
    return node;
}

static Node *bracketed(Parser *self) {
    const Token *start = self->next++;
    Node *inner = parse_expression(self);
    parser_expect(self, TOKEN_CLOSE, "')'");
    inner->span = parser_span_from(self, start);
    return inner;
}

static Node *prefixed(Parser *self);

// atom = number | "true" | "false" | "all" | "bool" | named | "(" expression ")" | "{" list
//      | ("forall" | "exists") quantified | conditional | prefixed
Node *parse_atom(Parser *self) {
    const Token *start = self->next;
    switch (start->kind) {
    case TOKEN_NUMBER: return constant(self, NODE_NUMBER, start, parse_number(self));
    case TOKEN_TRUE: return constant(self, NODE_BOOLEAN, self->next++, true);
    case TOKEN_FALSE: return constant(self, NODE_BOOLEAN, self->next++, false);
    case TOKEN_ALL: return constant(self, NODE_ALL, self->next++, 0);
    case TOKEN_BOOL: return constant(self, NODE_BOOL, self->next++, 0);
    case TOKEN_EMPTY_SET: return constant(self, NODE_SET, self->next++, 0);
    case TOKEN_NAME: return named(self);
    case TOKEN_OPEN: return bracketed(self);
    case TOKEN_OPEN_BRACE: return list(self, NODE_SET, self->next++, TOKEN_CLOSE_BRACE);
    case TOKEN_FORALL: return quantified(self, NODE_FORALL, self->next++);
    case TOKEN_EXISTS: return quantified(self, NODE_EXISTS, self->next++);
    case TOKEN_IF: return conditional(self);
    default: break;
    }
    if (start->kind >= TOKEN_NOT && start->kind <= TOKEN_SOMEWHERE)
        return prefixed(self);
    parser_unexpected(self, "an expression");
    return constant(self, NODE_NUMBER, start, 0);
}

// negation = "-" negation | atom
static Node *negation(Parser *self) {
    const Token *start = self->next;
    if (!parser_accept(self, TOKEN_MINUS))
        return parse_atom(self);
    Node *operand = nested(self, negation);
    return make(self, NODE_NEGATE, start, &operand, 1);
}

// product = negation (("*" | "/" | "%") negation)*
static Node *product(Parser *self) {
    static const Operator operators[] = {
        {TOKEN_TIMES, JOINT_TIMES}, {TOKEN_DIVIDE, JOINT_DIVIDE}, {TOKEN_MODULO, JOINT_MODULO}, {0}};
    return chain(self, NODE_MULTIPLY_CHAIN, operators, negation);
}

// sum = product (("+" | "-") product)*
static Node *sum(Parser *self) {
    static const Operator operators[] = {{TOKEN_PLUS, JOINT_PLUS}, {TOKEN_MINUS, JOINT_MINUS}, {0}};
    return chain(self, NODE_ADD_CHAIN, operators, product);
}

// range = sum (".." sum)?
static Node *range(Parser *self) {
    const Token *start = self->next;
    Node *low = sum(self);
    if (!parser_accept(self, TOKEN_DOTS))
        return low;
    Node *high = sum(self);
    return make(self, NODE_RANGE, start, (Node *[]){low, high}, 2);
}

// set = range (("union" | "except") range)*
Node *parse_set(Parser *self) {
    static const Operator operators[] = {{TOKEN_UNION, JOINT_UNION}, {TOKEN_EXCEPT, JOINT_EXCEPT}, {0}};
    return chain(self, NODE_SET_CHAIN, operators, range);
}

static bool compares(const Token *token) {
    return token->kind == TOKEN_IN || (token->kind >= TOKEN_EQUAL && token->kind <= TOKEN_NOT_IN);
}

// comparison = set (("==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not" "in") set)?
static Node *comparison(Parser *self) {
    const Token *start = self->next;
    Node *left = parse_set(self);
    if (self->next->kind == TOKEN_IS)
        parser_fail(self, self->next->span, "'=' does not compare: write '==' (or ':=' to assign)");
    bool is_negated = self->next->kind == TOKEN_NOT && self->next[1].kind == TOKEN_IN;
    self->next += is_negated;
    if (!compares(self->next))
        return left;
    TokenKind sign = self->next++->kind;
    Node *right = parse_set(self);
    if (compares(self->next))
        parser_fail(self, self->next->span, "comparisons do not chain: write 'a < b and b < c'");
    NodeKind kind = sign == TOKEN_IN ? NODE_IN : (NodeKind)(NODE_EQUAL + (sign - TOKEN_EQUAL));
    Node *node = make(self, kind, start, (Node *[]){left, right}, 2);
    return is_negated || sign == TOKEN_NOT_IN ? make(self, NODE_NOT, start, &node, 1) : node;
}

// prefixed = ("not" | "X" | "F" | "G" | "somewhere") prefixed | comparison
static Node *prefixed(Parser *self) {
    const Token *start = self->next;
    if (start->kind < TOKEN_NOT || start->kind > TOKEN_SOMEWHERE)
        return comparison(self);
    self->next++;
    if (self->next->kind == TOKEN_OPEN_BRACKET || compares(self->next))
        parser_fail(self, start->span, "'%s' is an operator, so it cannot be a name; choose another",
                    parser_text(self, start));
    Node *operand = nested(self, prefixed);
    return make(self, (NodeKind)(NODE_NOT + (start->kind - TOKEN_NOT)), start, &operand, 1);
}

// until = prefixed ("U" until)?
static Node *until(Parser *self) {
    const Token *start = self->next;
    Node *left = prefixed(self);
    if (!parser_accept(self, TOKEN_UNTIL))
        return left;
    Node *right = nested(self, until);
    return make(self, NODE_UNTIL, start, (Node *[]){left, right}, 2);
}

// conjunction = until ("and" until)*
static Node *conjunction(Parser *self) {
    return chain(self, NODE_AND, (const Operator[]){{TOKEN_AND, JOINT_NONE}, {0}}, until);
}

// disjunction = conjunction ("or" conjunction)*
static Node *disjunction(Parser *self) {
    return chain(self, NODE_OR, (const Operator[]){{TOKEN_OR, JOINT_NONE}, {0}}, conjunction);
}

// implication = disjunction ("=>" disjunction)*
static Node *implication(Parser *self) {
    return chain(self, NODE_IMPLIES, (const Operator[]){{TOKEN_IMPLIES, JOINT_NONE}, {0}}, disjunction);
}

// expression = implication ("<=>" implication)*
static Node *equivalence(Parser *self) {
    return chain(self, NODE_IFF, (const Operator[]){{TOKEN_IFF, JOINT_NONE}, {0}}, implication);
}

Node *parse_expression(Parser *self) {
    return nested(self, equivalence);
}
