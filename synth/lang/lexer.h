// Text to tokens.
#ifndef SELFSTAB_LANG_LEXER_H
#define SELFSTAB_LANG_LEXER_H

#include "synth/lang/syntax.h"

typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_STATEMENT, // a keyword that starts one
    // Other reserved words. Those such as `count`, `left` and `none` are names that the parser knows by
    // context.
    TOKEN_FORALL,
    TOKEN_EXISTS,
    TOKEN_IF,
    TOKEN_THEN,
    TOKEN_ELSE,
    TOKEN_OR,
    TOKEN_AND,
    TOKEN_UNTIL,
    TOKEN_NOT,
    TOKEN_NEXT,
    TOKEN_FINALLY,
    TOKEN_GLOBALLY,
    TOKEN_SOMEWHERE,
    TOKEN_IN,
    TOKEN_UNION,
    TOKEN_EXCEPT,
    TOKEN_TRUE,
    TOKEN_FALSE,
    TOKEN_ALL,
    TOKEN_BOOL,
    TOKEN_ENUM,
    // Punctuation.
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_OPEN_BRACKET,
    TOKEN_CLOSE_BRACKET,
    TOKEN_OPEN_BRACE,
    TOKEN_CLOSE_BRACE,
    TOKEN_COMMA,
    TOKEN_COLON,
    TOKEN_SEMICOLON,
    TOKEN_IS, // =
    TOKEN_ASSIGN,
    TOKEN_ARROW,
    TOKEN_PRINTED_ARROW, // the character, which papers use for both -> and =>; the lexer settles which
    TOKEN_IFF,
    TOKEN_IMPLIES,
    TOKEN_EQUAL,
    TOKEN_NOT_EQUAL,
    TOKEN_LESS,
    TOKEN_LESS_EQUAL,
    TOKEN_GREATER,
    TOKEN_GREATER_EQUAL,
    TOKEN_NOT_IN,
    TOKEN_EMPTY_SET,
    TOKEN_DOTS,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE,
    TOKEN_MODULO,
} TokenKind;

typedef struct {
    TokenKind kind;
    StatementKind statement; // for TOKEN_STATEMENT
    Span span;
} Token;

typedef VECTOR(Token) Tokens;

// By StatementKind, ending with NULL.
extern const char *const statement_names[];

// The last token is TOKEN_END, placed right after the one before it.
bool lex(const Spec *spec, Tokens *tokens, Error *error);

// The word of the language that differs from this one only in case, or NULL.
const char *keyword_in_other_case(const char *word);

#endif
