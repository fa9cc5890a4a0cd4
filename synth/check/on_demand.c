// Judges single states of a space that is too large to enumerate.
//
// With implicit legitimate states, a state is legitimate if every `require` holds in each state that it leads
// to. The states found legitimate are kept, with their steps, so that a later search ends where it meets
// them.
#include "synth/check/engine.h"
#include "synth/check/product.h"
#include "synth/model/state.h"
#include "synth/model/step.h"

#include <string.h>

// The most that one search may visit, and the most that is kept between searches. The bytes are those of the
// states that steps lead to, which bounds both time and memory.
enum { MOST_STATES = 1 << 19, MOST_BYTES = 1 << 28, MOST_STEPS = 1 << 23 };

typedef struct {
    RecoveryBound bound;
    Budget budget;
    Error error;
    Work work;
    Automaton *automata; // by requirement; built when first needed
    size_t digit_bytes;  // in a key
    Interner known;      // legitimate states: the first nodes of the graph
    Interner fresh;      // the states of the search under way: the rest
    Graph graph;
    Steps *steps;
    unsigned char *key;
    Digit *digits;
    const Automaton *current;
} OnDemand;

static size_t key_size(const OnDemand *self) {
    return self->work.problem->variable_count * self->digit_bytes;
}

static void pack(OnDemand *self, const Digit *state) {
    if (self->digit_bytes > 1)
        memcpy(self->key, state, key_size(self));
    else
        for (size_t v = 0; v < self->work.problem->variable_count; v++)
            self->key[v] = (unsigned char)state[v];
}

static const void *key_of(const OnDemand *self, uint32_t node) {
    return node < self->known.count ? interner_key(&self->known, node)
                                    : interner_key(&self->fresh, node - self->known.count);
}

static Digit digit_of(const OnDemand *self, const void *key, size_t variable) {
    return self->digit_bytes > 1 ? ((const Digit *)key)[variable] : ((const unsigned char *)key)[variable];
}

static void get_state(void *context, uint32_t node, Digit *state) {
    const OnDemand *self = context;
    const void *key = key_of(self, node);
    for (size_t v = 0; v < self->work.problem->variable_count; v++)
        state[v] = digit_of(self, key, v);
}

// A ring has a formula for each process, so unpacking whole states for each would take quadratic time.
static void unpack_for(OnDemand *self, const Expr *atom, const void *key) {
    const Problem *problem = self->work.problem;
    if (atom->kind == EXPR_VARIABLE)
        self->digits[atom->value] = digit_of(self, key, (size_t)atom->value);
    else if (atom->kind == EXPR_ENABLED) {
        const Process *process = &problem->processes[atom->value];
        for (size_t i = 0; i < process->read_count; i++)
            self->digits[process->reads[i]] = digit_of(self, key, process->reads[i]);
    }
    for (size_t i = 0; i < atom->count; i++)
        unpack_for(self, atom->operands[i], key);
}

static bool atom_holds(void *context, size_t number, uint32_t node) {
    OnDemand *self = context;
    const Expr *atom = self->current->atoms.items[number];
    if (atom->mentions & MENTIONS_PREDICATE)
        get_state(self, node, self->digits);
    else
        unpack_for(self, atom, key_of(self, node));
    return protocol_evaluate(self->work.problem, self->work.protocol, atom, self->digits);
}

static bool meets_state_formulas(const OnDemand *self, const Digit *state) {
    const Problem *problem = self->work.problem;
    for (size_t r = 0; r < problem->requirement_count; r++) {
        const Expr *body = requirement_body(&problem->requirements[r]);
        if (problem->requirements[r].kind == REQUIRE_LEGITIMATE && !expr_is_temporal(body) &&
            !protocol_evaluate(problem, self->work.protocol, body, state))
            return false;
    }
    return true;
}

// NO_NODE if the state breaks a state formula.
static uint32_t node_of(OnDemand *self, const Digit *state) {
    pack(self, state);
    size_t node = interner_find(&self->known, self->key, key_size(self));
    if (node != NONE)
        return (uint32_t)node;
    bool added;
    node = self->known.count + interner_add(&self->fresh, self->key, key_size(self), &added);
    return added && !meets_state_formulas(self, state) ? NO_NODE : (uint32_t)node;
}

static bool is_too_large(const OnDemand *self, size_t states, size_t steps) {
    return states > MOST_STATES || steps > MOST_STEPS || steps * key_size(self) > MOST_BYTES;
}

static Legitimacy explore(OnDemand *self) {
    List *targets = &self->graph.targets;
    size_t known_steps = targets->count;
    for (uint32_t node = (uint32_t)self->known.count; node < self->known.count + self->fresh.count; node++) {
        get_state(self, node, self->digits);
        steps_start(self->steps, self->digits);
        size_t before = targets->count;
        for (const Digit *next; (next = steps_next(self->steps));) {
            uint32_t target = node_of(self, next);
            if (target == NO_NODE)
                return LEGITIMATE_NO;
            if (is_too_large(self, self->fresh.count, targets->count - known_steps) ||
                !list_push(&self->work, targets, target))
                return LEGITIMATE_UNDECIDED;
        }
        if ((targets->count == before && !list_push(&self->work, targets, node)) ||
            !graph_end_node(&self->work, &self->graph))
            return LEGITIMATE_UNDECIDED;
    }
    return LEGITIMATE_YES;
}

