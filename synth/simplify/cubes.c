// Grows cubes as rule learners do: add the atom that best parts right from wrong, then drop what is not
// needed.
#include "synth/simplify/cubes.h"

#include <math.h>
#include <string.h>

// What one more command costs besides its symbols.
enum { COMMAND_COST = 6 * SYMBOL_COST };

typedef VECTOR(size_t) AtomList;

static size_t effect_cost(const Table *table, const Term *terms) {
    size_t cost = COMMAND_COST + SYMBOL_COST * assignment_symbols(table, terms);
    // Of equally long terms, prefer a step from the variable's own value, and a step of one.
    for (size_t s = 0; s < table->write_count; s++) {
        int64_t number = terms[s].number;
        if (terms[s].kind != TERM_CONSTANT && number != 0)
            cost += (terms[s].slot != s) + (llabs(number) != 1 && number != table->slots[s].size - 1);
    }
    return cost;
}

static Candidates *candidates_of(CubePool *self, size_t effect) {
    while (self->by_effect.count <= effect)
        PUSH(self->by_effect, (Candidates){0});
    return &self->by_effect.items[effect];
}

// The views where every atom of the list holds, bar the one at `skipped`.
static void intersect(CubePool *self, const AtomList *list, size_t skipped, Word *views) {
    bits_fill(views, self->atoms.table->view_count);
    for (size_t k = 0; k < list->count; k++)
        for (size_t w = 0; k != skipped && w < self->atoms.words; w++)
            views[w] &= self->atoms.list.items[list->items[k]].views[w];
    self->effects.work += list->count * self->atoms.words;
}

// A command that needs no guard reads better with the one that says it changes something. NULL if it always
// does, or if that takes more than one comparison.
static const Guard *guard_of_change(const CubePool *self, const Effect *effect) {
    const Table *table = self->atoms.table;
    size_t subject = NONE, assigned = 0;
    for (size_t s = 0; s < table->write_count; s++) {
        if (!term_keeps(s, effect->terms[s])) {
            subject = s;
            assigned++;
        }
    }
    if (assigned != 1 ||
        bits_count_common(effect->right, effect->right, self->atoms.words) == table->view_count)
        return NULL;
    Term term = effect->terms[subject];
    if (term.kind == TERM_NOT)
        return guard_compare(table, subject, IS_EQUAL, (Term){TERM_SHIFT, term.slot, 0}, self->atoms.arena);
    return guard_compare(table, subject, IS_UNEQUAL, term, self->atoms.arena);
}

static Cube make_cube(CubePool *self, const Effect *effect, const AtomList *list, size_t *cost) {
    Cube cube = {.literals = ARENA_NEW(&self->arena, const Guard *, list->count + 1)};
    *cost = 0;
    for (size_t k = 0; k < list->count; k++) {
        const Atom *atom = &self->atoms.list.items[list->items[k]];
        size_t at = cube.count++;
        for (; at > 0 && cube.literals[at - 1]->subject > atom->guard->subject; at--)
            cube.literals[at] = cube.literals[at - 1];
        cube.literals[at] = atom->guard;
        *cost += atom->cost + SYMBOL_COST;
    }
    if (list->count == 0) {
        cube.literals[0] = guard_of_change(self, effect);
        cube.count = cube.literals[0] != NULL;
        *cost = SYMBOL_COST * (cube.count ? cube.literals[0]->symbols + 1 : 2);
    }
    return cube;
}

// Adds the cube, which holds at `views`, unless a candidate is as good. Returns the moves that it makes.
static const Word *offer(CubePool *self, size_t number, const AtomList *list, const Word *views) {
    const Table *table = self->atoms.table;
    const Effect *effect = &self->effects.list.items[number];
    size_t move_words = bits_words(table->move_count), words = self->atoms.words;
    Word *moves = ARENA_NEW(&self->arena, Word, move_words);
    for (size_t view = 0; (view = bits_next_common(views, effect->right, words, view)) != SIZE_MAX; view++) {
        const uint32_t *first = &table->moves->first[view];
        bits_add(moves,
                 first[1] - first[0] == 1 ? first[0] : effects_move_at(table, effect->terms, (uint32_t)view));
        self->effects.work += 2;
    }
    Candidate fresh = {.effect = number, .effect_cost = effect_cost(table, effect->terms), .moves = moves};
    fresh.cube = make_cube(self, effect, list, &fresh.cost);

    Candidates *others = candidates_of(self, number);
    self->effects.work += 16 + 8 * move_words + others->count * (1 + move_words / 2);
    for (size_t c = 0; c < others->count; c++)
        if (others->items[c].cost <= fresh.cost && bits_within(moves, others->items[c].moves, move_words))
            return moves;
    size_t kept = 0;
    for (size_t c = 0; c < others->count; c++)
        if (others->items[c].cost < fresh.cost || !bits_within(others->items[c].moves, moves, move_words))
            others->items[kept++] = others->items[c];
    others->count = kept;
    PUSH(*others, fresh);
    return moves;
}

// The atom, true at the seed, with the greatest information gain for its cost. One always excludes a wrong
// view, since the seed differs from it in some digit.
static size_t best_atom(CubePool *self, uint32_t seed, const Word *wanted, const Word *wrong) {
    size_t words = self->atoms.words, best = NONE;
    size_t all_wanted = bits_count_common(wanted, wanted, words);
    size_t all_wrong = bits_count_common(wrong, wrong, words);
    double before = (double)all_wanted / (double)(all_wanted + all_wrong), best_gain = -INFINITY;
    for (size_t a = 0; a < self->atoms.basic_count; a++) {
        const Atom *atom = &self->atoms.list.items[a];
        if (!bits_has(atom->views, seed))
            continue;
        size_t kept_wrong = bits_count_common(atom->views, wrong, words);
        self->effects.work += 2 * words + 4;
        if (kept_wrong == all_wrong)
            continue;
        double kept = (double)bits_count_common(atom->views, wanted, words);
        double gain = kept * log(kept / (kept + (double)kept_wrong) / before);
        gain /= (double)(atom->cost + (size_t)3 * SYMBOL_COST);
        if (gain > best_gain) {
            best = a;
            best_gain = gain;
        }
    }
    return best;
}

