// Builds terms in a pool of their own, whose variables are the unknowns, so that constants fold away.
#include "codegen/export/smtlib_terms.h"

#include "codegen/export/common.h"
#include "codegen/export/dialect.h"
#include "synth/model/state.h"

#include <inttypes.h>
#include <stdio.h>

static const Dialect smtlib = {
    .patterns = {[EXPR_NOT] = "(not $1)",
                 [EXPR_AND] = "(and $* $)",
                 [EXPR_OR] = "(or $* $)",
                 [EXPR_IFF] = "(= $1 $2)",
                 [EXPR_IF] = "(ite $1 $2 $3)",
                 [EXPR_EQUAL] = "(= $1 $2)",
                 [EXPR_LESS] = "(< $1 $2)",
                 [EXPR_LESS_EQUAL] = "(<= $1 $2)",
                 [EXPR_ADD] = "(+ $* $)",
                 [EXPR_SUBTRACT] = "(- $1 $2)",
                 [EXPR_MULTIPLY] = "(* $1 $2)",
                 [EXPR_DIVIDE] = "(quotient $1 $2)",
                 [EXPR_MODULO] = "(remainder $1 $2)",
                 [EXPR_MIN] = "(least $1 $2)",
                 [EXPR_MAX] = "(greatest $1 $2)"},
    .unequal = "(distinct $1 $2)",
    .plain_divide = "(div $1 $2)",
    .plain_modulo = "(mod $1 $2)",
    .minus = "(- ",
};

const Expr *smt_unknown(SmtTerms *self, bool is_boolean, const char *format, ...) {
    char name[96];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    size_t number = interner_add(&self->names, name, (size_t)length + 1, NULL);
    return expr_variable(&self->pool, number, is_boolean, 0, is_boolean ? 1 : INT32_MAX);
}

static void add_name(const void *names, const Expr *leaf, Text *out) {
    text_add(out, interner_key(names, (size_t)leaf->value));
}

json_t *smt_print(const SmtTerms *self, const Expr *term) {
    Text text = {0};
    printer_add(&(Printer){&smtlib, add_name, &self->names, 0}, term, &text);
    return export_string(&text);
}

static const Expr *enabled(SmtTerms *self, size_t p, const Digit *state) {
    const Process *process = &self->problem->processes[p];
    uint32_t view = state_view(self->problem, p, state);
    if (process->moves)
        return expr_boolean(&self->pool, table_moves(process->moves, view).count > 0);
    return smt_unknown(self, true, "enabled_%zu_%" PRIu32, process->leader, view);
}

const Expr *smt_at(SmtTerms *self, const Expr *formula, const Digit *state) {
    const Problem *problem = self->problem;
    if (!(formula->mentions & (MENTIONS_ENABLED | MENTIONS_PREDICATE))) {
        int64_t value = protocol_evaluate(problem, NULL, formula, state);
        return formula->is_boolean ? expr_boolean(&self->pool, value) : expr_integer(&self->pool, value);
    }
    if (formula->kind == EXPR_ENABLED)
        return enabled(self, (size_t)formula->value, state);
    if (formula->kind == EXPR_PREDICATE) {
        const Predicate *predicate = &problem->predicates[formula->value];
        uint64_t row = predicate->process == NONE ? state_number(problem, state)
                                                  : state_view(problem, predicate->process, state);
        return smt_unknown(self, true, "predicate_%zu_%" PRIu64, predicate->leader, row);
    }
    const Expr **operands = ARENA_NEW(&self->pool.arena, const Expr *, formula->count);
    for (size_t i = 0; i < formula->count; i++)
        operands[i] = smt_at(self, formula->operands[i], state);
    return expr_apply(&self->pool, formula->kind, operands, formula->count);
}

// Adds the steps in which the processes before `p` have gone from `from` to `to`, which they do `when`.
static void add_steps(SmtTerms *self, const Digit *from, Digit *to, size_t p, const Expr *when,
                      bool has_mover) {
    const Problem *problem = self->problem;
    ExprPool *pool = &self->pool;
    if (when->high == 0)
        return;
    if (p == problem->process_count || (has_mover && problem->timing == TIMING_ASYNCHRONOUS)) {
        if (has_mover)
            PUSH(self->transitions, (Transition){state_number(problem, to), when});
        return;
    }
    const Process *process = &problem->processes[p];
    uint32_t view = state_view(problem, p, from), local = state_local(problem, p, from);
    for (uint32_t target = 0; target < process->local_count; target++) {
        if (target == local || (process->moves && !table_has_move(process->moves, view, target)))
            continue;
        const Expr *move = process->moves ? expr_boolean(pool, true)
                                          : smt_unknown(self, true, "move_%zu_%" PRIu32 "_%" PRIu32,
                                                        process->leader, view, target);
        state_set_local(problem, p, target, to);
        add_steps(self, from, to, p + 1, expr_binary(pool, EXPR_AND, when, move), true);
    }
    state_set_local(problem, p, local, to);
    if (problem->timing == TIMING_SYNCHRONOUS)
        when = expr_binary(pool, EXPR_AND, when, expr_unary(pool, EXPR_NOT, enabled(self, p, from)));
    add_steps(self, from, to, p + 1, when, has_mover);
}

void smt_visit(SmtTerms *self, const Digit *state) {
    const Problem *problem = self->problem;
    smt_release(self);
    ExprPool *pool = &self->pool;
    Digit *to = arena_copy(&pool->arena, state, problem->variable_count, sizeof *state);
    add_steps(self, state, to, 0, expr_boolean(pool, true), false);
    const Expr **anyone = ARENA_NEW(&pool->arena, const Expr *, problem->process_count);
    for (size_t p = 0; p < problem->process_count; p++)
        anyone[p] = enabled(self, p, state);
    const Expr *stuck = expr_unary(pool, EXPR_NOT, expr_apply(pool, EXPR_OR, anyone, problem->process_count));
    PUSH(self->transitions, (Transition){state_number(problem, state), stuck});
}

double smt_count_steps(const Problem *problem, const Digit *state) {
    double sum = 0, product = 1;
    for (size_t p = 0; p < problem->process_count; p++) {
        const Process *process = &problem->processes[p];
        double moves = process->moves ? table_moves(process->moves, state_view(problem, p, state)).count
                                      : process->local_count - 1;
        bool must_move = problem->timing == TIMING_SYNCHRONOUS && process->moves && moves > 0;
        sum += moves;
        product *= must_move ? moves : moves + 1;
    }
    return problem->timing == TIMING_ASYNCHRONOUS ? sum : product;
}

void smt_release(SmtTerms *self) {
    expr_pool_release(&self->pool);
    interner_release(&self->names);
    free(self->transitions.items);
    *self = (SmtTerms){.problem = self->problem};
}
