// Proposes constants, copies, shifts, wraps and negations for a move, and evaluates them over the table.
#include "synth/simplify/effects.h"

// Evaluating a term at a view takes about as long as handling this many words.
enum { EVALUATION_WORK = 6 };

typedef struct {
    Term term;
    size_t rating;
} Option;

typedef VECTOR(Option) Options;

// False if a value is outside its domain.
static bool apply(const Table *table, const Term *terms, uint32_t view, uint32_t *local) {
    *local = 0;
    for (size_t s = 0; s < table->write_count; s++) {
        Digit digit;
        if (!slot_find(&table->slots[s], term_value(table, s, terms[s], view), &digit))
            return false;
        *local += digit * table->slots[s].stride;
    }
    return true;
}

static size_t find_move(const Table *table, uint32_t view, uint32_t target) {
    for (size_t move = table->moves->first[view]; move < table->moves->first[view + 1]; move++)
        if (table->moves->targets[move] == target)
            return move;
    return NONE;
}

size_t effects_move_at(const Table *table, const Term *terms, uint32_t view) {
    uint32_t local;
    return apply(table, terms, view, &local) ? find_move(table, view, local) : NONE;
}

static size_t intern_effect(Effects *self, const Term *terms) {
    const Table *table = self->table;
    bool is_new;
    size_t number = interner_add(&self->index, terms, table->write_count * sizeof *terms, &is_new);
    if (!is_new)
        return number;
    Word *right = ARENA_NEW(&self->arena, Word, bits_words(table->view_count));
    Word *wrong = ARENA_NEW(&self->arena, Word, bits_words(table->view_count));
    for (uint32_t view = 0; view < table->view_count; view++) {
        uint32_t local;
        bool fits = apply(table, terms, view, &local);
        if (fits && find_move(table, view, local) != NONE)
            bits_add(right, view);
        else if (!fits || table->write_count == 0 || local != view % table->local_count)
            bits_add(wrong, view);
    }
    self->work += EVALUATION_WORK * (table->write_count + 1) * table->view_count;
    PUSH(self->list, (Effect){interner_key(&self->index, number), right, wrong});
    return number;
}

// How many moves give the subject the term's value.
static size_t rate(Effects *self, size_t subject, Term term) {
    const Table *table = self->table;
    int64_t key[] = {(int64_t)subject, term.kind, term.slot, term.number};
    size_t number = interner_add(&self->rated_terms, key, sizeof key, NULL);
    if (number < self->ratings.count)
        return self->ratings.items[number];
    size_t rating = 0;
    for (uint32_t view = 0; view < table->view_count; view++) {
        Moves moves = table_moves(table->moves, view);
        for (uint32_t m = 0; m < moves.count; m++)
            rating += slot_value(&table->slots[subject], moves.targets[m]) ==
                      term_value(table, subject, term, view);
    }
    self->work += table->view_count + (size_t)EVALUATION_WORK * table->move_count;
    PUSH(self->ratings, rating);
    return rating;
}

// Keeps the options in order: leaving the subject alone, then by rating, then the shorter.
static void offer(Effects *self, size_t subject, Term term, Options *options) {
    Option option = {term, term_keeps(subject, term) ? SIZE_MAX : rate(self, subject, term)};
    size_t symbols = term_symbols(self->table, subject, term), at = options->count;
    PUSH(*options, option);
    for (; at > 0; at--) {
        Option before = options->items[at - 1];
        if (before.rating > option.rating ||
            (before.rating == option.rating && term_symbols(self->table, subject, before.term) <= symbols))
            break;
        options->items[at] = before;
    }
    options->items[at] = option;
}

static Options list_options(Effects *self, size_t subject, uint32_t view, uint32_t target) {
    const Table *table = self->table;
    const Slot *slot = &table->slots[subject];
    int64_t wanted = slot_value(slot, target);
    Options options = {0};
    offer(self, subject, (Term){.kind = TERM_CONSTANT, .number = wanted}, &options);
    for (uint32_t s = 0; s < table->slot_count; s++) {
        const Slot *source = &table->slots[s];
        if (source->type != slot->type)
            continue;
        int64_t shift = wanted - slot_value(source, view);
        if (shift == 0 || (slot->sort == SORT_INTEGER && llabs(shift) <= INT32_MAX))
            offer(self, subject, (Term){TERM_SHIFT, s, shift}, &options);
        else if (slot->sort == SORT_BOOLEAN)
            offer(self, subject, (Term){TERM_NOT, s, 0}, &options);
        bool is_within = source->values[0] >= slot->values[0] &&
                         source->values[source->size - 1] <= slot->values[slot->size - 1];
        if (slot_is_range(slot) && !(shift == 0 && is_within)) {
            int64_t number = expr_combine(EXPR_MODULO, shift - slot->values[0], slot->size);
            offer(self, subject, (Term){TERM_WRAP, s, number}, &options);
        }
    }
    return options;
}

// Shortens the longest lists until there are at most `limit` combinations, and returns their number.
static size_t trim(Options *options, size_t count, size_t limit) {
    for (;;) {
        size_t combinations = 1, longest = 0;
        for (size_t s = 0; s < count; s++) {
            combinations = combinations > limit ? combinations : combinations * options[s].count;
            longest = options[s].count >= options[longest].count ? s : longest;
        }
        if (combinations <= limit || count == 0)
            return combinations;
        options[longest].count--;
    }
}

size_t effects_of_move(Effects *self, uint32_t view, uint32_t target, size_t limit, size_t *numbers) {
    size_t writes = self->table->write_count;
    Options *options = NEW(Options, writes + 1);
    Term *terms = NEW(Term, writes + 1);
    for (size_t s = 0; s < writes; s++)
        options[s] = list_options(self, s, view, target);
    size_t count = trim(options, writes, limit);
    for (size_t combination = 0; combination < count; combination++) {
        size_t rest = combination;
        for (size_t s = 0; s < writes; s++) {
            terms[s] = options[s].items[rest % options[s].count].term;
            rest /= options[s].count;
        }
        numbers[combination] = intern_effect(self, terms);
    }
    self->work += 16 * (count + writes * self->table->slot_count);
    for (size_t s = 0; s < writes; s++)
        free(options[s].items);
    free(options);
    free(terms);
    return count;
}

void effects_release(Effects *self) {
    free(self->list.items);
    free(self->ratings.items);
    interner_release(&self->index);
    interner_release(&self->rated_terms);
    arena_release(&self->arena);
}
