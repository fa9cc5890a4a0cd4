// The explicit checker: the order of its passes, and its answers about single states.
#include "synth/check/explicit/tables.h"
#include "synth/model/state.h"

static uint32_t number_of(const Tables *self, const Digit *state) {
    return space_representative(&self->space, (uint32_t)state_number(self->space.problem, state));
}

static Legitimacy legitimacy(void *tables, const Digit *state) {
    const Tables *self = tables;
    return bits_has(self->legitimate, number_of(self, state)) ? LEGITIMATE_YES : LEGITIMATE_NO;
}

static int64_t lambda(void *tables, const Digit *state) {
    uint32_t cell = tables_cell(tables, number_of(tables, state));
    return cell >= CELL_ZERO ? (int64_t)cell - CELL_ZERO : LAMBDA_UNKNOWN;
}

static double expected_steps(void *tables, const Digit *state) {
    if (!tables_have_steps(tables) || lambda(tables, state) == LAMBDA_UNKNOWN)
        return -1;
    return tables_steps(tables, number_of(tables, state));
}

static void release(void *tables) {
    Tables *self = tables;
    space_release(&self->space, NULL);
    work_return(NULL, self->legitimate);
    work_return(NULL, self->narrow_cells);
    work_return(NULL, self->wide_cells);
    work_return(NULL, self->fine_steps);
    work_return(NULL, self->coarse_steps);
    free(self);
}

// Sets the figures from the finite cells. False if there are others.
static bool summarize(const Tables *self, Work *work, Outcome *outcome) {
    uint32_t greatest = CELL_ZERO, worst = 0;
    double most_steps = 0, total_steps = 0;
    bool all_recover = true, has_steps = tables_have_steps(self);
    for (uint32_t state = 0; state < self->space.size && (state % 4096 || work_spend(work, 4096)); state++) {
        uint32_t cell = tables_cell(self, state);
        all_recover &= cell != CELL_ENDLESS;
        if (cell > greatest) {
            greatest = cell;
            worst = state;
        }
        if (has_steps && cell > CELL_ZERO) {
            double steps = tables_steps(self, state);
            most_steps = steps > most_steps ? steps : most_steps;
            total_steps += steps * (self->space.rotations.low ? space_orbit_size(&self->space, state) : 1);
        }
    }
    outcome->findings.legitimate_states = bits_count(self->legitimate, self->space.size);
    outcome->findings.lambda = greatest - CELL_ZERO;
    outcome->findings.expected_steps = has_steps ? most_steps : -1;
    outcome->findings.mean_expected_steps = has_steps ? total_steps / self->space.size : -1;
    space_decode(&self->space, worst, outcome->worst_state);
    return all_recover;
}

static Bits *endless_states(const Tables *self, Work *work) {
    Bits *endless = bits_take(work, self->space.size);
    for (uint32_t state = 0; state < self->space.size && work_spend(work, 1); state++)
        endless[state / 64] |= (Bits)(tables_cell_of_any(self, state) == CELL_ENDLESS) << state % 64;
    return endless;
}

static void find_excluded_states(const Tables *self, Work *work, Collector *collector) {
    collector_begin(collector, 1);
    Tour tour = tour_start(work, self->space.size);
    for (uint32_t state; tour_next(&tour, &state) && collector_room(collector) && work_spend(work, 1);)
        if (!bits_has(self->legitimate, state))
            offer_states(&self->space, &state, 1, counterexample_of(COUNTEREXAMPLE_REQUIREMENT), collector);
}

static void find_failures(const Tables *self, Work *work, Outcome *outcome) {
    const Problem *problem = work->problem;
    Collector *collector = &outcome->collector;
    work->activity = "seeking a counterexample";
    bool all_recover = summarize(self, work, outcome), is_implicit = work_has_implicit_legitimacy(work);
    bool is_ideal = problem->stabilization == STABILIZATION_IDEAL;
    Bits *endless = all_recover || is_ideal ? NULL : endless_states(self, work);
    if (is_ideal && !is_implicit)
        find_excluded_states(self, work, collector);
    if (endless)
        find_deadlocks(self, work, endless, collector);
    if (!is_implicit)
        find_closure_breaks(self, work, collector);
    if (endless)
        find_livelocks(self, work, endless, collector);
    work_return(work, endless);
    bool judges_speed = !is_ideal && (all_recover || work_is_refinement(work));
    if (judges_speed && problem->stabilization == STABILIZATION_MONOTONIC)
        find_second_moves(self, work, collector);
    if (judges_speed && problem->max_recovery != UNBOUNDED &&
        outcome->findings.lambda > problem->max_recovery)
        find_slow_recoveries(self, work, collector);
    find_broken_requirements(self, work, collector);
    find_unmet_somewheres(self, work, collector);
    Counterexample *best = collector_best(collector);
    if (best && is_implicit && !work_is_refinement(work) && best->kind <= COUNTEREXAMPLE_LIVELOCK)
        best->excluded_by = find_excluding_requirement(self, work, best);
}

void explicit_check(Work *work, Outcome *outcome) {
    double states = problem_state_count(work->problem);
    bool is_weak = work->problem->stabilization == STABILIZATION_WEAK;
    if (states > MOST_EXPLICIT_STATES)
        work_give_up(work,
                     "there are %.3g states, over the explicit checker's limit of %.3g; try --checker "
                     "symbolic, or a smaller problem",
                     states, MOST_EXPLICIT_STATES);
    if (!work_has_room(work, states * (is_weak ? 32 : 1.25)))
        return;
    Tables *self = NEW(Tables, 1);
    outcome->engine = (Engine){self, legitimacy, lambda, expected_steps, release};
    work->activity = "the legitimate states";
    if (space_build(&self->space, work) && find_legitimate_states(self, work) &&
        (is_weak ? measure_shortest_paths(self, work) : measure_longest_paths(self, work)))
        find_failures(self, work, outcome);
    work->activity = NULL;
}
