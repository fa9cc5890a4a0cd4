// A protocol as a Promela model, with a claim for each thing that `verify` checks.
//
// SPIN's LTL has no X unless it is specially built. Since X distributes over every other operator, a formula
// that looks d steps ahead can instead be read d steps late, on remembered values of its state formulas.
#include "codegen/export/witness.h"

#define MOST_CLAIMS 240
#define MOST_CLAIM_SYMBOLS 200

static const Dialect promela = {
    .patterns = {[EXPR_NOT] = "!$1",
                 [EXPR_AND] = "$* && $",
                 [EXPR_OR] = "$* || $",
                 [EXPR_IFF] = "$1 == $2",
                 [EXPR_IF] = "($1 -> $2 : $3)",
                 [EXPR_EQUAL] = "$1 == $2",
                 [EXPR_LESS] = "$1 < $2",
                 [EXPR_LESS_EQUAL] = "$1 <= $2",
                 [EXPR_ADD] = "$* + $",
                 [EXPR_SUBTRACT] = "$1 - $2",
                 [EXPR_MULTIPLY] = "$1 * $2",
                 [EXPR_DIVIDE] = "QUOTIENT($1, $2)",
                 [EXPR_MODULO] = "REMAINDER($1, $2)",
                 [EXPR_MIN] = "LEAST($1, $2)",
                 [EXPR_MAX] = "GREATEST($1, $2)"},
    .unequal = "$1 != $2",
    .plain_divide = "$1 / $2",
    .plain_modulo = "$1 % $2",
    .minus = "(-",
};

static const Dialect spin_ltl = {
    .patterns = {[EXPR_NOT] = "(! $1)",
                 [EXPR_AND] = "($* && $)",
                 [EXPR_OR] = "($* || $)",
                 [EXPR_IFF] = "($1 <-> $2)",
                 [EXPR_IF] = "(($1 && $2) || ((! $1) && $3))",
                 [EXPR_FINALLY] = "(<> $1)",
                 [EXPR_GLOBALLY] = "([] $1)",
                 [EXPR_UNTIL] = "($1 U $2)"},
};

// A state formula that the model keeps in a bit, with its last `memory` values. Fact 0 is `legitimate`.
typedef struct {
    const Expr *formula;
    uint32_t memory;
} Fact;

typedef struct {
    Model model;
    VECTOR(Fact) facts;
    ExprPool claims; // its variables are remembered facts: the fact's number times 2^32, plus the age
    uint32_t greatest_delay;
} Writer;

static const Expr *recall(Writer *self, const Expr *formula, uint32_t age) {
    size_t number = 0;
    while (number < self->facts.count && self->facts.items[number].formula != formula)
        number++;
    if (number == self->facts.count)
        PUSH(self->facts, (Fact){formula, 0});
    if (age > self->facts.items[number].memory)
        self->facts.items[number].memory = age;
    return expr_variable(&self->claims, number << 32 | age, true, 0, 1);
}

static void add_fact_name(const void *context, const Expr *leaf, Text *out) {
    (void)context;
    uint32_t number = (uint32_t)(leaf->value >> 32), age = (uint32_t)leaf->value;
    if (number)
        text_format(out, "fact%u", number);
    else
        text_add(out, "legitimate");
    if (age)
        text_format(out, "_ago%u", age);
}

static json_t *print_claim(const Expr *claim) {
    Text text = {0};
    printer_add(&(Printer){&spin_ltl, add_fact_name, NULL, 0}, claim, &text);
    return export_string(&text);
}

static uint32_t lookahead(const Expr *formula) {
    uint32_t most = 0;
    for (size_t i = 0; expr_is_temporal(formula) && i < formula->count; i++) {
        uint32_t own = lookahead(formula->operands[i]);
        most = own > most ? own : most;
    }
    return most + (formula->kind == EXPR_NEXT);
}

