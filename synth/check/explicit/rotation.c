// The symmetry of rings: states that differ by a turn of the ring have the same λ, so one stands for all.
#include "synth/check/explicit/space.h"

// Below this, looking for the symmetry costs more than it saves.
enum { LEAST_STATES = 200 };

static bool are_shifted(const Problem *problem, const size_t *first, const size_t *other, size_t count,
                        size_t shift) {
    for (size_t i = 0; i < count; i++)
        if (other[i] != (first[i] + shift) % problem->variable_count)
            return false;
    return true;
}

static bool protocol_turns(const Space *self) {
    const Problem *problem = self->problem;
    size_t each = problem->variable_count / problem->process_count;
    if (each * problem->process_count != problem->variable_count)
        return false;
    for (size_t v = each; v < problem->variable_count; v++)
        if (problem->variables[v].size != problem->variables[v - each].size)
            return false;
    const Process *first = &problem->processes[0];
    for (size_t p = 1; p < problem->process_count; p++) {
        const Process *other = &problem->processes[p];
        if (other->read_count != first->read_count || other->write_count != first->write_count ||
            !are_shifted(problem, first->reads, other->reads, first->read_count, p * each) ||
            !are_shifted(problem, first->writes, other->writes, first->write_count, p * each) ||
            !table_equal(self->protocol->tables[0], self->protocol->tables[p]))
            return false;
    }
    return true;
}

static bool set_turns(const Space *self, Work *work, const Bits *set) {
    uint32_t radix = self->weights[self->problem->variable_count / self->problem->process_count];
    FOR_EACH_MEMBER (state, set, self->size)
        if (!work_spend(work, 1) || !bits_has(set, state / radix + state % radix * (self->size / radix)))
            return false;
    return true;
}

void space_use_rotations(Space *self, Work *work, const Bits *legitimate) {
    const Problem *problem = self->problem;
    size_t turns = problem->process_count, variables = problem->variable_count;
    if (turns < 3 || self->size < LEAST_STATES || !protocol_turns(self) || !set_turns(self, work, legitimate))
        return;
    uint32_t *factors = NEW(uint32_t, variables * turns);
    for (size_t v = 0; v < variables; v++)
        for (size_t turn = 0; turn < turns; turn++)
            factors[v * turns + turn] = self->weights[(v + turn * (variables / turns)) % variables];
    space_share(self, work, factors, turns, &self->rotations);
    free(factors);
}

static Shares rows_of(const Space *self, uint32_t state) {
    size_t turns = self->problem->process_count, high = space_high_half(self, state);
    return (Shares){self->rotations.low + (state - high * self->low_size) * turns,
                    self->rotations.high + high * turns};
}

uint32_t space_least_rotation(const Space *self, uint32_t state) {
    Shares rows = rows_of(self, state);
    for (size_t turn = 1; turn < self->problem->process_count; turn++) {
        uint32_t turned = rows.low[turn] + rows.high[turn];
        state = turned < state ? turned : state;
    }
    return state;
}

uint32_t space_orbit_size(const Space *self, uint32_t state) {
    if (!self->rotations.low)
        return 1;
    Shares rows = rows_of(self, state);
    uint32_t turn = 1;
    for (; turn < self->problem->process_count; turn++)
        if (rows.low[turn] + rows.high[turn] <= state)
            return rows.low[turn] + rows.high[turn] == state ? turn : 0;
    return turn;
}
