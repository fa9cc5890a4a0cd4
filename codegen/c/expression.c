// Prints expressions with the parentheses that C needs or its compilers ask for, and no others.
#include "codegen/c/expression.h"

#include "codegen/c/names.h"
#include "synth/base/text.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

enum {
    // A subexpression with more nodes is named. That bounds nesting, and keeps shared ones from multiplying.
    TERM_SIZE = 100,
    LINE_WIDTH = 80,
};

typedef enum { LEVEL_CHOICE, LEVEL_LOGIC, LEVEL_COMPARISON, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_ATOM } Level;

typedef struct {
    Scope *scope;
    Text out;
} Printer;

static void print(Printer *self, const Expr *expr, Level least, const Variable *like);

static bool is_constant(const Expr *expr, int64_t value) {
    return expr->kind == EXPR_CONSTANT && expr->value == value;
}

// What `count` leaves behind: if P then 1 else 0, which in C is P.
static bool is_tally(const Expr *expr) {
    return expr->kind == EXPR_IF && !expr->is_boolean && is_constant(expr->operands[1], 1) &&
           is_constant(expr->operands[2], 0);
}

static bool is_comparison(const Expr *expr) {
    return expr->kind == EXPR_IFF || expr->kind == EXPR_EQUAL || expr->kind == EXPR_LESS ||
           expr->kind == EXPR_LESS_EQUAL;
}

// C's / and % are Euclidean only on these operands.
static bool is_plain_division(const Expr *expr) {
    return expr->operands[0]->low >= 0 && expr->operands[1]->low > 0;
}

static Level level_of(const Expr *expr) {
    switch (expr->kind) {
    case EXPR_IF: return LEVEL_CHOICE;
    case EXPR_AND:
    case EXPR_OR: return LEVEL_LOGIC;
    case EXPR_NOT: return is_comparison(expr->operands[0]) ? LEVEL_COMPARISON : LEVEL_PRODUCT;
    case EXPR_ADD:
    case EXPR_SUBTRACT: return LEVEL_SUM;
    case EXPR_MULTIPLY: return LEVEL_PRODUCT;
    case EXPR_DIVIDE:
    case EXPR_MODULO: return is_plain_division(expr) ? LEVEL_PRODUCT : LEVEL_ATOM;
    default: return is_comparison(expr) ? LEVEL_COMPARISON : LEVEL_ATOM;
    }
}

// The enum variable whose values the expression takes, or NULL.
static const Variable *enum_of(const Problem *problem, const Expr *expr) {
    for (; expr->kind == EXPR_IF; expr = expr->operands[2])
        if (expr->operands[1]->kind == EXPR_VARIABLE)
            return enum_of(problem, expr->operands[1]);
    const Variable *variable = expr->kind == EXPR_VARIABLE ? &problem->variables[expr->value] : NULL;
    return variable && variable->type == TYPE_ENUM ? variable : NULL;
}

static void print_constant(Printer *self, const Expr *expr, const Variable *like) {
    Digit digit;
    if (expr->is_boolean)
        text_add(&self->out, expr->value ? "true" : "false");
    else if (like && like->type == TYPE_ENUM && variable_digit(like, expr->value, &digit))
        text_add(&self->out, scope_label(self->scope, like, digit));
    else
        text_format(&self->out, "%" PRId64, expr->value);
}

static void print_comparison(Printer *self, const Expr *expr, bool is_negated) {
    static const char *const signs[][2][2] = {
        // As it is and negated; then each with its sides exchanged.
        [EXPR_IFF] = {{"==", "!="}, {"==", "!="}},
        [EXPR_EQUAL] = {{"==", "!="}, {"==", "!="}},
        [EXPR_LESS] = {{"<", ">="}, {">", "<="}},
        [EXPR_LESS_EQUAL] = {{"<=", ">"}, {">=", "<"}},
    };
    bool is_turned = expr->operands[0]->kind == EXPR_CONSTANT;
    const Expr *left = expr->operands[is_turned], *right = expr->operands[!is_turned];
    const Variable *like = enum_of(self->scope->problem, left);
    like = like ? like : enum_of(self->scope->problem, right);
    print(self, left, left->is_boolean ? LEVEL_ATOM : LEVEL_SUM, like);
    text_format(&self->out, " %s ", signs[expr->kind][is_turned][is_negated]);
    print(self, right, right->is_boolean ? LEVEL_ATOM : LEVEL_SUM, like);
}

// Variables are 64 bits wide, but constants, choices and truth values are ints.
static bool may_overflow_int(const Expr *expr) {
    double bound = expr->kind == EXPR_MULTIPLY;
    for (size_t k = 0; k < expr->count; k++) {
        const Expr *operand = expr->operands[k];
        double magnitude = (double)(-operand->low > operand->high ? -operand->low : operand->high);
        bound = expr->kind == EXPR_MULTIPLY ? bound * magnitude : bound + magnitude;
    }
    return bound > INT32_MAX && expr->operands[0]->kind != EXPR_VARIABLE;
}

static void print_arithmetic(Printer *self, const Expr *expr, const char *sign) {
    Level level = level_of(expr);
    bool is_widened = expr->kind < EXPR_DIVIDE && may_overflow_int(expr);
    text_add(&self->out, is_widened ? "(int64_t)" : "");
    for (size_t k = 0; k < expr->count; k++) {
        const Expr *operand = expr->operands[k];
        text_add(&self->out, k ? sign : "");
        if (expr->kind == EXPR_ADD && is_tally(operand))
            print(self, operand->operands[0], LEVEL_ATOM, NULL);
        else
            print(self, operand, k ? level + 1 : is_widened ? LEVEL_ATOM : level, NULL);
    }
}

