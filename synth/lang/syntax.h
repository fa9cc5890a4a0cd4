// The syntax tree of a `.stab` file, with its names resolved and its types checked.
//
// A long run of one operator is a single node with many operands, so the depth of a tree is that of its
// nesting.
#ifndef SELFSTAB_LANG_SYNTAX_H
#define SELFSTAB_LANG_SYNTAX_H

#include "synth/lang/spec.h"

// Bytes of Spec.text, from `start` up to but not including `end`.
typedef struct {
    uint32_t start, end;
} Span;

typedef struct Node Node;
typedef struct Statement Statement;

// A local name: of a quantifier, of a statement's process or choice, or an argument of a `let`.
// It hides any other use of its name within its reach.
typedef struct {
    const char *name;
    Span span;
    Node *set; // NULL means `all`, and is also what an argument has
} Binder;

typedef enum { SYMBOL_PARAMETER, SYMBOL_VARIABLE, SYMBOL_PREDICATE, SYMBOL_LET, SYMBOL_LABEL } SymbolKind;

// A name that the whole file sees.
typedef struct {
    SymbolKind kind;
    const char *name;
    size_t number;                         // its place in Spec.symbols
    Span span;                             // where it is first declared
    const Statement *declaration;          // the first; a variable may have several, for different processes
    uint64_t enumerations;                 // for a label, a bit for each of Spec.enumerations that lists it
    VECTOR(const Statement *) definitions; // for a predicate, its `define` statements
} Symbol;

typedef enum {
    NODE_NUMBER,  // `value`
    NODE_BOOLEAN, // `value`
    NODE_NAME,    // refers to `binder` or else `symbol`
    NODE_INDEX,   // symbol[operand]
    NODE_CALL,    // symbol(operands), where the symbol is a `let`
    NODE_ALL,
    NODE_BOOL, // the set {false, true}
    NODE_NBRS,
    NODE_LEFT,
    NODE_RIGHT,
    NODE_ENABLED,
    NODE_SET, // {operands}
    NODE_RANGE,
    NODE_SET_CHAIN, // operands joined by `union` and `except`: see `joint`
    NODE_NEGATE,
    NODE_ADD_CHAIN,      // by + and -
    NODE_MULTIPLY_CHAIN, // by *, / and %
    NODE_LEAST,          // min(a, b, ...)
    NODE_GREATEST,
    NODE_EQUAL,
    NODE_NOT_EQUAL,
    NODE_LESS,
    NODE_LESS_EQUAL,
    NODE_GREATER,
    NODE_GREATER_EQUAL,
    NODE_IN,
    NODE_NOT,
    NODE_NEXT,
    NODE_FINALLY,
    NODE_GLOBALLY,
    NODE_SOMEWHERE,
    NODE_UNTIL,
    NODE_AND, // two or more operands, as have the next three
    NODE_OR,
    NODE_IMPLIES, // groups to the right
    NODE_IFF,
    NODE_IF,     // condition, value, then any more such pairs from `else if`, then the last `else`
    NODE_FORALL, // these six declare `binder`, and have their body as the one operand
    NODE_EXISTS,
    NODE_COUNT,
    NODE_SUM,
    NODE_MIN,
    NODE_MAX,
} NodeKind;

// The operator before an operand of a chain.
typedef enum {
    JOINT_NONE,
    JOINT_UNION,
    JOINT_EXCEPT,
    JOINT_PLUS,
    JOINT_MINUS,
    JOINT_TIMES,
    JOINT_DIVIDE,
    JOINT_MODULO,
} Joint;

struct Node {
    NodeKind kind;
    Joint joint;
    Span span; // with any brackets round it
    int64_t value;
    const char *name; // of a NAME, INDEX or CALL
    const Symbol *symbol;
    const Binder *binder;
    size_t count;
    Node **operands;
};

typedef enum {
    STATEMENT_PROTOCOL,      // `name`
    STATEMENT_PARAM,         // `name`, `body`
    STATEMENT_TOPOLOGY,      // `choice` is a Topology; `arguments`, or else Spec.graph
    STATEMENT_TIMING,        // `choice` is a Timing
    STATEMENT_STABILIZATION, // `choice` is a Stabilization
    STATEMENT_SYMMETRIC,     // `body` is the set
    STATEMENT_VAR,           // `name`, one binder, `type`, `readers`; `body` is the domain of an integer
    STATEMENT_INPUT,         // the same
    STATEMENT_PREDICATE,     // `name`, and one binder unless it speaks of the whole state
    STATEMENT_DEFINE,        // the same, and `body`
    STATEMENT_LET,           // `name`, a binder for each argument, `body`
    STATEMENT_LEGITIMATE,    // `body`, as for the next three
    STATEMENT_REQUIRE,
    STATEMENT_EVERYWHERE,
    STATEMENT_RECOVERY,
    STATEMENT_ACTION, // binders; `body` is the guard, or NULL for `none`; `arguments` are target, value, ...
} StatementKind;

struct Statement {
    StatementKind kind;
    Span span; // from its keyword to its last token
    size_t line;
    const char *name;
    Span name_span;
    const Symbol *symbol; // what `name` declares or defines
    size_t binder_count;
    Binder *binders;
    Node *body;
    size_t argument_count;
    Node **arguments;
    int choice;
    Type type;
    size_t enumeration; // for TYPE_ENUM, a place in Spec.enumerations
    Node *readers;      // the set after `read by`, or NULL
};

// The labels of an `enum`. Equal lists are one enumeration; different ones may share labels.
typedef struct {
    size_t count;
    const char **labels;
    const Span *spans;
} Enumeration;

typedef struct {
    uint32_t reader, source;
} Link;

// A topology given edge by edge.
typedef struct {
    size_t process_count;
    VECTOR(Link) links;        // sorted by reader and then source, without loops or repeats
    const char *path;          // of the DOT file, as written; or NULL
    const char **names;        // what that file calls each process, or NULL if it calls them by their numbers
    VECTOR(bool) is_mentioned; // by process, where the edges are in the spec itself
} Graph;

struct Spec {
    const char *path; // as errors show it
    const char *name; // of the protocol: an identifier
    Text text;        // the file, decoded
    VECTOR(Statement *) statements;
    VECTOR(Symbol *) symbols;
    Interner symbol_names; // numbers them as `symbols` does
    VECTOR(Enumeration) enumerations;
    Graph graph;
    Arena arena;
};

// The global name, or NULL if it is free.
const Symbol *spec_symbol(const Spec *self, const char *name);
// The first statement of a kind, or NULL. There is always a topology.
const Statement *spec_statement(const Spec *self, StatementKind kind);
// The value of a parameter under the overrides.
bool spec_parameter_value(const Spec *self, const Overrides *overrides, const Symbol *parameter,
                          int64_t *value, Error *error);

// Appends part of the file on one line, without its comments.
void spec_quote(const Spec *self, Span span, Text *out);
// Gives an error that is already set its place and excerpt.
void spec_locate(const Spec *self, Span span, Error *error);
// Sets an ERROR_INPUT with its place and excerpt, and returns false.
__attribute__((format(printf, 4, 5))) bool spec_fail(const Spec *self, Span span, Error *error,
                                                     const char *format, ...);
__attribute__((format(printf, 4, 0))) bool spec_fail_list(const Spec *self, Span span, Error *error,
                                                          const char *format, va_list arguments);

#endif
