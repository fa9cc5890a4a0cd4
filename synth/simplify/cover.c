// A greedy cover, improved by tearing out a part and covering again. Its randomness has a fixed seed.
#include "synth/simplify/cover.h"

#include "synth/base/random.h"

#include <string.h>

enum { ROUNDS_PER_CUBE = 40, MAX_WORK = 600000 };

typedef struct {
    size_t count;
    size_t *chosen; // has room for every candidate
} Selection;

typedef struct {
    const Candidate *candidates;
    size_t count, effect_count, move_count, words;
    size_t work;
    size_t *sizes;  // by candidate: its moves
    size_t *bounds; // by candidate: no fewer than the missing moves that it makes
    size_t *uses;   // by effect
    Word *missing, *twice;
} Cover;

static size_t count_uses_and_cost(Cover *self, const Selection *selection) {
    size_t cost = 0;
    memset(self->uses, 0, self->effect_count * sizeof *self->uses);
    for (size_t k = 0; k < selection->count; k++) {
        const Candidate *candidate = &self->candidates[selection->chosen[k]];
        cost += candidate->cost + (self->uses[candidate->effect]++ ? 0 : candidate->effect_cost);
    }
    return cost;
}

// Finds the moves that no chosen candidate makes, and those that several do.
static void tally(Cover *self, const Selection *selection) {
    bits_fill(self->missing, self->move_count);
    memset(self->twice, 0, self->words * sizeof *self->twice);
    for (size_t k = 0; k < selection->count; k++) {
        const Word *moves = self->candidates[selection->chosen[k]].moves;
        for (size_t w = 0; w < self->words; w++) {
            self->twice[w] |= moves[w] & ~self->missing[w];
            self->missing[w] &= ~moves[w];
        }
    }
    self->work += selection->count * self->words;
    count_uses_and_cost(self, selection);
}

// The candidate that makes most missing moves for its cost, or NONE if none is missing.
static size_t best_value(Cover *self) {
    size_t best = NONE, best_gain = 0, best_cost = 1;
    for (size_t c = 0; c < self->count; c++) {
        const Candidate *candidate = &self->candidates[c];
        size_t cost = candidate->cost + (self->uses[candidate->effect] ? 0 : candidate->effect_cost);
        if (self->bounds[c] * best_cost <= best_gain * cost)
            continue;
        self->bounds[c] = bits_count_common(candidate->moves, self->missing, self->words);
        self->work += self->words;
        if (self->bounds[c] * best_cost > best_gain * cost) {
            best = c;
            best_gain = self->bounds[c];
            best_cost = cost;
        }
    }
    self->work += self->count;
    return best;
}

static void complete(Cover *self, Selection *selection) {
    tally(self, selection);
    memcpy(self->bounds, self->sizes, self->count * sizeof *self->bounds);
    while (bits_meet(self->missing, self->missing, self->words)) {
        size_t best = best_value(self);
        selection->chosen[selection->count++] = best;
        self->uses[self->candidates[best].effect]++;
        for (size_t w = 0; w < self->words; w++)
            self->missing[w] &= ~self->candidates[best].moves[w];
    }
}

static void drop_redundant(Cover *self, Selection *selection) {
    for (;;) {
        tally(self, selection);
        size_t dearest = NONE, greatest = 0;
        for (size_t k = 0; k < selection->count; k++) {
            const Candidate *candidate = &self->candidates[selection->chosen[k]];
            size_t saving =
                candidate->cost + (self->uses[candidate->effect] > 1 ? 0 : candidate->effect_cost);
            if (saving > greatest && bits_within(candidate->moves, self->twice, self->words)) {
                dearest = k;
                greatest = saving;
            }
        }
        if (dearest == NONE)
            return;
        selection->chosen[dearest] = selection->chosen[--selection->count];
    }
}

// Copies the selection without one effect or a few cubes, and with one candidate that greed might pass over.
static void disturb(const Cover *self, const Selection *from, Random *random, Selection *to) {
    size_t newcomer = random_below(random, self->count), rival = random_below(random, self->count);
    newcomer = self->sizes[rival] > self->sizes[newcomer] ? rival : newcomer;
    size_t closed = self->candidates[from->chosen[random_below(random, from->count)]].effect;
    bool closes = random_below(random, 2) == 0;
    to->count = 0;
    to->chosen[to->count++] = newcomer;
    for (size_t k = 0; k < from->count; k++) {
        size_t c = from->chosen[k];
        bool goes =
            (closes && self->candidates[c].effect == closed) || random_below(random, from->count + 1) < 2;
        if (!goes && c != newcomer)
            to->chosen[to->count++] = c;
    }
}

static void improve(Cover *self, Selection *best) {
    Selection trial = {.chosen = NEW(size_t, self->count)};
    Random random = {1};
    size_t best_cost = count_uses_and_cost(self, best);
    self->work = 0;
    for (size_t round = 0; round < ROUNDS_PER_CUBE * best->count && self->work < MAX_WORK; round++) {
        disturb(self, best, &random, &trial);
        complete(self, &trial);
        drop_redundant(self, &trial);
        size_t cost = count_uses_and_cost(self, &trial);
        if (cost < best_cost) {
            Selection former = *best;
            *best = trial;
            trial = former;
            best_cost = cost;
        }
    }
    free(trial.chosen);
}

void cover_choose(Candidates *candidates, size_t effect_count, size_t move_count) {
    size_t count = candidates->count, words = bits_words(move_count);
    Cover self = {.candidates = candidates->items,
                  .count = count,
                  .effect_count = effect_count,
                  .move_count = move_count,
                  .words = words,
                  .sizes = NEW(size_t, count),
                  .bounds = NEW(size_t, count),
                  .uses = NEW(size_t, effect_count),
                  .missing = NEW(Word, words),
                  .twice = NEW(Word, words)};
    for (size_t c = 0; c < count; c++)
        self.sizes[c] = bits_count_common(candidates->items[c].moves, candidates->items[c].moves, words);
    Selection best = {.chosen = NEW(size_t, count)};
    complete(&self, &best);
    drop_redundant(&self, &best);
    improve(&self, &best);

    bool *is_chosen = NEW(bool, count);
    for (size_t k = 0; k < best.count; k++)
        is_chosen[best.chosen[k]] = true;
    candidates->count = 0;
    for (size_t c = 0; c < count; c++)
        if (is_chosen[c])
            candidates->items[candidates->count++] = candidates->items[c];
    free(is_chosen);
    free(best.chosen);
    free(self.sizes);
    free(self.bounds);
    free(self.uses);
    free(self.missing);
    free(self.twice);
}
