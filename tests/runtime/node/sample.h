// Small protocols for the runtime's tests, on any graph of a few processes.
//
// Each process has a variable x, which its readers see, and a private input `gate`. While its gate is 0 it
// runs Dijkstra's K-state rule on the first process that it reads, so a one-way ring passes a token.
#ifndef SELFSTAB_TESTS_NODE_SAMPLE_H
#define SELFSTAB_TESTS_NODE_SAMPLE_H

#include "runtime/node/program.h"

enum { MOST_PROCESSES = 14, VALUE_COUNT = 16, SAMPLE_FINGERPRINT = 0x5a3f };
// Places in a view. The x of each process that it reads follows, by ascending process.
enum { PLACE_X, PLACE_GATE, OWN_COUNT };

typedef struct {
    size_t count;
    bool reads[MOST_PROCESSES][MOST_PROCESSES]; // by reader
} Graph;

// It points into itself, so it must stay where it was filled.
typedef struct {
    SelfstabProgram program;
    SelfstabVariable variables[OWN_COUNT + MOST_PROCESSES];
    char names[OWN_COUNT + MOST_PROCESSES + 1][32];
    SelfstabPeer peers[MOST_PROCESSES];
    size_t places[MOST_PROCESSES];
    SelfstabPredicate token;
} Sample;

// Each process reads the one before it.
Graph graph_uniring(size_t count);
void sample_fill(Sample *self, const Graph *graph, size_t process, SelfstabTiming timing);

#endif
