// Simulated annealing with a fixed seed. The cost counts the illegitimate triples that some deadlock has.
#include "synth/solve/all_sizes/guess.h"

#include "synth/base/random.h"

#include <math.h>
#include <string.h>

#define TEMPERATURE 0.7

// A set of local states.
typedef uint64_t Locals;
_Static_assert(CHAIN_MOST_CELLS <= 64, "a local state has a bit");

typedef struct {
    const Chain *chain;
    int *weights;    // by pair
    size_t *keys;    // by triple: equal where the choice must be, or NONE where there is no choice
    Locals *silent;  // by triple: the moves that cannot happen in a legitimate state
    uint8_t *after;  // by cell, then by local state
    Locals *allowed; // by key
    bool *is_idle;   // by triple
} Guess;

static size_t key_count(const Chain *chain) {
    return (size_t)CHAIN_SAMPLE_SIZE * chain->triple_count;
}

// Whether the triple occurs in some state that has only the triples along which `reach` goes.
static bool occurs_among(const Chain *chain, const bool *reach, uint32_t triple) {
    size_t pairs = (size_t)chain->symbol_count * chain->symbol_count, borders = pairs - 1;
    size_t from = chain_from(chain, triple), to = chain_to(chain, triple);
    return chain->is_line ? reach[to * pairs + borders] && reach[borders * pairs + from]
                          : reach[to * pairs + from];
}

// The search starts with a weight on each pair that no legitimate state has.
static Guess guess_start(const Chain *chain, Arena *arena) {
    uint32_t pairs = chain_word_count(chain, 2), locals = chain->sample->processes[0].local_count;
    Guess self = {chain,
                  ARENA_NEW(arena, int, pairs),
                  ARENA_NEW(arena, size_t, chain->triple_count),
                  ARENA_NEW(arena, Locals, chain->triple_count),
                  ARENA_NEW(arena, uint8_t, (size_t)chain->cell_count * locals),
                  ARENA_NEW(arena, Locals, key_count(chain)),
                  ARENA_NEW(arena, bool, chain->triple_count)};
    for (uint32_t k = 0; k < chain->cell_count * locals; k++)
        self.after[k] = (uint8_t)chain_after(chain, k / locals, k % locals);
    for (uint32_t pair = 0; pair < pairs; pair++)
        self.weights[pair] = 1;
    bool *reach = chain_reach(chain, chain->is_legitimate);
    for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
        size_t player = chain_player(chain, triple);
        self.keys[triple] =
            chain_is_open(chain, player)
                ? chain->sample->processes[player].leader + (size_t)CHAIN_SAMPLE_SIZE * chain->views[triple]
                : NONE;
        if (chain->is_legitimate[triple] && occurs_among(chain, reach, triple))
            self.weights[chain_from(chain, triple)] = 0;
        else
            self.silent[triple] = UINT64_MAX;
    }
    free(reach);
    return self;
}

// How much the two pairs of the triple would weigh with this cell in its middle.
static int weight_with(const Guess *self, uint32_t left, uint32_t cell, uint32_t right) {
    uint32_t base = self->chain->symbol_count;
    return self->weights[left + base * cell] + self->weights[cell + base * right];
}

// Fills `allowed`, and counts the given moves that the weights do not allow.
static size_t allow_moves(const Guess *self) {
    const Chain *chain = self->chain;
    uint32_t base = chain->symbol_count, locals = chain->sample->processes[0].local_count;
    size_t faults = 0;
    memset(self->allowed, UINT8_MAX, key_count(chain) * sizeof *self->allowed);
    for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
        uint32_t left = triple % base, own = chain_middle(chain, triple), right = triple / base / base;
        int before = weight_with(self, left, own, right);
        Moves given = table_moves(chain->moves, triple);
        for (uint32_t m = 0; m < given.count; m++)
            faults += weight_with(self, left, given.targets[m], right) >= before;
        if (self->keys[triple] == NONE)
            continue;
        Locals lighter = 0;
        for (uint32_t local = 0; local < locals; local++)
            lighter |= (Locals)(weight_with(self, left, self->after[own * locals + local], right) < before)
                       << local;
        self->allowed[self->keys[triple]] &= lighter & self->silent[triple];
    }
    return faults;
}

static size_t cost_of(const Guess *self) {
    const Chain *chain = self->chain;
    size_t cost = allow_moves(self);
    for (uint32_t triple = 0; triple < chain->triple_count; triple++)
        self->is_idle[triple] = self->keys[triple] == NONE ? table_moves(chain->moves, triple).count == 0
                                                           : self->allowed[self->keys[triple]] == 0;
    bool *reach = chain_reach(chain, self->is_idle);
    for (uint32_t triple = 0; triple < chain->triple_count; triple++)
        cost += self->is_idle[triple] && !chain->is_legitimate[triple] && occurs_among(chain, reach, triple);
    free(reach);
    return cost;
}

// The first move that each view is allowed.
static const MoveTable *moves_of(const Guess *self, Arena *arena) {
    const Chain *chain = self->chain;
    TableBuilder builder = {0};
    for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
        Moves given = table_moves(chain->moves, triple);
        for (uint32_t m = 0; m < given.count; m++)
            table_builder_add(&builder, given.targets[m]);
        Locals allowed = self->keys[triple] == NONE ? 0 : self->allowed[self->keys[triple]];
        if (allowed)
            table_builder_add(&builder, chain_after(chain, chain_middle(chain, triple),
                                                    (uint32_t)__builtin_ctzll(allowed)));
        table_builder_end_view(&builder);
    }
    const MoveTable *moves = table_builder_finish(&builder, arena);
    table_builder_release(&builder);
    return moves;
}

const MoveTable *guess_moves(const Chain *chain, int heaviest, double effort, const Budget *budget,
                             Arena *arena) {
    enum { STEPS_PER_TRIPLE = 40 };
    Guess self = guess_start(chain, arena);
    uint32_t pairs = chain_word_count(chain, 2);
    size_t trials = (size_t)(effort / chain->triple_count / (pairs + STEPS_PER_TRIPLE)),
           cost = cost_of(&self);
    Random random = {0};
    for (; cost > 0 && trials > 0 && !budget_is_spent(budget); trials--) {
        int *weight = &self.weights[random_below(&random, pairs)], before = *weight;
        *weight = (before + 1 + (int)random_below(&random, (uint64_t)heaviest)) % (heaviest + 1);
        size_t next = cost_of(&self);
        if ((double)next <= (double)cost - TEMPERATURE * log(1 - random_fraction(&random)))
            cost = next;
        else
            *weight = before;
    }
    return cost == 0 ? moves_of(&self, arena) : NULL;
}
