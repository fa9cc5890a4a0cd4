// Fixed points by repetition, and searches by enumeration.
#include "tests/synth/check/reference.h"

#include "synth/model/state.h"
#include "synth/model/step.h"

#include <math.h>

const Digit *reference_state(const Reference *self, size_t number) {
    return self->states + number * self->sample->problem->variable_count;
}

static int64_t lambda_from_successors(const Reference *self, size_t s, int64_t round) {
    size_t known = 0, count = self->first[s + 1] - self->first[s];
    for (size_t e = self->first[s]; e < self->first[s + 1]; e++)
        known +=
            self->lambda[self->successors[e]] != LAMBDA_UNKNOWN && self->lambda[self->successors[e]] < round;
    bool is_weak = self->sample->problem->stabilization == STABILIZATION_WEAK;
    return known > 0 && (is_weak || known == count) ? round : LAMBDA_UNKNOWN;
}

Reference reference_new(const Sample *sample, Check *check) {
    const Problem *problem = sample->problem;
    size_t size = (size_t)problem_state_count(problem);
    Reference self = {sample,
                      size,
                      NEW(Digit, size * problem->variable_count),
                      NEW(size_t, size + 1),
                      NULL,
                      NEW(uint8_t, size),
                      NEW(int64_t, size)};
    VECTOR(size_t) successors = {0};
    Steps *steps = steps_new(problem, sample->protocol);
    for (size_t s = 0; s < size; s++) {
        state_set_number(problem, s, self.states + s * problem->variable_count);
        steps_start(steps, reference_state(&self, s));
        for (const Digit *next; (next = steps_next(steps));)
            PUSH(successors, state_number(problem, next));
        self.first[s + 1] = successors.count;
        self.legitimate[s] = check_legitimacy(check, reference_state(&self, s)) == LEGITIMATE_YES;
        self.lambda[s] = self.legitimate[s] ? 0 : LAMBDA_UNKNOWN;
    }
    steps_free(steps);
    PUSH(successors, 0);
    self.successors = successors.items;
    for (int64_t round = 1, last_change = 0; last_change == round - 1; round++)
        for (size_t s = 0; s < size; s++)
            if (self.lambda[s] == LAMBDA_UNKNOWN &&
                (self.lambda[s] = lambda_from_successors(&self, s, round)) > 0)
                last_change = round;
    return self;
}

void reference_release(Reference *self) {
    free(self->states);
    free(self->first);
    free(self->successors);
    free(self->legitimate);
    free(self->lambda);
}

static double chance_of(const Reference *self, size_t s, size_t t) {
    const Problem *problem = self->sample->problem;
    double chance = 1, enabled = 0;
    for (size_t p = 0; p < problem->process_count; p++) {
        uint32_t count = protocol_moves(problem, self->sample->protocol, p, reference_state(self, s)).count;
        enabled += count > 0;
        if (step_moves(problem, p, reference_state(self, s), reference_state(self, t)))
            chance /= count;
    }
    return problem->timing == TIMING_ASYNCHRONOUS  ? chance / enabled
           : problem->timing == TIMING_DISTRIBUTED ? chance / (exp2(enabled) - 1)
                                                   : chance;
}

double *reference_expected_steps(const Reference *self) {
    double *steps = NEW(double, self->size), *chances = NEW(double, self->first[self->size]);
    for (size_t s = 0; s < self->size; s++)
        for (size_t e = self->first[s]; e < self->first[s + 1]; e++)
            chances[e] = chance_of(self, s, self->successors[e]);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t s = 0; s < self->size; s++) {
            double sum = 1;
            for (size_t e = self->first[s]; e < self->first[s + 1]; e++)
                sum += chances[e] * steps[self->successors[e]];
            sum = self->legitimate[s] ? 0 : sum;
            has_changed |= sum - steps[s] > 1e-10;
            steps[s] = sum;
        }
    }
    free(chances);
    return steps;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

