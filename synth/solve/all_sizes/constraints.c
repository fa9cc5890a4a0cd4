// The unknown moves, and what a certificate claims about them.
#include "synth/solve/all_sizes/constraints.h"

#include <string.h>

// The words that hold a whole window and a whole triple.
static size_t span_length(size_t window) {
    return window > 3 ? window : 3;
}

double constraints_size(const Chain *chain, size_t window) {
    double moves = chain_is_open(chain, CHAIN_SAMPLE_SIZE / 2) ? chain->cell_count : 1;
    return moves * chain_word_count(chain, span_length(window)) +
           (double)(window > 2 ? window - 1 : 0) * chain_word_count(chain, window + 1);
}

static Z3_ast new_real(const Constraints *self) {
    return Z3_mk_fresh_const(self->z3, "r", Z3_mk_real_sort(self->z3));
}

static Z3_ast new_boolean(const Constraints *self) {
    return Z3_mk_fresh_const(self->z3, "b", Z3_mk_bool_sort(self->z3));
}

Z3_ast constraints_number(const Constraints *self, int64_t value) {
    return Z3_mk_int64(self->z3, value, Z3_mk_real_sort(self->z3));
}

static Z3_ast plus(const Constraints *self, Z3_ast a, Z3_ast b) {
    return Z3_mk_add(self->z3, 2, (Z3_ast[]){a, b});
}

static Z3_ast both(const Constraints *self, Z3_ast a, Z3_ast b) {
    return Z3_mk_and(self->z3, 2, (Z3_ast[]){a, b});
}

static void require(const Constraints *self, Z3_ast fact) {
    Z3_solver_assert(self->z3, self->solver, fact);
}

static void require_if(const Constraints *self, Z3_ast condition, Z3_ast fact) {
    require(self, Z3_mk_implies(self->z3, condition, fact));
}

static Z3_ast *moves_of(const Constraints *self, uint32_t triple) {
    return self->moves + (size_t)triple * self->chain->cell_count;
}

// Triples that look the same to processes of one symmetry class share their unknowns.
static void declare_open_moves(Constraints *self, uint32_t triple, size_t player, const bool *reach) {
    const Chain *chain = self->chain;
    const Process *process = &chain->sample->processes[player];
    uint32_t own = chain_middle(chain, triple);
    for (uint32_t local = 0; local < process->local_count; local++) {
        uint32_t target = chain_after(chain, own, local);
        if (target == own)
            continue;
        size_t key = process->leader +
                     CHAIN_SAMPLE_SIZE * (local + (size_t)process->local_count * chain->views[triple]);
        Z3_ast move = Z3_mk_const(self->z3, Z3_mk_int_symbol(self->z3, (int)key), Z3_mk_bool_sort(self->z3));
        MoveEffect effect = chain_move_effect(chain, reach, triple, target);
        if (effect == MOVE_LEAVES || (effect == MOVE_STAYS && self->is_silent))
            require(self, Z3_mk_not(self->z3, move));
        else
            moves_of(self, triple)[target] = move;
    }
}

static bool declare_moves(Constraints *self, const Budget *budget, Error *error) {
    const Chain *chain = self->chain;
    self->moves = ARENA_NEW(&self->arena, Z3_ast, (size_t)chain->triple_count * chain->cell_count);
    bool *reach = chain_reach(chain, chain->is_legitimate), is_in_time = true;
    for (uint32_t triple = 0; is_in_time && triple < chain->triple_count; triple++) {
        size_t player = chain_player(chain, triple);
        if (chain_is_open(chain, player))
            declare_open_moves(self, triple, player, reach);
        Moves given = table_moves(chain->moves, triple);
        for (uint32_t m = 0; m < given.count; m++)
            moves_of(self, triple)[given.targets[m]] = Z3_mk_true(self->z3);
        is_in_time = budget_allows(budget, error);
    }
    free(reach);
    return is_in_time;
}