static const Expr *read_late(Writer *self, const Expr *formula, uint32_t delay) {
    if (!expr_is_temporal(formula))
        return recall(self, formula, delay);
    if (formula->kind == EXPR_NEXT)
        return read_late(self, formula->operands[0], delay - 1);
    const Expr **operands = ARENA_NEW(&self->claims.arena, const Expr *, formula->count);
    for (size_t i = 0; i < formula->count; i++)
        operands[i] = read_late(self, formula->operands[i], delay);
    return expr_apply(&self->claims, formula->kind, operands, formula->count);
}

static bool add_claim(Writer *self, const Requirement *requirement, json_t *claims) {
    uint32_t delay = lookahead(requirement->formula);
    self->greatest_delay = delay > self->greatest_delay ? delay : self->greatest_delay;
    const Expr *formula = read_late(self, requirement->formula, delay), *scope = NULL;
    if (!export_allows(formula->size, MOST_CLAIM_SYMBOLS, "symbols", "a claim for SPIN", self->model.error))
        return false;
    if (requirement->kind == REQUIRE_LEGITIMATE)
        scope = recall(self, NULL, delay);
    else if (requirement->kind == REQUIRE_SOMEWHERE) {
        const Expr *witness = witness_find_state(&self->model, requirement->formula);
        if (!witness)
            return false;
        scope = recall(self, witness, 0);
        formula = expr_binary(&self->claims, EXPR_AND, recall(self, NULL, 0), formula);
    }
    json_array_append_new(claims, json_pack("{s:I, s:o, s:b, s:I, s:o*, s:o}", "number",
                                            (json_int_t)json_array_size(claims) + 1, "statement",
                                            export_quote(requirement->text, requirement->instance),
                                            "has_witness", requirement->kind == REQUIRE_SOMEWHERE, "delay",
                                            (json_int_t)delay, "scope", scope ? print_claim(scope) : NULL,
                                            "formula", print_claim(formula)));
    return true;
}

// The bits in the order of their update: each takes the value of the next younger one.
static json_t *describe_bits(Writer *self) {
    json_t *bits = json_array();
    for (size_t i = 0; i < self->facts.count; i++) {
        Fact fact = self->facts.items[i];
        for (uint32_t age = fact.memory + 1; age-- > 0;) {
            json_t *value = age            ? print_claim(recall(self, fact.formula, age - 1))
                            : fact.formula ? model_print(&self->model, fact.formula)
                                           : json_incref(json_object_get(self->model.values, "legitimate"));
            json_array_append_new(bits,
                                  json_pack("{s:o, s:o}", "name",
                                            print_claim(recall(self, fact.formula, age)), "value", value));
        }
    }
    return bits;
}

static bool add_claims(Writer *self) {
    const Problem *problem = self->model.problem;
    json_t *claims = json_array(), *values = self->model.values;
    json_object_set_new(values, "claims", claims);
    recall(self, NULL, 0);
    for (size_t i = 0; i < problem->requirement_count; i++)
        if (!add_claim(self, &problem->requirements[i], claims))
            return false;
    json_object_set_new(values, "bits", describe_bits(self));
    json_object_set_new(values, "greatest_delay", json_integer(self->greatest_delay));
    // No path without a cycle is that long, so convergence implies the bound.
    if ((double)problem->max_recovery >= problem_state_count(problem))
        json_object_del(values, "bound");
    return true;
}

bool export_promela(const Export *self, Text *out, Error *error) {
    const Problem *problem = self->problem;
    Writer writer = {0};
    bool ok =
        model_open(&writer.model, self, &promela, error) &&
        export_allows((double)problem->requirement_count, MOST_CLAIMS, "requirements", "promela", error) &&
        (problem->stabilization != STABILIZATION_WEAK || witness_add_advice(&writer.model)) &&
        add_claims(&writer);
    free(writer.facts.items);
    expr_pool_release(&writer.claims);
    return model_close(&writer.model, ok, "templates/export/promela/model.pml", out);
}
