// Evaluates an expression on a run of states that share their high half. What does not depend on the low half
// is computed once for the run, and often decides it.
#include "synth/check/explicit/formula.h"

#include "synth/check/explicit/team.h"

enum { RUN = 256, STATES_IN_A_PIECE = 1 << 14, NODES_BETWEEN_LOOKS = 1 << 14 };

typedef struct {
    bool is_uniform; // then only the first value is set
    int64_t at[RUN];
} Values;

typedef struct {
    const Space *space;
    const Expr *formula;
    Bits *states;
} Task;

typedef struct {
    const Space *space;
    Member *member;
    uint32_t high, low, count;
    VECTOR(Values *) spare;
    size_t nodes;
    bool is_stopped;
} Run;

static void set_uniform(Values *values, int64_t value) {
    values->is_uniform = true;
    values->at[0] = value;
}

static void spread(const Run *run, Values *values) {
    for (uint32_t i = 1; values->is_uniform && i < run->count; i++)
        values->at[i] = values->at[0];
    values->is_uniform = false;
}

static Values *borrow(Run *run) {
    return run->spare.count ? run->spare.items[--run->spare.count] : NEW(Values, 1);
}

static void read_variable(const Run *run, size_t v, Values *out) {
    const Space *space = run->space;
    const Variable *variable = &space->problem->variables[v];
    uint32_t first = run->high * space->low_size + run->low, weight = space->weights[v];
    uint32_t digit = first / weight % variable->size, left = weight - first % weight;
    set_uniform(out, variable->values[digit]);
    if (left >= run->count)
        return;
    out->is_uniform = false;
    for (uint32_t i = 0; i < run->count; i++) {
        out->at[i] = variable->values[digit];
        if (--left == 0) {
            left = weight;
            digit = digit + 1 < variable->size ? digit + 1 : 0;
        }
    }
}

static void read_views(const Run *run, size_t p, Values *out) {
    const Space *space = run->space;
    const Process *process = &space->problem->processes[p];
    size_t columns = space->problem->process_count;
    out->is_uniform = true;
    for (size_t i = 0; i < process->read_count; i++)
        out->is_uniform &= process->reads[i] >= space->low_variables;
    uint32_t high = space->views.high[run->high * columns + p];
    for (size_t i = 0; i < (out->is_uniform ? 1 : run->count); i++)
        out->at[i] = high + space->views.low[(run->low + i) * columns + p];
}

static void read_enabled(const Run *run, size_t p, Values *out) {
    read_views(run, p, out);
    const uint32_t *first = run->space->protocol->tables[p]->first;
    for (uint32_t i = 0; i < (out->is_uniform ? 1 : run->count); i++)
        out->at[i] = first[out->at[i] + 1] > first[out->at[i]];
}

static void evaluate(Run *run, const Expr *expr, Values *out);

static void read_predicate(Run *run, size_t number, Values *out) {
    const Predicate *predicate = &run->space->problem->predicates[number];
    if (predicate->definition) {
        evaluate(run, predicate->definition, out);
        return;
    }
    out->is_uniform = false;
    if (predicate->process != NONE)
        read_views(run, predicate->process, out);
    else
        for (uint32_t i = 0; i < run->count; i++)
            out->at[i] = run->high * run->space->low_size + run->low + i;
    for (uint32_t i = 0; i < (out->is_uniform ? 1 : run->count); i++)
        out->at[i] = run->space->protocol->truths[number][out->at[i]];
}

#define EACH(value)                                                                                          \
    for (uint32_t i = 0; i < count; i++)                                                                     \
        a[i] = (value);                                                                                      \
    break

static void combine(const Run *run, const Expr *expr, Values *left, Values *right) {
    if (left->is_uniform && right->is_uniform) {
        left->at[0] = expr_combine(expr->kind, left->at[0], right->at[0]);
        return;
    }
    spread(run, left);
    spread(run, right);
    int64_t *restrict a = left->at;
    const int64_t *restrict b = right->at;
    uint32_t count = run->count;
    switch (expr->kind) {
    case EXPR_AND: EACH(a[i] & b[i]);
    case EXPR_OR: EACH(a[i] | b[i]);
    case EXPR_IFF:
    case EXPR_EQUAL: EACH(a[i] == b[i]);
    case EXPR_LESS: EACH(a[i] < b[i]);
    case EXPR_ADD: EACH(a[i] + b[i]);
    default: EACH(expr_combine(expr->kind, a[i], b[i]));
    }
}

