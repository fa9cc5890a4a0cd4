// Splits decoded text into tokens, and reads symbols pasted from a paper as their ASCII forms.
#include "synth/lang/lexer.h"

#include "synth/base/decode.h"
#include "synth/lang/limits.h"

#include <string.h>
#include <strings.h>

const char *const statement_names[] = {"protocol",  "param",      "topology", "timing",     "stabilization",
                                       "symmetric", "var",        "input",    "predicate",  "define",
                                       "let",       "legitimate", "require",  "everywhere", "recovery",
                                       "action",    NULL};

typedef struct {
    const char *text;
    TokenKind kind;
} Spelling;

static const Spelling reserved_words[] = {
    {"forall", TOKEN_FORALL},
    {"exists", TOKEN_EXISTS},
    {"if", TOKEN_IF},
    {"then", TOKEN_THEN},
    {"else", TOKEN_ELSE},
    {"or", TOKEN_OR},
    {"and", TOKEN_AND},
    {"U", TOKEN_UNTIL},
    {"not", TOKEN_NOT},
    {"X", TOKEN_NEXT},
    {"F", TOKEN_FINALLY},
    {"G", TOKEN_GLOBALLY},
    {"somewhere", TOKEN_SOMEWHERE},
    {"in", TOKEN_IN},
    {"union", TOKEN_UNION},
    {"except", TOKEN_EXCEPT},
    {"true", TOKEN_TRUE},
    {"false", TOKEN_FALSE},
    {"all", TOKEN_ALL},
    {"bool", TOKEN_BOOL},
    {"enum", TOKEN_ENUM},
};

static const char *const words_by_context[] = {"nbrs", "left", "right", "enabled", "count", "sum",
                                               "min",  "max",  "none",  "read",    "by",    NULL};

// A spelling comes before any that is a prefix of it.
static const Spelling punctuation[] = {
    {"[", TOKEN_OPEN_BRACKET},
    {"]", TOKEN_CLOSE_BRACKET},
    {"(", TOKEN_OPEN},
    {")", TOKEN_CLOSE},
    {"==", TOKEN_EQUAL},
    {"{", TOKEN_OPEN_BRACE},
    {"}", TOKEN_CLOSE_BRACE},
    {",", TOKEN_COMMA},
    {":=", TOKEN_ASSIGN},
    {":", TOKEN_COLON},
    {";", TOKEN_SEMICOLON},
    {"=>", TOKEN_IMPLIES},
    {"=\u0338", TOKEN_NOT_EQUAL}, // a PDF often keeps the stroke apart from its sign
    {"\u0338=", TOKEN_NOT_EQUAL},
    {"∈\u0338", TOKEN_NOT_IN},
    {"=", TOKEN_IS},
    {"->", TOKEN_ARROW},
    {"<=>", TOKEN_IFF},
    {"<=", TOKEN_LESS_EQUAL},
    {"<", TOKEN_LESS},
    {">=", TOKEN_GREATER_EQUAL},
    {">", TOKEN_GREATER},
    {"!=", TOKEN_NOT_EQUAL},
    {"!", TOKEN_NOT},
    {"&&", TOKEN_AND},
    {"||", TOKEN_OR},
    {"..", TOKEN_DOTS},
    {"+", TOKEN_PLUS},
    {"-", TOKEN_MINUS},
    {"*", TOKEN_TIMES},
    {"/", TOKEN_DIVIDE},
    {"%", TOKEN_MODULO},
    {"∀", TOKEN_FORALL},
    {"∃", TOKEN_EXISTS},
    {"∧", TOKEN_AND},
    {"∨", TOKEN_OR},
    {"¬", TOKEN_NOT},
    {"→", TOKEN_PRINTED_ARROW},
    {"⟶", TOKEN_PRINTED_ARROW},
    {"−→", TOKEN_PRINTED_ARROW},
    {"↪", TOKEN_ARROW},
    {"⇒", TOKEN_IMPLIES},
    {"⟹", TOKEN_IMPLIES},
    {"⇔", TOKEN_IFF},
    {"⟺", TOKEN_IFF},
    {"↔", TOKEN_IFF},
    {"⇐⇒", TOKEN_IFF},
    {"≠", TOKEN_NOT_EQUAL},
    {"≤", TOKEN_LESS_EQUAL},
    {"⩽", TOKEN_LESS_EQUAL},
    {"≥", TOKEN_GREATER_EQUAL},
    {"⩾", TOKEN_GREATER_EQUAL},
    {"∈", TOKEN_IN},
    {"∉", TOKEN_NOT_IN},
    {"∪", TOKEN_UNION},
    {"∖", TOKEN_EXCEPT},
    {"∅", TOKEN_EMPTY_SET},
    {"−", TOKEN_MINUS},
    {"×", TOKEN_TIMES},
    {"·", TOKEN_TIMES},
    {"≔", TOKEN_ASSIGN},
    {"←", TOKEN_ASSIGN},
    {"□", TOKEN_GLOBALLY},
    {"◇", TOKEN_FINALLY},
    {"◊", TOKEN_FINALLY},
    {"○", TOKEN_NEXT},
    {"◯", TOKEN_NEXT},
    {"⊤", TOKEN_TRUE},
    {"⊥", TOKEN_FALSE},
};

