// Sets, kept as ranges so that a wide one costs nothing until a binder runs over it.
#include "synth/lang/elaborator.h"

#include <inttypes.h>

typedef VECTOR(Piece) Pieces;

// A set stays in memory until the end, so its pieces count for more than their time.
enum { STEPS_PER_PIECE = 8 };

static Piece always(Value low, Value high) {
    return (Piece){low, high, boolean_value(true)};
}

static int compare_pieces(const void *first, const void *second) {
    const Piece *a = first, *b = second;
    return (a->low.number > b->low.number) - (a->low.number < b->low.number);
}

// Sorts and merges constant pieces, and drops empty ones. Labels stay apart, since their numbers mean
// nothing.
static size_t normalize(Piece *pieces, size_t count) {
    if (count > 1)
        qsort(pieces, count, sizeof *pieces, compare_pieces);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        Piece *last = kept ? &pieces[kept - 1] : NULL;
        if (pieces[i].low.number > pieces[i].high.number)
            continue;
        if (!last || pieces[i].low.number > last->high.number + (last->low.sort == SORT_INTEGER))
            pieces[kept++] = pieces[i];
        else if (pieces[i].high.number > last->high.number)
            last->high = pieces[i].high;
    }
    return kept;
}

// Releases the pieces.
static Value make_set(Elaborator *self, Pieces *pieces) {
    Set *set = ARENA_NEW(&self->scratch, Set, 1);
    set->is_constant = true;
    for (size_t i = 0; i < pieces->count; i++) {
        Piece *piece = &pieces->items[i];
        if (!piece->low.expr && piece->low.sort > SORT_LABEL)
            piece->low = piece->high = value_convert(self, piece->low, SORT_LABEL);
        set->is_constant &= !piece->low.expr && !piece->high.expr && value_is(piece->condition, true);
    }
    set->count = set->is_constant ? normalize(pieces->items, pieces->count) : pieces->count;
    set->pieces = arena_copy(&self->scratch, pieces->items, set->count, sizeof(Piece));
    self->steps += pieces->count + set->count * STEPS_PER_PIECE;
    free(pieces->items);
    return (Value){.sort = SORT_SET, .set = set};
}

static void add_pieces(Elaborator *self, Pieces *pieces, const Set *set, Value condition) {
    for (size_t i = 0; set && i < set->count; i++) {
        Piece piece = set->pieces[i];
        piece.condition = value_binary(self, EXPR_AND, condition, piece.condition);
        if (!value_is(piece.condition, false))
            PUSH(*pieces, piece);
    }
}

static Value piece_contains(Elaborator *self, const Piece *piece, Value value) {
    bool is_single = piece->low.expr == piece->high.expr && piece->low.number == piece->high.number;
    Value inside = is_single ? value_compare(self, EXPR_EQUAL, value, piece->low)
                             : value_compare(self, EXPR_LESS_EQUAL, piece->low, value);
    if (!is_single)
        inside =
            value_binary(self, EXPR_AND, inside, value_compare(self, EXPR_LESS_EQUAL, value, piece->high));
    return piece->condition.expr ? value_binary(self, EXPR_AND, piece->condition, inside) : inside;
}

Value set_contains(Elaborator *self, const Set *set, Value value) {
    Values cases = {0};
    for (size_t i = 0; !self->failed && i < set->count; i++) {
        Value inside = piece_contains(self, &set->pieces[i], value);
        self->steps++;
        if (!value_is(inside, false))
            PUSH(cases, inside);
    }
    return value_fold(self, EXPR_OR, &cases);
}

Value set_select(Elaborator *self, const Member *cases, size_t count) {
    Pieces pieces = {0};
    Value is_undecided = boolean_value(true);
    for (size_t i = 0; i < count && self->steps <= LIMIT_EXPANSION_STEPS; i++) {
        Value condition = i + 1 < count ? cases[i].condition : boolean_value(true);
        add_pieces(self, &pieces, cases[i].value.set, value_binary(self, EXPR_AND, is_undecided, condition));
        is_undecided = value_binary(self, EXPR_AND, is_undecided, value_not(self, condition));
    }
    return make_set(self, &pieces);
}

// A constant set that holds whatever the set may hold in any state.
static const Set *widen(Elaborator *self, const Set *set) {
    Pieces pieces = {0};
    for (size_t i = 0; i < set->count; i++) {
        Value low = set->pieces[i].low, high = set->pieces[i].high;
        int64_t least = low.expr ? low.expr->low : low.number,
                most = high.expr ? high.expr->high : high.number;
        if (low.sort == SORT_INTEGER)
            PUSH(pieces, always(integer_value(least), integer_value(most)));
        for (int64_t number = least; low.sort != SORT_INTEGER && number <= most; number++) {
            Value member = {.sort = low.sort, .number = number};
            if (low.sort != SORT_LABEL || self->spec->symbols.items[number]->kind == SYMBOL_LABEL)
                PUSH(pieces, always(member, member));
        }
    }
    return make_set(self, &pieces).set;
}

