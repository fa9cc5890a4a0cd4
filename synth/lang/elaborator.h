// What the parts of the elaborator share. It runs the syntax tree at one size, and what depends on the state
// comes out as a flat expression.
//
// The first error is kept. After it, functions return harmless values and loops end.
#ifndef SELFSTAB_LANG_ELABORATOR_H
#define SELFSTAB_LANG_ELABORATOR_H

#include "synth/lang/limits.h"
#include "synth/lang/reach.h"
#include "synth/lang/syntax.h"

// What a value is. A sort of 0 or more is a position in that enumeration. A label may belong to several, so
// until it meets a variable it is SORT_LABEL, and stands as the number of its symbol.
enum { SORT_SET = -4, SORT_INTEGER, SORT_BOOLEAN, SORT_LABEL };

typedef struct Set Set;

typedef struct {
    int sort;
    int64_t number;   // of a constant
    const Expr *expr; // NULL for a constant or a set
    const Set *set;
} Value;

// The values from `low` to `high`, in the states where `condition` holds.
typedef struct {
    Value low, high, condition;
} Piece;

struct Set {
    bool is_constant; // then the pieces ascend and do not touch
    size_t count;
    const Piece *pieces;
};

typedef struct {
    Value value, condition;
} Member;

typedef VECTOR(Member) Members;
typedef VECTOR(Value) Values;

// The binders in reach, innermost first.
typedef struct Scope {
    const Binder *binder;
    Value value;
    // An argument that might fail is evaluated where it is used, since a guard there may make it safe.
    const Node *deferred;
    const struct Scope *deferred_scope, *outer;
    bool *was_read; // set when the binder is used, unless NULL
} Scope;

// What the expression at hand may depend on.
typedef struct {
    const char *constant; // if not NULL, it may not depend on the state, and this says what it is: "a domain"
    size_t process;       // unless NONE, it may depend only on this process's view
    bool is_action;       // it may not depend on `enabled` or an unknown predicate
} Context;

// What a symbol stands for at this size.
typedef struct {
    bool is_known;
    int64_t value;     // of a parameter
    size_t *instances; // of a variable or predicate: its number at each process, or NONE
    size_t steps;      // of an abbreviation: what its last call took
} Meaning;

// Where a predicate's definition comes from.
typedef struct {
    const Statement *statement;
    size_t donor; // at the leader of a class: the first member that has a statement, or NONE
} Origin;

typedef struct {
    const Spec *spec;
    const Overrides *overrides;
    const Budget *budget;
    Error *error;
    Problem *problem;
    bool failed;
    Meaning *meanings; // by symbol
    Origin *origins;   // by predicate
    Span *classes;     // by process: the statement that makes it symmetric
    // By variable: the domain of a pointer that is now in port order, or NULL. The array may be NULL.
    const int32_t **ascending;
    Context context;
    // What must hold for evaluation to get where it is. Those below `path_start` speak of an earlier state.
    VECTOR(Condition) path;
    size_t path_start;
    bool *might_fail; // while an argument is tried out, hazards only set this
    Reach reach;
    const Node *outermost; // the expression whose evaluation is under way
    size_t depth, steps, next_check;
    Arena scratch;
} Elaborator;

// elaborate.c
__attribute__((format(printf, 3, 4))) void elaborator_fail(Elaborator *self, Span span, const char *format,
                                                           ...);
int64_t parameter_value(Elaborator *self, const Symbol *parameter);
// A statement on one line, in the problem's arena.
const char *statement_text(Elaborator *self, const Statement *statement);

// work.c
// Counts work against the limit and the budget. False after any error.
bool elaborator_charge(Elaborator *self, Span span, size_t steps);

// The work of one loop over `count` values so far.
typedef struct {
    size_t count, steps, terms;
} Pace;

// Call it before each turn. It refuses a loop that is on course to pass a limit. False after any error.
bool elaborator_keeps_pace(Elaborator *self, Span span, Pace *pace, size_t turn);
// Takes the steps that a call took. After a long one, it refuses a formula whose calls would pass the limit.
void elaborator_weigh_call(Elaborator *self, const Symbol *let, size_t steps);

