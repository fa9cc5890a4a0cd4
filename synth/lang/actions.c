// Actions to guarded commands and move tables.
#include "synth/lang/elaborator.h"
#include "synth/lang/tabulate.h"
#include "synth/model/state.h"

#include <inttypes.h>

// A command stays in memory, so it counts for more than its time.
enum { STEPS_PER_COMMAND = 8, VARIABLES_SHOWN = 12 };

// What the file says of one process.
typedef struct {
    const Statement *first; // its first action, or NULL
    VECTOR(GuardedCommand) commands;
    VECTOR(const Statement *) sources; // by command
} Code;

// One statement at one process.
typedef struct {
    const Statement *statement;
    const char *text;
    size_t process;
    const Scope *process_scope;
    Code *code;
} Instance;

// The variable that `target` names, if the process may write it; otherwise a hazard, and NONE.
static size_t written_variable(Elaborator *self, const Instance *instance, const Node *target,
                               const Scope *scope) {
    size_t p = instance->process, variable = self->meanings[target->symbol->number].instances[p];
    Value index = evaluate(self, target->operands[0], scope);
    Value is_foreign = value_not(self, value_binary(self, EXPR_EQUAL, index, integer_value((int64_t)p)));
    if (hazard_is_real(self, target, is_foreign))
        hazard_fail(self, target, scope,
                    "process %zu cannot write %s[%" PRId64 "]: a process writes only its own variables", p,
                    target->name, hazard_value(self, index));
    if (variable != NONE && !self->problem->variables[variable].is_input)
        return variable;
    if (hazard_is_real(self, target, boolean_value(true)))
        hazard_fail(self, target, scope,
                    variable == NONE ? "there is no %s[%zu]: it is declared at other processes only"
                                     : "%s[%zu] is an input, which no action writes; declare it with 'var'",
                    target->name, p);
    return NONE;
}

// False if the command can never run, or after an error.
static bool set_assignments(Elaborator *self, const Instance *instance, const Scope *scope,
                            GuardedCommand *command) {
    Node *const *parts = instance->statement->arguments;
    command->assignment_count = instance->statement->argument_count / 2;
    Assignment *assignments = ARENA_NEW(&self->problem->arena, Assignment, command->assignment_count);
    command->assignments = assignments;
    for (size_t i = 0; i < command->assignment_count; i++) {
        const Node *target = parts[2 * i];
        size_t variable = written_variable(self, instance, target, scope);
        if (variable == NONE || self->failed)
            return false;
        for (size_t j = 0; j < i; j++)
            if (assignments[j].variable == variable)
                elaborator_fail(self, target->span, "this action assigns '%s' twice", target->name);
        Value value = evaluate(self, parts[2 * i + 1], scope);
        value = value_convert(self, value, (int)target->symbol->declaration->enumeration);
        assignments[i] = (Assignment){variable, value_expr(self, value)};
    }
    return !self->failed;
}

// `membership` says that the choices are in their sets, which may depend on the state.
static void add_command(Elaborator *self, const Instance *instance, const Scope *scope, Value membership) {
    Value guard = evaluate(self, instance->statement->body, scope);
    if (membership.expr && !self->failed)
        guard = value_binary(self, EXPR_AND, membership, guard);
    if (value_is(guard, false) || !elaborator_charge(self, instance->statement->span, STEPS_PER_COMMAND))
        return;
    path_assume(self, guard, true);
    GuardedCommand command = {.text = instance->text, .choice = "", .guard = value_expr(self, guard)};
    if (!set_assignments(self, instance, scope, &command))
        return;
    if (scope != instance->process_scope) {
        Text choice = {0};
        scope_format(self, scope, instance->process_scope, &choice);
        command.choice = arena_copy(&self->problem->arena, text_string(&choice), choice.length + 1, 1);
        text_release(&choice);
    }
    PUSH(instance->code->commands, command);
    PUSH(instance->code->sources, instance->statement);
}

