// The flat problem: variables, processes and formulas, at one size.
//
// A *state* is an array with a Digit for each variable: the position of its value in its domain.
// A *view* numbers the digits that a process reads, and a *local state* those that it writes. Both, and the
// numbers of whole states, are in mixed radix with the first variable least significant.
#ifndef SELFSTAB_MODEL_PROBLEM_H
#define SELFSTAB_MODEL_PROBLEM_H

#include "synth/model/expr.h"

typedef uint32_t Digit;

// An absent index.
#define NONE SIZE_MAX
// No bound on recovery.
#define UNBOUNDED (-1)

typedef enum { TIMING_ASYNCHRONOUS, TIMING_SYNCHRONOUS, TIMING_DISTRIBUTED } Timing;

typedef enum {
    STABILIZATION_STRONG,
    STABILIZATION_WEAK,
    STABILIZATION_IDEAL,
    STABILIZATION_MONOTONIC
} Stabilization;

typedef enum {
    TOPOLOGY_RING,
    TOPOLOGY_UNIRING,
    TOPOLOGY_LINE,
    TOPOLOGY_STAR,
    TOPOLOGY_TREE,
    TOPOLOGY_COMPLETE,
    TOPOLOGY_GRID,
    TOPOLOGY_TORUS,
    TOPOLOGY_GRAPH,
} Topology;

// The language's words for the three enums above, each list ending with NULL.
extern const char *const timing_names[], *const stabilization_names[], *const topology_names[];

typedef enum { TYPE_INTEGER, TYPE_BOOLEAN, TYPE_ENUM } Type;

typedef struct {
    const char *name;   // "x[0]"
    const char *family; // "x"
    size_t declaration; // which `var` or `input` statement, counted from 0
    size_t owner;
    bool is_input;
    Type type;
    Digit size;                // at least 1
    const int32_t *values;     // ascending, but see Problem.shares_pointers
    const char *const *labels; // for an enum
} Variable;

// The moves of view v lead to the local states targets[first[v]] to targets[first[v + 1] - 1]. They ascend,
// and none is the local state that the view already has.
typedef struct {
    uint32_t view_count;
    const uint32_t *first;
    const uint32_t *targets;
} MoveTable;

typedef struct {
    size_t variable;
    const Expr *value;
} Assignment;

// One guarded command of one process, with its binders filled in. It mentions only variables that the
// process reads, and its assignments happen at once.
typedef struct {
    const char *text;   // the statement as written, on one line
    const char *choice; // the values of further binders, as "j = 2", or ""
    const Expr *guard;
    size_t assignment_count;
    const Assignment *assignments;
} GuardedCommand;

typedef struct {
    size_t neighbour_count;
    const size_t *neighbours; // nbrs(i) in port order, without repeats or the process itself
    size_t read_count;
    const size_t *reads; // its own variables, each neighbour's in port order, then any others by number
    size_t write_count;
    const size_t *writes; // its own variables that are not inputs
    uint32_t view_count, local_count;
    // The lowest process of its symmetry class, or itself. Members of a class have equal domains at each
    // place of `reads` and `writes`, and the same predicates. Either all of them have `moves` or none has.
    size_t leader;
    // What the file's actions give, or NULL if synthesis is to choose. Equal tables are one pointer.
    const MoveTable *moves;
    size_t command_count;
    const GuardedCommand *commands;
} Process;

typedef struct {
    const char *name;   // "token[0]", or "p"
    const char *family; // "token"
    size_t process;     // NONE for a predicate of the whole state
    size_t leader;      // the same predicate at the process's leader, or itself
    // NULL if synthesis is to choose; within a class, either all are defined or none is. A local definition
    // depends on its process's view alone: variables that it reads, its `enabled` and its unknown predicates.
    const Expr *definition;
} Predicate;

typedef enum {
    REQUIRE_LEGITIMATE, // `require`: LTL, on all paths from every legitimate state
    REQUIRE_EVERYWHERE, // `everywhere`: LTL, on all paths from every state
    REQUIRE_SOMEWHERE,  // `require somewhere`: a state formula, in some legitimate state
} RequirementKind;

// One conjunct of a statement: a leading `forall` or `and` gives several requirements.
typedef struct {
    RequirementKind kind;
    const Expr *formula;
    size_t statement; // shared by the conjuncts of one statement, counted from 0
    size_t line;
    const char *text;     // the statement as written, on one line
    const char *instance; // the values of its leading binders, as "i = 2", or ""
} Requirement;

typedef struct {
    const char *name;
    Topology topology;
    Timing timing;
    Stabilization stabilization;
    int64_t max_recovery; // or UNBOUNDED
    size_t variable_count;
    Variable *variables; // by process, then in order of declaration
    // Symmetric processes share pointers, whose values are then in their owners' port order. Never so in a
    // complete problem.
    bool shares_pointers;
    size_t process_count;
    Process *processes;
    size_t predicate_count;
    Predicate *predicates; // in order of declaration, then by process
    // A state formula, which may mention `enabled` and predicates; NULL if legitimate states are implicit.
    const Expr *legitimate;
    size_t requirement_count;
    Requirement *requirements;
    ExprPool pool;
    Arena arena; // holds everything above
} Problem;

// An empty problem, for the elaborator to fill.
Problem *problem_new(void);
void problem_free(Problem *self);

// True if every process has its moves and every predicate its definition: the file is a protocol.
bool problem_is_complete(const Problem *self);
// True if no formula gives the legitimate states of a solution: they are the largest closed set in which the
// `require`s hold, which need not be every state.
bool problem_has_implicit_legitimacy(const Problem *self);
// Exact up to 2^53, and infinite past the range of a double.
double problem_state_count(const Problem *self);
// True if either process reads a variable of the other.
bool problem_conflict(const Problem *self, size_t a, size_t b);

// Orders a domain's values, for qsort and bsearch.
int compare_values(const void *first, const void *second);
// Finds the digit of a value; false if it is outside the domain.
bool variable_digit(const Variable *self, int64_t value, Digit *digit);

#endif
