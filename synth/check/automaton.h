// Büchi automata for the paths that break an LTL formula.
#ifndef SELFSTAB_CHECK_AUTOMATON_H
#define SELFSTAB_CHECK_AUTOMATON_H

#include "synth/check/work.h"

// As the target of a transition: the formula is broken, however the path goes on.
#define BROKEN UINT32_MAX

// It reads one state of the path. A literal is twice the number of an atom, plus 1 if the atom must be false.
typedef struct {
    size_t literal_count;
    const uint32_t *literals;
    uint32_t target;
} Transition;

typedef struct {
    size_t transition_count;
    const Transition *transitions;
    bool is_accepting;
} AutomatonState;

// A path breaks the formula if a run on it from state 0 gets to BROKEN, or accepts infinitely often.
typedef struct {
    VECTOR(const Expr *) atoms; // state formulas; those that were put together here have no id
    VECTOR(AutomatonState) states;
    Arena arena;
} Automaton;

// False, with the work failed, if the automaton is too large. Release it in either case.
bool automaton_build(Automaton *self, Work *work, const Expr *formula);
void automaton_release(Automaton *self);

// The formula without its leading Gs, which add nothing when it is to hold throughout a closed set.
const Expr *requirement_body(const Requirement *requirement);

#endif