// Habits from other notations. They are tried before the punctuation.
static const struct {
    const char *text, *advice;
} habits[] = {
    {"//", "a comment starts with '#'"},
    {"/*", "a comment starts with '#' and ends with its line"},
    {"<->", "write '<=>' for 'if and only if'"},
    {"<>", "write '!=' for 'differs from', or 'F' for 'eventually'"},
    {"[]", "write 'G' for 'always', or put a process between the brackets"},
    {"/=", "write '!='"},
    {"=<", "write '<='"},
    {"===", "write '=='"},
    {"==>", "write '=>'"},
    {"...", "a range has two dots, as in 0..K-1"},
    {"/\\", "write 'and'"},
    {"\\/", "write 'or'"},
};

static const struct {
    uint32_t character;
    const char *advice;
} strays[] = {
    {'&', "write 'and' or '&&'"},
    {'|', "write 'or' or '||'"},
    {'~', "write 'not' or '!'"},
    {'\\', "write 'except' for the difference of sets; a formula may span lines without it"},
    {'.', "numbers are whole, a range is written 0..K-1, and a binder ends with ':'"},
    {'?', "write 'if P then A else B'"},
    {'\'', "a file name goes in double quotes, and a new value is written 'x[i] := E'"},
    {0x2013, "it is a dash; write '-'"},
    {0x2014, "it is a dash; write '-'"},
    {0x2026, "a range has two dots, as in 0..K-1"},
    {0xFFFD, "the file is damaged here, or is not text"},
};

