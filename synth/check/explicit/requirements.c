// The legitimate states, and the requirements that hold from them.
#include "synth/check/explicit/formula.h"
#include "synth/check/explicit/tables.h"
#include "synth/model/state.h"

#include <string.h>

// In a region with a smaller share of the states than one in this many, atoms are evaluated state by state.
enum { SPARSE = 16 };

// One formula on one closed region.
typedef struct {
    const Region *region;
    Automaton automaton;
    Bits **atoms; // NULL in a sparse region
    Digit *digits;
    uint32_t decoded;
    StateGraph states;
    Product product;
} Trial;

static void get_state(void *context, uint32_t node, Digit *state) {
    const Trial *self = context;
    space_decode(self->region->space, self->region->states.items[node], state);
}

static bool atom_holds(void *context, size_t atom, uint32_t node) {
    Trial *self = context;
    const Space *space = self->region->space;
    const Expr *formula = self->automaton.atoms.items[atom];
    if (self->atoms)
        return bits_has(self->atoms[atom], self->region->states.items[node]);
    if (formula->kind == EXPR_ENABLED)
        return space_is_enabled(space, (size_t)formula->value, self->region->states.items[node]);
    if (self->decoded != node)
        get_state(self, node, self->digits);
    self->decoded = node;
    return protocol_evaluate(space->problem, space->protocol, formula, self->digits);
}

// From the members of `from`, or from the whole region if that is NULL. Release the trial even if this fails.
static bool trial_run(Trial *self, Work *work, const Region *region, const Expr *formula, const Bits *from) {
    *self = (Trial){.region = region, .digits = state_new(work->problem), .decoded = NO_NODE};
    self->states = (StateGraph){&region->graph, self, atom_holds, get_state};
    if (!automaton_build(&self->automaton, work, formula))
        return false;
    if (region->states.count >= region->space->size / SPARSE) {
        self->atoms = NEW(Bits *, self->automaton.atoms.count);
        for (size_t i = 0; i < self->automaton.atoms.count; i++)
            self->atoms[i] = formula_states(region->space, work, self->automaton.atoms.items[i]);
    }
    List starts = {0};
    Tour tour = tour_start(work, region->states.count);
    for (uint32_t node; tour_next(&tour, &node) && work_spend(work, 1);)
        if (!from || bits_has(from, region->states.items[node]))
            list_push(work, &starts, node);
    bool is_built =
        !work->has_failed && product_build(&self->product, work, &self->states, &self->automaton, &starts);
    work_return(work, starts.items);
    return is_built;
}

static void trial_release(Trial *self, Work *work) {
    product_release(&self->product, work);
    for (size_t i = 0; self->atoms && i < self->automaton.atoms.count; i++)
        work_return(work, self->atoms[i]);
    free(self->atoms);
    free(self->digits);
    automaton_release(&self->automaton);
}

// Sets marks[node] where the formula fails.
static bool mark_broken(Work *work, const Region *region, const Expr *formula, uint32_t *marks) {
    Trial trial;
    bool is_done =
        trial_run(&trial, work, region, formula, NULL) && product_mark_broken(&trial.product, work, marks);
    trial_release(&trial, work);
    return is_done;
}

// The body of a `require`, or NULL for any other kind.
static const Expr *require_body(const Problem *problem, size_t r) {
    const Requirement *requirement = &problem->requirements[r];
    return requirement->kind == REQUIRE_LEGITIMATE ? requirement_body(requirement) : NULL;
}

// Takes out of LS each state that can leave it or, in the temporal pass, get to one where a formula fails.
static bool shrink_legitimate(Tables *self, Work *work, bool is_temporal_pass) {
    Region region;
    bool is_done = region_build(&region, &self->space, work, self->legitimate);
    for (size_t r = 0; is_temporal_pass && is_done && r < work->problem->requirement_count; r++) {
        const Expr *body = require_body(work->problem, r);
        if (body && expr_is_temporal(body))
            is_done = mark_broken(work, &region, body, region.exits);
    }
    is_done = is_done && graph_measure(work, &region.graph, region.exits);
    for (size_t node = 0; is_done && node < region.states.count && work_spend(work, 1); node++)
        if (region.exits[node])
            bits_remove(self->legitimate, region.states.items[node]);
    region_release(&region, work);
    return is_done;
}

static bool find_implicit(Tables *self, Work *work) {
    bool has_state_formula = false, has_temporal_formula = false;
    bits_invert(self->legitimate, self->space.size);
    for (size_t r = 0; r < work->problem->requirement_count; r++) {
        const Expr *body = require_body(work->problem, r);
        has_temporal_formula |= body && expr_is_temporal(body);
        if (!body || expr_is_temporal(body))
            continue;
        Bits *states = formula_states(&self->space, work, body);
        if (!states)
            return false;
        bits_intersect(self->legitimate, states, self->space.size);
        work_return(work, states);
        has_state_formula = true;
    }
    return (!has_state_formula || shrink_legitimate(self, work, false)) &&
           (!has_temporal_formula || shrink_legitimate(self, work, true));
}

