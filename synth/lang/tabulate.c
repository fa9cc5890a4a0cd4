// Fills move tables. A command is tried only on the views that its guard's tests of single variables allow.
#include "synth/lang/tabulate.h"

#include "synth/lang/limits.h"
#include "synth/model/state.h"

#include <string.h>

// Alternatives are followed one by one from this many on; fewer are cheaper to evaluate together.
enum { MANY_ALTERNATIVES = 4, WORK_BETWEEN_CHECKS = 1 << 20 };

typedef VECTOR(const Expr *) Conjuncts;
typedef VECTOR(uint32_t) Words;

// One variable that the process reads.
typedef struct {
    size_t variable;
    uint32_t view_weight, local_weight; // the second is 0 if it is not written
    Words allowed;                      // its digits under the conjuncts at hand
    size_t at;                          // in `allowed`
    bool matters;                       // to the guard or the assigned values
} Place;

typedef struct {
    Tabulator *owner;
    const Process *process;
    Place *places;
    size_t command;
    Conjuncts conjuncts;
    uint32_t *moved_by;     // by view: 1 + the last command that was enabled there
    VECTOR(uint64_t) moves; // view, then target, in 32 bits each
    size_t work;
    Escape *escape;
    Error *error;
} Filling;

static Place *place_of(const Filling *self, size_t variable) {
    return &self->places[self->owner->places[variable]];
}

static int64_t value_now(Filling *self, const Expr *expr) {
    self->work += expr->size;
    return protocol_evaluate(self->owner->problem, NULL, expr, self->owner->state);
}

// False if the expression mentions more than one variable. Otherwise `*variable` is the one, if it was NONE.
static bool has_one_variable(const Expr *expr, size_t *variable) {
    if (expr->kind == EXPR_VARIABLE && *variable == NONE)
        *variable = (size_t)expr->value;
    for (size_t i = 0; i < expr->count; i++)
        if (!has_one_variable(expr->operands[i], variable))
            return false;
    return expr->kind != EXPR_VARIABLE || *variable == (size_t)expr->value;
}

static void mark_variables(Filling *self, const Expr *expr) {
    if (expr->kind == EXPR_VARIABLE)
        place_of(self, (size_t)expr->value)->matters = true;
    for (size_t i = 0; i < expr->count; i++)
        mark_variables(self, expr->operands[i]);
}

// Keeps those of a variable's digits under which a test of it holds. `allowed` is empty before the first
// test.
static bool restrict_place(Filling *self, Place *place, const Expr *test) {
    const Variable *variable = &self->owner->problem->variables[place->variable];
    Digit *digit = &self->owner->state[place->variable], pinned;
    bool is_first = place->allowed.count == 0;
    if (is_first && test->kind == EXPR_EQUAL && test->operands[0]->kind == EXPR_VARIABLE &&
        test->operands[1]->kind == EXPR_CONSTANT) {
        if (variable_digit(variable, test->operands[1]->value, &pinned))
            PUSH(place->allowed, pinned);
        return place->allowed.count > 0;
    }
    size_t count = is_first ? variable->size : place->allowed.count;
    place->allowed.count = 0;
    for (size_t i = 0; i < count; i++) {
        *digit = is_first ? (Digit)i : place->allowed.items[i];
        if (value_now(self, test))
            PUSH(place->allowed, *digit);
    }
    return place->allowed.count > 0;
}

// Sets what each place may be, and leaves in `rest` the conjuncts that this does not settle. False if no view
// fits.
static bool restrict_places(Filling *self, Conjuncts *rest) {
    const GuardedCommand *command = &self->process->commands[self->command];
    for (size_t i = 0; i < self->process->read_count; i++) {
        self->places[i].allowed.count = self->places[i].at = 0;
        self->places[i].matters = false;
    }
    for (size_t i = 0; i < self->conjuncts.count; i++) {
        const Expr *conjunct = self->conjuncts.items[i];
        size_t variable = NONE;
        if (!has_one_variable(conjunct, &variable) || variable == NONE) {
            PUSH(*rest, conjunct);
            mark_variables(self, conjunct);
        } else if (!restrict_place(self, place_of(self, variable), conjunct)) {
            return false;
        }
    }
    for (size_t i = 0; i < command->assignment_count; i++)
        mark_variables(self, command->assignments[i].value);
    return true;
}

