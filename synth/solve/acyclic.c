// A variable's new value depends only on its sources and on itself, and is final until a source changes. So
// it changes at most once more than its sources do together, and no candidate has a livelock to refute.
#include "synth/solve/acyclic.h"

#include "synth/model/state.h"

enum { MOST_VARIABLES = 128 };

bool acyclic_may_fit(const Problem *problem) {
    return problem->stabilization != STABILIZATION_WEAK && problem->variable_count <= MOST_VARIABLES &&
           !(problem_mentions(problem) & MENTIONS_ENABLED);
}

// By view, then by digit: the variable has this digit once the process has had its turn.
static Literal *outcomes_of(Circuit *circuit, const Role *role, size_t variable, Digit *state) {
    Digit size = role->problem->variables[variable].size;
    Literal *outcomes = NEW(Literal, (size_t)role->view_count * size);
    Literals ways = {0};
    for (uint32_t view = 0; view < role->view_count; view++)
        for (Digit digit = 0; digit < size; digit++) {
            ways.count = 0;
            state_set_view(role->problem, role->process, view, state);
            if (state[variable] == digit)
                PUSH(ways, -role->enabled[view]);
            for (uint32_t target = 0; target < role->local_count; target++) {
                state_set_local(role->problem, role->process, target, state);
                if (state[variable] == digit)
                    PUSH(ways, role->moves[(size_t)view * role->local_count + target]);
            }
            outcomes[(size_t)view * size + digit] = circuit_or(circuit, ways.items, ways.count);
        }
    free(ways.items);
    return outcomes;
}

static uint32_t view_with(const Role *role, uint32_t view, size_t variable, Digit digit, Digit *state) {
    state_set_view(role->problem, role->process, view, state);
    state[variable] = digit;
    return state_view(role->problem, role->process, state);
}

// Sets, for each variable that the role reads, a literal that must hold if `written` depends on it.
static void find_sources(Circuit *circuit, const Role *role, size_t written, Literal *sources) {
    const Process *process = &role->problem->processes[role->process];
    Digit size = role->problem->variables[written].size, *state = state_new(role->problem);
    Literal *outcomes = outcomes_of(circuit, role, written, state);
    for (size_t i = 0; i < process->read_count; i++) {
        size_t read = process->reads[i];
        bool is_free = role->problem->variables[read].is_input;
        sources[i] = read == written || is_free ? LITERAL_FALSE : circuit_variable(circuit);
        for (uint32_t view = 0; !is_free && view < role->view_count; view++)
            for (Digit digit = 0; digit < size; digit++) {
                uint32_t other = view_with(role, view, read, read == written ? digit : 0, state);
                Literal here = outcomes[(size_t)view * size + digit],
                        there = outcomes[(size_t)other * size + digit];
                CIRCUIT_ADD(circuit, sources[i], -here, there);
                if (read != written)
                    CIRCUIT_ADD(circuit, sources[i], here, -there);
            }
    }
    free(outcomes);
    free(state);
}

// `reaches` is by variable, twice: the first depends on the second through some chain.
static void forbid_cycles(Circuit *circuit, const Problem *problem, size_t p, const Literal *sources,
                          const Literal *reaches) {
    const Process *process = &problem->processes[p];
    size_t count = problem->variable_count;
    for (size_t w = 0; w < process->write_count; w++)
        for (size_t r = 0; r < process->read_count; r++) {
            const Literal *from_written = reaches + process->writes[w] * count,
                          *from_read = reaches + process->reads[r] * count;
            Literal depends = sources[w * process->read_count + r];
            CIRCUIT_ADD(circuit, -depends, from_written[process->reads[r]]);
            for (size_t v = 0; v < count; v++)
                CIRCUIT_ADD(circuit, -depends, -from_read[v], from_written[v]);
        }
}

void acyclic_encode(Unknowns *unknowns, const Instance *instance) {
    const Problem *problem = &instance->problem;
    Circuit *circuit = unknowns->circuit;
    size_t count = problem->variable_count;
    Literal *reaches = NEW(Literal, count * count);
    for (size_t i = 0; i < count * count; i++)
        reaches[i] = i / count == i % count ? LITERAL_FALSE : circuit_variable(circuit);
    for (size_t i = 0; i < unknowns->roles.count; i++) {
        const Role *role = unknowns->roles.items[i];
        if (!role->moves)
            continue;
        const Process *process = &role->problem->processes[role->process];
        Literal *sources = NEW(Literal, process->write_count * process->read_count);
        for (size_t w = 0; w < process->write_count; w++)
            find_sources(circuit, role, process->writes[w], sources + w * process->read_count);
        for (size_t p = 0; p < problem->process_count; p++)
            if (instance->roles[p] == role)
                forbid_cycles(circuit, problem, p, sources, reaches);
        free(sources);
    }
    free(reaches);
}
