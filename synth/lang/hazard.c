// Hazards: a division by zero, a bad index or an unreadable variable is an error only if evaluation can reach
// it.
#include "synth/lang/elaborator.h"

enum { BINDERS_SHOWN = 8 };

void path_assume(Elaborator *self, Value condition, bool holds) {
    if (condition.expr && !expr_is_temporal(condition.expr))
        PUSH(self->path, (Condition){condition.expr, holds});
}

bool hazard_is_real(Elaborator *self, const Node *node, Value condition) {
    if (self->failed || value_is(condition, false))
        return false;
    if (self->might_fail) {
        *self->might_fail = true;
        return false;
    }
    PUSH(self->path, (Condition){value_expr(self, condition), true});
    Reachability answer = reach_search(&self->reach, self->path.items + self->path_start,
                                       self->path.count - self->path_start, LIMIT_SEARCH_STEPS);
    self->path.count--;
    if (answer == REACH_UNDECIDED)
        elaborator_fail(
            self, node->span,
            "cannot show that this has a value in every state within the limit of %d search steps; "
            "guard it directly, as in 'd != 0 and n / d > 1'",
            LIMIT_SEARCH_STEPS);
    else if (answer == REACH_NEVER && !budget_allows(self->budget, self->error))
        self->failed = true;
    return answer == REACH_FOUND;
}

int64_t hazard_value(Elaborator *self, Value value) {
    return value.expr ? reach_value(&self->reach, value.expr) : value.number;
}

static bool is_shown(const Scope *scope) {
    return !scope->deferred && !scope->value.expr && !scope->value.set;
}

void scope_format(const Elaborator *self, const Scope *scope, const Scope *outer, Text *out) {
    const Scope *shown[BINDERS_SHOWN];
    size_t count = 0;
    for (; scope != outer && count < BINDERS_SHOWN; scope = scope->outer)
        if (is_shown(scope))
            shown[count++] = scope;
    text_add(out, "");
    while (count-- > 0) {
        text_format(out, "%s = ", shown[count]->binder->name);
        value_format(self, shown[count]->value, out);
        text_add(out, count ? ", " : "");
    }
}

void hazard_fail(Elaborator *self, const Node *node, const Scope *scope, const char *format, ...) {
    Text message = {0}, binders = {0}, state = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    scope_format(self, scope, NULL, &binders);
    reach_format(&self->reach, &state);
    if (binders.length || state.length)
        text_format(&message, " (when %s%s%s)", text_string(&binders),
                    binders.length && state.length ? ", " : "", text_string(&state));
    elaborator_fail(self, node->span, "%s", text_string(&message));
    text_release(&message);
    text_release(&binders);
    text_release(&state);
}
