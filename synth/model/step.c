// Enumerates, tests and draws steps.
#include "synth/model/step.h"

#include "synth/model/state.h"

typedef struct {
    size_t process;
    uint32_t local;
    Moves moves;
    uint32_t choice; // 0 stays put; c takes move c - 1
} Mover;

struct Steps {
    const Problem *problem;
    const Protocol *protocol;
    Digit *state;
    Mover *movers; // the enabled processes
    size_t count;
    size_t current; // asynchronous: the mover whose turn it is; otherwise 0. `count` when done
};

Steps *steps_new(const Problem *problem, const Protocol *protocol) {
    Steps *self = NEW(Steps, 1);
    *self = (Steps){problem, protocol, state_new(problem), NEW(Mover, problem->process_count), 0, 0};
    return self;
}

void steps_free(Steps *self) {
    if (!self)
        return;
    free(self->state);
    free(self->movers);
    free(self);
}

static void choose(Steps *self, Mover *mover, uint32_t choice) {
    mover->choice = choice;
    state_set_local(self->problem, mover->process, choice ? mover->moves.targets[choice - 1] : mover->local,
                    self->state);
}

void steps_start(Steps *self, const Digit *state) {
    const Problem *problem = self->problem;
    self->count = self->current = 0;
    for (size_t p = 0; p < problem->process_count; p++) {
        Moves moves = protocol_moves(problem, self->protocol, p, state);
        if (moves.count)
            self->movers[self->count++] = (Mover){p, state_local(problem, p, state), moves, 0};
    }
    state_copy(problem, self->state, state);
    // The choices count like an odometer, which starts one short of its first reading.
    for (size_t i = 1; problem->timing == TIMING_SYNCHRONOUS && i < self->count; i++)
        choose(self, &self->movers[i], 1);
}

const Digit *steps_next(Steps *self) {
    Timing timing = self->problem->timing;
    for (size_t i = self->current; i < self->count; i++) {
        Mover *mover = &self->movers[i];
        if (mover->choice < mover->moves.count) {
            choose(self, mover, mover->choice + 1);
            self->current = timing == TIMING_ASYNCHRONOUS ? i : 0;
            return self->state;
        }
        choose(self, mover, timing == TIMING_SYNCHRONOUS);
    }
    self->current = self->count;
    return NULL;
}

bool step_moves(const Problem *problem, size_t process, const Digit *from, const Digit *to) {
    return state_local(problem, process, from) != state_local(problem, process, to);
}

bool step_is_allowed(const Problem *problem, const Protocol *protocol, const Digit *from, const Digit *to) {
    for (size_t v = 0; v < problem->variable_count; v++)
        if (problem->variables[v].is_input && from[v] != to[v])
            return false;
    size_t movers = 0;
    for (size_t p = 0; p < problem->process_count; p++) {
        if (step_moves(problem, p, from, to)) {
            if (!table_has_move(protocol->tables[p], state_view(problem, p, from),
                                state_local(problem, p, to)))
                return false;
            movers++;
        } else if (problem->timing == TIMING_SYNCHRONOUS && protocol_moves(problem, protocol, p, from).count)
            return false;
    }
    return problem->timing == TIMING_ASYNCHRONOUS ? movers == 1 : movers > 0;
}

bool step_at_random(const Problem *problem, const Protocol *protocol, Random *random, Digit *state) {
    Steps *steps = steps_new(problem, protocol);
    steps_start(steps, state);
    size_t only = random_below(random, steps->count);
    bool moved = false;
    while (steps->count && !moved)
        for (size_t i = 0; i < steps->count; i++) {
            const Mover *mover = &steps->movers[i];
            if (problem->timing == TIMING_ASYNCHRONOUS
                    ? i != only
                    : problem->timing == TIMING_DISTRIBUTED && random_below(random, 2))
                continue;
            state_set_local(problem, mover->process,
                            mover->moves.targets[random_below(random, mover->moves.count)], state);
            moved = true;
        }
    steps_free(steps);
    return moved;
}