static bool is_all(const Run *run, const Values *values, int64_t value) {
    for (uint32_t i = 0; i < (values->is_uniform ? 1 : run->count); i++)
        if (values->at[i] != value)
            return false;
    return true;
}

static void evaluate_if(Run *run, const Expr *expr, Values *out) {
    evaluate(run, expr->operands[0], out);
    if (out->is_uniform) {
        evaluate(run, expr->operands[out->at[0] ? 1 : 2], out);
        return;
    }
    Values *then = borrow(run), *otherwise = borrow(run);
    evaluate(run, expr->operands[1], then);
    evaluate(run, expr->operands[2], otherwise);
    for (uint32_t i = 0; i < run->count; i++) {
        const Values *chosen = out->at[i] ? then : otherwise;
        out->at[i] = chosen->at[chosen->is_uniform ? 0 : i];
    }
    PUSH(run->spare, then);
    PUSH(run->spare, otherwise);
}

// Operands tend to go by process, so a chain starts from its last, which is the likeliest to be uniform.
static void evaluate_chain(Run *run, const Expr *expr, Values *out) {
    bool is_logic = expr->kind == EXPR_AND || expr->kind == EXPR_OR;
    size_t last = expr->count - 1;
    Values *operand = borrow(run);
    evaluate(run, expr->operands[is_logic ? last : 0], out);
    for (size_t i = 1; i <= last; i++) {
        if (is_logic && is_all(run, out, expr->kind == EXPR_OR)) {
            out->is_uniform = true;
            break;
        }
        evaluate(run, expr->operands[is_logic ? last - i : i], operand);
        combine(run, expr, out, operand);
    }
    PUSH(run->spare, operand);
}

static void evaluate(Run *run, const Expr *expr, Values *out) {
    if (++run->nodes % NODES_BETWEEN_LOOKS == 0 && !member_continues(run->member))
        run->is_stopped = true;
    if (run->is_stopped) {
        set_uniform(out, 0);
        return;
    }
    switch (expr->kind) {
    case EXPR_CONSTANT: set_uniform(out, expr->value); break;
    case EXPR_VARIABLE: read_variable(run, (size_t)expr->value, out); break;
    case EXPR_ENABLED: read_enabled(run, (size_t)expr->value, out); break;
    case EXPR_PREDICATE: read_predicate(run, (size_t)expr->value, out); break;
    case EXPR_IF: evaluate_if(run, expr, out); break;
    case EXPR_NOT:
        evaluate(run, expr->operands[0], out);
        for (uint32_t i = 0; i < (out->is_uniform ? 1 : run->count); i++)
            out->at[i] = !out->at[i];
        break;
    default: evaluate_chain(run, expr, out);
    }
}

static void store(const Run *run, Values *values, Bits *states) {
    if (values->is_uniform && !values->at[0])
        return;
    spread(run, values);
    uint32_t state = run->high * run->space->low_size + run->low;
    Bits word = 0;
    for (uint32_t i = 0; i < run->count; i++, state++) {
        word |= (Bits)(values->at[i] != 0) << state % 64;
        if (word && (state % 64 == 63 || i + 1 == run->count)) {
            __atomic_fetch_or(&states[state / 64], word, __ATOMIC_RELAXED);
            word = 0;
        }
    }
}

static void evaluate_pieces(Member *member) {
    const Task *task = member->team->context;
    Run run = {.space = task->space, .member = member};
    uint32_t low_size = task->space->low_size;
    Values *values = borrow(&run);
    for (uint64_t high, end; member_claim(member, &high, &end);)
        for (run.high = (uint32_t)high; run.high < end; run.high++)
            for (run.low = 0; run.low < low_size; run.low += run.count) {
                run.count = low_size - run.low < RUN ? low_size - run.low : RUN;
                evaluate(&run, task->formula, values);
                store(&run, values, task->states);
            }
    free(values);
    for (size_t i = 0; i < run.spare.count; i++)
        free(run.spare.items[i]);
    free(run.spare.items);
}

Bits *formula_states(const Space *space, Work *work, const Expr *formula) {
    Task task = {space, formula, bits_take(work, space->size)};
    Team team = {.work = work,
                 .activity = "evaluating formulas",
                 .count = space->high_size,
                 .piece = STATES_IN_A_PIECE / space->low_size + 1,
                 .context = &task};
    if (task.states)
        team_run(&team, space->size, evaluate_pieces);
    if (!work->has_failed)
        return task.states;
    work_return(work, task.states);
    return NULL;
}
