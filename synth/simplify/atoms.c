// Lists the atoms of a table, the plainest first, so that of two with one meaning the plainer stays.
#include "synth/simplify/atoms.h"

#include <string.h>

enum { MAX_WRAP = 6, MAX_SHIFT = 2, MAX_ATOM_WORDS = 1 << 23, MAX_ATOM_EVALUATIONS = 1 << 26 };

bool atoms_are_affordable(const Table *table) {
    double with_constants = 0, with_slots = 0;
    for (size_t a = 0; a < table->slot_count; a++) {
        const Slot *slot = &table->slots[a];
        with_constants += 4.0 * slot->size;
        for (size_t b = 0; b < a; b++)
            if (table->slots[b].type == slot->type)
                with_slots += slot->sort == SORT_INTEGER && slot->size > 2 ? 3 + 4 * MAX_SHIFT + MAX_WRAP : 3;
    }
    return (with_constants + 2 * with_slots) * (double)bits_words(table->view_count) <= MAX_ATOM_WORDS &&
           with_slots * table->view_count <= MAX_ATOM_EVALUATIONS;
}

static size_t add(Atoms *self, const Guard *guard, const Word *views) {
    size_t count = bits_count_common(views, views, self->words);
    if (count == 0 || count == self->table->view_count)
        return NONE;
    bool is_new;
    size_t number = interner_add(&self->index, views, self->words * sizeof *views, &is_new);
    bool is_order = guard->kind == GUARD_COMPARE && guard->relation >= IS_LESS;
    if (is_new)
        PUSH(self->list,
             (Atom){guard, interner_key(&self->index, number), SYMBOL_COST * guard->symbols + is_order});
    return number;
}

static void complement(const Atoms *self, const Word *views, Word *result) {
    bits_fill(result, self->table->view_count);
    for (size_t w = 0; w < self->words; w++)
        result[w] &= ~views[w];
}

// Adds a comparison, which holds at `views`, and its negation.
static void add_both(Atoms *self, size_t subject, Relation relation, Term term, const Word *views) {
    Word *others = NEW(Word, self->words);
    complement(self, views, others);
    add(self, guard_compare(self->table, subject, relation, term, self->arena), views);
    add(self, guard_compare(self->table, subject, relation ^ 1, term, self->arena), others);
    free(others);
}

static void mark_digit(const Table *table, const Slot *slot, Digit digit, Word *views) {
    size_t period = (size_t)slot->stride * slot->size;
    for (size_t start = (size_t)digit * slot->stride; start < table->view_count; start += period)
        for (size_t view = start; view < start + slot->stride; view++)
            bits_add(views, view);
}

static void add_constants(Atoms *self, size_t subject, Word *views) {
    const Slot *slot = &self->table->slots[subject];
    for (Digit digit = 0; digit < slot->size; digit++) {
        Term constant = {.kind = TERM_CONSTANT, .number = slot->values[digit]};
        memset(views, 0, self->words * sizeof *views);
        mark_digit(self->table, slot, digit, views);
        if (slot->size > 2)
            add_both(self, subject, IS_EQUAL, constant, views);
        else
            add(self, guard_compare(self->table, subject, IS_EQUAL, constant, self->arena), views);
    }
    memset(views, 0, self->words * sizeof *views);
    for (Digit digit = 0; slot->sort == SORT_INTEGER && digit + 2 < slot->size; digit++) {
        mark_digit(self->table, slot, digit, views);
        add_both(self, subject, IS_AT_MOST, (Term){.kind = TERM_CONSTANT, .number = slot->values[digit]},
                 views);
    }
}

// `relation` is IS_EQUAL, IS_LESS or IS_GREATER.
static void add_comparison(Atoms *self, size_t subject, Relation relation, Term term, Word *views) {
    const Table *table = self->table;
    const Slot *slot = &table->slots[subject], *other = &table->slots[term.slot];
    uint32_t run = slot->stride < other->stride ? slot->stride : other->stride;
    memset(views, 0, self->words * sizeof *views);
    for (uint32_t start = 0; start < table->view_count; start += run) {
        int64_t left = slot_value(slot, start), right = term_value(table, subject, term, start);
        if (relation == IS_EQUAL ? left == right : relation == IS_LESS ? left < right : left > right)
            for (uint32_t view = start; view < start + run; view++)
                bits_add(views, view);
    }
    add_both(self, subject, relation, term, views);
}

static void add_pair(Atoms *self, uint32_t a, uint32_t b, Word *views) {
    const Slot *first = &self->table->slots[a], *second = &self->table->slots[b];
    add_comparison(self, a, IS_EQUAL, (Term){TERM_SHIFT, b, 0}, views);
    if (first->sort != SORT_INTEGER)
        return;
    add_comparison(self, a, IS_LESS, (Term){TERM_SHIFT, b, 0}, views);
    add_comparison(self, a, IS_GREATER, (Term){TERM_SHIFT, b, 0}, views);
    if (first->size == 2 && second->size == 2)
        return;
    for (int64_t shift = 1; shift <= MAX_SHIFT && shift + 2 < (int64_t)first->size + second->size - 2;
         shift++) {
        add_comparison(self, a, IS_EQUAL, (Term){TERM_SHIFT, b, shift}, views);
        add_comparison(self, b, IS_EQUAL, (Term){TERM_SHIFT, a, shift}, views);
        add_comparison(self, a, IS_GREATER, (Term){TERM_SHIFT, b, shift}, views);
        add_comparison(self, b, IS_GREATER, (Term){TERM_SHIFT, a, shift}, views);
    }
    if (!slot_is_range(first) || !slot_is_range(second) || first->size != second->size ||
        first->values[0] != second->values[0])
        return;
    for (int64_t step = 1; step <= MAX_WRAP && 2 * step <= first->size; step++) {
        int64_t number = expr_combine(EXPR_MODULO, step - first->values[0], first->size);
        add_comparison(self, a, IS_EQUAL, (Term){TERM_WRAP, b, number}, views);
        add_comparison(self, b, IS_EQUAL, (Term){TERM_WRAP, a, number}, views);
    }
}

Atoms atoms_make(const Table *table, Arena *arena) {
    Atoms self = {.table = table, .arena = arena, .words = bits_words(table->view_count)};
    Word *views = NEW(Word, self.words);
    for (size_t s = 0; s < table->slot_count; s++)
        add_constants(&self, s, views);
    for (uint32_t a = 0; a < table->slot_count; a++)
        for (uint32_t b = a + 1; b < table->slot_count; b++)
            if (table->slots[a].type == table->slots[b].type)
                add_pair(&self, a, b, views);
    free(views);
    self.basic_count = self.list.count;
    return self;
}

size_t atoms_member(Atoms *self, size_t slot, const bool *marked) {
    Word *views = NEW(Word, self->words);
    VECTOR(Digit) digits = {0};
    for (Digit digit = 0; digit < self->table->slots[slot].size; digit++) {
        if (marked[digit]) {
            mark_digit(self->table, &self->table->slots[slot], digit, views);
            PUSH(digits, digit);
        }
    }
    size_t number = interner_find(&self->index, views, self->words * sizeof *views);
    if (number == NONE && digits.count > 0)
        number = add(self, guard_member(self->table, slot, digits.items, digits.count, self->arena), views);
    free(digits.items);
    free(views);
    return number;
}

void atoms_release(Atoms *self) {
    free(self->list.items);
    interner_release(&self->index);
}
