// Shapes: guesses at the structure of a protocol, which leave far fewer unknowns.
//
// A protocol of any shape is a protocol, but only the general shape can prove that there is none.
#ifndef SELFSTAB_SOLVE_SHAPE_H
#define SELFSTAB_SOLVE_SHAPE_H

#include "synth/model/problem.h"

// Who shares code, in terms that mean the same at every size. The first `head` and the last `tail` processes
// stand apart. The others share with those a multiple of `period` away, or with their symmetry class alone if
// it is 0. Processes that differ in their domains never share.
typedef struct {
    size_t head, tail, period;
} Layout;

typedef struct {
    Layout layout;
    bool reads_one_neighbour; // only the first port
    bool is_cyclic;           // adding 1, modulo their size, to all digits of a view adds 1 to the move's
    bool is_plain;            // in a cyclic shape: a move only copies values and adds 1 to its own
    unsigned hidden; // a bit for each of the first declarations: its variables are read by their owners alone
    bool is_acyclic; // see acyclic.h
    bool starts_small; // it must solve the smaller sizes too, and meets them first
} Shape;

// True if the process's moves and predicates may not depend on this variable, which it reads.
bool shape_hides(Shape shape, const Problem *problem, size_t process, size_t variable);

// Equal for processes that share code under the layout, in problems of any size. The caller frees it.
uint32_t *layout_key(Layout layout, const Problem *problem, size_t process, size_t *length);
// True if each process of `smaller` shares its code with some process of `problem`.
bool layout_covers(Layout layout, const Problem *problem, const Problem *smaller);

// The layout of one protocol for several sizes: the problem's symmetry classes, with the processes before and
// after them counted from their own end. Without classes it is a guess: the first and the last stand apart.
Layout layout_for_sizes(const Problem *problem);
// True if the problem's own classes are the layout's: one class between a head and a tail that stand alone.
bool layout_is_declared(Layout layout, const Problem *problem);

typedef VECTOR(Shape) Shapes;

// The shapes worth trying, narrowest first. All are narrower than `general`, bar one that starts small.
Shapes shapes_to_try(const Problem *problem, Layout general);

// What `legitimate` and the requirements mention, as in an Expr.
unsigned problem_mentions(const Problem *problem);
// True if no formula, definition or given action tells one value of a variable from another.
bool problem_ignores_values(const Problem *problem);

#endif