static void set_place(Filling *self, Place *place, size_t at) {
    place->at = at;
    self->owner->state[place->variable] = place->allowed.count ? place->allowed.items[at] : (Digit)at;
}

// Steps the places that matter, or those that do not; false when they wrap round.
static bool advance(Filling *self, bool matters) {
    for (size_t i = 0; i < self->process->read_count; i++) {
        Place *place = &self->places[i];
        if (place->matters != matters)
            continue;
        size_t count = place->allowed.count ? place->allowed.count
                                            : self->owner->problem->variables[place->variable].size;
        set_place(self, place, place->at + 1 < count ? place->at + 1 : 0);
        if (place->at > 0)
            return true;
    }
    return false;
}

static bool may_go_on(Filling *self) {
    if (++self->work < WORK_BETWEEN_CHECKS)
        return true;
    self->work = 0;
    const Tabulator *owner = self->owner;
    // Commands with one move for each view between them say nothing of those to come.
    size_t moves = self->moves.count;
    if (moves > self->process->view_count &&
        limit_is_in_sight(moves, self->command + 1, self->process->command_count, LIMIT_MOVES))
        return FAIL(self->error, ERROR_LIMIT,
                    "process %zu is on course to have more moves than the limit, %d; use smaller domains or "
                    "fewer choices",
                    (size_t)(self->process - owner->problem->processes), LIMIT_MOVES);
    // The list of moves may double once more, and is then copied into the table.
    double bytes = (double)owner->problem->arena.bytes + 8.0 * self->process->view_count +
                   20.0 * (double)self->moves.count;
    return budget_allows(owner->budget, self->error) &&
           budget_allows_memory(owner->budget, bytes, "tabulating the actions", self->error);
}

// The guard holds for the present digits of the places that matter. Records the move for all digits of the
// others.
static bool record_moves(Filling *self, Digit *assigned) {
    const GuardedCommand *command = &self->process->commands[self->command];
    const Digit *state = self->owner->state;
    for (size_t i = 0; i < command->assignment_count; i++) {
        int64_t value = value_now(self, command->assignments[i].value);
        if (!variable_digit(&self->owner->problem->variables[command->assignments[i].variable], value,
                            &assigned[i])) {
            *self->escape = (Escape){self->command, i, value};
            return false;
        }
    }
    do {
        uint32_t view = 0, local = 0;
        for (size_t i = 0; i < self->process->read_count; i++) {
            view += state[self->places[i].variable] * self->places[i].view_weight;
            local += state[self->places[i].variable] * self->places[i].local_weight;
        }
        uint32_t target = local;
        for (size_t i = 0; i < command->assignment_count; i++) {
            size_t variable = command->assignments[i].variable;
            target += (assigned[i] - state[variable]) * place_of(self, variable)->local_weight;
        }
        if (target != local && self->moved_by[view] != self->command + 1)
            PUSH(self->moves, (uint64_t)view << 32 | target);
        self->moved_by[view] = (uint32_t)self->command + 1;
        if (!may_go_on(self))
            return false;
    } while (advance(self, false));
    return true;
}

// Tries the command on every view where the conjuncts may hold.
static bool scan(Filling *self) {
    Conjuncts rest = {0};
    bool ok = may_go_on(self);
    if (ok && restrict_places(self, &rest)) {
        Digit *assigned = NEW(Digit, self->process->write_count);
        for (size_t i = 0; i < self->process->read_count; i++)
            set_place(self, &self->places[i], 0);
        do {
            size_t held = 0;
            while (held < rest.count && value_now(self, rest.items[held]))
                held++;
            ok = held == rest.count ? record_moves(self, assigned) : may_go_on(self);
        } while (ok && advance(self, true));
        free(assigned);
    }
    free(rest.items);
    return ok;
}

