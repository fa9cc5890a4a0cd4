// Tokens to a syntax tree, by recursive descent.
//
// The first error is kept, and moves the parser to the end of the file. Rules still return a node, so that
// none has to test for failure.
#ifndef SELFSTAB_LANG_PARSER_H
#define SELFSTAB_LANG_PARSER_H

#include "synth/lang/lexer.h"

typedef struct {
    Spec *spec;
    Error *error;
    const Token *first, *next, *end;
    size_t depth;
    bool failed;
} Parser;

typedef VECTOR(Node *) Nodes;

// Fills in the statements and enumerations, and the graph if the file lists its edges.
bool parse_file(Spec *spec, Error *error);

Node *parse_expression(Parser *self);
// An expression with no comparison or logic at its top.
Node *parse_set(Parser *self);
Node *parse_atom(Parser *self);
Binder parse_binder(Parser *self);
int64_t parse_number(Parser *self);
// `role` completes "expected ...".
const char *parse_name(Parser *self, const char *role);
void parse_graph(Parser *self);

bool parser_accept(Parser *self, TokenKind kind);
bool parser_is_word(const Parser *self, const Token *token, const char *word);
bool parser_accept_word(Parser *self, const char *word);
// `what` completes "expected ...".
void parser_expect(Parser *self, TokenKind kind, const char *what);
void parser_unexpected(Parser *self, const char *what);
__attribute__((format(printf, 3, 4))) void parser_fail(Parser *self, Span span, const char *format, ...);
const char *parser_text(Parser *self, const Token *token);
// From the start of `token` to the end of the last one taken.
Span parser_span_from(const Parser *self, const Token *token);
// Moves the nodes into the tree's arena.
Node **parser_keep(Parser *self, Nodes *nodes);

#endif