// One command for each value of the binders from number `next` on.
static void add_choices(Elaborator *self, const Instance *instance, size_t next, const Scope *scope,
                        Value membership) {
    size_t outer = self->path.count;
    if (next == instance->statement->binder_count) {
        add_command(self, instance, scope, membership);
        self->path.count = outer;
        return;
    }
    const Binder *binder = &instance->statement->binders[next];
    Members members = binder_members(self, binder, scope);
    Pace pace = {.count = members.count};
    for (size_t i = 0; i < members.count && elaborator_keeps_pace(self, instance->statement->span, &pace, i);
         i++) {
        Member member = members.items[i];
        path_assume(self, member.condition, true);
        add_choices(self, instance, next + 1, &(Scope){binder, member.value, .outer = scope},
                    value_binary(self, EXPR_AND, membership, member.condition));
        self->path.count = outer;
    }
    free(members.items);
}

static void add_action(Elaborator *self, const Statement *statement, Code *codes) {
    const char *text = statement_text(self, statement);
    Members members = process_members(self, statement->binders[0].set, NULL);
    Pace pace = {.count = members.count};
    for (size_t i = 0; i < members.count && elaborator_charge(self, statement->span, 1) &&
                       elaborator_keeps_pace(self, statement->span, &pace, i);
         i++) {
        size_t p = (size_t)members.items[i].value.number;
        Code *code = &codes[p];
        if (!code->first)
            code->first = statement;
        if (!code->first->body != !statement->body)
            elaborator_fail(
                self, statement->span,
                "process %zu has both an action and 'none', which says that it never moves; the other is "
                "on line %zu",
                p, code->first->line);
        Scope scope = {statement->binders, members.items[i].value, .outer = NULL};
        self->context = (Context){.process = p, .is_action = true};
        if (statement->body)
            add_choices(self, &(Instance){statement, text, p, &scope, code}, 1, &scope, boolean_value(true));
    }
    free(members.items);
}

static void format_view(const Problem *problem, size_t p, const Digit *state, Text *out) {
    const Process *process = &problem->processes[p];
    for (size_t i = 0; i < process->read_count && i < VARIABLES_SHOWN; i++) {
        const Variable *variable = &problem->variables[process->reads[i]];
        text_format(out, "%s%s = ", i ? ", " : "", variable->name);
        variable_format(variable, state[process->reads[i]], out);
    }
    text_add(out, process->read_count > VARIABLES_SHOWN ? ", ..." : "");
}

static void refuse_escape(Elaborator *self, size_t p, const Code *code, const Digit *state, Escape escape) {
    const GuardedCommand *command = &code->commands.items[escape.command];
    const Variable *variable = &self->problem->variables[command->assignments[escape.assignment].variable];
    Text view = {0};
    text_format(&view, "%s%s", command->choice, *command->choice ? ", " : "");
    format_view(self->problem, p, state, &view);
    elaborator_fail(self, code->sources.items[escape.command]->arguments[2 * escape.assignment + 1]->span,
                    "this can give %s the value %" PRId64
                    ", which is outside its domain (when %s); strengthen the "
                    "guard, or wrap the value round with '%%'",
                    variable->name, escape.value, view.bytes);
    text_release(&view);
}

static void set_table(Elaborator *self, Tabulator *tabulator, size_t p, const Code *code) {
    Process *process = &self->problem->processes[p];
    process->command_count = code->commands.count;
    process->commands =
        arena_copy(&self->problem->arena, code->commands.items, code->commands.count, sizeof(GuardedCommand));
    Escape escape;
    process->moves = tabulate(tabulator, p, &escape, self->error);
    if (!process->moves && escape.command < code->commands.count)
        refuse_escape(self, p, code, tabulator->state, escape);
    self->failed |= !process->moves;
}

