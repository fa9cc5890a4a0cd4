// Rules for tables beyond the search: a few effects that fit many moves, then constants for the rest, each
// guarded by a decision tree over its views.
#include "synth/simplify/effects.h"
#include "synth/simplify/minimize.h"

enum { MAX_EFFECT_WORK = 60000000 };

// A move, or a branch of a tree.
typedef struct {
    uint32_t group, member;
} Pair;

typedef VECTOR(Pair) Pairs;

// Equal subtrees get one number, so that the digits that lead to them can be tested together.
typedef struct {
    const Table *table;
    Arena *arena;
    Interner index;
    VECTOR(const Guard *) trees;
} Forest;

static int compare_pairs(const void *left, const void *right) {
    const Pair *a = left, *b = right;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    return (a->member > b->member) - (a->member < b->member);
}

static void sort_pairs(Pairs *pairs) {
    if (pairs->count > 1)
        qsort(pairs->items, pairs->count, sizeof(Pair), compare_pairs);
}

// Copies the members of the group that starts at `first`, and counts them.
static size_t take_group(const Pairs *pairs, size_t first, uint32_t *members) {
    size_t count = 0;
    for (; first + count < pairs->count && pairs->items[first + count].group == pairs->items[first].group;
         count++)
        members[count] = pairs->items[first + count].member;
    return count;
}

// The branches pair subtrees with digits of the slot, and are sorted.
static const Guard *join_branches(const Forest *self, size_t slot, const Pairs *branches) {
    VECTOR(const Guard *) parts = {0};
    Digit *digits = NEW(Digit, branches->count);
    for (size_t first = 0, count; first < branches->count; first += count) {
        count = take_group(branches, first, digits);
        const Guard *both[] = {guard_member(self->table, slot, digits, count, self->arena),
                               self->trees.items[branches->items[first].group]};
        PUSH(parts, guard_join(GUARD_ALL, both, 2, self->arena));
    }
    const Guard *guard = guard_join(GUARD_ANY, parts.items, parts.count, self->arena);
    free(parts.items);
    free(digits);
    return guard;
}

// The number of the tree for these views, which ascend and differ only in the first `slots` slots.
static uint32_t grow_tree(Forest *self, size_t slots, const uint32_t *views, size_t count) {
    Pairs branches = {0};
    for (size_t first = 0, end = 0; slots > 0 && first < count; first = end) {
        const Slot *slot = &self->table->slots[slots - 1];
        while (end < count && views[end] / slot->stride == views[first] / slot->stride)
            end++;
        Pair branch = {grow_tree(self, slots - 1, views + first, end - first),
                       slot_digit(slot, views[first])};
        PUSH(branches, branch);
    }
    sort_pairs(&branches);
    // Subtrees belong to one level, so the branches alone identify a tree.
    Pair leaf = {UINT32_MAX, 0};
    size_t number = slots > 0
                        ? interner_add(&self->index, branches.items, branches.count * sizeof(Pair), NULL)
                        : interner_add(&self->index, &leaf, sizeof leaf, NULL);
    if (number >= self->trees.count) {
        const Guard *tree = slots > 0 ? join_branches(self, slots - 1, &branches)
                                      : guard_join(GUARD_ALL, NULL, 0, self->arena);
        PUSH(self->trees, tree);
    }
    free(branches.items);
    return (uint32_t)number;
}

static Rule make_rule(Forest *forest, const Term *terms, const uint32_t *views, size_t count) {
    uint32_t tree = grow_tree(forest, forest->table->slot_count, views, count);
    return (Rule){forest->trees.items[tree],
                  arena_copy(forest->arena, terms, forest->table->write_count, sizeof *terms)};
}

// Makes a rule of the effect if it is right at most of the views with a move.
static void try_effect(Forest *forest, const Effect *effect, Word *made, uint32_t *views, Rules *rules) {
    const Table *table = forest->table;
    size_t count = 0, gain = 0;
    for (uint32_t view = 0; view < table->view_count; view++) {
        if (bits_has(effect->right, view)) {
            views[count++] = view;
            gain += !bits_has(made, effects_move_at(table, effect->terms, view));
        }
    }
    // It must do clearly better than a constant does on average.
    if (gain * table->local_count < (size_t)table->move_count * 3 / 2)
        return;
    for (size_t k = 0; k < count; k++)
        bits_add(made, effects_move_at(table, effect->terms, views[k]));
    PUSH(*rules, make_rule(forest, effect->terms, views, count));
}

static void add_constant_rules(Forest *forest, Pairs *moves, uint32_t *views, Rules *rules) {
    const Table *table = forest->table;
    Term *terms = NEW(Term, table->write_count + 1);
    sort_pairs(moves);
    for (size_t first = 0, count; first < moves->count; first += count) {
        count = take_group(moves, first, views);
        for (size_t s = 0; s < table->write_count; s++)
            terms[s] = (Term){TERM_CONSTANT, 0, slot_value(&table->slots[s], moves->items[first].group)};
        PUSH(*rules, make_rule(forest, terms, views, count));
    }
    free(terms);
}

Rules minimize_by_splitting(const Table *table, const Budget *budget, Arena *arena) {
    Rules rules = {0};
    Forest forest = {.table = table, .arena = arena};
    Effects effects = {.table = table};
    Word *made = NEW(Word, bits_words(table->move_count));
    uint32_t *views = NEW(uint32_t, table->view_count);
    Pairs rest = {0};
    bool tries_effects = table->write_count > 0;
    for (uint32_t view = 0; view < table->view_count; view++) {
        for (size_t move = table->moves->first[view]; move < table->moves->first[view + 1]; move++) {
            if (bits_has(made, move))
                continue;
            tries_effects = tries_effects && effects.work < MAX_EFFECT_WORK && !budget_is_spent(budget);
            if (tries_effects) {
                size_t number, known = effects.list.count;
                effects_of_move(&effects, view, table->moves->targets[move], 1, &number);
                if (number >= known)
                    try_effect(&forest, &effects.list.items[number], made, views, &rules);
            }
        }
    }
    for (uint32_t view = 0; view < table->view_count; view++)
        for (size_t move = table->moves->first[view]; move < table->moves->first[view + 1]; move++)
            if (!bits_has(made, move))
                PUSH(rest, (Pair){table->moves->targets[move], view});
    add_constant_rules(&forest, &rest, views, &rules);
    free(rest.items);
    free(views);
    free(made);
    effects_release(&effects);
    interner_release(&forest.index);
    free(forest.trees.items);
    return rules;
}
