// Simulated annealing over the move of one view at a time, with a fixed seed.
#include "synth/solve/all_sizes/tidy.h"

#include "synth/base/random.h"
#include "synth/solve/all_sizes/ranks.h"

#include <math.h>

// A chain with more triples than this, or more contexts to check, is not small.
#define SMALL_TRIPLES 64.0
#define SMALL_CONTEXTS 2000.0
// In symbols: how much longer a protocol may typically get in an early step.
#define FIRST_TEMPERATURE 8.0

static bool same_view(const Chain *chain, uint32_t a, uint32_t b) {
    size_t one = chain_player(chain, a), other = chain_player(chain, b);
    return one != NONE && other != NONE && chain->views[a] == chain->views[b] &&
           chain->sample->processes[one].leader == chain->sample->processes[other].leader;
}

// The moves, with the view of `changed` going to the local state, or nowhere if it has that already. NULL if
// that is no change, or a move in a legitimate state.
static const MoveTable *redirect(const Chain *chain, const MoveTable *moves, const bool *reach,
                                 uint32_t changed, uint32_t local, Arena *arena) {
    TableBuilder builder = {0};
    bool is_silent = true;
    for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
        uint32_t own = chain_middle(chain, triple), target = chain_after(chain, own, local);
        bool is_changed = same_view(chain, triple, changed);
        Moves kept = is_changed ? (Moves){0} : table_moves(moves, triple);
        for (uint32_t m = 0; m < kept.count; m++)
            table_builder_add(&builder, kept.targets[m]);
        if (is_changed && target != own) {
            table_builder_add(&builder, target);
            is_silent &= chain_move_effect(chain, reach, triple, target) == MOVE_OUTSIDE;
        }
        table_builder_end_view(&builder);
    }
    const MoveTable *result = table_builder_finish(&builder, arena);
    table_builder_release(&builder);
    return is_silent && !table_equal(result, moves) ? result : NULL;
}

// Leaves the ranks of these moves in the certificate.
static bool is_certified(Certificate *certificate, const Chain *chain, const MoveTable *moves) {
    Chain solved = chain_with_moves(chain, moves);
    ranks_find(&solved, certificate->ranks);
    return certificate_check(certificate, &solved, &(Budget){0}, &(Error){0});
}

static double measure(const Tidying *tidying, const Chain *chain, const MoveTable *moves) {
    Protocol *protocol = proof_protocol(&(Proof){.moves = moves}, chain);
    double size = tidying->measure(tidying->context, protocol);
    protocol_free(protocol);
    return size;
}

void tidy_proof(Proof *proof, const Chain *chain, const Tidying *tidying, const Budget *budget) {
    double excess = fmax(pow(chain->triple_count / SMALL_TRIPLES, 2),
                         chain_word_count(chain, 2 * proof->certificate->window - 1) / SMALL_CONTEXTS);
    size_t trials = (size_t)((double)tidying->trials / fmax(1, excess));
    if (trials == 0)
        return;
    bool *reach = chain_reach(chain, chain->is_legitimate);
    Random random = {0};
    const MoveTable *current = proof->moves;
    double size = measure(tidying, chain, current), least = size;
    for (size_t trial = 0; trial < trials && !budget_is_spent(budget); trial++) {
        uint32_t triple = (uint32_t)random_below(&random, chain->triple_count);
        size_t player = chain_player(chain, triple);
        if (!chain_is_open(chain, player))
            continue;
        uint32_t local = (uint32_t)random_below(&random, chain->sample->processes[player].local_count);
        const MoveTable *next = redirect(chain, current, reach, triple, local, &proof->arena);
        if (!next || !is_certified(proof->certificate, chain, next))
            continue;
        double next_size = measure(tidying, chain, next);
        double temperature = FIRST_TEMPERATURE * (double)(trials - trial) / (double)trials;
        if (next_size > size - temperature * log(1 - random_fraction(&random)))
            continue;
        current = next;
        size = next_size;
        proof->moves = size < least ? current : proof->moves;
        least = fmin(least, size);
    }
    free(reach);
    is_certified(proof->certificate, chain, proof->moves);
}
