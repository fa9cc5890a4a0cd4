// Take a solution with one move for each view. Follow a process's moves from a view while its neighbours
// stand still, until they stop or first meet a cycle, and replace them by one move to that end. Views on a
// cycle lose their moves: every state that has such a view is legitimate, or it would be a livelock. Each new
// step is a path of old ones, so closure, convergence, monotonicity and any bound survive.
//
// That needs one mover at a time, formulas that cannot see steps, and no path that must be kept.
#include "synth/solve/shortcut.h"

#include "synth/model/state.h"

bool shortcut_loses_nothing(const Problem *problem) {
    return problem->timing == TIMING_ASYNCHRONOUS && problem->stabilization != STABILIZATION_WEAK &&
           !(problem_mentions(problem) & (MENTIONS_ENABLED | MENTIONS_TIME));
}

static void encode_role(Circuit *circuit, const Role *role) {
    Digit *state = state_new(role->problem);
    for (uint32_t view = 0; view < role->view_count; view++) {
        state_set_view(role->problem, role->process, view, state);
        for (uint32_t target = 0; target < role->local_count; target++) {
            state_set_local(role->problem, role->process, target, state);
            CIRCUIT_ADD(circuit, -role->moves[(size_t)view * role->local_count + target],
                        -role->enabled[state_view(role->problem, role->process, state)]);
        }
    }
    free(state);
}

void shortcut_encode(Unknowns *unknowns) {
    for (size_t i = 0; i < unknowns->roles.count; i++)
        if (unknowns->roles.items[i]->moves)
            encode_role(unknowns->circuit, unknowns->roles.items[i]);
}