static Z3_ast is_idle(const Constraints *self, uint32_t triple) {
    Z3_ast moves[CHAIN_MOST_CELLS + 1] = {Z3_mk_false(self->z3)};
    unsigned count = 1;
    for (uint32_t target = 0; target < self->chain->cell_count; target++)
        if (moves_of(self, triple)[target])
            moves[count++] = moves_of(self, triple)[target];
    return Z3_mk_not(self->z3, Z3_mk_or(self->z3, count, moves));
}

static Z3_ast *new_array(Constraints *self, size_t count, Z3_ast (*make)(const Constraints *)) {
    Z3_ast *array = ARENA_NEW(&self->arena, Z3_ast, count);
    for (size_t k = 0; k < count; k++)
        array[k] = make(self);
    return array;
}

static void forbid_ring_deadlocks(Constraints *self) {
    const Chain *chain = self->chain;
    Z3_ast *ranks = new_array(self, chain_word_count(chain, 2), new_real);
    for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
        Z3_ast rise = constraints_number(self, !chain->is_legitimate[triple]);
        Z3_ast least = plus(self, ranks[chain_from(chain, triple)], rise);
        require_if(self, is_idle(self, triple), Z3_mk_le(self->z3, least, ranks[chain_to(chain, triple)]));
    }
}

// Idle processes from the first on may reach a pair, and may do so by way of an illegitimate one.
static void forbid_line_deadlocks(Constraints *self) {
    const Chain *chain = self->chain;
    Z3_ast *reached = new_array(self, chain_word_count(chain, 2), new_boolean);
    Z3_ast *tainted = new_array(self, chain_word_count(chain, 2), new_boolean);
    for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
        size_t player = chain_player(chain, triple);
        if (player == NONE || player == 0)
            continue;
        uint32_t from = chain_from(chain, triple), to = chain_to(chain, triple);
        bool is_last = player == CHAIN_SAMPLE_SIZE - 1, is_legitimate = chain->is_legitimate[triple];
        Z3_ast idle = is_idle(self, triple), taint = is_last ? Z3_mk_false(self->z3) : tainted[to];
        require_if(self, both(self, idle, reached[from]), reached[to]);
        require_if(self, both(self, idle, is_legitimate ? tainted[from] : reached[from]), taint);
        require_if(self, tainted[to], reached[to]);
        if (is_last)
            continue;
        uint32_t first = chain->cell_count + chain->symbol_count * from;
        require_if(self, both(self, idle, is_idle(self, first)),
                   is_legitimate && chain->is_legitimate[first] ? reached[to] : taint);
    }
}

static void declare_weights(Constraints *self) {
    const Chain *chain = self->chain;
    uint32_t overlaps = chain_word_count(chain, self->window - 1), word[CERTIFICATE_MOST_WINDOW];
    Z3_ast zero = constraints_number(self, 0);
    self->weights = ARENA_NEW(&self->arena, Z3_ast, chain_word_count(chain, self->window));
    self->heights = new_array(self, overlaps, new_real);
    self->per_process = new_real(self);
    self->constant = chain->is_line ? new_real(self) : zero;
    require(self, Z3_mk_ge(self->z3, self->per_process, zero));
    for (uint32_t window = 0; window < chain_word_count(chain, self->window); window++) {
        chain_spell(chain, window, self->window, word);
        if (!chain_occurs(chain, word, self->window))
            continue;
        Z3_ast weight = self->weights[window] = new_real(self);
        uint32_t from = window % overlaps, to = window / chain->symbol_count;
        Z3_ast before = chain->is_line && from == overlaps - 1 ? zero : self->heights[from];
        Z3_ast after = chain->is_line && to == overlaps - 1 ? self->constant : self->heights[to];
        Z3_ast allowance = word[self->window - 1] == chain->cell_count ? zero : self->per_process;
        require(self, Z3_mk_ge(self->z3, weight, zero));
        require(self, Z3_mk_le(self->z3, plus(self, before, weight), plus(self, after, allowance)));
    }
}

// A move of one place of a word.
typedef struct {
    const uint32_t *word;
    size_t length, mover;
    uint32_t target;
} Change;