// Worth following one by one: many, and most of them start by testing one variable.
static bool has_pinning_alternatives(const Expr *expr) {
    size_t pinning = 0;
    for (size_t i = 0; expr->kind == EXPR_OR && i < expr->count; i++) {
        size_t variable = NONE;
        pinning += expr->operands[i]->kind == EXPR_AND &&
                   has_one_variable(expr->operands[i]->operands[0], &variable);
    }
    return pinning >= MANY_ALTERNATIVES && 2 * pinning > expr->count;
}

// Scans under the conjuncts at hand and `guard`. It splits one long disjunction, since two would multiply.
static bool follow(Filling *self, const Expr *guard) {
    size_t outer = self->conjuncts.count;
    const Expr *choice = NULL;
    for (size_t i = 0; i < (guard->kind == EXPR_AND ? guard->count : 1); i++) {
        const Expr *conjunct = guard->kind == EXPR_AND ? guard->operands[i] : guard;
        if (!choice && has_pinning_alternatives(conjunct))
            choice = conjunct;
        else
            PUSH(self->conjuncts, conjunct);
    }
    bool ok = choice || scan(self);
    for (size_t i = 0; choice && ok && i < choice->count; i++)
        ok = follow(self, choice->operands[i]);
    self->conjuncts.count = outer;
    return ok;
}

