// Finds a protocol for a problem, or proves that there is none.
//
// The same problem, options and seed give the same answer: work is shared out by counted effort, never by the
// clock. Only a spent budget cuts that short.
#ifndef SELFSTAB_SOLVE_SOLVE_H
#define SELFSTAB_SOLVE_SOLVE_H

#include "synth/check/check.h"

typedef enum { SOLVER_Z3, SOLVER_CADICAL } Solver;
typedef enum { GOAL_ANY, GOAL_RECOVERY, GOAL_SIZE } Goal;
typedef enum { ANSWER_SAT, ANSWER_UNSAT, ANSWER_UNKNOWN } Answer;

extern const char *const answer_names[];

// Zeroed options ask Z3 for any protocol.
typedef struct {
    Solver solver;
    Goal goal;
    uint32_t seed;
    Checker checker;
    // If not 0, the answer is unknown after this much effort, whose unit is roughly a microsecond.
    double most_effort;

    // Smaller problems that the same tables must solve too, ascending. The protocol returned is the main
    // one's.
    const Problem *const *companions;
    size_t companion_count;

    // The rest may be NULL, save `measure` under GOAL_SIZE.
    void *context;
    // The same problem with fewer processes, or NULL. The solver tries there first, and frees it.
    Problem *(*at_size)(void *context, size_t process_count);
    // How hard a protocol is to read.
    double (*measure)(void *context, const Protocol *protocol);
    // The last word on a protocol that has passed the checker. After a refusal the answer is never unsat.
    bool (*accept)(void *context, const Protocol *protocol);
} SolveOptions;

typedef struct {
    Answer answer;
    Protocol *protocol; // with sat: it has passed the checker, and the caller frees it
    int64_t lambda;
    bool is_optimal;   // GOAL_RECOVERY: no protocol has a lower λ
    size_t candidates; // how many were checked
    double effort;
} Solution;

// `error` says why the answer is unknown, or why an optimization ended early; otherwise it is cleared.
Solution solve(const Problem *problem, const SolveOptions *options, const Budget *budget, Error *error);

#endif
