// The legitimate states and the requirements, through products with automata.
#include "synth/check/automaton.h"
#include "synth/check/symbolic/channel.h"
#include "synth/check/symbolic/passes.h"

// The product of the protocol with the automaton of the paths that break a formula. Its sets hold points.
typedef struct {
    Relation relation;
    BDD starts, reached;
    BDD broken; // with a transition to BROKEN
    BDD accepting, recurrent;
} Product;

static BDD guard_of(const Transition *transition, const BDD *atoms) {
    BDD guard = EVERYTHING;
    for (size_t i = 0; i < transition->literal_count; i++) {
        BDD atom = atoms[transition->literals[i] / 2];
        replace(&guard, transition->literals[i] & 1 ? without(guard, atom) : both(guard, atom));
    }
    return guard;
}

static void add_mode(Product *self, const AutomatonState *state, Digit number, const BDD *atoms) {
    const Encoding *encoding = self->relation.encoding;
    BDD mode = encode_digit(encoding, encoding->mode, NOW, number);
    if (state->is_accepting)
        add_all(&self->accepting, hold(mode));
    for (size_t t = 0; t < state->transition_count; t++) {
        const Transition *transition = &state->transitions[t];
        BDD guard = guard_of(transition, atoms);
        if (transition->target != BROKEN)
            keep_only(&guard, encode_digit(encoding, encoding->mode, NEXT, transition->target));
        add_all(transition->target == BROKEN ? &self->broken : &self->relation.steps, both(mode, guard));
        drop(guard);
    }
    drop(mode);
}

static void encode_automaton(Product *self, System *system, const Expr *formula) {
    Automaton automaton;
    if (!automaton_build(&automaton, system->work, formula)) {
        channel_send(MESSAGE_HOPELESS, NULL, 0);
        channel_fail(system->work->error);
    }
    BDD *atoms = NEW(BDD, automaton.atoms.count);
    for (size_t i = 0; i < automaton.atoms.count; i++)
        atoms[i] = system_formula(system, automaton.atoms.items[i]);
    for (Digit number = 0; number < automaton.states.count; number++)
        add_mode(self, &automaton.states.items[number], number, atoms);
    for (size_t i = 0; i < automaton.atoms.count; i++)
        drop(atoms[i]);
    free(atoms);
    automaton_release(&automaton);
}

static Product product_from(Survey *survey, const Expr *formula, BDD states) {
    Encoding *encoding = &survey->system.encoding;
    Product self = {.relation = {encoding, NOTHING, true},
                    .starts = encode_digit(encoding, encoding->mode, NOW, 0)};
    keep_only(&self.starts, hold(states));
    encode_automaton(&self, &survey->system, formula);
    keep_only(&self.relation.steps, system_endless_steps(&survey->system));
    self.reached = relation_closure(&self.relation, FORWARD, self.starts, EVERYTHING);
    keep_only(&self.broken, hold(self.reached));
    self.recurrent = relation_recurrent(&self.relation, self.reached, self.accepting);
    keep_only(&self.accepting, hold(self.recurrent));
    return self;
}

static void product_drop(Product *self) {
    const BDD sets[] = {self->relation.steps, self->starts,    self->reached,
                        self->broken,         self->accepting, self->recurrent};
    for (size_t i = 0; i < LENGTH(sets); i++)
        drop(sets[i]);
}

// Those of the states from which some path breaks the formula.
static BDD breaking_states(Survey *self, const Expr *formula, BDD states) {
    if (!expr_is_temporal(formula)) {
        BDD result = hold(states);
        remove_all(&result, system_formula(&self->system, formula));
        return result;
    }
    Product product = product_from(self, formula, states);
    BDD result = either(product.broken, product.recurrent);
    replace(&result, relation_closure(&product.relation, BACKWARD, result, product.reached));
    BDD first_mode = encode_digit(&self->system.encoding, self->system.encoding.mode, NOW, 0);
    replace(&result, hold(bdd_restrict(result, first_mode)));
    keep_only(&result, hold(states));
    drop(first_mode);
    product_drop(&product);
    return result;
}

// Takes out the states where a state formula, or else a temporal one, fails; then those that can leave.
static void shrink_legitimate(Survey *self, bool is_temporal_pass) {
    const Problem *problem = self->system.work->problem;
    BDD kept = hold(self->legitimate);
    for (size_t r = 0; r < problem->requirement_count; r++) {
        const Expr *body = requirement_body(&problem->requirements[r]);
        if (problem->requirements[r].kind == REQUIRE_LEGITIMATE && expr_is_temporal(body) == is_temporal_pass)
            remove_all(&kept, breaking_states(self, body, kept));
    }
    BDD leaving = relation_image(&self->steps, FORWARD, kept, EVERYTHING);
    replace(&leaving, without(leaving, kept));
    remove_all(&kept, relation_closure(&self->steps, BACKWARD, leaving, kept));
    drop(leaving);
    replace(&self->legitimate, kept);
}

void survey_legitimate_states(Survey *self) {
    const Work *work = self->system.work;
    if (work->options.assumed_legitimate)
        self->legitimate = system_truths(&self->system, NULL, work->problem->variable_count,
                                         work->options.assumed_legitimate);
    else if (work->problem->legitimate)
        self->legitimate = system_formula(&self->system, work->problem->legitimate);
    else {
        self->legitimate = hold(self->system.encoding.all);
        shrink_legitimate(self, false);
        shrink_legitimate(self, true);
    }
    self->outside = without(self->system.encoding.all, self->legitimate);
}

