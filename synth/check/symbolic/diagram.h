// A set of states as a plain copy of its BDD, which needs no library to read.
#ifndef SELFSTAB_CHECK_SYMBOLIC_DIAGRAM_H
#define SELFSTAB_CHECK_SYMBOLIC_DIAGRAM_H

#include "synth/model/problem.h"

// It tests one bit of a variable's digit. Nodes 0 and 1 of a diagram stand for false and true.
typedef struct {
    uint32_t variable : 27, bit : 5;
    uint32_t branches[2];
} DiagramNode;

// Branches lead to earlier nodes.
typedef struct {
    uint32_t root, count;
    DiagramNode nodes[];
} Diagram;

static inline size_t diagram_bytes(size_t count) {
    return sizeof(Diagram) + count * sizeof(DiagramNode);
}

static inline bool diagram_contains(const Diagram *self, const Digit *state) {
    uint32_t at = self->root;
    while (at > 1)
        at = self->nodes[at].branches[state[self->nodes[at].variable] >> self->nodes[at].bit & 1];
    return at;
}

#endif