Members set_members(Elaborator *self, Span span, const Set *set) {
    Members members = {0};
    if (self->failed)
        return members;
    const Set *bounds = set->is_constant ? set : widen(self, set);
    int64_t size = 0; // the pieces are disjoint, so this cannot overflow
    for (size_t i = 0; i < bounds->count; i++)
        size += bounds->pieces[i].high.number - bounds->pieces[i].low.number + 1;
    if (size > LIMIT_SET_SIZE)
        elaborator_fail(self, span,
                        "this has %" PRId64
                        " values, and the limit for a domain or a binder's set is %d; make it "
                        "smaller",
                        size, LIMIT_SET_SIZE);
    for (size_t i = 0; i < bounds->count; i++)
        for (Value value = bounds->pieces[i].low;
             value.number <= bounds->pieces[i].high.number && elaborator_charge(self, span, 1);
             value.number++) {
            Value condition = set->is_constant ? boolean_value(true) : set_contains(self, set, value);
            if (!value_is(condition, false))
                PUSH(members, (Member){value, condition});
        }
    return members;
}

Members binder_members(Elaborator *self, const Binder *binder, const Scope *scope) {
    if (binder->set)
        return set_members(self, binder->set->span, evaluate(self, binder->set, scope).set);
    Piece all = always(integer_value(0), integer_value((int64_t)self->problem->process_count - 1));
    return set_members(self, binder->span, &(Set){true, 1, &all});
}

Members process_members(Elaborator *self, const Node *set, const Scope *scope) {
    int64_t count = (int64_t)self->problem->process_count;
    Members members = {0};
    if (!set) {
        for (int64_t p = 0; p < count && !self->failed; p++)
            PUSH(members, (Member){integer_value(p), boolean_value(true)});
        self->steps += members.count;
        return members;
    }
    const Set *processes = evaluate_constant(self, set, scope, "a set of processes").set;
    if (!self->failed && processes->count > 0) {
        int64_t least = processes->pieces[0].low.number,
                most = processes->pieces[processes->count - 1].high.number;
        if (hazard_is_real(self, set, boolean_value(least < 0 || most >= count)))
            hazard_fail(self, set, scope, "there is no process %" PRId64 ": the processes are 0..%" PRId64,
                        least < 0 ? least : most, count - 1);
    }
    return set_members(self, set->span, processes);
}

static Pieces subtract_constants(const Set *from, const Set *taken) {
    Pieces rest = {0};
    size_t first = 0;
    for (size_t i = 0; i < from->count; i++) {
        Piece piece = from->pieces[i];
        while (first < taken->count && taken->pieces[first].high.number < piece.low.number)
            first++;
        for (size_t j = first; j < taken->count && taken->pieces[j].low.number <= piece.high.number; j++) {
            Piece before = piece;
            before.high.number = taken->pieces[j].low.number - 1;
            PUSH(rest, before);
            piece.low.number = taken->pieces[j].high.number + 1;
        }
        PUSH(rest, piece);
    }
    return rest;
}

static Pieces subtract(Elaborator *self, Span span, const Set *from, const Set *taken) {
    if (from->is_constant && taken->is_constant)
        return subtract_constants(from, taken);
    Pieces rest = {0};
    Members members = set_members(self, span, from);
    for (size_t i = 0; i < members.count && elaborator_charge(self, span, 1); i++) {
        Member member = members.items[i];
        Value stays = value_not(self, set_contains(self, taken, member.value));
        stays = value_binary(self, EXPR_AND, member.condition, stays);
        if (!value_is(stays, false))
            PUSH(rest, (Piece){member.value, member.value, stays});
    }
    free(members.items);
    return rest;
}

static Pieces chain_pieces(Elaborator *self, const Node *node, const Scope *scope) {
    Pieces pieces = {0};
    for (size_t i = 0; i < node->count; i++) {
        const Set *operand = evaluate(self, node->operands[i], scope).set;
        if (!elaborator_charge(self, node->span, operand ? operand->count : 0) || !operand)
            break;
        if (node->operands[i]->joint == JOINT_EXCEPT)
            pieces = subtract(self, node->span, make_set(self, &pieces).set, operand);
        else
            add_pieces(self, &pieces, operand, boolean_value(true));
    }
    return pieces;
}

static Pieces neighbour_pieces(Elaborator *self, const Node *node, const Scope *scope) {
    Pieces pieces = {0};
    Members cases = index_cases(self, node, scope, evaluate(self, node->operands[0], scope));
    for (size_t i = 0; i < cases.count; i++) {
        const Process *process = &self->problem->processes[cases.items[i].value.number];
        for (size_t port = 0; port < process->neighbour_count; port++) {
            Value neighbour = integer_value((int64_t)process->neighbours[port]);
            PUSH(pieces, (Piece){neighbour, neighbour, cases.items[i].condition});
        }
    }
    free(cases.items);
    return pieces;
}

Value evaluate_set(Elaborator *self, const Node *node, const Scope *scope) {
    Pieces pieces = node->kind == NODE_SET_CHAIN ? chain_pieces(self, node, scope)
                    : node->kind == NODE_NBRS    ? neighbour_pieces(self, node, scope)
                                                 : (Pieces){0};
    if (node->kind == NODE_ALL)
        PUSH(pieces, always(integer_value(0), integer_value((int64_t)self->problem->process_count - 1)));
    for (int truth = 0; node->kind == NODE_BOOL && truth <= 1; truth++)
        PUSH(pieces, always(boolean_value(truth), boolean_value(truth)));
    if (node->kind == NODE_RANGE) {
        Value low = evaluate(self, node->operands[0], scope);
        PUSH(pieces, always(low, evaluate(self, node->operands[1], scope)));
    }
    for (size_t i = 0; node->kind == NODE_SET && i < node->count; i++) {
        Value member = evaluate(self, node->operands[i], scope);
        PUSH(pieces, always(member, member));
    }
    return make_set(self, &pieces);
}