// How much the weights of the first `count` windows fall. The word wraps round.
static Z3_ast fall(const Constraints *self, Change change, size_t count) {
    Z3_ast sum = constraints_number(self, 0);
    for (size_t start = 0; start < count; start++) {
        uint32_t before[CERTIFICATE_MOST_WINDOW], after[CERTIFICATE_MOST_WINDOW];
        for (size_t k = 0; k < self->window; k++) {
            size_t place = (start + k) % change.length;
            before[k] = change.word[place];
            after[k] = place == change.mover ? change.target : before[k];
        }
        Z3_ast weights[] = {self->weights[chain_number(self->chain, before, self->window)],
                            self->weights[chain_number(self->chain, after, self->window)]};
        sum = plus(self, sum, Z3_mk_sub(self->z3, 2, weights));
    }
    return sum;
}

typedef struct {
    Interner keys;
    VECTOR(Z3_ast) values;
} Tails;

// A lower bound on the fall in the windows that stick out past one end of the word, whatever lies there. Only
// the last window - 1 symbols matter, so bounds are shared, and the contexts of a move need not be listed.
static Z3_ast least_fall_beyond(Constraints *self, Tails *tails, Change change, bool is_leftward) {
    size_t overlap = self->window - 1, start = is_leftward ? 0 : change.length - overlap;
    if (change.mover < start || change.mover >= start + overlap)
        return constraints_number(self, 0);
    uint32_t key[] = {chain_number(self->chain, change.word + start, overlap),
                      (uint32_t)(change.mover - start), change.target, is_leftward};
    size_t number = interner_add(&tails->keys, key, sizeof key, NULL);
    if (number < tails->values.count)
        return tails->values.items[number];
    Z3_ast bound = new_real(self);
    PUSH(tails->values, bound);

    uint32_t window[CERTIFICATE_MOST_WINDOW];
    memcpy(window + is_leftward, change.word + start, overlap * sizeof *window);
    Change wider = {window, self->window, change.mover - start + is_leftward, change.target};
    for (uint32_t symbol = 0; symbol < self->chain->symbol_count; symbol++) {
        window[is_leftward ? 0 : overlap] = symbol;
        if (chain_occurs(self->chain, window, self->window))
            require(self, Z3_mk_le(self->z3, bound,
                                   plus(self, fall(self, wider, 1),
                                        least_fall_beyond(self, tails, wider, is_leftward))));
    }
    return bound;
}

// For every move in the middle of a word of this length, which is a whole ring or else lies in a longer word.
static bool require_descent(Constraints *self, size_t length, bool is_whole, const Budget *budget,
                            Error *error) {
    const Chain *chain = self->chain;
    uint32_t word[CERTIFICATE_MOST_WINDOW];
    Tails tails = {0};
    bool is_in_time = true;
    for (uint32_t number = 0; is_in_time && number < chain_word_count(chain, length); number++) {
        chain_spell(chain, number, length, word);
        Change change = {word, length, length / 2, 0};
        const Z3_ast *moves = moves_of(self, chain_number(chain, word + change.mover - 1, 3));
        for (; change.target < chain->cell_count; change.target++) {
            if (!moves[change.target] || !chain_occurs(chain, word, length))
                continue;
            Z3_ast total = fall(self, change, is_whole ? length : length - self->window + 1);
            for (int side = 0; !is_whole && side < 2; side++)
                total = plus(self, total, least_fall_beyond(self, &tails, change, side));
            require_if(self, moves[change.target], Z3_mk_ge(self->z3, total, constraints_number(self, 1)));
        }
        is_in_time = budget_allows(budget, error);
    }
    interner_release(&tails.keys);
    free(tails.values.items);
    return is_in_time;
}

bool constraints_assert(Constraints *self, const Budget *budget, Error *error) {
    if (!declare_moves(self, budget, error))
        return false;
    // With all moves given, deadlocks are looked for without a solver.
    if (!self->chain->has_all_moves)
        (self->chain->is_line ? forbid_line_deadlocks : forbid_ring_deadlocks)(self);
    declare_weights(self);
    for (size_t size = CHAIN_LEAST_SIZE; !self->chain->is_line && size < self->window; size++)
        if (!require_descent(self, size, true, budget, error))
            return false;
    return require_descent(self, span_length(self->window), false, budget, error);
}