static void drop_needless_atoms(CubePool *self, AtomList *list, const Word *wrong, Word *views) {
    for (size_t k = 0; k < list->count;) {
        intersect(self, list, k, views);
        if (bits_meet(views, wrong, self->atoms.words))
            k++;
        else
            memmove(list->items + k, list->items + k + 1, (--list->count - k) * sizeof *list->items);
    }
}

// Replaces the cube's comparisons of a slot with constants by the set of all its values that are useful and
// safe. False if there are no such comparisons.
static bool widen(CubePool *self, const Effect *effect, size_t subject, AtomList *list, Word *views) {
    const Slot *slot = &self->atoms.table->slots[subject];
    size_t kept = 0, words = self->atoms.words;
    for (size_t k = 0; k < list->count; k++) {
        const Guard *guard = self->atoms.list.items[list->items[k]].guard;
        if (guard->subject != subject || (guard->kind == GUARD_COMPARE && guard->term.kind != TERM_CONSTANT))
            list->items[kept++] = list->items[k];
    }
    if (kept == list->count)
        return false;
    list->count = kept;
    intersect(self, list, NONE, views);
    bool *marked = NEW(bool, slot->size);
    for (size_t view = 0; (view = bits_next_common(views, effect->right, words, view)) != SIZE_MAX; view++)
        marked[slot_digit(slot, (uint32_t)view)] = true;
    for (size_t view = 0; (view = bits_next_common(views, effect->wrong, words, view)) != SIZE_MAX; view++)
        marked[slot_digit(slot, (uint32_t)view)] = false;
    size_t atom = atoms_member(&self->atoms, subject, marked);
    if (atom != NONE)
        PUSH(*list, atom);
    free(marked);
    self->effects.work += self->atoms.table->view_count;
    return true;
}

const Word *cubes_grow(CubePool *self, size_t number, uint32_t seed, const Word *wanted) {
    const Table *table = self->atoms.table;
    const Effect *effect = &self->effects.list.items[number];
    size_t words = self->atoms.words;
    Word *views = memory_copy(wanted, words, sizeof *views);
    Word *wrong = memory_copy(effect->wrong, words, sizeof *wrong);
    AtomList list = {0};
    while (bits_meet(wrong, wrong, words)) {
        size_t atom = best_atom(self, seed, views, wrong);
        PUSH(list, atom);
        for (size_t w = 0; w < words; w++) {
            views[w] &= self->atoms.list.items[atom].views[w];
            wrong[w] &= self->atoms.list.items[atom].views[w];
        }
    }
    drop_needless_atoms(self, &list, effect->wrong, views);
    intersect(self, &list, NONE, views);
    const Word *moves = offer(self, number, &list, views);
    // With three values or fewer, every set is an atom already.
    for (size_t s = 0; s < table->slot_count; s++) {
        if (table->slots[s].size > 3 && widen(self, effect, s, &list, views)) {
            intersect(self, &list, NONE, views);
            moves = offer(self, number, &list, views);
        }
    }
    free(list.items);
    free(views);
    free(wrong);
    return moves;
}

static void offer_if_safe(CubePool *self, size_t number, const AtomList *list, Word *views) {
    const Effect *effect = &self->effects.list.items[number];
    const Word *first = self->atoms.list.items[list->items[0]].views;
    const Word *last = self->atoms.list.items[list->items[list->count - 1]].views;
    size_t useful = 0;
    self->effects.work += 2;
    for (size_t w = 0; w < self->atoms.words; w++, self->effects.work++) {
        views[w] = first[w] & last[w];
        if (views[w] & effect->wrong[w])
            return;
        useful += word_count(views[w] & effect->right[w]);
    }
    // Growing finds the cubes that make a single move.
    if (useful >= list->count)
        offer(self, number, list, views);
}

void cubes_enumerate(CubePool *self, size_t number, size_t length) {
    const Word *wrong = self->effects.list.items[number].wrong;
    size_t words = self->atoms.words, pair[2];
    Word *views = NEW(Word, words);
    AtomList list = {.items = pair, .count = length}, unsafe = {0};
    for (pair[0] = 0; pair[0] < self->atoms.basic_count; pair[0]++) {
        if (length == 1) {
            offer_if_safe(self, number, &list, views);
        } else if (bits_meet(self->atoms.list.items[pair[0]].views, wrong, words)) {
            for (size_t k = 0; k < unsafe.count; k++) {
                pair[1] = unsafe.items[k];
                offer_if_safe(self, number, &list, views);
            }
            PUSH(unsafe, pair[0]);
        }
    }
    free(unsafe.items);
    free(views);
}

bool cubes_make_move(const CubePool *self, size_t effect, size_t move) {
    for (size_t c = 0; effect < self->by_effect.count && c < self->by_effect.items[effect].count; c++)
        if (bits_has(self->by_effect.items[effect].items[c].moves, move))
            return true;
    return false;
}

void cubes_release(CubePool *self) {
    for (size_t e = 0; e < self->by_effect.count; e++)
        free(self->by_effect.items[e].items);
    free(self->by_effect.items);
    effects_release(&self->effects);
    atoms_release(&self->atoms);
    arena_release(&self->arena);
}
