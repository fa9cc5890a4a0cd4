// How a command of process `i` names other processes. Commands can be shared where the names come out equal.
#ifndef SELFSTAB_SIMPLIFY_NAMING_H
#define SELFSTAB_SIMPLIFY_NAMING_H

#include "synth/base/text.h"
#include "synth/model/problem.h"

typedef enum {
    SCHEME_NUMBER,   // 3
    SCHEME_ROTATION, // left(i), (i + 3) % N
    SCHEME_OFFSET,   // i - 1, i + 3
    SCHEME_HEAP,     // (i - 1) / 2, 2 * i + 1
    SCHEME_TORUS,    // the next in the row or the column
    SCHEME_PORT,     // nbr(i, 0), which needs naming_port_definition
} Scheme;

enum { MAX_SCHEMES = 3 };

// The names that the printed statements use, none of which clashes with the user's.
typedef struct {
    const char *binder;             // "i"
    const char *size;               // the size parameter, or NULL
    const char *port;               // "nbr"
    const char *port_binders[3];    // for its definition
    const char *const *moduli;      // by declaration: the parameter that is its domain's size, or NULL
    const bool *depends_on_process; // by declaration: whether its domain mentions its binder; may be NULL
} Vocabulary;

typedef struct {
    const Problem *problem;
    const Vocabulary *words;
    Scheme scheme;
    int64_t columns; // of a torus
    bool *pointers;  // by declaration
} Naming;

// The schemes that are worth trying on the problem's topology, the most natural first. Returns their number.
size_t naming_schemes(const Problem *problem, bool for_any_size, Scheme schemes[MAX_SCHEMES]);

Naming naming_make(const Problem *problem, const Vocabulary *words, Scheme scheme, Arena *arena);

// True if the variable's values are best read as processes.
bool naming_is_pointer(const Naming *self, const Variable *variable);

// `target` is a process, or -1 or the number of processes, which pointers use for "nobody". Where `process`
// is NONE, names are numbers. For one process, different targets have different ranks, and its own is the
// lowest.
int32_t naming_rank(const Naming *self, size_t process, int64_t target);
void naming_write(const Naming *self, size_t process, int64_t target, Text *out);

// Appends the `let` statement that SCHEME_PORT relies on.
void naming_port_definition(const Vocabulary *words, Text *out);

#endif