// A call takes two arguments, so more make a balanced tree.
static void print_call(Printer *self, const char *function, const Expr *const *operands, size_t count) {
    if (count == 1) {
        print(self, operands[0], LEVEL_CHOICE, NULL);
        return;
    }
    text_format(&self->out, "%s(", function);
    print_call(self, function, operands, count / 2);
    text_add(&self->out, ", ");
    print_call(self, function, operands + count / 2, count - count / 2);
    text_add(&self->out, ")");
}

static void print_division(Printer *self, const Expr *expr, const char *sign, const char *function) {
    if (is_plain_division(expr))
        print_arithmetic(self, expr, sign);
    else
        print_call(self, function, expr->operands, 2);
}

static void print_logic(Printer *self, const Expr *expr, const char *sign) {
    for (size_t k = 0; k < expr->count; k++) {
        text_add(&self->out, k ? sign : "");
        print(self, expr->operands[k], LEVEL_COMPARISON, NULL);
    }
}

static void print_choice(Printer *self, const Expr *expr, const Variable *like) {
    print(self, expr->operands[0], LEVEL_LOGIC, NULL);
    text_add(&self->out, " ? ");
    print(self, expr->operands[1], LEVEL_LOGIC, like);
    text_add(&self->out, " : ");
    print(self, expr->operands[2], LEVEL_CHOICE, like);
}

static void print_negation(Printer *self, const Expr *operand) {
    if (is_comparison(operand)) {
        print_comparison(self, operand, true);
    } else {
        text_add(&self->out, "!");
        print(self, operand, LEVEL_ATOM, NULL);
    }
}

static void print_bare(Printer *self, const Expr *expr, const Variable *like) {
    switch (expr->kind) {
    case EXPR_CONSTANT: print_constant(self, expr, like); break;
    case EXPR_VARIABLE: text_add(&self->out, scope_variable(self->scope, (size_t)expr->value)); break;
    case EXPR_ENABLED: text_add(&self->out, "enabled"); break;
    case EXPR_NOT: print_negation(self, expr->operands[0]); break;
    case EXPR_AND: print_logic(self, expr, " && "); break;
    case EXPR_OR: print_logic(self, expr, " || "); break;
    case EXPR_IF: print_choice(self, expr, like); break;
    case EXPR_ADD: print_arithmetic(self, expr, " + "); break;
    case EXPR_SUBTRACT: print_arithmetic(self, expr, " - "); break;
    case EXPR_MULTIPLY: print_arithmetic(self, expr, " * "); break;
    case EXPR_DIVIDE: print_division(self, expr, " / ", "divide"); break;
    case EXPR_MODULO: print_division(self, expr, " % ", "modulo"); break;
    case EXPR_MIN: print_call(self, "minimum", expr->operands, expr->count); break;
    case EXPR_MAX: print_call(self, "maximum", expr->operands, expr->count); break;
    default: assert(is_comparison(expr)); print_comparison(self, expr, false);
    }
}

// Every expression is total, so a term may be worked out before the guard that would have skipped it.
static const char *name_term(Scope *scope, const Expr *expr, const Variable *like) {
    size_t number = interner_find(&scope->term_index, &expr->id, sizeof expr->id);
    if (number == SIZE_MAX) {
        const char *value = c_expression(scope, expr, like, 8);
        number = interner_add(&scope->term_index, &expr->id, sizeof expr->id, NULL);
        const char *name =
            c_identifier(arena_format(&scope->arena, "term%zu", number + 1), &scope->taken, &scope->arena);
        json_array_append_new(scope->terms, json_pack("{ss sb ss}", "name", name, "is_boolean",
                                                      expr->is_boolean, "value", value));
    }
    return json_string_value(json_object_get(json_array_get(scope->terms, number), "name"));
}

static void print(Printer *self, const Expr *expr, Level least, const Variable *like) {
    if (expr->size > TERM_SIZE) {
        text_add(&self->out, name_term(self->scope, expr, like));
        return;
    }
    bool is_wrapped = level_of(expr) < least;
    text_add(&self->out, is_wrapped ? "(" : "");
    print_bare(self, expr, like);
    text_add(&self->out, is_wrapped ? ")" : "");
}

// Where the first line of `text` should end: at the space after the last operator that is least deep in
// parentheses. NULL if it fits.
static const char *find_break(const char *text) {
    const char *best = NULL;
    int depth = 0, best_depth = 0;
    for (const char *at = text + 1; *at; at++) {
        if (at - text > LINE_WIDTH && best)
            return best;
        depth += (at[-1] == '(') - (at[-1] == ')');
        int cost = 2 * depth + (strchr("+,", at[-1]) != NULL);
        if (*at == ' ' && strchr("&|:+,", at[-1]) && (!best || cost <= best_depth)) {
            best = at;
            best_depth = cost;
        }
    }
    return NULL;
}

const char *c_expression(Scope *scope, const Expr *expr, const Variable *target, int indent) {
    Printer printer = {.scope = scope};
    print_bare(&printer, expr, target);
    Text lines = {0};
    const char *rest = text_string(&printer.out);
    for (const char *end; (end = find_break(rest)); rest = end + 1)
        text_format(&lines, "%.*s\n%*s", (int)(end - rest), rest, indent, "");
    const char *text = arena_format(&scope->arena, "%s%s", text_string(&lines), rest);
    text_release(&lines);
    text_release(&printer.out);
    return text;
}