// value.c
static inline Value integer_value(int64_t number) {
    return (Value){.sort = SORT_INTEGER, .number = number};
}
static inline Value boolean_value(bool truth) {
    return (Value){.sort = SORT_BOOLEAN, .number = truth};
}
static inline bool value_is(Value value, bool truth) {
    return !value.expr && value.number == truth;
}
Value value_of(int sort, const Expr *expr);
const Expr *value_expr(Elaborator *self, Value value);
Value value_not(Elaborator *self, Value value);
Value value_binary(Elaborator *self, ExprKind kind, Value left, Value right);
// AND, OR, ADD, MIN or MAX of the values, which are released.
Value value_fold(Elaborator *self, ExprKind kind, Values *values);
// EQUAL, LESS or LESS_EQUAL, on any two values of one type.
Value value_compare(Elaborator *self, ExprKind kind, Value left, Value right);
// The value of the first case whose condition holds; the last needs none. There is at least one.
Value value_select(Elaborator *self, const Member *cases, size_t count);
// A label or a position as a position in another enumeration, or as SORT_LABEL. Other values stay.
Value value_convert(Elaborator *self, Value value, int sort);
void value_format(const Elaborator *self, Value constant, Text *out);

// evaluate.c
Value evaluate(Elaborator *self, const Node *node, const Scope *scope);
// `what` completes "... cannot depend on the state".
Value evaluate_constant(Elaborator *self, const Node *node, const Scope *scope, const char *what);

// sets.c
Value evaluate_set(Elaborator *self, const Node *node, const Scope *scope);
Value set_contains(Elaborator *self, const Set *set, Value value);
Value set_select(Elaborator *self, const Member *cases, size_t count);
// Constants in ascending order, each with the condition that it is a member. The caller frees them.
Members set_members(Elaborator *self, Span span, const Set *set);
Members binder_members(Elaborator *self, const Binder *binder, const Scope *scope);
// The members of a constant set of processes; NULL is `all`.
Members process_members(Elaborator *self, const Node *set, const Scope *scope);

// access.c
Value evaluate_access(Elaborator *self, const Node *node, const Scope *scope);
// The processes that `index` may name, each with the condition that it does. Any other value is a hazard.
Members index_cases(Elaborator *self, const Node *node, const Scope *scope, Value index);
// The variable's place in the process's reads, or NONE.
size_t read_place(const Problem *problem, size_t process, size_t variable);

// hazard.c
void path_assume(Elaborator *self, Value condition, bool holds);
// True if `condition` can hold here, which makes it an error. The caller then words it for hazard_fail.
bool hazard_is_real(Elaborator *self, const Node *node, Value condition);
// What the value is in the state that hazard_is_real found.
int64_t hazard_value(Elaborator *self, Value value);
// Adds the binders' values and that state to the message.
__attribute__((format(printf, 4, 5))) void hazard_fail(Elaborator *self, const Node *node, const Scope *scope,
                                                       const char *format, ...);
// Appends "i = 2, j = 0" for the binders of `scope` that lie within `outer`.
void scope_format(const Elaborator *self, const Scope *scope, const Scope *outer, Text *out);

// pointers.c
// Puts a pointer's values in its owner's port order, if its domain differs within a class.
void pointers_order(Elaborator *self);
bool is_pointer(const Elaborator *self, size_t variable);
const Expr *variable_expr(Elaborator *self, size_t number);
// Whether each digit of `x` is to process `p` what that of `y` is to `q`: itself, one port, or neither.
bool pointers_look_alike(const Problem *problem, size_t p, const Variable *x, size_t q, const Variable *y);
// A value of the variable `from`, as the value of `to` that has the same digit.
const Expr *pointer_translate(Elaborator *self, const Expr *value, size_t from, size_t to);
// Once nothing is left to synthesize, undoes the port order and the classes. True if the tables are then
// stale.
bool pointers_settle(Elaborator *self);

// The phases, in order.
void elaborate_topology(Elaborator *self);
void elaborate_variables(Elaborator *self);
void elaborate_symmetry(Elaborator *self);
void elaborate_predicates(Elaborator *self);
void elaborate_formulas(Elaborator *self);
void elaborate_actions(Elaborator *self);

// topology.c: the rows of the most nearly square grid of this many processes.
size_t grid_rows(size_t process_count);
// symmetry.c: an expression over the view of `from`, as one over the view of `to`, which is in its class.
const Expr *symmetric_image(Elaborator *self, const Expr *expr, size_t from, size_t to);
// predicates.c: NULL if it is unknown.
const Expr *predicate_definition(Elaborator *self, size_t predicate);

#endif
