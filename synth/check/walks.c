// Random runs, the cheap first pass of refinement on large spaces. Most bad candidates fail within a few.
//
// An asynchronous run favours the neighbours of the last mover. Its steps then tend to be one chain of
// causes, which closes a cycle or comes back to a process sooner, and with fewer moves that have no part in
// it.
#include "synth/check/engine.h"
#include "synth/model/state.h"

#include <string.h>

// Effort counts the processes that are looked at.
enum { WALKS = 160, MOST_EFFORT = 1000000, STEPS_PER_PROCESS = 6, LONGEST_PERIOD = 5 };

typedef struct {
    const Problem *problem;
    const Protocol *protocol;
    const uint8_t *assumed_legitimate;
    Collector *collector;
    Random random;
    size_t most_steps;
    Digit *states;
    uint64_t *hashes;  // by step
    size_t *last_move; // by process: the step of it, or NONE
    size_t *enabled, *nearby;
    size_t last_mover, effort;
} Walker;

static Digit *state_at(const Walker *self, size_t step) {
    return self->states + step * self->problem->variable_count;
}

static bool is_legitimate(const Walker *self, const Digit *state) {
    return self->assumed_legitimate
               ? self->assumed_legitimate[state_number(self->problem, state)]
               : protocol_evaluate(self->problem, self->protocol, self->problem->legitimate, state);
}

// Half of the starts repeat a short pattern, so that what they lead to has few different views.
static void choose_start(Walker *self) {
    const Problem *problem = self->problem;
    state_randomize(problem, &self->random, self->states);
    size_t period = (1 + random_below(&self->random, LONGEST_PERIOD)) *
                    (problem->variable_count / problem->process_count);
    if (period && random_below(&self->random, 2))
        for (size_t v = period; v < problem->variable_count; v++)
            self->states[v] = self->states[v - period] % problem->variables[v].size;
    for (size_t p = 0; p < problem->process_count; p++)
        self->last_move[p] = NONE;
    self->last_mover = NONE;
}

static size_t choose_mover(Walker *self, size_t count) {
    size_t nearby = 0;
    for (size_t i = 0; self->last_mover != NONE && i < count; i++)
        if (self->enabled[i] == self->last_mover ||
            problem_conflict(self->problem, self->enabled[i], self->last_mover))
            self->nearby[nearby++] = self->enabled[i];
    return nearby ? self->nearby[random_below(&self->random, nearby)]
                  : self->enabled[random_below(&self->random, count)];
}

// Writes the state after this step. Returns how many moved, and leaves them first in `enabled`.
static size_t take_step(Walker *self, size_t step, bool moves_together) {
    const Problem *problem = self->problem;
    const Digit *from = state_at(self, step);
    size_t count = 0;
    self->effort += problem->process_count;
    for (size_t p = 0; p < problem->process_count; p++)
        if (protocol_moves(problem, self->protocol, p, from).count)
            self->enabled[count++] = p;
    if (count && !moves_together) {
        self->enabled[0] = self->last_mover = choose_mover(self, count);
        count = 1;
    }
    state_copy(problem, state_at(self, step + 1), from);
    for (size_t i = 0; i < count; i++) {
        Moves moves = protocol_moves(problem, self->protocol, self->enabled[i], from);
        state_set_local(problem, self->enabled[i], moves.targets[random_below(&self->random, moves.count)],
                        state_at(self, step + 1));
    }
    return count;
}

static void offer(Walker *self, Counterexample found, size_t first, size_t last) {
    found.states = state_at(self, first);
    found.length = last - first + 1;
    collector_add(self->collector, found);
}

// True if the state at this step has been passed before.
static bool offer_cycle(Walker *self, size_t step) {
    uint64_t hash = 0;
    for (size_t v = 0; v < self->problem->variable_count; v++)
        hash = hash * 0x100000001b3U + state_at(self, step)[v];
    self->hashes[step] = hash;
    for (size_t earlier = step; earlier-- > 0;)
        if (self->hashes[earlier] == hash &&
            state_equal(self->problem, state_at(self, earlier), state_at(self, step))) {
            Counterexample found = counterexample_of(COUNTEREXAMPLE_LIVELOCK);
            found.loop = 0;
            if (self->problem->stabilization != STABILIZATION_WEAK)
                offer(self, found, earlier, step);
            return true;
        }
    return false;
}

// True if one of the movers of this step has moved before.
static bool offer_second_move(Walker *self, size_t step, size_t movers) {
    Counterexample found = counterexample_of(COUNTEREXAMPLE_MONOTONICITY);
    size_t first = 0;
    for (size_t i = 0; i < movers; i++) {
        size_t p = self->enabled[i];
        if (self->last_move[p] != NONE && self->last_move[p] >= first) {
            first = self->last_move[p];
            found.process = p;
        }
        self->last_move[p] = step;
    }
    if (found.process != NONE)
        offer(self, found, first, step + 1);
    return found.process != NONE;
}

static void walk(Walker *self) {
    const Problem *problem = self->problem;
    bool moves_together = problem->timing == TIMING_SYNCHRONOUS ||
                          (problem->timing == TIMING_DISTRIBUTED && random_below(&self->random, 2));
    choose_start(self);
    if (problem->stabilization == STABILIZATION_IDEAL && !is_legitimate(self, self->states)) {
        offer(self, counterexample_of(COUNTEREXAMPLE_REQUIREMENT), 0, 0);
        return;
    }
    for (size_t step = 0; step < self->most_steps && self->effort < MOST_EFFORT; step++) {
        size_t movers = take_step(self, step, moves_together);
        if (is_legitimate(self, state_at(self, step))) {
            if (movers && !is_legitimate(self, state_at(self, step + 1)))
                offer(self, counterexample_of(COUNTEREXAMPLE_CLOSURE), step, step + 1);
            return;
        }
        if (!movers) {
            offer(self, counterexample_of(COUNTEREXAMPLE_DEADLOCK), step, step);
            return;
        }
        if (offer_cycle(self, step) ||
            (problem->stabilization == STABILIZATION_MONOTONIC && offer_second_move(self, step, movers)))
            return;
        if (problem->stabilization != STABILIZATION_WEAK && (int64_t)step == problem->max_recovery) {
            offer(self, counterexample_of(COUNTEREXAMPLE_RECOVERY), 0, step + 1);
            return;
        }
    }
}

void walks_check(Work *work, Collector *collector) {
    const Problem *problem = work->problem;
    size_t processes = problem->process_count, steps = STEPS_PER_PROCESS * processes;
    Walker walker = {.problem = problem,
                     .protocol = work->protocol,
                     .assumed_legitimate = work->options.assumed_legitimate,
                     .collector = collector,
                     .random = {work_seed(work)},
                     .most_steps = steps,
                     .states = TAKE(work, Digit, (steps + 1) * problem->variable_count),
                     .hashes = NEW(uint64_t, steps),
                     .last_move = NEW(size_t, processes),
                     .enabled = NEW(size_t, processes),
                     .nearby = NEW(size_t, processes)};
    collector_begin(collector, 1);
    for (size_t count = 0;
         count < WALKS && walker.effort < MOST_EFFORT && collector_room(collector) && work_continues(work);
         count++)
        walk(&walker);
    work_return(work, walker.states);
    free(walker.hashes);
    free(walker.last_move);
    free(walker.enabled);
    free(walker.nearby);
}
