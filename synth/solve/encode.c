// Visits every state and the steps that a protocol might take from it.
#include "synth/solve/encode.h"

#include "synth/model/state.h"
#include "synth/solve/formula.h"

enum {
    MOST_STATES_WITH_GIVEN_LEGITIMACY = 5000,
    MOST_SYNCHRONOUS_STATES = 300, // any state may follow any other, so the steps are their square
    MOST_RANK_CLAUSES = 2000000,
};

static double steps_per_state(const Problem *problem) {
    double states = problem_state_count(problem), moves = 0;
    if (problem->timing == TIMING_SYNCHRONOUS)
        return states <= MOST_SYNCHRONOUS_STATES ? states : 0;
    for (size_t p = 0; p < problem->process_count; p++)
        moves += problem->processes[p].local_count - 1;
    return moves;
}

static bool has_somewhere(const Problem *problem) {
    for (size_t i = 0; i < problem->requirement_count; i++)
        if (problem->requirements[i].kind == REQUIRE_SOMEWHERE)
            return true;
    return false;
}

bool encode_is_worthwhile(const Problem *problem) {
    bool is_needed = problem_has_implicit_legitimacy(problem) || has_somewhere(problem);
    return problem_state_count(problem) <=
           (is_needed ? MOST_ENCODED_STATES : MOST_STATES_WITH_GIVEN_LEGITIMACY);
}

double encode_size(const Problem *problem) {
    double processes = (double)problem->process_count;
    double per_step = problem->legitimate && !problem->requirement_count ? 0.3 : 6;
    double per_state = problem->requirement_count ? 2 * processes * processes : processes;
    return problem_state_count(problem) * (per_state + per_step * steps_per_state(problem));
}

typedef struct {
    Instance *instance;
    Digit *from, *to;
    uint64_t number; // of `from`
    size_t mover;    // NONE for a synchronous step
    Literals clause; // in a visit to a step, it starts with the step's denial
} Visit;

typedef void Visitor(Visit *visit);

static void visit_synchronous_steps(Visit *visit, Visitor *visitor) {
    const Problem *problem = &visit->instance->problem;
    if (problem_state_count(problem) > MOST_SYNCHRONOUS_STATES)
        return;
    visit->mover = NONE;
    state_set_number(problem, 0, visit->to);
    do {
        bool is_possible = !state_equal(problem, visit->from, visit->to);
        for (size_t v = 0; v < problem->variable_count; v++)
            is_possible &= !problem->variables[v].is_input || visit->from[v] == visit->to[v];
        if (!is_possible)
            continue;
        visit->clause.count = 0;
        instance_deny_step(visit->instance, visit->from, visit->to, &visit->clause);
        visitor(visit);
    } while (state_advance(problem, visit->to));
}

// Under distributed timing, steps of several processes are left to refinement.
static void visit_steps(Visit *visit, Visitor *visitor) {
    const Problem *problem = &visit->instance->problem;
    if (problem->timing == TIMING_SYNCHRONOUS) {
        visit_synchronous_steps(visit, visitor);
        return;
    }
    for (visit->mover = 0; visit->mover < problem->process_count; visit->mover++) {
        uint32_t view = state_view(problem, visit->mover, visit->from);
        state_copy(problem, visit->to, visit->from);
        for (uint32_t target = 0; target < problem->processes[visit->mover].local_count; target++) {
            Literal move = instance_move(visit->instance, visit->mover, view, target);
            if (move == LITERAL_FALSE)
                continue;
            state_set_local(problem, visit->mover, target, visit->to);
            visit->clause.count = 0;
            PUSH(visit->clause, -move);
            visitor(visit);
        }
    }
}

// In a cyclic instance, the states whose last digit is 0 stand for all.
static uint64_t representative_count(const Instance *instance) {
    uint64_t count = (uint64_t)problem_state_count(&instance->problem);
    return instance->is_cyclic ? count / instance->problem.variables[0].size : count;
}

static uint64_t representative_number(const Instance *instance, const Digit *state) {
    const Problem *problem = &instance->problem;
    if (!instance->is_cyclic)
        return state_number(problem, state);
    Digit size = problem->variables[0].size, shift = state[problem->variable_count - 1];
    uint64_t number = 0;
    for (size_t v = problem->variable_count; v-- > 0;)
        number = number * size + (state[v] + size - shift) % size;
    return number;
}

