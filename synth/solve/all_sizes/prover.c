// Shares effort out among the windows, and has each proof checked.
#include "synth/solve/all_sizes/prover.h"

#include "synth/model/state.h"
#include "synth/solve/all_sizes/attempt.h"
#include "synth/solve/all_sizes/constraints.h"
#include "synth/solve/all_sizes/guess.h"
#include "synth/solve/all_sizes/ranks.h"

#include <limits.h>
#include <math.h>

enum {
    FIRST_EFFORT = 1500000,
    EFFORT_GROWTH = 6,
    EFFORT_PER_INEQUALITY = 500, // a window waits for a round that can spend this much
    BYTES_PER_INEQUALITY = 20000,
    MOST_INEQUALITIES = 300000,
    GUESSING_STEPS_PER_EFFORT = 40,
    HEAVIEST_GUESS = 4,
    WINDOWS_TO_IMPROVE = 2, // how many wider ones are asked for a lower bound
};

void proof_release(Proof *self) {
    certificate_free(self->certificate);
    arena_release(&self->arena);
    *self = (Proof){0};
}

static const MoveTable *role_table(const Proof *self, const Chain *chain, size_t player, Arena *arena) {
    const Process *process = &chain->sample->processes[player];
    uint32_t *triples = NEW(uint32_t, process->view_count);
    for (uint32_t triple = 0; triple < chain->triple_count; triple++)
        if (chain_player(chain, triple) == player)
            triples[chain->views[triple]] = triple;
    Digit *state = state_new(chain->sample);
    TableBuilder builder = {0};
    for (uint32_t view = 0; view < process->view_count; view++) {
        Moves moves = table_moves(self->moves, triples[view]);
        for (uint32_t m = 0; m < moves.count; m++) {
            chain_set_cell(chain, state, player, moves.targets[m]);
            table_builder_add(&builder, state_local(chain->sample, player, state));
        }
        table_builder_end_view(&builder);
    }
    const MoveTable *table = table_builder_finish(&builder, arena);
    table_builder_release(&builder);
    free(state);
    free(triples);
    return table;
}

Protocol *proof_protocol(const Proof *self, const Chain *chain) {
    Protocol *protocol = protocol_new(chain->sample);
    for (size_t p = 0; p < CHAIN_SAMPLE_SIZE; p++) {
        bool is_end = chain->is_line && (p == 0 || p == CHAIN_SAMPLE_SIZE - 1);
        if (!protocol->tables[p])
            protocol->tables[p] =
                role_table(self, chain, is_end ? p : CHAIN_SAMPLE_SIZE / 2, &protocol->arena);
    }
    return protocol;
}

bool prover_finds_flaw(const Chain *chain, Error *flaw) {
    if (!certificate_check_closure(chain, flaw))
        return true;
    if (!chain->has_all_moves)
        return false;
    int64_t *ranks = NEW(int64_t, chain_word_count(chain, 2));
    ranks_find(chain, ranks);
    bool deadlocks = !certificate_check_ranks(ranks, chain, flaw);
    if (deadlocks)
        error_set(flaw, ERROR_INPUT, "it deadlocks outside the legitimate states");
    free(ranks);
    return deadlocks;
}

static bool is_within_reach(const Chain *chain, size_t window, const Budget *budget) {
    return certificate_fits(chain, window) && constraints_size(chain, window) <= MOST_INEQUALITIES &&
           budget_allows_memory(budget, BYTES_PER_INEQUALITY * constraints_size(chain, window), "",
                                &(Error){0});
}

static bool is_affordable(const Chain *chain, size_t window, unsigned effort) {
    return (window == CERTIFICATE_LEAST_WINDOW && chain->has_all_moves) ||
           EFFORT_PER_INEQUALITY * constraints_size(chain, window) <= effort;
}

static bool is_better(const Certificate *a, const Certificate *b) {
    return a->moves_per_process != b->moves_per_process ? a->moves_per_process < b->moves_per_process
                                                        : a->moves_constant < b->moves_constant;
}

// Takes over or releases the other proof. Either may be empty.
static void keep_better(Proof *proof, Proof *other) {
    if (other->certificate && (!proof->certificate || is_better(other->certificate, proof->certificate))) {
        proof_release(proof);
        *proof = *other;
    } else {
        proof_release(other);
    }
}

// Asks wider windows for a lower bound. A factor of 0 is left to the first window that has a proof.
static void improve(const Chain *chain, Attempt attempt, const Budget *budget, Proof *proof) {
    for (size_t tried = 0; tried < WINDOWS_TO_IMPROVE; tried++) {
        int64_t factor = proof->certificate->moves_per_process;
        bool seeks_constant = chain->is_line && tried == 0;
        attempt.window++;
        attempt.most_per_process = seeks_constant ? factor : factor - 1;
        if (attempt.most_per_process < 1 || !is_within_reach(chain, attempt.window, budget) ||
            !is_affordable(chain, attempt.window, attempt.effort))
            return;
        budget_progress(budget, "a bound of %lld·N; trying for a lower one with windows of %zu",
                        (long long)factor, attempt.window);
        Proof other = {0};
        Outcome outcome = attempt_run(chain, attempt, budget, &other, &(Error){0});
        keep_better(proof, &other);
        if (outcome == OUTCOME_UNDECIDED || outcome == OUTCOME_STOPPED)
            return;
    }
}

