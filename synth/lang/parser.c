// What the grammar's rules share: taking tokens, and explaining one that does not fit.
#include "synth/lang/parser.h"

#include "synth/lang/advice.h"

#include <ctype.h>
#include <string.h>

void parser_fail(Parser *self, Span span, const char *format, ...) {
    if (self->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    spec_fail_list(self->spec, span, self->error, format, arguments);
    va_end(arguments);
    self->failed = true;
    self->next = self->end;
}

const char *parser_text(Parser *self, const Token *token) {
    size_t length = token->span.end - token->span.start;
    return memcpy(arena_new(&self->spec->arena, length + 1, 1), self->spec->text.bytes + token->span.start,
                  length);
}

Span parser_span_from(const Parser *self, const Token *token) {
    return (Span){token->span.start, self->next > token ? self->next[-1].span.end : token->span.end};
}

Node **parser_keep(Parser *self, Nodes *nodes) {
    Node **kept = arena_copy(&self->spec->arena, nodes->items, nodes->count, sizeof *nodes->items);
    free(nodes->items);
    nodes->items = NULL;
    return kept;
}

bool parser_accept(Parser *self, TokenKind kind) {
    if (self->next->kind != kind)
        return false;
    self->next++;
    return true;
}

bool parser_is_word(const Parser *self, const Token *token, const char *word) {
    return token->kind == TOKEN_NAME && token->span.end - token->span.start == strlen(word) &&
           memcmp(self->spec->text.bytes + token->span.start, word, strlen(word)) == 0;
}

bool parser_accept_word(Parser *self, const char *word) {
    return parser_is_word(self, self->next, word) && parser_accept(self, TOKEN_NAME);
}

static bool starts_line(const Parser *self, const Token *token) {
    return token == self->first ||
           memchr(self->spec->text.bytes + token[-1].span.end, '\n', token->span.start - token[-1].span.end);
}

static bool is_reserved_word(const Parser *self, const Token *token) {
    return token->kind != TOKEN_NAME && isalpha((unsigned char)self->spec->text.bytes[token->span.start]);
}

static void refuse_wrong_case(Parser *self, const Token *token, bool even_one_letter) {
    const char *word = parser_text(self, token);
    const char *keyword = token->kind == TOKEN_NAME ? keyword_in_other_case(word) : NULL;
    if (keyword && (keyword[1] || even_one_letter))
        parser_fail(self, token->span, "'%s' is in the wrong case: the keyword is written '%s'", word,
                    keyword);
}

static void refuse_habit(Parser *self, const Token *token) {
    const char *word = parser_text(self, token), *advice = advice_on_word(word);
    if (advice)
        parser_fail(self, token->span, "unexpected '%s': %s", word, advice);
}

// The usual reasons why a token does not fit. One that applies is the error.
static void refuse_known_mistakes(Parser *self) {
    const Token *token = self->next;
    refuse_wrong_case(self, token, token[token != self->end].kind == TOKEN_NAME);
    if (token > self->first)
        refuse_wrong_case(self, token - 1, token->kind == TOKEN_NAME && !starts_line(self, token));
    // As in `Count(j: P)`.
    if (token - self->first >= 3 && token[-2].kind == TOKEN_OPEN)
        refuse_wrong_case(self, token - 3, false);
    if (token->kind == TOKEN_SEMICOLON)
        parser_fail(self, token->span,
                    "unexpected ';': a statement ends where the next begins, and "
                    "assignments are separated by ','");
    refuse_habit(self, token);
    // A single letter that was accepted is a name, such as a parameter W.
    if (token > self->first && !starts_line(self, token) && token[-1].span.end - token[-1].span.start > 1)
        refuse_habit(self, token - 1);
    if (token > self->first && token[-1].kind == TOKEN_ALL && token->kind == TOKEN_NAME &&
        !starts_line(self, token))
        parser_fail(self, token[-1].span, "'all' is the set of processes; write 'forall' to quantify");
    if (token->kind == TOKEN_COLON && token - self->first >= 3 && token[-2].kind == TOKEN_OPEN &&
        token[-3].kind == TOKEN_NAME)
        parser_fail(self, token[-3].span, "'%s' takes no binder: only count, sum, min and max do",
                    parser_text(self, token - 3));
}

void parser_unexpected(Parser *self, const char *what) {
    const Token *token = self->next;
    if (self->failed)
        return;
    refuse_known_mistakes(self);
    const char *text = parser_text(self, token);
    const char *near = string_nearest(text, statement_names, STATEMENT_ACTION + 1);
    if (token->kind == TOKEN_END)
        parser_fail(self, token->span, "expected %s, but the file ends here", what);
    else if (token->kind == TOKEN_STATEMENT && token > self->first && starts_line(self, token))
        parser_fail(self, (Span){token[-1].span.end, token[-1].span.end},
                    "expected %s before the next statement, '%s'", what, text);
    else if (token->kind == TOKEN_NAME && near && starts_line(self, token))
        parser_fail(self, token->span, "expected %s, not '%s'; did you mean '%s'?", what, text, near);
    else if (token->kind == TOKEN_ARROW)
        parser_fail(self, token->span,
                    "expected %s, not '%s', which follows an action's guard; write '=>' for 'implies'", what,
                    text);
    else
        parser_fail(self, token->span, "expected %s, not '%.60s'", what, text);
}

void parser_expect(Parser *self, TokenKind kind, const char *what) {
    if (!parser_accept(self, kind))
        parser_unexpected(self, what);
}

const char *parse_name(Parser *self, const char *role) {
    const Token *token = self->next;
    const char *text = parser_text(self, token);
    bool is_temporal =
        token->kind == TOKEN_UNTIL || (token->kind >= TOKEN_NEXT && token->kind <= TOKEN_GLOBALLY);
    if (is_reserved_word(self, token) && !(token->kind == TOKEN_STATEMENT && starts_line(self, token)))
        parser_fail(self, token->span, "'%s' is %s, so it cannot be %s; choose another, such as '%s_'", text,
                    is_temporal ? "a temporal operator" : "a keyword", role, text);
    parser_expect(self, TOKEN_NAME, role);
    return text;
}

int64_t parse_number(Parser *self) {
    Span span = self->next->span;
    parser_expect(self, TOKEN_NUMBER, "a number");
    int64_t value = 0;
    for (uint32_t at = span.start; at < span.end && !self->failed; at++) {
        value = expr_combine(EXPR_MULTIPLY, value, 10) + (self->spec->text.bytes[at] - '0');
        if (value >= EXPR_MAGNITUDE)
            parser_fail(self, span, "this number is too large: the limit on integers is 2^61");
    }
    return self->failed ? 0 : value;
}
