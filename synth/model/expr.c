// Builds expressions: folding, ranges and sharing.
#include "synth/model/expr.h"

#include <assert.h>

void expr_pool_release(ExprPool *pool) {
    interner_release(&pool->index);
    free(pool->nodes.items);
    arena_release(&pool->arena);
    *pool = (ExprPool){0};
}

static int64_t clamp(int64_t value) {
    return value > EXPR_MAGNITUDE ? EXPR_MAGNITUDE : value < -EXPR_MAGNITUDE ? -EXPR_MAGNITUDE : value;
}

static int64_t remainder_of(int64_t left, int64_t right) {
    int64_t remainder = left % right;
    return remainder < 0 ? remainder + llabs(right) : remainder;
}

int64_t expr_combine(ExprKind kind, int64_t left, int64_t right) {
    int64_t product;
    switch (kind) {
    case EXPR_AND: return left && right;
    case EXPR_OR: return left || right;
    case EXPR_IFF:
    case EXPR_EQUAL: return left == right;
    case EXPR_LESS: return left < right;
    case EXPR_LESS_EQUAL: return left <= right;
    case EXPR_ADD: return clamp(left + right);
    case EXPR_SUBTRACT: return clamp(left - right);
    case EXPR_MULTIPLY:
        if (__builtin_mul_overflow(left, right, &product))
            return (left < 0) == (right < 0) ? EXPR_MAGNITUDE : -EXPR_MAGNITUDE;
        return clamp(product);
    case EXPR_DIVIDE: return right ? (left - remainder_of(left, right)) / right : 0;
    case EXPR_MODULO: return right ? remainder_of(left, right) : 0;
    case EXPR_MIN: return left < right ? left : right;
    case EXPR_MAX: return left > right ? left : right;
    default: assert(!"not a binary operator"); return 0;
    }
}

static const Expr *intern(ExprPool *pool, Expr draft) {
    int64_t short_key[8];
    int64_t *key = draft.count + 2 <= LENGTH(short_key) ? short_key : NEW(int64_t, draft.count + 2);
    key[0] = 2 * (int64_t)draft.kind + draft.is_boolean;
    key[1] = draft.value;
    for (size_t i = 0; i < draft.count; i++)
        key[i + 2] = draft.operands[i]->id;
    bool added;
    draft.id = (uint32_t)interner_add(&pool->index, key, (draft.count + 2) * sizeof *key, &added);
    if (key != short_key)
        free(key);
    if (added) {
        draft.depth = draft.size = 1;
        for (size_t i = 0; i < draft.count; i++) {
            const Expr *operand = draft.operands[i];
            draft.mentions |= operand->mentions;
            if (operand->depth >= draft.depth)
                draft.depth = operand->depth + 1;
            if (__builtin_add_overflow(draft.size, operand->size, &draft.size))
                draft.size = UINT32_MAX;
        }
        draft.operands = arena_copy(&pool->arena, draft.operands, draft.count, sizeof *draft.operands);
        PUSH(pool->nodes, arena_copy(&pool->arena, &draft, 1, sizeof draft));
    }
    return pool->nodes.items[draft.id];
}

static const Expr *constant(ExprPool *pool, bool is_boolean, int64_t value) {
    return intern(
        pool,
        (Expr){.kind = EXPR_CONSTANT, .is_boolean = is_boolean, .value = value, .low = value, .high = value});
}

const Expr *expr_boolean(ExprPool *pool, bool value) {
    return constant(pool, true, value);
}

const Expr *expr_integer(ExprPool *pool, int64_t value) {
    return constant(pool, false, clamp(value));
}

const Expr *expr_variable(ExprPool *pool, size_t variable, bool is_boolean, int64_t low, int64_t high) {
    return intern(pool, (Expr){.kind = EXPR_VARIABLE,
                               .is_boolean = is_boolean,
                               .mentions = MENTIONS_VARIABLE,
                               .value = (int64_t)variable,
                               .low = low,
                               .high = high});
}

static const Expr *fact(ExprPool *pool, ExprKind kind, uint8_t mentions, size_t number) {
    return intern(
        pool,
        (Expr){.kind = kind, .is_boolean = true, .mentions = mentions, .value = (int64_t)number, .high = 1});
}

const Expr *expr_enabled(ExprPool *pool, size_t process) {
    return fact(pool, EXPR_ENABLED, MENTIONS_ENABLED, process);
}

const Expr *expr_predicate(ExprPool *pool, size_t predicate) {
    return fact(pool, EXPR_PREDICATE, MENTIONS_PREDICATE, predicate);
}

typedef struct {
    int64_t low, high;
} Range;

static Range widen(Range range, int64_t value) {
    return (Range){value < range.low ? value : range.low, value > range.high ? value : range.high};
}

static int64_t magnitude(Range range) {
    return -range.low > range.high ? -range.low : range.high;
}

