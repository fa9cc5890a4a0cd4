// A clause names every unknown that its counterexample relies on. Only then is unsat a proof.
//
// Every solution is closed, so one state speaks for a path: if the path's last state outside LS is not
// legitimate, no earlier one is.
#include "synth/solve/refine.h"

#include "synth/model/state.h"
#include "synth/model/step.h"
#include "synth/solve/encode.h"
#include "synth/solve/formula.h"
#include "synth/solve/lasso.h"

static const Digit *state_at(const Instance *instance, const Counterexample *path, size_t index) {
    return path->states + index * instance->problem.variable_count;
}

static void deny_path(const Instance *instance, const Counterexample *path, Literals *clause) {
    for (size_t i = 1; i < path->length; i++)
        instance_deny_step(instance, state_at(instance, path, i - 1), state_at(instance, path, i), clause);
}

// The states that the candidate reaches from one, each with its distance.
typedef struct {
    Interner states;
    VECTOR(int64_t) distances;
    size_t state_bytes;
} Region;

static bool explore(Region *region, const Problem *problem, const Protocol *candidate, const Digit *start,
                    int64_t radius) {
    Steps *steps = steps_new(problem, candidate);
    interner_add(&region->states, start, region->state_bytes, NULL);
    PUSH(region->distances, 0);
    for (size_t i = 0; i < region->states.count && region->distances.items[i] < radius &&
                       region->states.count <= MOST_ENCODED_STATES;
         i++) {
        int64_t distance = region->distances.items[i] + 1;
        steps_start(steps, interner_key(&region->states, i));
        for (const Digit *next; (next = steps_next(steps));) {
            bool is_new;
            interner_add(&region->states, next, region->state_bytes, &is_new);
            if (is_new)
                PUSH(region->distances, distance);
        }
    }
    steps_free(steps);
    return region->states.count <= MOST_ENCODED_STATES;
}

// Appends the changes that would give a state of the region a step that might lead out of it, or there
// sooner.
static void add_ways_out(const Instance *instance, const Region *region, size_t number, bool has_radius,
                         Literals *clause) {
    const Problem *problem = &instance->problem;
    const Digit *state = interner_key(&region->states, number);
    Digit *next = state_new(problem);
    for (size_t p = 0; p < problem->process_count; p++) {
        Literal enabled = instance_enabled(instance, p, state);
        if (problem->timing == TIMING_SYNCHRONOUS && circuit_value(instance->circuit, enabled))
            PUSH(*clause, -enabled);
        uint32_t view = state_view(problem, p, state);
        state_copy(problem, next, state);
        for (uint32_t target = 0; target < problem->processes[p].local_count; target++) {
            Literal move = instance_move(instance, p, view, target);
            if (move == LITERAL_FALSE || circuit_value(instance->circuit, move))
                continue;
            state_set_local(problem, p, target, next);
            size_t found = problem->timing == TIMING_ASYNCHRONOUS
                               ? interner_find(&region->states, next, region->state_bytes)
                               : NONE;
            if (found == NONE ||
                (has_radius && region->distances.items[found] > region->distances.items[number] + 1))
                PUSH(*clause, move);
        }
    }
    free(next);
}

// Weak stabilization: no legitimate state lies within `radius` steps of `start`. One must become so, or a new
// step must appear.
static void deny_region(const Instance *instance, const Protocol *candidate, const Digit *start,
                        int64_t radius, Literals *clause) {
    Region region = {.state_bytes = instance->problem.variable_count * sizeof *start};
    if (explore(&region, &instance->problem, candidate, start, radius)) {
        for (size_t i = 0; i < region.states.count; i++) {
            PUSH(*clause, formula_legitimate(instance, interner_key(&region.states, i)));
            if (region.distances.items[i] < radius)
                add_ways_out(instance, &region, i, radius != INT64_MAX, clause);
        }
    } else {
        instance_deny_moves(instance, clause);
        instance_deny_predicates(instance, clause);
    }
    interner_release(&region.states);
    free(region.distances.items);
}

// Something that the two formulas mention must change. Without `legitimate` the checker took the largest set,
// which rests on the whole protocol.
static void deny_somewhere(const Instance *instance, const Requirement *requirement, Literals *clause) {
    const Expr *legitimate = instance->problem.legitimate;
    unsigned mentions = legitimate ? legitimate->mentions | requirement->formula->mentions
                                   : MENTIONS_ENABLED | MENTIONS_PREDICATE;
    if (mentions & MENTIONS_ENABLED)
        instance_deny_moves(instance, clause);
    if (mentions & MENTIONS_PREDICATE)
        instance_deny_predicates(instance, clause);
}

static void deny_broken_requirement(const Instance *instance, const Counterexample *path, Literals *clause) {
    if (path->requirement == NONE) {
        PUSH(*clause, formula_legitimate(instance, path->states));
        return;
    }
    const Requirement *requirement = &instance->problem.requirements[path->requirement];
    if (requirement->kind == REQUIRE_SOMEWHERE) {
        deny_somewhere(instance, requirement, clause);
        return;
    }
    if (requirement->kind == REQUIRE_LEGITIMATE)
        PUSH(*clause, -formula_legitimate(instance, path->states));
    deny_path(instance, path, clause);
    lasso_deny_facts(instance, requirement->formula, path, clause);
}

static void deny(const Instance *instance, const Protocol *candidate, const Counterexample *path,
                 Literals *clause) {
    const Problem *problem = &instance->problem;
    if (path->kind == COUNTEREXAMPLE_REQUIREMENT) {
        deny_broken_requirement(instance, path, clause);
    } else if (path->kind == COUNTEREXAMPLE_DEADLOCK) {
        instance_deny_step(instance, path->states, path->states, clause);
        PUSH(*clause, formula_legitimate(instance, path->states));
    } else if (path->kind == COUNTEREXAMPLE_CLOSURE) {
        deny_path(instance, path, clause);
        PUSH(*clause, -formula_legitimate(instance, path->states));
        PUSH(*clause, formula_legitimate(instance, state_at(instance, path, 1)));
    } else if (problem->stabilization == STABILIZATION_WEAK) {
        deny_region(instance, candidate, path->states,
                    path->kind == COUNTEREXAMPLE_RECOVERY ? problem->max_recovery : INT64_MAX, clause);
    } else {
        deny_path(instance, path, clause);
        PUSH(*clause, formula_legitimate(instance, state_at(instance, path, path->length - 2)));
    }
}

bool refine(const Instance *instance, const Protocol *candidate, const Counterexample *counterexample,
            Error *error) {
    Literals clause = {0};
    deny(instance, candidate, counterexample, &clause);
    bool excludes = true;
    for (size_t i = 0; i < clause.count; i++)
        excludes &= !circuit_value(instance->circuit, clause.items[i]);
    if (excludes)
        circuit_add(instance->circuit, clause.items, clause.count);
    free(clause.items);
    return excludes || FAIL(error, ERROR_INTERNAL,
                            "the solver and the checker disagree on a counterexample of the kind '%s'",
                            counterexample_names[counterexample->kind]);
}

void refine_exclude(const Instance *instance) {
    Literals clause = {0};
    instance_deny_moves(instance, &clause);
    instance_deny_predicates(instance, &clause);
    circuit_add(instance->circuit, clause.items, clause.count);
    free(clause.items);
}