static int compare_targets(const void *first, const void *second) {
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

// Sorts the moves by view and then by target, and drops repeats. The caller frees both arrays.
static MoveTable sort_moves(const Filling *self) {
    uint32_t views = self->process->view_count, kept = 0;
    uint32_t *first = NEW(uint32_t, (size_t)views + 2), *targets = NEW(uint32_t, self->moves.count);
    for (size_t i = 0; i < self->moves.count; i++)
        first[(self->moves.items[i] >> 32) + 2]++;
    for (uint32_t view = 0; view < views; view++)
        first[view + 2] += first[view + 1];
    for (size_t i = 0; i < self->moves.count; i++)
        targets[first[(self->moves.items[i] >> 32) + 1]++] = (uint32_t)self->moves.items[i];
    for (uint32_t view = 0, start = 0; view < views; view++) {
        uint32_t end = first[view + 1];
        if (end - start > 1)
            qsort(targets + start, end - start, sizeof *targets, compare_targets);
        for (; start < end; start++)
            if (kept == first[view] || targets[kept - 1] != targets[start])
                targets[kept++] = targets[start];
        first[view + 1] = kept;
    }
    return (MoveTable){views, first, targets};
}

// The one copy of a table, in the problem's arena.
static const MoveTable *keep_table(Tabulator *self, const MoveTable *table) {
    uint32_t moves = table->first[table->view_count];
    uint64_t key[] = {table->view_count, 0}; // a hash, and which of the tables with that hash
    for (uint32_t view = 0; view < table->view_count; view++)
        key[0] = random_mix(key[0] + table->first[view]);
    for (uint32_t i = 0; i < moves; i++)
        key[0] = random_mix(key[0] + table->targets[i]);
    for (bool is_new = false; !is_new; key[1]++) {
        size_t number = interner_add(&self->hashes, key, sizeof key, &is_new);
        if (!is_new && table_equal(self->tables.items[number], table))
            return self->tables.items[number];
    }
    Arena *arena = &self->problem->arena;
    MoveTable kept = {table->view_count,
                      arena_copy(arena, table->first, (size_t)table->view_count + 1, sizeof(uint32_t)),
                      arena_copy(arena, table->targets, moves, sizeof(uint32_t))};
    PUSH(self->tables, arena_copy(arena, &kept, 1, sizeof kept));
    return self->tables.items[self->tables.count - 1];
}

static const MoveTable *fill(Tabulator *owner, const Process *process, Escape *escape, Error *error) {
    Filling self = {owner,
                    process,
                    NEW(Place, process->read_count),
                    .work = WORK_BETWEEN_CHECKS,
                    .escape = escape,
                    .error = error};
    uint32_t view_weight = 1, local_weight = 1;
    for (size_t i = 0, written = 0; i < process->read_count; i++) {
        Digit size = owner->problem->variables[process->reads[i]].size;
        bool is_written = written < process->write_count && process->writes[written] == process->reads[i];
        self.places[i] = (Place){process->reads[i], view_weight, is_written ? local_weight : 0, .at = 0};
        view_weight *= size;
        local_weight *= is_written ? size : 1;
        written += is_written;
    }
    bool ok = may_go_on(&self);
    self.moved_by = NEW(uint32_t, ok ? process->view_count : 0);
    for (; ok && self.command < process->command_count; self.command++)
        ok = follow(&self, process->commands[self.command].guard);
    free(self.moved_by);
    const MoveTable *table = NULL;
    if (ok) {
        MoveTable sorted = sort_moves(&self);
        table = keep_table(owner, &sorted);
        free((void *)sorted.first);
        free((void *)sorted.targets);
    }
    for (size_t i = 0; i < process->read_count; i++)
        free(self.places[i].allowed.items);
    free(self.places);
    free(self.conjuncts.items);
    free(self.moves.items);
    return table;
}

typedef struct {
    Interner seen; // subexpressions, by id
    VECTOR(int64_t) words;
} Program;

// A subexpression is written out once, and after that by its number.
static void describe(const Tabulator *self, const Expr *expr, Program *program) {
    bool is_new = true;
    size_t number = expr->count ? interner_add(&program->seen, &expr->id, sizeof expr->id, &is_new) : 0;
    PUSH(program->words, is_new ? (int64_t)(expr->count << 8 | expr->kind) : -1 - (int64_t)number);
    if (expr->count == 0)
        PUSH(program->words, expr->kind == EXPR_VARIABLE ? (int64_t)self->places[expr->value] : expr->value);
    for (size_t i = 0; is_new && i < expr->count; i++)
        describe(self, expr->operands[i], program);
}

// Everything that the table depends on. Equal domains share their values, so a pointer stands for one.
static size_t number_program(Tabulator *self, const Process *process) {
    Program program = {0};
    PUSH(program.words, (int64_t)process->read_count);
    for (size_t i = 0; i < process->read_count; i++)
        PUSH(program.words, (int64_t)(intptr_t)self->problem->variables[process->reads[i]].values);
    PUSH(program.words, (int64_t)process->write_count);
    for (size_t i = 0; i < process->write_count; i++)
        PUSH(program.words, (int64_t)self->places[process->writes[i]]);
    for (size_t c = 0; c < process->command_count; c++) {
        const GuardedCommand *command = &process->commands[c];
        describe(self, command->guard, &program);
        PUSH(program.words, (int64_t)command->assignment_count);
        for (size_t i = 0; i < command->assignment_count; i++) {
            PUSH(program.words, (int64_t)self->places[command->assignments[i].variable]);
            describe(self, command->assignments[i].value, &program);
        }
    }
    size_t number =
        interner_add(&self->programs, program.words.items, program.words.count * sizeof(int64_t), NULL);
    interner_release(&program.seen);
    free(program.words.items);
    return number;
}

const MoveTable *tabulate(Tabulator *self, size_t process, Escape *escape, Error *error) {
    const Process *subject = &self->problem->processes[process];
    if (!self->state) {
        self->state = state_new(self->problem);
        self->places = NEW(size_t, self->problem->variable_count);
    }
    for (size_t i = 0; i < subject->read_count; i++)
        self->places[subject->reads[i]] = i;
    escape->command = NONE;
    size_t number = number_program(self, subject);
    if (number == self->program_tables.count)
        PUSH(self->program_tables, NULL);
    if (!self->program_tables.items[number])
        self->program_tables.items[number] = fill(self, subject, escape, error);
    return self->program_tables.items[number];
}

void tabulator_release(Tabulator *self) {
    interner_release(&self->programs);
    interner_release(&self->hashes);
    free(self->program_tables.items);
    free(self->tables.items);
    free(self->state);
    free(self->places);
}
