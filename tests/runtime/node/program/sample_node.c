// sample_node PROCESS [OPTION...]: a process of a ring of three, with the `main` that generated nodes have.
#include "tests/runtime/node/sample.h"

#include <stdlib.h>

int main(int count, char **words) {
    if (count < 2)
        return EXIT_FAILURE;
    Graph ring = graph_uniring(3);
    Sample sample;
    sample_fill(&sample, &ring, strtoul(words[1], NULL, 10) % ring.count, SELFSTAB_ASYNCHRONOUS);
    return selfstab_main(&sample.program, count - 1, words + 1);
}
