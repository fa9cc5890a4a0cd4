// Ranks from what reaches what along the triples that have no move.
#include "synth/solve/all_sizes/ranks.h"

// A pair ranks by how many reach it. That never falls along an edge, and rises unless the edge is on a cycle.
static void rank_ring(const Chain *chain, const bool *is_idle, int64_t *ranks) {
    size_t pairs = chain_word_count(chain, 2);
    bool *reach = chain_reach(chain, is_idle);
    for (size_t from = 0; from < pairs; from++)
        for (size_t to = 0; to < pairs; to++)
            ranks[to] += from != to && reach[from * pairs + to];
    free(reach);
}

// 1 where idle processes from the first on lead, and 2 where they may include an illegitimate one.
static void rank_line(const Chain *chain, const bool *is_idle, int64_t *ranks) {
    for (bool has_risen = true; has_risen;) {
        has_risen = false;
        for (uint32_t triple = 0; triple < chain->triple_count; triple++) {
            if (!is_idle[triple] || chain_player(chain, triple) != CHAIN_SAMPLE_SIZE / 2)
                continue;
            uint32_t from = chain_from(chain, triple), first = chain->cell_count + chain->symbol_count * from;
            int64_t rank = is_idle[first] ? 1 + !chain->is_legitimate[first] : 0;
            rank = ranks[from] > rank ? ranks[from] : rank;
            rank = rank > 0 && !chain->is_legitimate[triple] ? 2 : rank;
            if (rank > ranks[chain_to(chain, triple)]) {
                ranks[chain_to(chain, triple)] = rank;
                has_risen = true;
            }
        }
    }
}

void ranks_find(const Chain *chain, int64_t *ranks) {
    bool *is_idle = NEW(bool, chain->triple_count);
    for (uint32_t triple = 0; triple < chain->triple_count; triple++)
        is_idle[triple] = table_moves(chain->moves, triple).count == 0;
    for (uint32_t pair = 0; pair < chain_word_count(chain, 2); pair++)
        ranks[pair] = 0;
    (chain->is_line ? rank_line : rank_ring)(chain, is_idle, ranks);
    free(is_idle);
}