static bool visit_states(Instance *instance, uint64_t count, Visitor *visitor, const Budget *budget,
                         Error *error) {
    const Problem *problem = &instance->problem;
    Visit visit = {.instance = instance, .from = state_new(problem), .to = state_new(problem)};
    bool ok = true;
    for (; ok && visit.number < count; visit.number++, state_advance(problem, visit.from)) {
        visit.clause.count = 0;
        visitor(&visit);
        if (visit.number % 256 == 255) {
            budget_progress(budget, "encoding: %.0f%% of %llu states",
                            100.0 * (double)visit.number / (double)count, (unsigned long long)count);
            ok = budget_allows(budget, error) &&
                 budget_allows_memory(budget, circuit_bytes(instance->circuit), "synthesis", error);
        }
    }
    free(visit.from);
    free(visit.to);
    free(visit.clause.items);
    return ok;
}

// The legitimate states are closed, so a leading G adds nothing.
static const Expr *without_globally(const Expr *formula) {
    while (formula->kind == EXPR_GLOBALLY)
        formula = formula->operands[0];
    return formula;
}

static bool is_excluded_by_its_values(const Instance *instance, const Digit *state) {
    for (size_t i = 0; i < instance->problem.requirement_count; i++) {
        const Requirement *requirement = &instance->problem.requirements[i];
        const Expr *formula = without_globally(requirement->formula);
        if (requirement->kind == REQUIRE_LEGITIMATE && formula->mentions == MENTIONS_VARIABLE &&
            formula_literal(instance, formula, (Moment){state, NULL}) == LITERAL_FALSE)
            return true;
    }
    return false;
}

static void make_legitimate_literal(Visit *visit) {
    Instance *instance = visit->instance;
    const Problem *problem = &instance->problem;
    uint64_t source = representative_number(instance, visit->from);
    Literal *literal = &instance->legitimate[visit->number];
    if (source < visit->number)
        *literal = instance->legitimate[source];
    else if (problem->legitimate)
        *literal = formula_literal(instance, problem->legitimate, (Moment){visit->from, NULL});
    else if (problem_has_implicit_legitimacy(problem))
        *literal = is_excluded_by_its_values(instance, visit->from) ? LITERAL_FALSE
                                                                    : circuit_variable(instance->circuit);
    else
        *literal = LITERAL_TRUE;
}

static bool looks_one_step_ahead(const Expr *formula) {
    if (formula->kind >= EXPR_NEXT)
        return formula->kind == EXPR_NEXT && !expr_is_temporal(formula->operands[0]);
    for (size_t i = 0; expr_is_temporal(formula) && i < formula->count; i++)
        if (!looks_one_step_ahead(formula->operands[i]))
            return false;
    return true;
}

// `enabled(i) => X ...` is mostly about the moves of i. Leaving other movers to refinement saves a factor of
// N.
static bool concerns_another_mover(const Expr *formula, size_t mover) {
    if (mover == NONE || formula->kind != EXPR_OR || formula->operands[0]->kind != EXPR_NOT)
        return false;
    const Expr *premise = formula->operands[0]->operands[0];
    return premise->kind == EXPR_ENABLED && (size_t)premise->value != mover;
}

static void assert_requirement(Visit *visit, const Requirement *requirement, const Digit *next) {
    PUSH(visit->clause, requirement->kind == REQUIRE_LEGITIMATE ? -visit->instance->legitimate[visit->number]
                                                                : LITERAL_FALSE);
    formula_assert(visit->instance, without_globally(requirement->formula), (Moment){visit->from, next},
                   &visit->clause);
    visit->clause.count--;
}

static void constrain_step(Visit *visit) {
    const Instance *instance = visit->instance;
    for (size_t i = 0; i < instance->problem.requirement_count; i++) {
        const Expr *formula = without_globally(instance->problem.requirements[i].formula);
        if (expr_is_temporal(formula) && !concerns_another_mover(formula, visit->mover) &&
            looks_one_step_ahead(formula))
            assert_requirement(visit, &instance->problem.requirements[i], visit->to);
    }
    PUSH(visit->clause, -instance->legitimate[visit->number]);
    circuit_add_with(instance->circuit, &visit->clause, formula_legitimate(instance, visit->to));
}

static void constrain_state(Visit *visit) {
    const Instance *instance = visit->instance;
    const Problem *problem = &instance->problem;
    Literal legitimate = instance->legitimate[visit->number];
    if (problem->stabilization == STABILIZATION_IDEAL)
        CIRCUIT_ADD(instance->circuit, legitimate);
    for (size_t i = 0; i < problem->requirement_count; i++) {
        const Requirement *requirement = &problem->requirements[i];
        if (requirement->kind != REQUIRE_SOMEWHERE &&
            !expr_is_temporal(without_globally(requirement->formula)))
            assert_requirement(visit, requirement, NULL);
    }
    // If nothing moves, the state is legitimate and its one path repeats it.
    instance_deny_step(instance, visit->from, visit->from, &visit->clause);
    circuit_add_with(instance->circuit, &visit->clause, legitimate);
    for (size_t i = 0; i < problem->requirement_count; i++) {
        const Expr *formula = without_globally(problem->requirements[i].formula);
        if (expr_is_temporal(formula))
            formula_assert(instance, formula, (Moment){visit->from, visit->from}, &visit->clause);
    }
    if (legitimate != LITERAL_FALSE || problem->requirement_count)
        visit_steps(visit, constrain_step);
}