// The first fresh state leads to all the others, so a formula that fails in any of them excludes it.
static Legitimacy judge_formula(OnDemand *self, size_t r, const List *starts) {
    Work *work = &self->work;
    Automaton *automaton = &self->automata[r];
    if (!automaton->states.count &&
        !automaton_build(automaton, work, requirement_body(&work->problem->requirements[r]))) {
        automaton_release(automaton);
        return LEGITIMATE_UNDECIDED;
    }
    self->current = automaton;
    StateGraph states = {&self->graph, self, atom_holds, get_state};
    Product product;
    uint32_t *marks = TAKE(work, uint32_t, graph_size(&self->graph));
    bool is_done = product_build(&product, work, &states, automaton, starts) && marks &&
                   product_mark_broken(&product, work, marks);
    Legitimacy result = is_done ? LEGITIMATE_YES : LEGITIMATE_UNDECIDED;
    for (size_t i = 0; is_done && i < starts->count; i++)
        result = marks[starts->items[i]] ? LEGITIMATE_NO : result;
    product_release(&product, work);
    work_return(work, marks);
    return result;
}

static Legitimacy judge_formulas(OnDemand *self) {
    const Problem *problem = self->work.problem;
    List starts = {0};
    for (size_t node = self->known.count; node < graph_size(&self->graph); node++)
        list_push(&self->work, &starts, (uint32_t)node);
    Legitimacy result = self->work.has_failed ? LEGITIMATE_UNDECIDED : LEGITIMATE_YES;
    for (size_t r = 0; r < problem->requirement_count && result == LEGITIMATE_YES; r++)
        if (problem->requirements[r].kind == REQUIRE_LEGITIMATE &&
            expr_is_temporal(requirement_body(&problem->requirements[r])))
            result = judge_formula(self, r, &starts);
    work_return(&self->work, starts.items);
    return result;
}

static Legitimacy search(OnDemand *self, const Digit *state) {
    if (is_too_large(self, self->known.count, self->graph.targets.count)) {
        interner_release(&self->known);
        graph_release(&self->work, &self->graph);
    }
    size_t known_steps = self->graph.targets.count;
    self->work.has_failed = false;
    Legitimacy result = node_of(self, state) == NO_NODE ? LEGITIMATE_NO : explore(self);
    if (result == LEGITIMATE_YES && self->fresh.count)
        result = judge_formulas(self);
    if (result == LEGITIMATE_YES)
        for (size_t i = 0; i < self->fresh.count; i++)
            interner_add(&self->known, interner_key(&self->fresh, i), key_size(self), NULL);
    else {
        self->graph.ends.count = self->known.count;
        self->graph.targets.count = known_steps;
    }
    interner_release(&self->fresh);
    return result;
}

static Legitimacy legitimacy(void *tables, const Digit *state) {
    OnDemand *self = tables;
    const Problem *problem = self->work.problem;
    if (problem->legitimate)
        return protocol_evaluate(problem, self->work.protocol, problem->legitimate, state) ? LEGITIMATE_YES
                                                                                           : LEGITIMATE_NO;
    for (size_t r = 0; r < problem->requirement_count; r++)
        if (problem->requirements[r].kind == REQUIRE_LEGITIMATE)
            return search(self, state);
    return LEGITIMATE_YES;
}

static int64_t lambda(void *tables, const Digit *state) {
    OnDemand *self = tables;
    if (legitimacy(self, state) == LEGITIMATE_YES)
        return 0;
    return self->bound.of_state ? self->bound.of_state(self->bound.context, state) : LAMBDA_UNKNOWN;
}

static void release(void *tables) {
    OnDemand *self = tables;
    for (size_t r = 0; r < self->work.problem->requirement_count; r++)
        automaton_release(&self->automata[r]);
    free(self->automata);
    interner_release(&self->known);
    graph_release(&self->work, &self->graph);
    steps_free(self->steps);
    free(self->key);
    free(self->digits);
    free(self);
}

Engine on_demand_engine(const Problem *problem, const Protocol *protocol, const RecoveryBound *bound) {
    OnDemand *self = NEW(OnDemand, 1);
    if (bound)
        self->bound = *bound;
    self->budget.memory = 4 * (size_t)MOST_BYTES;
    self->work =
        (Work){.problem = problem, .protocol = protocol, .budget = &self->budget, .error = &self->error};
    self->automata = NEW(Automaton, problem->requirement_count);
    self->digit_bytes = 1;
    for (size_t v = 0; v < problem->variable_count; v++)
        if (problem->variables[v].size > UINT8_MAX + 1)
            self->digit_bytes = sizeof(Digit);
    self->steps = steps_new(problem, protocol);
    self->key = NEW(unsigned char, key_size(self));
    self->digits = state_new(problem);
    return (Engine){.tables = self, .legitimacy = legitimacy, .lambda = lambda, .release = release};
}
