// Tseitin gates with structural hashing. Clauses wait here until the next solve, so a problem that falls to
// simplification alone never starts a solver.
#include "synth/solve/circuit.h"

enum { EFFORT_TO_START = 1000, EFFORT_PER_SOLVE = 100, BYTES_PER_LITERAL = 100, MOST_PAIRWISE = 8 };

struct Circuit {
    SatEngine *engine;
    Sat *sat;
    VECTOR(bool) values;  // by variable
    VECTOR(int8_t) units; // by variable: 1 or -1 once a unit clause has fixed it
    Interner clauses, gates;
    Literals outputs; // by gate
    Literals waiting; // clauses, each after its length
    Literals scratch;
    bool is_refuted;
    double literal_count, effort;
};

Circuit *circuit_new(SatEngine *engine) {
    Circuit *self = NEW(Circuit, 1);
    self->engine = engine;
    circuit_variable(self); // there is no variable 0
    circuit_variable(self);
    self->units.items[LITERAL_TRUE] = 1;
    self->values.items[LITERAL_TRUE] = true;
    return self;
}

void circuit_free(Circuit *self) {
    if (!self)
        return;
    if (self->sat)
        self->sat->free(self->sat);
    interner_release(&self->clauses);
    interner_release(&self->gates);
    free(self->values.items);
    free(self->units.items);
    free(self->outputs.items);
    free(self->waiting.items);
    free(self->scratch.items);
    free(self);
}

Literal circuit_variable(Circuit *self) {
    PUSH(self->values, false);
    PUSH(self->units, 0);
    return (Literal)self->values.count - 1;
}

bool circuit_value(const Circuit *self, Literal literal) {
    return self->values.items[abs(literal)] == (literal > 0);
}

static int compare_variables(const void *a, const void *b) {
    return abs(*(const Literal *)a) - abs(*(const Literal *)b);
}

// Leaves the disjunction of the literals, each times `sign`, in the scratch: sorted, without repeats or
// constants. False if it always holds.
static bool normalize(Circuit *self, const Literal *literals, size_t count, int sign) {
    Literals *clause = &self->scratch;
    clause->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (sign * literals[i] == LITERAL_TRUE)
            return false;
        if (sign * literals[i] != LITERAL_FALSE)
            PUSH(*clause, sign * literals[i]);
    }
    if (clause->count < 2)
        return true;
    qsort(clause->items, clause->count, sizeof *clause->items, compare_variables);
    size_t kept = 1;
    for (size_t i = 1; i < clause->count; i++) {
        if (clause->items[i] == -clause->items[kept - 1])
            return false;
        if (clause->items[i] != clause->items[kept - 1])
            clause->items[kept++] = clause->items[i];
    }
    clause->count = kept;
    return true;
}

void circuit_add(Circuit *self, const Literal *clause, size_t count) {
    self->effort += 0.1;
    if (!normalize(self, clause, count, 1))
        return;
    Literal *literals = self->scratch.items;
    count = 0;
    for (size_t i = 0; i < self->scratch.count; i++) {
        int fixed = self->units.items[abs(literals[i])] * (literals[i] > 0 ? 1 : -1);
        if (fixed > 0)
            return;
        if (fixed == 0)
            literals[count++] = literals[i];
    }
    if (count == 0) {
        self->is_refuted = true;
        return;
    }
    bool is_new;
    interner_add(&self->clauses, literals, count * sizeof *literals, &is_new);
    if (!is_new)
        return;
    if (count == 1)
        self->units.items[abs(literals[0])] = literals[0] > 0 ? 1 : -1;
    PUSH(self->waiting, (Literal)count);
    for (size_t i = 0; i < count; i++)
        PUSH(self->waiting, literals[i]);
    self->literal_count += (double)count;
    self->effort += (double)count;
}

void circuit_add_with(Circuit *self, Literals *clause, Literal last) {
    PUSH(*clause, last);
    circuit_add(self, clause->items, clause->count--);
}

// The disjunction of the inputs, each times `sign`.
static Literal disjunction(Circuit *self, const Literal *inputs, size_t count, int sign) {
    if (!normalize(self, inputs, count, sign))
        return LITERAL_TRUE;
    count = self->scratch.count;
    if (count < 2)
        return count ? self->scratch.items[0] : LITERAL_FALSE;
    bool is_new;
    size_t gate = interner_add(&self->gates, self->scratch.items, count * sizeof(Literal), &is_new);
    if (!is_new)
        return self->outputs.items[gate];
    Literal output = circuit_variable(self);
    PUSH(self->outputs, output);
    Literals clause = {0};
    inputs = interner_key(&self->gates, gate);
    for (size_t i = 0; i < count; i++) {
        self->values.items[output] |= circuit_value(self, inputs[i]);
        CIRCUIT_ADD(self, output, -inputs[i]);
        PUSH(clause, inputs[i]);
    }
    circuit_add_with(self, &clause, -output);
    free(clause.items);
    return output;
}

Literal circuit_or(Circuit *self, const Literal *inputs, size_t count) {
    return disjunction(self, inputs, count, 1);
}

Literal circuit_and(Circuit *self, const Literal *inputs, size_t count) {
    return -disjunction(self, inputs, count, -1);
}

Literal circuit_both(Circuit *self, Literal a, Literal b) {
    return circuit_and(self, (const Literal[]){a, b}, 2);
}

Literal circuit_if(Circuit *self, Literal condition, Literal then, Literal otherwise) {
    Literal first = circuit_both(self, condition, then), second = circuit_both(self, -condition, otherwise);
    return -circuit_both(self, -first, -second);
}

void circuit_at_most_one(Circuit *self, Literals *unless, const Literal *literals, size_t count) {
    Literal any_before = LITERAL_FALSE;
    for (size_t i = 0; i < count; i++) {
        PUSH(*unless, -literals[i]);
        if (count <= MOST_PAIRWISE) {
            for (size_t j = 0; j < i; j++)
                circuit_add_with(self, unless, -literals[j]);
        } else {
            circuit_add_with(self, unless, -any_before);
            any_before = -circuit_both(self, -any_before, -literals[i]);
        }
        unless->count--;
    }
}

SatAnswer circuit_solve(Circuit *self, const Literal *assumptions, size_t count) {
    if (self->is_refuted)
        return SAT_NO;
    if (!self->sat) {
        self->sat = self->engine->new_sat(self->engine);
        self->sat->add(self->sat, &(Literal){LITERAL_TRUE}, 1);
        self->effort += EFFORT_TO_START;
    }
    for (size_t at = 0; at < self->waiting.count; at += (size_t)self->waiting.items[at] + 1)
        self->sat->add(self->sat, &self->waiting.items[at + 1], (size_t)self->waiting.items[at]);
    self->waiting.count = 0;
    self->effort += EFFORT_PER_SOLVE + (double)self->values.count + self->literal_count / 100;
    SatAnswer answer = self->sat->solve(self->sat, assumptions, count);
    if (answer == SAT_YES && !self->sat->read_model(self->sat, self->values.items, self->values.count - 1))
        return SAT_BROKEN;
    return answer;
}

double circuit_effort(const Circuit *self) {
    return self->effort + (self->sat ? self->sat->effort : 0);
}

double circuit_bytes_for(double literals) {
    return literals * BYTES_PER_LITERAL;
}

double circuit_bytes(const Circuit *self) {
    return circuit_bytes_for(self->literal_count);
}