static void copy_code(Elaborator *self, size_t from, size_t to) {
    Problem *problem = self->problem;
    const Process *donor = &problem->processes[from];
    Process *process = &problem->processes[to];
    GuardedCommand *commands =
        arena_copy(&problem->arena, donor->commands, donor->command_count, sizeof *commands);
    for (size_t c = 0;
         c < donor->command_count && elaborator_charge(self, self->classes[to], STEPS_PER_COMMAND); c++) {
        size_t count = commands[c].assignment_count;
        Assignment *assignments =
            arena_copy(&problem->arena, commands[c].assignments, count, sizeof *assignments);
        for (size_t i = 0; i < count; i++) {
            size_t original = assignments[i].variable,
                   image = process->reads[read_place(problem, from, original)];
            const Expr *value = symmetric_image(self, assignments[i].value, from, to);
            assignments[i] = (Assignment){image, pointer_translate(self, value, original, image)};
        }
        commands[c].guard = symmetric_image(self, commands[c].guard, from, to);
        commands[c].assignments = assignments;
    }
    process->moves = donor->moves;
    process->command_count = donor->command_count;
    process->commands = commands;
}

static void refuse_difference(Elaborator *self, size_t donor, size_t p, const Code *code) {
    const Problem *problem = self->problem;
    const MoveTable *a = problem->processes[donor].moves, *b = problem->processes[p].moves;
    uint32_t view = 0;
    for (uint32_t i = 0; view + 1 < a->view_count && a->first[view + 1] == b->first[view + 1]; view++) {
        while (i < a->first[view + 1] && a->targets[i] == b->targets[i])
            i++;
        if (i < a->first[view + 1])
            break;
    }
    Digit *state = state_new(problem);
    state_set_view(problem, p, view, state);
    Text text = {0};
    format_view(problem, p, state, &text);
    elaborator_fail(
        self, code->first->span,
        "processes %zu and %zu are symmetric, but their actions give different moves (when process %zu "
        "sees %s); give them the same actions, or take one out of the class",
        donor, p, p, text.bytes);
    text_release(&text);
    free(state);
}

// Within a class, those without actions take them from the first that has some, and the others must agree
// with it.
static void share_code(Elaborator *self, const Code *codes) {
    const Problem *problem = self->problem;
    size_t *donors = NEW(size_t, problem->process_count); // by leader: the process plus 1, or 0
    for (size_t p = problem->process_count; p-- > 0;)
        if (problem->processes[p].moves)
            donors[problem->processes[p].leader] = p + 1;
    for (size_t p = 0; p < problem->process_count && !self->failed; p++) {
        const Process *process = &problem->processes[p];
        size_t donor = donors[process->leader];
        if (donor && !process->moves)
            copy_code(self, donor - 1, p);
        else if (donor && codes[p].first && process->moves != problem->processes[donor - 1].moves)
            refuse_difference(self, donor - 1, p, &codes[p]);
    }
    free(donors);
}

void elaborate_actions(Elaborator *self) {
    Problem *problem = self->problem;
    Code *codes = NEW(Code, problem->process_count);
    for (size_t i = 0; i < self->spec->statements.count && !self->failed; i++)
        if (self->spec->statements.items[i]->kind == STATEMENT_ACTION)
            add_action(self, self->spec->statements.items[i], codes);
    Tabulator tabulator = {.problem = problem, .budget = self->budget};
    for (size_t p = 0; p < problem->process_count && !self->failed; p++)
        if (codes[p].first || problem->processes[p].write_count == 0)
            set_table(self, &tabulator, p, &codes[p]);
    share_code(self, codes);
    if (pointers_settle(self))
        for (size_t p = 0; p < problem->process_count && !self->failed; p++) {
            problem->processes[p].moves = tabulate(&tabulator, p, &(Escape){0}, self->error);
            self->failed = !problem->processes[p].moves;
        }
    tabulator_release(&tabulator);
    for (size_t p = 0; p < problem->process_count; p++) {
        free(codes[p].commands.items);
        free(codes[p].sources.items);
    }
    free(codes);
}