const char *keyword_in_other_case(const char *word) {
    const char *const *lists[] = {statement_names, words_by_context};
    for (size_t list = 0; list < LENGTH(lists); list++)
        for (const char *const *keyword = lists[list]; *keyword; keyword++)
            if (strcasecmp(word, *keyword) == 0 && strcmp(word, *keyword) != 0)
                return *keyword;
    for (size_t i = 0; i < LENGTH(reserved_words); i++)
        if (strcasecmp(word, reserved_words[i].text) == 0 && strcmp(word, reserved_words[i].text) != 0)
            return reserved_words[i].text;
    return NULL;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_in_word(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
}

// The length of `prefix` if the text starts with it, or else 0.
static uint32_t starts_with(const char *text, const char *prefix) {
    return *text == *prefix && strncmp(text, prefix, strlen(prefix)) == 0 ? (uint32_t)strlen(prefix) : 0;
}

static bool lex_word(const Spec *spec, Token *token, Error *error) {
    const char *word = spec->text.bytes + token->span.start;
    uint32_t length = 0, digits = 0;
    for (; is_in_word(word[length]); length++)
        digits += is_digit(word[length]);
    token->span.end += length;
    token->kind = is_digit(*word) ? TOKEN_NUMBER : TOKEN_NAME;
    if (token->kind == TOKEN_NUMBER)
        return digits == length || spec_fail(spec, token->span, error,
                                             "a number has only decimal digits, and a name starts with a "
                                             "letter; a product needs its '*'");
    if (length > LIMIT_NAME_LENGTH)
        return spec_fail(spec, token->span, error, "this name is over the limit of %d characters; shorten it",
                         LIMIT_NAME_LENGTH);
    for (size_t i = 0; i < LENGTH(reserved_words); i++)
        if (starts_with(word, reserved_words[i].text) == length)
            token->kind = reserved_words[i].kind;
    for (size_t i = 0; statement_names[i]; i++)
        if (starts_with(word, statement_names[i]) == length)
            *token = (Token){TOKEN_STATEMENT, (StatementKind)i, token->span};
    return true;
}

static uint32_t quotation_mark(const char *text) {
    return starts_with(text, "\"") + starts_with(text, "“") + starts_with(text, "”");
}

// A backslash makes the next character plain.
static bool lex_string(const Spec *spec, Token *token, Error *error) {
    const char *text = spec->text.bytes;
    bool is_plain = text[token->span.start] == '"';
    uint32_t at = token->span.start + quotation_mark(text + token->span.start);
    for (; is_plain ? text[at] != '"' : !quotation_mark(text + at); at++) {
        at += text[at] == '\\';
        if (text[at] == '\n' || text[at] == '\0')
            return spec_fail(spec, token->span, error, "this file name has no closing '\"'");
    }
    token->kind = TOKEN_STRING;
    token->span.end = at + quotation_mark(text + at);
    return true;
}

static bool refuse_character(const Spec *spec, Span span, Error *error) {
    const char *text = spec->text.bytes + span.start;
    enum { ESCAPE = 0x1B };
    uint32_t character = 0;
    int length = (int)decode_character(text, spec->text.length - span.start, &character);
    if (character == ESCAPE)
        return spec_fail(spec, span, error,
                         "unexpected colour code from a terminal; save the text without colour");
    if (character < ' ' || character == 0x7F)
        return spec_fail(spec, span, error, "unexpected control character U+%04X; is this a text file?",
                         character);
    const char *advice = character < 0x80 ? "it has no meaning in this language"
                                          : "outside comments, names use ASCII letters, digits and '_'";
    for (size_t i = 0; i < LENGTH(strays); i++)
        if (strays[i].character == character)
            advice = strays[i].advice;
    return spec_fail(spec, span, error, "unexpected '%.*s' (U+%04X): %s", length, text, character, advice);
}

static bool lex_token(const Spec *spec, Token *token, Error *error) {
    const char *text = spec->text.bytes + token->span.start;
    if (is_in_word(*text))
        return lex_word(spec, token, error);
    if (quotation_mark(text))
        return lex_string(spec, token, error);
    for (size_t i = 0; i < LENGTH(habits); i++)
        if (starts_with(text, habits[i].text))
            return spec_fail(spec, token->span, error, "unexpected '%s': %s", habits[i].text,
                             habits[i].advice);
    for (size_t i = 0; i < LENGTH(punctuation); i++) {
        token->kind = punctuation[i].kind;
        token->span.end += starts_with(text, punctuation[i].text);
        if (token->span.end > token->span.start)
            return true;
    }
    return refuse_character(spec, token->span, error);
}

// A printed arrow is an edge in a topology, `->` if it is the last arrow of an action, and otherwise `=>`.
static void settle_arrows(Tokens *tokens) {
    StatementKind statement = STATEMENT_PROTOCOL;
    Token *previous = NULL;
    for (Token *token = tokens->items; token->kind != TOKEN_END; token++) {
        if (token->kind == TOKEN_STATEMENT) {
            statement = token->statement;
            previous = NULL;
        }
        if (token->kind != TOKEN_ARROW && token->kind != TOKEN_PRINTED_ARROW)
            continue;
        if (previous && statement == STATEMENT_ACTION)
            previous->kind = TOKEN_IMPLIES;
        previous = token->kind == TOKEN_PRINTED_ARROW ? token : NULL;
        if (previous)
            token->kind = statement == STATEMENT_ACTION || statement == STATEMENT_TOPOLOGY ? TOKEN_ARROW
                                                                                           : TOKEN_IMPLIES;
    }
}

bool lex(const Spec *spec, Tokens *tokens, Error *error) {
    const char *text = spec->text.bytes;
    Token last = {0};
    bool is_new_line = false;
    for (uint32_t at = 0; text[at];) {
        if (text[at] == '#') {
            at += (uint32_t)strcspn(text + at, "\n");
        } else if (text[at] == ' ' || text[at] == '\t' || text[at] == '\n') {
            is_new_line |= text[at++] == '\n';
        } else {
            Token token = {.span = {at, at}};
            if (!lex_token(spec, &token, error))
                return false;
            // Any word may name the protocol, since any may name its file.
            if (last.kind == TOKEN_STATEMENT && last.statement == STATEMENT_PROTOCOL && !is_new_line &&
                is_in_word(text[at]) && token.kind != TOKEN_NUMBER)
                token.kind = TOKEN_NAME;
            PUSH(*tokens, token);
            last = token;
            at = token.span.end;
            is_new_line = false;
        }
    }
    PUSH(*tokens, (Token){.kind = TOKEN_END, .span = {last.span.end, last.span.end}});
    settle_arrows(tokens);
    return true;
}
