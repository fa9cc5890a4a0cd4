// The unknowns of a protocol: a literal for each role, view and new local state, and for each value of a
// predicate. A role is the code that some processes share, perhaps in problems of several sizes.
#ifndef SELFSTAB_SOLVE_UNKNOWNS_H
#define SELFSTAB_SOLVE_UNKNOWNS_H

#include "synth/solve/circuit.h"
#include "synth/solve/shape.h"

typedef struct {
    const Problem *problem; // with `process`, one that plays the role
    size_t process;
    uint32_t view_count, local_count;
    Literal *moves;   // by view, then by local state; NULL if the file gives the moves
    Literal *enabled; // by view
    size_t predicate_count;
    Literal **predicates; // the unknown ones in order, each by view
} Role;

static inline Literal role_move(const Role *self, uint32_t view, uint32_t target) {
    return self->moves[(size_t)view * self->local_count + target];
}

typedef struct {
    Circuit *circuit;
    Shape shape;
    Interner keys;
    VECTOR(Role *) roles; // by key
    Arena arena;
} Unknowns;

void unknowns_release(Unknowns *self);
// About how many literals the problem's unknowns take, to estimate memory.
double unknowns_size(const Problem *problem, Layout layout);

// One problem, in terms of the unknowns.
typedef struct {
    Problem problem; // a shallow copy, whose bound on recovery may be tightened
    Circuit *circuit;
    const Role **roles;     // by process
    const Literal **truths; // by predicate, like Protocol's
    // Filled by encode_states; until then NULL.
    Literal *legitimate; // by state number
    Literal *ranks; // by state number, then by k below `rank_count`: a path of more than k steps starts here
    size_t rank_count;
    bool is_cyclic; // states that differ by the same amount in every digit behave alike
} Instance;

// It lives as long as the unknowns.
Instance *unknowns_instance(Unknowns *self, const Problem *problem);

Literal instance_move(const Instance *self, size_t process, uint32_t view, uint32_t target);
Literal instance_enabled(const Instance *self, size_t process, const Digit *state);
// Appends literals that are all false exactly when the protocol has this step. Equal states stand for a state
// with no move.
void instance_deny_step(const Instance *self, const Digit *from, const Digit *to, Literals *clause);
// Appends literals that are all false exactly when the moves, or the predicates, are as in the last model.
void instance_deny_moves(const Instance *self, Literals *clause);
void instance_deny_predicates(const Instance *self, Literals *clause);

// The protocol in the circuit's last model.
Protocol *instance_candidate(const Instance *self);

#endif
