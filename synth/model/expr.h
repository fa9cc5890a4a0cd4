// Flat expressions: what is left of a formula once parameters, binders, sets and abbreviations are expanded.
//
// Expressions are immutable and shared: two with the same structure are the same pointer. All are total,
// because the elaborator rejects any that could divide by zero, index out of range or overflow.
#ifndef SELFSTAB_MODEL_EXPR_H
#define SELFSTAB_MODEL_EXPR_H

#include "synth/base/interner.h"
#include "synth/base/memory.h"

typedef enum {
    EXPR_CONSTANT,  // `value`; a Boolean is 0 or 1, an enum its position
    EXPR_VARIABLE,  // the value of variable number `value`
    EXPR_ENABLED,   // process number `value` has a move
    EXPR_PREDICATE, // unknown predicate number `value`; a defined one is replaced by its definition
    EXPR_NOT,
    EXPR_AND, // two or more operands, as have OR, ADD, MIN and MAX
    EXPR_OR,
    EXPR_IFF,
    EXPR_IF,    // condition, then, else; Boolean or integer
    EXPR_EQUAL, // comparisons take integers; `a > b` is `b < a`, and `a != b` is `not a == b`
    EXPR_LESS,
    EXPR_LESS_EQUAL,
    EXPR_ADD,
    EXPR_SUBTRACT, // `-a` is `0 - a`
    EXPR_MULTIPLY,
    EXPR_DIVIDE, // Euclidean, as is MODULO; by zero, where a guard makes the result unused, both give 0
    EXPR_MODULO,
    EXPR_MIN,
    EXPR_MAX,
    EXPR_NEXT, // temporal operators stand only under NOT, AND, OR, IFF, a Boolean IF and each other
    EXPR_FINALLY,
    EXPR_GLOBALLY,
    EXPR_UNTIL,
} ExprKind;

// What occurs anywhere in an expression.
enum { MENTIONS_VARIABLE = 1, MENTIONS_ENABLED = 2, MENTIONS_PREDICATE = 4, MENTIONS_TIME = 8 };

// Ranges saturate here. An expression whose range touches it may overflow, and must be rejected.
#define EXPR_MAGNITUDE ((int64_t)1 << 61)

typedef struct Expr {
    ExprKind kind;
    bool is_boolean;
    uint8_t mentions;
    uint32_t id;    // dense within the pool, and greater than its operands'
    uint32_t depth; // 1 for a leaf
    uint32_t size;  // nodes when written out as a tree, saturating
    int64_t value;
    int64_t low, high; // the value lies in this range in every state
    size_t count;
    const struct Expr *const *operands;
} Expr;

// A zeroed pool is empty and ready.
typedef struct {
    Interner index;
    VECTOR(const Expr *) nodes; // by id
    Arena arena;
} ExprPool;

void expr_pool_release(ExprPool *pool);

const Expr *expr_boolean(ExprPool *pool, bool value);
const Expr *expr_integer(ExprPool *pool, int64_t value);
const Expr *expr_variable(ExprPool *pool, size_t variable, bool is_boolean, int64_t low, int64_t high);
const Expr *expr_enabled(ExprPool *pool, size_t process);
const Expr *expr_predicate(ExprPool *pool, size_t predicate);

// Applies an operator. Folds constants and what ranges decide, and flattens AND, OR, ADD, MIN and MAX, which
// take any number of operands here (MIN and MAX at least one). The order of operands is kept.
const Expr *expr_apply(ExprPool *pool, ExprKind kind, const Expr *const *operands, size_t count);
const Expr *expr_unary(ExprPool *pool, ExprKind kind, const Expr *operand);
const Expr *expr_binary(ExprPool *pool, ExprKind kind, const Expr *left, const Expr *right);
const Expr *expr_if(ExprPool *pool, const Expr *condition, const Expr *then, const Expr *otherwise);

static inline bool expr_is_temporal(const Expr *self) {
    return (self->mentions & MENTIONS_TIME) != 0;
}

// The value of an operator that is not temporal and not NOT or IF, on two values.
int64_t expr_combine(ExprKind kind, int64_t left, int64_t right);

#endif