bool find_legitimate_states(Tables *self, Work *work) {
    const uint8_t *assumed = work->options.assumed_legitimate;
    self->legitimate = !assumed && work->problem->legitimate
                           ? formula_states(&self->space, work, work->problem->legitimate)
                           : bits_take(work, self->space.size);
    if (!self->legitimate)
        return false;
    for (uint32_t state = 0; assumed && state < self->space.size; state++)
        self->legitimate[state / 64] |= (Bits)(assumed[state] != 0) << state % 64;
    return !work_has_implicit_legitimacy(work) || find_implicit(self, work);
}

// `from` is NULL for all states.
static void collect_false_states(const Tables *self, Work *work, size_t r, const Bits *from,
                                 Collector *collector) {
    uint32_t size = self->space.size;
    Bits *states = formula_states(&self->space, work, requirement_body(&work->problem->requirements[r]));
    if (!states)
        return;
    bits_invert(states, size);
    if (from)
        bits_intersect(states, from, size);
    Counterexample found = counterexample_of(COUNTEREXAMPLE_REQUIREMENT);
    found.requirement = r;
    Tour tour = tour_start(work, bits_next(states, 0, size) < size ? size : 0);
    for (uint32_t state; tour_next(&tour, &state) && collector_room(collector) && work_spend(work, 1);)
        if (bits_has(states, state))
            offer_states(&self->space, &state, 1, found, collector);
    work_return(work, states);
}

// Builds the region of the states that `from` leads to, or of all if it is NULL, unless that is done.
static bool need_region(const Tables *self, Work *work, const Bits *from, Region *region) {
    if (region->space)
        return true;
    Bits *members = bits_take(work, self->space.size);
    if (members && from)
        memcpy(members, from, bits_words(self->space.size) * sizeof *members);
    else if (members)
        bits_invert(members, self->space.size);
    bool is_built = members && (!from || close_forward(&self->space, work, members)) &&
                    region_build(region, &self->space, work, members);
    work_return(work, members);
    return is_built;
}

void find_broken_requirements(const Tables *self, Work *work, Collector *collector) {
    const Problem *problem = work->problem;
    bool is_implicit = work_has_implicit_legitimacy(work);
    bool is_short_of_ideal = problem->stabilization == STABILIZATION_IDEAL &&
                             bits_count(self->legitimate, self->space.size) < self->space.size;
    Region regions[2] = {0};
    for (size_t r = 0; r < problem->requirement_count && !work->has_failed; r++) {
        RequirementKind kind = problem->requirements[r].kind;
        const Expr *body = requirement_body(&problem->requirements[r]);
        collector_begin(collector, problem->requirement_count);
        if (kind == REQUIRE_SOMEWHERE || (kind == REQUIRE_LEGITIMATE && is_implicit && !is_short_of_ideal) ||
            collector_room(collector) == 0)
            continue;
        const Bits *from = kind == REQUIRE_EVERYWHERE || is_implicit ? NULL : self->legitimate;
        if (!expr_is_temporal(body))
            collect_false_states(self, work, r, from, collector);
        else if (need_region(self, work, from, &regions[!from])) {
            Trial trial;
            if (trial_run(&trial, work, &regions[!from], body, from))
                product_collect(&trial.product, work, r, collector);
            trial_release(&trial, work);
        }
    }
    region_release(&regions[0], work);
    region_release(&regions[1], work);
}

void find_unmet_somewheres(const Tables *self, Work *work, Collector *collector) {
    for (size_t r = 0; r < work->problem->requirement_count; r++) {
        collector_begin(collector, 1);
        if (work->problem->requirements[r].kind != REQUIRE_SOMEWHERE || collector_room(collector) != NONE)
            continue;
        Bits *states = formula_states(&self->space, work, work->problem->requirements[r].formula);
        if (!states)
            return;
        bits_intersect(states, self->legitimate, self->space.size);
        Counterexample found = counterexample_of(COUNTEREXAMPLE_REQUIREMENT);
        found.requirement = r;
        if (bits_count(states, self->space.size) == 0)
            collector_add(collector, found);
        work_return(work, states);
    }
}

size_t find_excluding_requirement(const Tables *self, Work *work, const Counterexample *found) {
    const Problem *problem = work->problem;
    size_t near = NONE, far = NONE;
    Region region = {0};
    Bits *own = bits_take(work, self->space.size);
    for (size_t i = 0; own && i < found->length; i++)
        bits_add(own, (uint32_t)state_number(problem, found->states + i * problem->variable_count));
    uint32_t *marks =
        own && need_region(self, work, own, &region) ? TAKE(work, uint32_t, region.states.count) : NULL;
    for (size_t r = 0; marks && r < problem->requirement_count && near == NONE; r++) {
        if (!require_body(problem, r) || !mark_broken(work, &region, require_body(problem, r), marks))
            continue;
        for (size_t node = 0; node < region.states.count; node++) {
            far = marks[node] && far == NONE ? r : far;
            near = marks[node] && bits_has(own, region.states.items[node]) ? r : near;
        }
    }
    work_return(work, marks);
    work_return(work, own);
    region_release(&region, work);
    return near != NONE ? near : far;
}
