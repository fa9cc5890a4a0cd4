// What an expression means to one kind of process, at all sizes at once: abstract interpretation for
// uniform.c.
#ifndef SELFSTAB_LANG_UNIFORM_MEANING_H
#define SELFSTAB_LANG_UNIFORM_MEANING_H

#include "synth/lang/syntax.h"

typedef enum { POSITION_FIRST, POSITION_INNER, POSITION_LAST, POSITION_COUNT } Position;

// process * i + size * N + constant. Only an inner process has a term in i, with 1 ≤ i ≤ N - 2.
typedef struct {
    int64_t process, size, constant;
} Form;

typedef struct Collection Collection;

typedef struct {
    bool is_fixed; // it depends only on nearby variables, in the same way at every size
    bool is_near;  // it is i - 1, i or i + 1 modulo N, and which one is fixed
    bool is_exact; // it is `form`; a Boolean is 0 or 1
    Form form;
    const Collection *set; // for a set; it may be NULL if the set is fixed
} Meaning;

// The range from `low` to `high` if `parts` is NULL. Otherwise each part is added, taken away, or, for
// JOINT_NONE, added under some fixed condition.
struct Collection {
    Meaning low, high;
    size_t count;
    const Meaning *parts;
    const Joint *joints;
};

typedef struct Scope {
    const Binder *binder;
    Meaning meaning;
    const struct Scope *outer;
} Scope;

// The first refusal sets the error and `has_failed`. Results mean nothing after that.
typedef struct {
    const Spec *spec;
    const Overrides *overrides;
    Topology topology;
    Position position;
    Error *error;
    bool has_failed;
    size_t steps, depth;
    Arena arena;
} Analysis;

typedef enum { TRUTH_NO, TRUTH_YES, TRUTH_FIXED } Truth;

enum { MOST_MEMBERS = 6 };

// The values to try for a binder.
typedef struct {
    size_t count;
    Meaning values[MOST_MEMBERS];
} Members;

// In uniform_meaning.c.
Meaning uniform_meaning(Analysis *self, const Node *node, const Scope *scope);
// Refuses a value that is not fixed.
Meaning uniform_fixed(Analysis *self, const Node *node, const Scope *scope);
// A binder's set, which is `all` if it has none.
Meaning uniform_binder_set(Analysis *self, const Binder *binder, const Scope *scope);

// In uniform_forms.c. Each `span` is what a refusal points at.
extern const Meaning uniform_unknown; // fixed, and otherwise unknown
void uniform_refuse(Analysis *self, Span span, const char *reason);
Meaning uniform_exact(Form form);
Meaning uniform_process(const Analysis *self);
bool uniform_is_near(const Analysis *self, Meaning meaning);
bool uniform_is_process(const Analysis *self, Meaning meaning);
// The process `offset` places round the ring from `from`.
Meaning uniform_step(Analysis *self, Span span, Meaning from, int64_t offset);
Meaning uniform_arithmetic(Analysis *self, Span span, Joint joint, Meaning left, Meaning right);
Truth uniform_equal(Analysis *self, Span span, Meaning left, Meaning right);
Truth uniform_at_most(Analysis *self, Span span, Meaning left, Meaning right);
Truth uniform_contains(Analysis *self, Span span, Meaning set, Meaning value);
// Lists a small set. A larger one must be fixed, and gives one unknown value.
Members uniform_members(Analysis *self, Span span, Meaning set);

#endif