// Steps from `start` to each state, through states outside LS alone.
static size_t *distances_outside(const Reference *self, size_t start) {
    size_t *distances = NEW(size_t, self->size), *queue = NEW(size_t, self->size), count = 1;
    for (size_t s = 0; s < self->size; s++)
        distances[s] = s == start ? 0 : NONE;
    queue[0] = start;
    for (size_t at = 0; at < count; at++)
        for (size_t e = self->first[queue[at]]; e < self->first[queue[at] + 1]; e++) {
            size_t t = self->successors[e];
            if (distances[t] == NONE && !self->legitimate[t]) {
                distances[t] = distances[queue[at]] + 1;
                queue[count++] = t;
            }
        }
    free(queue);
    return distances;
}

// The shortest livelock, or else second move, whose first step is from s to t.
static size_t shortest_after(const Reference *self, size_t s, size_t t, const size_t *distances,
                             bool converges) {
    const Problem *problem = self->sample->problem;
    if (!converges)
        return self->lambda[s] == LAMBDA_UNKNOWN && distances[s] != NONE ? distances[s] + 2 : NONE;
    size_t shortest = NONE;
    for (size_t p = 0; p < problem->process_count; p++)
        if (step_moves(problem, p, reference_state(self, s), reference_state(self, t)))
            for (size_t u = 0; u < self->size; u++)
                if (distances[u] < shortest &&
                    protocol_moves(problem, self->sample->protocol, p, reference_state(self, u)).count)
                    shortest = least(shortest, distances[u] + 3);
    return shortest;
}

static size_t shortest_path_failure(const Reference *self, bool converges) {
    size_t shortest = NONE;
    for (size_t t = 0; t < self->size && shortest > 3; t++) {
        if (self->legitimate[t])
            continue;
        size_t *distances = distances_outside(self, t);
        for (size_t s = 0; s < self->size; s++)
            for (size_t e = self->first[s]; e < self->first[s + 1]; e++)
                if (self->successors[e] == t && !self->legitimate[s])
                    shortest = least(shortest, shortest_after(self, s, t, distances, converges));
        free(distances);
    }
    return shortest;
}

size_t reference_shortest(const Reference *self) {
    const Problem *problem = self->sample->problem;
    bool converges = true, is_ideal = problem->stabilization == STABILIZATION_IDEAL;
    size_t shortest = NONE;
    int64_t lambda = 0;
    for (size_t s = 0; s < self->size; s++) {
        converges &= self->lambda[s] != LAMBDA_UNKNOWN;
        lambda = self->lambda[s] > lambda ? self->lambda[s] : lambda;
        if (!self->legitimate[s] &&
            (is_ideal ? problem->legitimate != NULL : self->first[s] == self->first[s + 1]))
            return 1;
        for (size_t e = self->first[s]; e < self->first[s + 1]; e++)
            if (self->legitimate[s] && !self->legitimate[self->successors[e]])
                shortest = 2;
    }
    if (is_ideal)
        return shortest;
    if (!converges || problem->stabilization == STABILIZATION_MONOTONIC)
        shortest = least(shortest, shortest_path_failure(self, converges));
    if (converges && problem->max_recovery != UNBOUNDED && lambda > problem->max_recovery)
        shortest = least(shortest, (size_t)problem->max_recovery + 2);
    return shortest;
}

static bool extends_to_lasso(const Reference *self, const Expr *formula, Digit *path, size_t length, size_t s,
                             size_t most) {
    const Problem *problem = self->sample->problem;
    state_copy(problem, path + length++ * problem->variable_count, reference_state(self, s));
    for (size_t loop = 0; loop + 1 < length; loop++)
        if (state_equal(problem, path + loop * problem->variable_count, reference_state(self, s)) &&
            !holds_on_lasso(self->sample, formula, path, length, loop))
            return true;
    for (size_t e = self->first[s]; length < most && e < self->first[s + 1]; e++)
        if (extends_to_lasso(self, formula, path, length, self->successors[e], most))
            return true;
    return length < most && self->first[s] == self->first[s + 1] &&
           extends_to_lasso(self, formula, path, length, s, length + 1);
}

bool reference_finds_lasso(const Reference *self, const Expr *formula, size_t start, size_t most) {
    Digit *path = NEW(Digit, (most + 1) * self->sample->problem->variable_count);
    bool is_found = extends_to_lasso(self, formula, path, 0, start, most);
    free(path);
    return is_found;
}
