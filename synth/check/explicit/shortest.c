// Weak stabilization: λ(s) as the shortest path into LS, and the expected steps of a run that may go round.
#include "synth/check/explicit/tables.h"

#include <math.h>
#include <string.h>

#define TOLERANCE 1e-11
#define MOST_EFFORT ((uint64_t)4000000000)

// The steps between the states outside LS, as a Markov chain.
typedef struct {
    const Region *region;
    double *chances; // by edge
    double *gains;   // by node: what the last sweep added to its expected steps
    double *steps;   // by state
} Chain;

typedef struct {
    double greatest_gain, least_ratio, greatest_ratio;
} Sweep;

static bool find_chances(Chain *self, Work *work) {
    const Space *space = self->region->space;
    uint32_t *successors = TAKE(work, uint32_t, space->most_steps);
    double *chances = TAKE(work, double, space->most_steps);
    size_t edge = 0;
    for (size_t node = 0; node < self->region->states.count && !work->has_failed; node++) {
        size_t count = space_successors(space, self->region->states.items[node], successors);
        space_chances(space, self->region->states.items[node], chances);
        for (size_t i = 0; i < count; i++)
            if (bits_has(self->region->members, successors[i]))
                self->chances[edge++] = chances[i];
        work_spend(work, count);
    }
    work_return(work, successors);
    work_return(work, chances);
    return !work->has_failed;
}

// One Gauss-Seidel sweep, kept as gains so that nothing is lost to cancellation.
static Sweep sweep(Chain *self, Work *work, double cost) {
    Sweep result = {0, INFINITY, 0};
    const double *chance = self->chances;
    for (uint32_t node = 0; node < self->region->states.count && !work->has_failed; node++) {
        Edges edges = graph_edges(&self->region->graph, node);
        double gain = cost, before = self->gains[node];
        for (size_t i = 0; i < edges.count; i++)
            gain += *chance++ * self->gains[edges.items[i]];
        gain = gain < 1e-200 ? 0 : gain;
        if (gain > 0 || before > 0) {
            double ratio = before > 0 ? gain / before : INFINITY;
            result.least_ratio = ratio < result.least_ratio ? ratio : result.least_ratio;
            result.greatest_ratio = ratio > result.greatest_ratio ? ratio : result.greatest_ratio;
            result.greatest_gain = gain > result.greatest_gain ? gain : result.greatest_gain;
        }
        self->gains[node] = gain;
        self->steps[self->region->states.items[node]] += gain;
        work_spend(work, edges.count + 1);
    }
    return result;
}

// Either test bounds the relative error. The greatest gain bounds the residual; and if every gain shrank by a
// ratio between two bounds, so will all later ones, whose sum then lies between two geometric series.
static bool converge(Chain *self, Work *work) {
    uint64_t limit = work->effort + MOST_EFFORT;
    work->activity = "expected steps";
    sweep(self, work, 1);
    while (work->effort < limit && !work->has_failed) {
        Sweep last = sweep(self, work, 0);
        if (last.greatest_gain < TOLERANCE)
            return true;
        double least = last.least_ratio / (1 - last.least_ratio);
        double greatest = last.greatest_ratio / (1 - last.greatest_ratio);
        // The ratios are known only to rounding, which the series magnify.
        if (last.greatest_ratio < 1 && greatest - least < fmin(TOLERANCE + 1e-14 * least, 1e-6) * least) {
            for (size_t node = 0; node < self->region->states.count; node++)
                self->steps[self->region->states.items[node]] += self->gains[node] * (least + greatest) / 2;
            return true;
        }
    }
    return false;
}

static void find_expected_steps(Tables *self, Work *work, const Region *outside) {
    size_t edges = outside->graph.targets.count, nodes = outside->states.count, memory = work->budget->memory;
    if (memory && work->bytes + (edges + nodes + self->space.size + 2 * self->space.most_steps) * 8 > memory)
        return;
    Chain chain = {.region = outside, .chances = TAKE(work, double, edges)};
    chain.gains = TAKE(work, double, nodes);
    chain.steps = TAKE(work, double, self->space.size);
    if (!work->has_failed && find_chances(&chain, work) && converge(&chain, work))
        self->fine_steps = chain.steps;
    else
        work_return(work, chain.steps);
    work_return(work, chain.chances);
    work_return(work, chain.gains);
}

bool measure_shortest_paths(Tables *self, Work *work) {
    uint32_t size = self->space.size;
    Region outside;
    work->activity = "measuring recovery";
    bits_invert(self->legitimate, size);
    bool is_built = region_build(&outside, &self->space, work, self->legitimate);
    bits_invert(self->legitimate, size);
    self->wide_cells = TAKE(work, uint32_t, size);
    if (is_built && self->wide_cells && graph_measure(work, &outside.graph, outside.exits)) {
        bool all_recover = true;
        FOR_EACH_MEMBER (state, self->legitimate, size)
            self->wide_cells[state] = CELL_ZERO;
        for (size_t node = 0; node < outside.states.count && work_spend(work, 1); node++) {
            uint32_t distance = outside.exits[node];
            self->wide_cells[outside.states.items[node]] = distance ? CELL_ZERO + distance : CELL_ENDLESS;
            all_recover &= distance > 0;
        }
        if (all_recover && work->options.wants_expected_steps)
            find_expected_steps(self, work, &outside);
    }
    region_release(&outside, work);
    return !work->has_failed;
}