// A proof in hand is not given up for a time-out.
static Outcome confirm(const Chain *chain, const Budget *budget, Proof *proof, Error *error) {
    Chain solved = chain_with_moves(chain, proof->moves);
    if (certificate_check(proof->certificate, &solved, &(Budget){.interrupted = budget->interrupted}, error))
        return OUTCOME_FOUND;
    if (error->kind == ERROR_INPUT) {
        error->kind = ERROR_INTERNAL;
        error_prefix(error, "the solver's certificate is wrong");
    }
    proof_release(proof);
    return OUTCOME_STOPPED;
}

// True if some move could happen in a legitimate state without leaving them.
static bool may_move_within(const Chain *chain) {
    bool *reach = chain_reach(chain, chain->is_legitimate), is_possible = false;
    for (uint32_t triple = 0; !is_possible && triple < chain->triple_count; triple++) {
        uint32_t own = chain_middle(chain, triple);
        for (uint32_t target = 0; target < chain->cell_count && chain_player(chain, triple) != NONE; target++)
            is_possible |= target != own && chain_move_effect(chain, reach, triple, target) == MOVE_STAYS;
    }
    free(reach);
    return is_possible;
}

static Outcome try_windows(Prover *self, Attempt attempt, const Budget *budget, Proof *proof, Error *error) {
    Outcome overall = OUTCOME_NONE;
    bool *is_refuted = self->is_refuted[!attempt.is_silent];
    for (attempt.window = CERTIFICATE_LEAST_WINDOW; is_within_reach(self->chain, attempt.window, budget);
         attempt.window++) {
        if (is_refuted[attempt.window])
            continue;
        if (!is_affordable(self->chain, attempt.window, attempt.effort))
            return OUTCOME_UNDECIDED;
        budget_progress(budget, "looking for a certificate with windows of %zu", attempt.window);
        Outcome outcome = attempt_run(self->chain, attempt, budget, proof, error);
        if (outcome == OUTCOME_FOUND) {
            improve(self->chain, attempt, budget, proof);
            return confirm(self->chain, budget, proof, error);
        }
        // A wider window is seldom decided where a narrower one is not, so it gets only one chance.
        if (outcome == OUTCOME_STOPPED || (outcome == OUTCOME_UNDECIDED && overall == OUTCOME_UNDECIDED))
            return outcome;
        is_refuted[attempt.window] = outcome == OUTCOME_NONE;
        overall = outcome == OUTCOME_UNDECIDED ? outcome : overall;
    }
    return overall;
}

// Where Z3 found no proof, or one with a bound that light weights would beat, it is given guessed moves.
static Outcome try_guesses(const Prover *self, Attempt attempt, Outcome outcome, const Budget *budget,
                           Proof *proof, Error *error) {
    int64_t heaviest = outcome == OUTCOME_FOUND ? proof->certificate->moves_per_process - 1 : HEAVIEST_GUESS;
    double steps = (double)GUESSING_STEPS_PER_EFFORT * attempt.effort;
    Arena arena = {0};
    const MoveTable *moves = NULL;
    for (int weight = 1; !moves && weight <= heaviest && weight <= HEAVIEST_GUESS && !budget_is_spent(budget);
         weight++)
        moves = guess_moves(self->chain, weight, steps, budget, &arena);
    Chain guessed = chain_with_moves(self->chain, moves);
    Proof other = {0};
    Outcome second =
        moves ? try_windows(&(Prover){.chain = &guessed}, attempt, budget, &other, error) : OUTCOME_NONE;
    arena_release(&arena);
    keep_better(proof, &other);
    if (second == OUTCOME_STOPPED && error->kind == ERROR_INTERNAL)
        return second;
    if (proof->certificate)
        return OUTCOME_FOUND;
    return !budget_allows(budget, error) ? OUTCOME_STOPPED : second == OUTCOME_NONE ? outcome : second;
}

Outcome prover_round(Prover *self, const Budget *budget, Proof *proof, Error *error) {
    if (prover_finds_flaw(self->chain, &(Error){0}))
        return OUTCOME_NONE;
    double effort = FIRST_EFFORT * pow(EFFORT_GROWTH, self->rounds++);
    Attempt attempt = {.is_silent = true,
                       .effort = effort < UINT_MAX ? (unsigned)effort : UINT_MAX,
                       .most_per_process = UNBOUNDED};
    Outcome silent = try_windows(self, attempt, budget, proof, error);
    if (silent != OUTCOME_STOPPED && !self->chain->has_all_moves &&
        !self->is_refuted[0][CERTIFICATE_LEAST_WINDOW])
        silent = try_guesses(self, attempt, silent, budget, proof, error);
    if (silent == OUTCOME_FOUND || silent == OUTCOME_STOPPED || self->chain->has_all_moves)
        return silent;
    // Silent protocols get a round's start.
    if (silent == OUTCOME_UNDECIDED && self->rounds == 1)
        return silent;
    attempt.is_silent = false;
    return may_move_within(self->chain) ? try_windows(self, attempt, budget, proof, error) : silent;
}

size_t prover_widest_refuted(const Prover *self) {
    size_t widest = 0;
    for (size_t window = CERTIFICATE_LEAST_WINDOW; window <= CERTIFICATE_MOST_WINDOW; window++)
        widest = self->is_refuted[0][window] ? window : widest;
    return widest;
}
