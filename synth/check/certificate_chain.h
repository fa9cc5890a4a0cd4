// A uniform ring or line of any length, as words over an alphabet.
//
// A *cell* numbers the values of all variables of one process. A line is padded at both ends with one more
// symbol, the *border*. A *triple* is a process with what lies to its left and right, and a *pair* is two
// symbols side by side. Words are numbered with their leftmost symbol least significant.
#ifndef SELFSTAB_CHECK_CERTIFICATE_CHAIN_H
#define SELFSTAB_CHECK_CERTIFICATE_CHAIN_H

#include "synth/base/error.h"
#include "synth/model/protocol.h"

enum {
    CHAIN_LEAST_SIZE = 3,
    CHAIN_SAMPLE_SIZE = 5, // the least with an inner process between two others
    CHAIN_ROLES = 3,       // role r is played by process 2r of the sample
    CHAIN_MOST_CELLS = 48,
};

typedef struct {
    const Problem *sample;
    bool is_line;
    uint32_t cell_count, symbol_count, triple_count; // the border is the symbol `cell_count`
    size_t variables_per_cell;
    const bool *is_legitimate; // by triple; true where the middle is the border
    const uint32_t *views;     // by triple: the view of the process of the sample that plays its role
    const MoveTable *moves;    // from triples to cells; empty for the roles that have no actions yet
    bool has_all_moves;
    Arena arena;
} Chain;

// `shares[r]` is a uniform problem of CHAIN_SAMPLE_SIZE processes, whose `legitimate` is the share of role r.
// The first must outlive the chain. It is an ERROR_INPUT if processes differ that must be alike: on a ring
// all of them, and on a line the inner ones.
Chain *chain_new(const Problem *const shares[CHAIN_ROLES], Error *error);
void chain_free(Chain *self);

// A copy with moves for every role, which shares the chain's memory and is not freed.
static inline Chain chain_with_moves(const Chain *self, const MoveTable *moves) {
    Chain copy = *self;
    copy.moves = moves;
    copy.has_all_moves = true;
    return copy;
}

// True if the moves of this process of the sample, which may be NONE, are still to be chosen.
static inline bool chain_is_open(const Chain *self, size_t player) {
    return player != NONE && !self->has_all_moves && !self->sample->processes[player].moves;
}

static inline uint32_t chain_triple(const Chain *self, uint32_t left, uint32_t own, uint32_t right) {
    return left + self->symbol_count * (own + self->symbol_count * right);
}

static inline uint32_t chain_middle(const Chain *self, uint32_t triple) {
    return triple / self->symbol_count % self->symbol_count;
}

// The pairs at the left and the right of a triple: it is an edge from the one to the other.
static inline uint32_t chain_from(const Chain *self, uint32_t triple) {
    return triple % (self->symbol_count * self->symbol_count);
}

static inline uint32_t chain_to(const Chain *self, uint32_t triple) {
    return triple / self->symbol_count;
}

// The number of words of a length, or UINT32_MAX if that is greater.
uint32_t chain_word_count(const Chain *self, size_t length);
void chain_spell(const Chain *self, uint32_t number, size_t length, uint32_t *word);
uint32_t chain_number(const Chain *self, const uint32_t *word, size_t length);
// True if the word has a cell, and occurs in some ring or padded line of CHAIN_LEAST_SIZE or more.
bool chain_occurs(const Chain *self, const uint32_t *word, size_t length);
// The process of the sample that plays the middle of the triple, or NONE if it is no process's.
size_t chain_player(const Chain *self, uint32_t triple);

// The cell of a process in a state of the sample, or of the same file at another size.
uint32_t chain_cell(const Chain *self, const Digit *state, size_t process);
void chain_set_cell(const Chain *self, Digit *state, size_t process, uint32_t cell);
// What a cell becomes when its process moves to a local state.
uint32_t chain_after(const Chain *self, uint32_t cell, uint32_t local);

// Which pairs reach which along the chosen triples, each reaching itself: entry from * pairs + to.
// The caller frees it.
bool *chain_reach(const Chain *self, const bool *is_chosen);

typedef enum { MOVE_OUTSIDE, MOVE_STAYS, MOVE_LEAVES } MoveEffect;

// Whether the move can happen in a legitimate state of some size, and if so, whether it can lead out of them.
// `reach` is along the legitimate triples.
MoveEffect chain_move_effect(const Chain *self, const bool *reach, uint32_t triple, uint32_t target);

#endif
