// Derives the seats from who reads what.
#include "runtime/faultd/roster.h"

static void seat_process(Roster *self, size_t p) {
    const Problem *problem = self->problem;
    const Process *process = &problem->processes[p];
    VECTOR(size_t) peers = {0};
    for (size_t other = 0; other < self->count; other++)
        if (other != p && problem_conflict(problem, p, other))
            PUSH(peers, other);
    Seat *seat = &self->seats[p];
    *seat = (Seat){.shape = {.view_size = process->read_count, .peer_count = peers.count},
                   .peers = ARENA_NEW(&self->arena, size_t, peers.count),
                   .component = NONE};
    for (size_t k = 0; k < peers.count; k++)
        seat->peers[k] = peers.items[k];
    free(peers.items);
    for (size_t i = 0; i < process->read_count; i++)
        seat->shape.own_count += problem->variables[process->reads[i]].owner == p;
    if (process->read_count > self->widest_view)
        self->widest_view = process->read_count;
}

static void find_components(Roster *self) {
    size_t *stack = NEW(size_t, self->count), depth = 0;
    for (size_t first = 0; first < self->count; first++) {
        if (self->seats[first].component == NONE)
            self->seats[first].component = stack[depth++] = first;
        while (depth) {
            const Seat *seat = &self->seats[stack[--depth]];
            for (size_t k = 0; k < seat->shape.peer_count; k++)
                if (self->seats[seat->peers[k]].component == NONE) {
                    self->seats[seat->peers[k]].component = first;
                    stack[depth++] = seat->peers[k];
                }
        }
    }
    free(stack);
}

void roster_init(Roster *self, const Problem *problem, const Protocol *protocol) {
    *self = (Roster){.problem = problem, .protocol = protocol, .count = problem->process_count};
    self->has_rounds =
        problem->timing == TIMING_SYNCHRONOUS ||
        (problem->timing == TIMING_DISTRIBUTED && problem->stabilization == STABILIZATION_WEAK);
    self->seats = ARENA_NEW(&self->arena, Seat, self->count);
    for (size_t p = 0; p < self->count; p++)
        seat_process(self, p);
    find_components(self);
}

void roster_release(Roster *self) {
    arena_release(&self->arena);
}

void roster_own_values(const Roster *self, size_t process, const Digit *state, int32_t *values) {
    const size_t *reads = self->problem->processes[process].reads;
    for (size_t i = 0; i < self->seats[process].shape.own_count; i++)
        values[i] = self->problem->variables[reads[i]].values[state[reads[i]]];
}

void roster_written_values(const Roster *self, size_t process, const int32_t *own, int32_t *written) {
    const size_t *reads = self->problem->processes[process].reads;
    for (size_t i = 0; i < self->seats[process].shape.own_count; i++)
        if (!self->problem->variables[reads[i]].is_input)
            *written++ = own[i];
}

bool roster_is_enabled(const Roster *self, size_t process, const Digit *state) {
    return protocol_moves(self->problem, self->protocol, process, state).count > 0;
}

bool roster_is_silent(const Roster *self, const Digit *state) {
    for (size_t p = 0; p < self->count; p++)
        if (roster_is_enabled(self, p, state))
            return false;
    return true;
}
