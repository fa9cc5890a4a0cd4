// Mixed-radix numbering.
#include "synth/model/state.h"

#include <string.h>

Digit *state_new(const Problem *problem) {
    return NEW(Digit, problem->variable_count);
}

void state_copy(const Problem *problem, Digit *to, const Digit *from) {
    memmove(to, from, problem->variable_count * sizeof *to);
}

bool state_equal(const Problem *problem, const Digit *a, const Digit *b) {
    return memcmp(a, b, problem->variable_count * sizeof *a) == 0;
}

void state_randomize(const Problem *problem, Random *random, Digit *state) {
    for (size_t v = 0; v < problem->variable_count; v++)
        state[v] = (Digit)random_below(random, problem->variables[v].size);
}

static uint32_t pack(const Problem *problem, const size_t *variables, size_t count, const Digit *state) {
    uint32_t number = 0;
    while (count-- > 0)
        number = number * problem->variables[variables[count]].size + state[variables[count]];
    return number;
}

static void unpack(const Problem *problem, const size_t *variables, size_t count, uint32_t number,
                   Digit *state) {
    for (size_t i = 0; i < count; i++) {
        Digit size = problem->variables[variables[i]].size;
        state[variables[i]] = number % size;
        number /= size;
    }
}

uint32_t state_view(const Problem *problem, size_t process, const Digit *state) {
    return pack(problem, problem->processes[process].reads, problem->processes[process].read_count, state);
}

uint32_t state_local(const Problem *problem, size_t process, const Digit *state) {
    return pack(problem, problem->processes[process].writes, problem->processes[process].write_count, state);
}

void state_set_view(const Problem *problem, size_t process, uint32_t view, Digit *state) {
    unpack(problem, problem->processes[process].reads, problem->processes[process].read_count, view, state);
}

void state_set_local(const Problem *problem, size_t process, uint32_t local, Digit *state) {
    unpack(problem, problem->processes[process].writes, problem->processes[process].write_count, local,
           state);
}

uint64_t state_number(const Problem *problem, const Digit *state) {
    uint64_t number = 0;
    for (size_t v = problem->variable_count; v-- > 0;)
        number = number * problem->variables[v].size + state[v];
    return number;
}

void state_set_number(const Problem *problem, uint64_t number, Digit *state) {
    for (size_t v = 0; v < problem->variable_count; v++) {
        state[v] = (Digit)(number % problem->variables[v].size);
        number /= problem->variables[v].size;
    }
}

bool state_advance(const Problem *problem, Digit *state) {
    for (size_t v = 0; v < problem->variable_count; v++) {
        if (++state[v] < problem->variables[v].size)
            return true;
        state[v] = 0;
    }
    return false;
}

void variable_format(const Variable *variable, Digit digit, Text *out) {
    if (variable->type == TYPE_INTEGER)
        text_format(out, "%d", variable->values[digit]);
    else if (variable->type == TYPE_BOOLEAN)
        text_add(out, variable->values[digit] ? "true" : "false");
    else
        text_add(out, variable->labels[digit]);
}
