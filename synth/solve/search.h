// The refinement loop for one shape, a round at a time: solve, check the candidate, learn from its failures.
#ifndef SELFSTAB_SOLVE_SEARCH_H
#define SELFSTAB_SOLVE_SEARCH_H

#include "synth/solve/unknowns.h"

// What the searches for one problem share.
typedef struct {
    const Problem *problem;
    const SolveOptions *options;
    const Budget *budget;
    Error *error;
    SatEngine *engine;
    int64_t max_recovery; // the problem's, or lower while λ is being minimized
    size_t candidates;
    double effort;
    size_t refusals; // how many protocols the `accept` option has turned down
} Task;

// A refusal excludes one protocol and teaches nothing, so after this many the searches give up.
enum { MOST_REFUSALS = 200 };

typedef enum {
    ROUND_GOES_ON,
    ROUND_FOUND,     // see search_take
    ROUND_EXHAUSTED, // no protocol of this shape meets the assumptions
    ROUND_FAILED,    // see the task's error
} Round;

typedef struct Search Search;

// The candidate must solve `smaller`, ascending, and then the task's problem. Nothing is encoded until the
// first round. `is_general` says that the shape excludes no protocol.
Search *search_new(Task *task, Shape shape, bool is_general, const Problem *const *smaller,
                   size_t smaller_count);
void search_free(Search *self);

Round search_round(Search *self, const Literal *assumptions, size_t count);
// The protocol that the last round found, which the caller frees.
Protocol *search_take(Search *self, int64_t *lambda);
// Makes later rounds find another.
void search_exclude_found(Search *self);

bool search_has_started(const Search *self);
// The effort so far. Before the first round, what that round is likely to take.
double search_effort(const Search *self);
// The memory that it has taken, or before the first round is likely to take.
double search_bytes(const Search *self);
// For adding preferences, after the first round.
Unknowns *search_unknowns(Search *self);

#endif
