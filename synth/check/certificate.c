// Checks a certificate by trying every case that its claims speak of.
#include "synth/check/certificate.h"

#include "synth/model/state.h"

#include <string.h>

enum { MOST_CONTEXTS = 1 << 26, LONGEST_CONTEXT = 2 * CERTIFICATE_MOST_WINDOW - 1, BUDGET_PERIOD = 1 << 16 };
// On a line, the rank of a pair says how a path of idle processes can arrive there from the first.
enum { UNREACHED, ONLY_LEGITIMATELY, PERHAPS_ILLEGITIMATELY };

bool certificate_fits(const Chain *chain, size_t window) {
    return window >= CERTIFICATE_LEAST_WINDOW && window <= CERTIFICATE_MOST_WINDOW &&
           chain_word_count(chain, 2 * window - 1) <= MOST_CONTEXTS;
}

Certificate *certificate_new(const Chain *chain, size_t window) {
    Certificate *self = NEW(Certificate, 1);
    self->window = window;
    self->weights = NEW(int64_t, chain_word_count(chain, window));
    self->ranks = NEW(int64_t, chain_word_count(chain, 2));
    self->heights = NEW(int64_t, chain_word_count(chain, window - 1));
    return self;
}

void certificate_free(Certificate *self) {
    if (!self)
        return;
    free(self->weights);
    free(self->ranks);
    free(self->heights);
    free(self);
}

void chain_format(const Chain *self, const uint32_t *word, size_t length, Text *out) {
    Digit *digits = state_new(self->sample);
    for (size_t k = 0; k < length; k++) {
        text_add(out, k > 0 ? " " : "");
        if (word[k] == self->cell_count) {
            text_add(out, "|");
            continue;
        }
        chain_set_cell(self, digits, 0, word[k]);
        for (size_t v = 0; v < self->variables_per_cell; v++) {
            text_add(out, v > 0 ? "," : "");
            variable_format(&self->sample->variables[v], digits[v], out);
        }
    }
    free(digits);
}

static bool refute(const Chain *chain, const char *claim, uint32_t number, size_t length, Error *error) {
    uint32_t word[LONGEST_CONTEXT];
    Text text = {0};
    chain_spell(chain, number, length, word);
    chain_format(chain, word, length, &text);
    error_set(error, ERROR_INPUT, "%s (%s)", claim, text_string(&text));
    text_release(&text);
    return false;
}

static bool all_within(const int64_t *numbers, size_t count, int64_t least, int64_t most) {
    for (size_t k = 0; k < count; k++)
        if (numbers[k] < least || numbers[k] > most)
            return false;
    return true;
}

static bool check_magnitudes(const Certificate *self, const Chain *chain, Error *error) {
    const int64_t factor = CERTIFICATE_MOST_FACTOR, entry = CERTIFICATE_MOST_ENTRY;
    if (!all_within(&self->unit, 1, 1, factor) || !all_within(&self->moves_per_process, 1, 0, factor) ||
        !all_within(&self->moves_constant, 1, -factor, factor))
        return FAIL(error, ERROR_INPUT, "the unit or the bound is out of range");
    if (!all_within(self->weights, chain_word_count(chain, self->window), 0, entry))
        return FAIL(error, ERROR_INPUT, "a weight is negative or too large");
    return all_within(self->heights, chain_word_count(chain, self->window - 1), -entry, entry) ||
           FAIL(error, ERROR_INPUT, "a height is out of range");
}

bool certificate_check_closure(const Chain *chain, Error *error) {
    bool *reach = chain_reach(chain, chain->is_legitimate), is_closed = true;
    for (uint32_t triple = 0; is_closed && triple < chain->triple_count; triple++) {
        Moves moves = table_moves(chain->moves, triple);
        for (uint32_t m = 0; is_closed && m < moves.count; m++)
            is_closed =
                chain_move_effect(chain, reach, triple, moves.targets[m]) != MOVE_LEAVES ||
                refute(chain, "a move leaves the legitimate states, in the middle of", triple, 3, error);
    }
    free(reach);
    return is_closed;
}

static bool is_idle(const Chain *chain, uint32_t triple) {
    return chain_player(chain, triple) != NONE && table_moves(chain->moves, triple).count == 0;
}

// Whether the ranks are right about an idle triple of a line. The first process is taken together with the
// second, which leaves out lines of two.
static bool line_ranks_hold(const int64_t *ranks, const Chain *chain, uint32_t triple) {
    uint32_t word[3], border = chain->cell_count;
    chain_spell(chain, triple, 3, word);
    if (word[0] == border)
        return true;
    int64_t arrival = ranks[chain_from(chain, triple)];
    uint32_t first = chain_triple(chain, border, word[0], word[1]);
    if (word[2] != border && is_idle(chain, first) && arrival < PERHAPS_ILLEGITIMATELY)
        arrival = chain->is_legitimate[first] ? ONLY_LEGITIMATELY : PERHAPS_ILLEGITIMATELY;
    if (arrival <= UNREACHED)
        return true;
    if (!chain->is_legitimate[triple])
        arrival = PERHAPS_ILLEGITIMATELY;
    return word[2] == border ? arrival == ONLY_LEGITIMATELY : ranks[chain_to(chain, triple)] >= arrival;
}