static bool encode_somewhere(const Instance *instance, const Expr *formula, const Budget *budget,
                             Error *error) {
    Digit *state = state_new(&instance->problem);
    Literals witnesses = {0};
    for (uint64_t number = 0, count = representative_count(instance); number < count; number++) {
        if (instance->legitimate[number] != LITERAL_FALSE)
            PUSH(witnesses, circuit_both(instance->circuit, instance->legitimate[number],
                                         formula_literal(instance, formula, (Moment){state, NULL})));
        state_advance(&instance->problem, state);
    }
    circuit_add(instance->circuit, witnesses.items, witnesses.count);
    free(witnesses.items);
    free(state);
    return budget_allows(budget, error);
}

// A state formula that some legitimate state must satisfy, or NULL. There is a legitimate state, and no path
// from it leaves them, so what must come true on that path does so among them.
static const Expr *needed_somewhere(const Requirement *requirement) {
    const Expr *formula = requirement->formula;
    bool is_needed = requirement->kind == REQUIRE_SOMEWHERE;
    for (; formula->kind >= EXPR_NEXT; formula = formula->operands[formula->count - 1])
        is_needed |= formula->kind == EXPR_FINALLY || formula->kind == EXPR_UNTIL;
    return is_needed && !expr_is_temporal(formula) ? formula : NULL;
}

bool encode_states(Instance *instance, Arena *arena, const Budget *budget, Error *error) {
    const Problem *problem = &instance->problem;
    uint64_t count = (uint64_t)problem_state_count(problem);
    instance->legitimate = ARENA_NEW(arena, Literal, count);
    bool ok = visit_states(instance, count, make_legitimate_literal, budget, error) &&
              visit_states(instance, representative_count(instance), constrain_state, budget, error);
    for (size_t i = 0; ok && i < problem->requirement_count; i++) {
        const Expr *formula = needed_somewhere(&problem->requirements[i]);
        ok = !formula || encode_somewhere(instance, formula, budget, error);
    }
    circuit_add(instance->circuit, instance->legitimate, count); // every path ends up somewhere
    return ok && encode_recovery(instance, arena, budget, error);
}

static Literal *ranks_of(const Instance *instance, const Digit *state) {
    return instance->ranks + representative_number(instance, state) * instance->rank_count;
}

static void make_ranks(Visit *visit) {
    const Instance *instance = visit->instance;
    Literal *ranks = ranks_of(instance, visit->from);
    ranks[0] = -instance->legitimate[visit->number];
    for (size_t k = 1; k < instance->rank_count; k++) {
        ranks[k] = ranks[0] == LITERAL_FALSE ? LITERAL_FALSE : circuit_variable(instance->circuit);
        CIRCUIT_ADD(instance->circuit, -ranks[k], ranks[k - 1]);
    }
}

// By closure, a step into a state outside LS also starts outside it.
static void rank_step(Visit *visit) {
    const Instance *instance = visit->instance;
    const Literal *before = ranks_of(instance, visit->from), *after = ranks_of(instance, visit->to);
    for (size_t k = 1; k < instance->rank_count; k++) {
        PUSH(visit->clause, -after[k - 1]);
        circuit_add_with(instance->circuit, &visit->clause, before[k]);
        visit->clause.count--;
    }
}

static void rank_state(Visit *visit) {
    visit_steps(visit, rank_step);
}

bool encode_recovery(Instance *instance, Arena *arena, const Budget *budget, Error *error) {
    const Problem *problem = &instance->problem;
    if (!instance->legitimate || problem->max_recovery == UNBOUNDED ||
        problem->stabilization == STABILIZATION_WEAK)
        return true;
    uint64_t count = representative_count(instance);
    if (!instance->ranks) {
        double bound = (double)problem->max_recovery;
        if (bound >= problem_state_count(problem) ||
            (double)count * (steps_per_state(problem) + 1) * bound > MOST_RANK_CLAUSES)
            return true;
        instance->rank_count = (size_t)problem->max_recovery + 1;
        instance->ranks = ARENA_NEW(arena, Literal, count * instance->rank_count);
        if (!visit_states(instance, count, make_ranks, budget, error) ||
            !visit_states(instance, count, rank_state, budget, error))
            return false;
    }
    for (uint64_t number = 0; number < count; number++)
        CIRCUIT_ADD(instance->circuit,
                    -instance->ranks[number * instance->rank_count + (size_t)problem->max_recovery]);
    return true;
}