static Range combine_ranges(ExprKind kind, Range a, Range b) {
    if (a.low == a.high && b.low == b.high) {
        int64_t value = expr_combine(kind, a.low, b.low);
        return (Range){value, value};
    }
    if (kind == EXPR_IFF || kind == EXPR_EQUAL)
        return (Range){0, a.low <= b.high && b.low <= a.high};
    if (kind == EXPR_MODULO)
        return (Range){0, magnitude(b) ? magnitude(b) - 1 : 0};
    if (kind == EXPR_DIVIDE && b.low <= 0 && b.high >= 0)
        return (Range){-magnitude(a), magnitude(a)};
    // The other operators are monotonic in each operand, so the extremes lie at the corners.
    int64_t first = expr_combine(kind, a.low, b.low);
    Range range = widen((Range){first, first}, expr_combine(kind, a.low, b.high));
    return widen(widen(range, expr_combine(kind, a.high, b.low)), expr_combine(kind, a.high, b.high));
}

static Range range_of(ExprKind kind, const Expr *const *operands, size_t count) {
    const Expr *last = operands[count - 1];
    if (kind == EXPR_NOT)
        return (Range){!last->high, !last->low};
    if (kind == EXPR_IF)
        return widen(widen((Range){last->low, last->high}, operands[1]->low), operands[1]->high);
    if (kind >= EXPR_NEXT)
        return (Range){last->low, last->high};
    Range range = {operands[0]->low, operands[0]->high};
    for (size_t i = 1; i < count && magnitude(range) < EXPR_MAGNITUDE; i++)
        range = combine_ranges(kind, range, (Range){operands[i]->low, operands[i]->high});
    return range;
}

static const Expr *node(ExprPool *pool, ExprKind kind, const Expr *const *operands, size_t count) {
    bool is_boolean = kind == EXPR_IF ? operands[1]->is_boolean : kind < EXPR_ADD || kind >= EXPR_NEXT;
    Range range = range_of(kind, operands, count);
    if (range.low == range.high)
        return constant(pool, is_boolean, range.low);
    return intern(pool, (Expr){.kind = kind,
                               .is_boolean = is_boolean,
                               .mentions = kind >= EXPR_NEXT ? MENTIONS_TIME : 0,
                               .low = range.low,
                               .high = range.high,
                               .count = count,
                               .operands = operands});
}

// AND, OR, ADD, MIN and MAX: flattened, without neutral constants.
static const Expr *chain(ExprPool *pool, ExprKind kind, const Expr *const *operands, size_t count) {
    bool has_neutral = kind != EXPR_MIN && kind != EXPR_MAX;
    int64_t neutral = kind == EXPR_AND;
    VECTOR(const Expr *) kept = {0};
    for (size_t i = 0; i < count; i++) {
        const Expr *operand = operands[i];
        if (operand->kind == kind)
            for (size_t j = 0; j < operand->count; j++)
                PUSH(kept, operand->operands[j]);
        else if (!has_neutral || operand->kind != EXPR_CONSTANT || operand->value != neutral)
            PUSH(kept, operand);
    }
    assert(has_neutral || kept.count > 0);
    const Expr *result = kept.count == 0   ? constant(pool, kind != EXPR_ADD, neutral)
                         : kept.count == 1 ? kept.items[0]
                                           : node(pool, kind, kept.items, kept.count);
    free(kept.items);
    return result;
}

const Expr *expr_apply(ExprPool *pool, ExprKind kind, const Expr *const *operands, size_t count) {
    assert(kind >= EXPR_NOT);
    if (kind == EXPR_AND || kind == EXPR_OR || kind == EXPR_ADD || kind == EXPR_MIN || kind == EXPR_MAX)
        return chain(pool, kind, operands, count);
    assert(count > 0);
    const Expr *first = operands[0], *last = operands[count - 1];
    if (kind == EXPR_NOT && first->kind == EXPR_NOT)
        return first->operands[0];
    if (kind == EXPR_IF) {
        assert(count == 3);
        if (first->kind == EXPR_CONSTANT || operands[1] == last)
            return first->low ? operands[1] : last;
    }
    if (kind == EXPR_IFF && (first->kind == EXPR_CONSTANT || last->kind == EXPR_CONSTANT)) {
        const Expr *fixed = first->kind == EXPR_CONSTANT ? first : last,
                   *other = fixed == first ? last : first;
        return fixed->value ? other : expr_unary(pool, EXPR_NOT, other);
    }
    return node(pool, kind, operands, count);
}

const Expr *expr_unary(ExprPool *pool, ExprKind kind, const Expr *operand) {
    return expr_apply(pool, kind, &operand, 1);
}

const Expr *expr_binary(ExprPool *pool, ExprKind kind, const Expr *left, const Expr *right) {
    return expr_apply(pool, kind, (const Expr *[]){left, right}, 2);
}

const Expr *expr_if(ExprPool *pool, const Expr *condition, const Expr *then, const Expr *otherwise) {
    return expr_apply(pool, EXPR_IF, (const Expr *[]){condition, then, otherwise}, 3);
}
