// If no formula mentions a variable and no two processes share code, each variable's values can be renamed
// on their own. Take any legitimate state, and walk from it by always moving the first enabled process. Name
// each variable's values 0, 1, 2, ... in the order that the walk meets them. Then the walk starts at the
// state of all zeros, and no move on it skips a name.
#include "synth/solve/renaming.h"

#include "synth/model/state.h"

enum { MOST_WALK_NODES = 3000 };

// A node of the walk is a state, followed by the greatest digit that each variable has had so far.
typedef struct {
    const Instance *instance;
    Interner nodes;
    Literals visited; // by node
    size_t width;
    Digit *next;
} Walk;

static Literal visit(Walk *walk, const Digit *node) {
    size_t length = 2 * walk->width * sizeof *node;
    if (walk->nodes.count >= MOST_WALK_NODES && interner_find(&walk->nodes, node, length) == SIZE_MAX)
        return LITERAL_TRUE;
    bool is_new;
    size_t number = interner_add(&walk->nodes, node, length, &is_new);
    if (is_new)
        PUSH(walk->visited, circuit_variable(walk->instance->circuit));
    return walk->visited.items[number];
}

// What must hold if the walk takes this move.
static Literal consequence(Walk *walk, const Digit *node, size_t process, uint32_t target) {
    const Problem *problem = &walk->instance->problem;
    Digit *greatest = walk->next + walk->width;
    state_copy(problem, walk->next, node);
    state_copy(problem, greatest, node + walk->width);
    state_set_local(problem, process, target, walk->next);
    for (size_t v = 0; v < walk->width; v++) {
        if (walk->next[v] > greatest[v] + 1)
            return LITERAL_FALSE;
        if (walk->next[v] > greatest[v])
            greatest[v]++;
    }
    // Once at most one name is left for each variable, there is nothing more to choose.
    for (size_t v = 0; v < walk->width; v++)
        if (greatest[v] + 2 < problem->variables[v].size)
            return visit(walk, walk->next);
    return LITERAL_TRUE;
}

static void constrain_node(Walk *walk, size_t number) {
    const Instance *instance = walk->instance;
    const Digit *node = interner_key(&walk->nodes, number);
    Literals clause = {0};
    PUSH(clause, -walk->visited.items[number]);
    for (size_t p = 0; p < instance->problem.process_count; p++) {
        uint32_t view = state_view(&instance->problem, p, node);
        for (uint32_t target = 0; target < instance->problem.processes[p].local_count; target++) {
            Literal move = instance_move(instance, p, view, target);
            if (move == LITERAL_FALSE)
                continue;
            PUSH(clause, -move);
            circuit_add_with(instance->circuit, &clause, consequence(walk, node, p, target));
            clause.count--;
        }
        PUSH(clause, instance_enabled(instance, p, node));
    }
    free(clause.items);
}

void renaming_break(const Instance *instance) {
    const Problem *problem = &instance->problem;
    if (!problem_ignores_values(problem))
        return;
    for (size_t p = 0; p < problem->process_count; p++)
        if (problem->processes[p].leader != p)
            return;
    CIRCUIT_ADD(instance->circuit, instance->legitimate[0]);
    // With several moves for a view there is no one walk. Ideal problems are solved before it would pay.
    if (problem->stabilization == STABILIZATION_WEAK || problem->stabilization == STABILIZATION_IDEAL)
        return;
    Walk walk = {.instance = instance,
                 .width = problem->variable_count,
                 .next = NEW(Digit, 2 * problem->variable_count)};
    Literal start = visit(&walk, walk.next);
    CIRCUIT_ADD(instance->circuit, start);
    for (size_t number = 0; number < walk.nodes.count; number++)
        constrain_node(&walk, number);
    interner_release(&walk.nodes);
    free(walk.visited.items);
    free(walk.next);
}