static void offer_prefixes(const Product *self, Counterexample found, Collector *collector) {
    Layers layers;
    bool is_found = layers_search(&layers, &self->relation, self->starts, self->broken, EVERYTHING,
                                  collector_room(collector));
    for (size_t drawn = 0; is_found && wants_sample(collector, layers.count, &drawn);) {
        Path path = {0};
        layers_trace(&layers, &self->relation, self->broken, &path);
        path_offer(&path, found, collector);
    }
    layers_release(&layers);
}

static void offer_lasso(const Product *self, BDD near, Counterexample found, Collector *collector) {
    const Relation *relation = &self->relation;
    size_t width = relation->encoding->mode + 1;
    Path cycle = {0}, path = {0};
    Layers stem;
    path_find_cycle(&cycle, relation, self->recurrent, self->accepting, near);
    BDD point = encode_point(relation->encoding, cycle.points, width);
    layers_search(&stem, relation, self->starts, point, EVERYTHING, NONE);
    layers_trace(&stem, relation, point, &path);
    found.loop = path.length - 1;
    for (size_t at = 1; at < cycle.length; at++) {
        replace(&point, encode_point(relation->encoding, cycle.points + at * width, width));
        drop(path_pick(&path, relation, point));
    }
    path_offer(&path, found, collector);
    layers_release(&stem);
    free(cycle.points);
    drop(point);
}

static void offer_lassos(const Product *self, Counterexample found, Collector *collector) {
    Layers layers;
    if (layers_search(&layers, &self->relation, self->starts, self->accepting, EVERYTHING, NONE)) {
        BDD near = both(layers.items[layers.count - 1], self->accepting);
        for (size_t drawn = 0; wants_sample(collector, 2, &drawn);)
            offer_lasso(self, near, found, collector);
        collector->may_miss_shortest |= collector_room(collector) >= 2;
        drop(near);
    }
    layers_release(&layers);
}

static void survey_requirement(Survey *self, size_t r, BDD from) {
    const Expr *body = requirement_body(&self->system.work->problem->requirements[r]);
    Counterexample found = counterexample_of(COUNTEREXAMPLE_REQUIREMENT);
    found.requirement = r;
    if (!expr_is_temporal(body)) {
        BDD states = breaking_states(self, body, from);
        survey_offer_states(self, states, found);
        drop(states);
        return;
    }
    Product product = product_from(self, body, from);
    if (product.broken != NOTHING)
        offer_prefixes(&product, found, &self->collector);
    if (product.accepting != NOTHING)
        offer_lassos(&product, found, &self->collector);
    product_drop(&product);
}

void survey_requirements(Survey *self) {
    const Problem *problem = self->system.work->problem;
    bool is_implicit = work_has_implicit_legitimacy(self->system.work);
    bool is_short_of_ideal = problem->stabilization == STABILIZATION_IDEAL && self->outside != NOTHING;
    for (size_t r = 0; r < problem->requirement_count; r++) {
        RequirementKind kind = problem->requirements[r].kind;
        collector_begin(&self->collector, problem->requirement_count);
        if (collector_room(&self->collector) == 0 || kind == REQUIRE_SOMEWHERE)
            continue;
        if (kind == REQUIRE_EVERYWHERE || (is_implicit && is_short_of_ideal))
            survey_requirement(self, r, self->system.encoding.all);
        else if (!is_implicit)
            survey_requirement(self, r, self->legitimate);
    }
}

void survey_somewheres(Survey *self) {
    const Problem *problem = self->system.work->problem;
    for (size_t r = 0; r < problem->requirement_count; r++) {
        collector_begin(&self->collector, 1);
        if (problem->requirements[r].kind != REQUIRE_SOMEWHERE || collector_room(&self->collector) != NONE)
            continue;
        BDD states = system_formula(&self->system, problem->requirements[r].formula);
        Counterexample found = counterexample_of(COUNTEREXAMPLE_REQUIREMENT);
        found.requirement = r;
        if (!overlap(states, self->legitimate))
            collector_add(&self->collector, found);
        drop(states);
    }
}

static size_t first_broken(Survey *self, BDD states) {
    const Problem *problem = self->system.work->problem;
    for (size_t r = 0; r < problem->requirement_count; r++) {
        if (problem->requirements[r].kind != REQUIRE_LEGITIMATE)
            continue;
        BDD breaking = breaking_states(self, requirement_body(&problem->requirements[r]), states);
        drop(breaking);
        if (breaking != NOTHING)
            return r;
    }
    return NONE;
}

size_t survey_excluding_requirement(Survey *self, const Counterexample *found) {
    size_t width = self->system.encoding.mode;
    BDD states = NOTHING;
    for (size_t i = 0; i < found->length; i++)
        add_all(&states, encode_point(&self->system.encoding, found->states + i * width, width));
    size_t requirement = first_broken(self, states);
    if (requirement == NONE) {
        replace(&states, relation_closure(&self->steps, FORWARD, states, EVERYTHING));
        requirement = first_broken(self, states);
    }
    drop(states);
    return requirement;
}