bool certificate_check_ranks(const int64_t *ranks, const Chain *chain, Error *error) {
    for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
        if (!is_idle(chain, triple))
            continue;
        int64_t from = ranks[chain_from(chain, triple)], to = ranks[chain_to(chain, triple)];
        if (chain->is_line ? !line_ranks_hold(ranks, chain, triple)
                           : to < from || (to == from && !chain->is_legitimate[triple]))
            return refute(chain, "the ranks do not rule out a deadlock with", triple, 3, error);
    }
    return true;
}

// The sum over the `count` windows that start at the first places of the word, which wraps round.
static int64_t weigh(const Certificate *self, const Chain *chain, const uint32_t *word, size_t length,
                     size_t count) {
    int64_t sum = 0;
    for (size_t start = 0; start < count; start++) {
        uint32_t window = 0;
        for (size_t k = start + self->window; k-- > start;)
            window = window * chain->symbol_count + word[k < length ? k : k % length];
        sum += self->weights[window];
    }
    return sum;
}

// Every move in the middle of every word of this length must lower the sum over `count` windows.
static bool check_descent(const Certificate *self, const Chain *chain, size_t length, size_t count,
                          const Budget *budget, Error *error) {
    uint32_t word[LONGEST_CONTEXT], words = chain_word_count(chain, length);
    size_t middle = length / 2;
    for (uint32_t number = 0; number < words; number++) {
        if (number % BUDGET_PERIOD == BUDGET_PERIOD - 1 && !budget_allows(budget, error))
            return false;
        chain_spell(chain, number, length, word);
        Moves moves = table_moves(chain->moves, chain_number(chain, word + middle - 1, 3));
        if (moves.count == 0 || !chain_occurs(chain, word, length))
            continue;
        int64_t before = weigh(self, chain, word, length, count);
        for (uint32_t m = 0; m < moves.count; m++) {
            word[middle] = moves.targets[m];
            if (before - weigh(self, chain, word, length, count) < self->unit)
                return refute(chain, "the weights do not fall with a move in the middle of", number, length,
                              error);
        }
    }
    return true;
}

// Summed over the windows of a state, these inequalities leave the bound, as the heights cancel.
static bool check_heights(const Certificate *self, const Chain *chain, Error *error) {
    uint32_t overlaps = chain_word_count(chain, self->window - 1), word[CERTIFICATE_MOST_WINDOW];
    if (!chain->is_line && self->moves_constant < 0)
        return FAIL(error, ERROR_INPUT, "the constant of the bound is negative, which needs a line");
    for (uint32_t window = 0; window < chain_word_count(chain, self->window); window++) {
        chain_spell(chain, window, self->window, word);
        if (!chain_occurs(chain, word, self->window))
            continue;
        uint32_t from = window % overlaps, to = window / chain->symbol_count;
        int64_t before = chain->is_line && from == overlaps - 1 ? 0 : self->heights[from];
        int64_t after = chain->is_line && to == overlaps - 1 ? (self->moves_constant + 1) * self->unit - 1
                                                             : self->heights[to];
        int64_t allowance =
            word[self->window - 1] == chain->cell_count ? 0 : self->moves_per_process * self->unit;
        if (before + self->weights[window] > after + allowance)
            return refute(chain, "the heights do not bear out the bound at", window, self->window, error);
    }
    return true;
}

bool certificate_check(const Certificate *self, const Chain *chain, const Budget *budget, Error *error) {
    if (!check_magnitudes(self, chain, error) || !certificate_check_closure(chain, error) ||
        !certificate_check_ranks(self->ranks, chain, error) || !check_heights(self, chain, error) ||
        !check_descent(self, chain, 2 * self->window - 1, self->window, budget, error))
        return false;
    // In a ring shorter than a window, a window holds the mover twice, so those rings are tried whole.
    for (size_t size = CHAIN_LEAST_SIZE; !chain->is_line && size < self->window; size++)
        if (!check_descent(self, chain, size, size, budget, error))
            return false;
    return true;
}

// Just enough of a certificate and its chain to weigh a state.
typedef struct {
    Certificate certificate;
    Chain chain;
} Scales;

static int64_t bound_of_state(const void *context, const Digit *state) {
    const Certificate *self = &((const Scales *)context)->certificate;
    const Chain *chain = &((const Scales *)context)->chain;
    // Read as a ring, a line with one run of borders has exactly its own windows.
    size_t size = chain->sample->process_count, length = size + (chain->is_line ? self->window - 1 : 0);
    uint32_t *word = NEW(uint32_t, length);
    for (size_t k = 0; k < length; k++)
        word[k] = k < size ? chain_cell(chain, state, k) : chain->cell_count;
    int64_t potential = weigh(self, chain, word, length, length);
    free(word);
    return potential / self->unit;
}

RecoveryBound certificate_recovery_bound(const Certificate *self, const Chain *chain, const Problem *problem,
                                         Arena *arena) {
    Scales *scales = ARENA_NEW(arena, Scales, 1);
    scales->certificate = (Certificate){
        .window = self->window,
        .unit = self->unit,
        .weights = arena_copy(arena, self->weights, chain_word_count(chain, self->window), sizeof(int64_t))};
    scales->chain = (Chain){.sample = problem,
                            .is_line = chain->is_line,
                            .cell_count = chain->cell_count,
                            .symbol_count = chain->symbol_count,
                            .variables_per_cell = chain->variables_per_cell};
    int64_t greatest = self->moves_per_process * (int64_t)problem->process_count + self->moves_constant;
    return (RecoveryBound){bound_of_state, scales, greatest};
}
