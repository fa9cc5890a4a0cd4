// Stands in for the node runtime: prints, as JSON lines, what generated code says of its process, and then
// its moves and predicates on every view.
#include "runtime/node/program.h"

#include <inttypes.h>
#include <stdio.h>

enum { MOST_READS = 256 };

struct SelfstabMoves {
    size_t write_count, count;
};

static void print_values(const int32_t *values, size_t count) {
    printf("[");
    for (size_t k = 0; k < count; k++)
        printf("%s%" PRId32, k ? "," : "", values[k]);
    printf("]");
}

static void print_places(const size_t *places, size_t count) {
    printf(",[");
    for (size_t k = 0; k < count; k++)
        printf("%s%zu", k ? "," : "", places[k]);
    printf("]");
}

void selfstab_offer(SelfstabMoves *moves, const int32_t *written) {
    printf("%s", moves->count++ ? "," : "");
    print_values(written, moves->write_count);
}

static void print_wiring(const SelfstabProgram *program) {
    printf("{\"process\":%zu,\"own\":%zu,\"variables\":[", program->process, program->own_count);
    for (size_t k = 0; k < program->view_size; k++)
        printf("%s\"%s\"", k ? "," : "", program->variables[k].name);
    printf("],\"predicates\":[");
    for (size_t k = 0; k < program->predicate_count; k++)
        printf("%s\"%s\"", k ? "," : "", program->predicates[k].name);
    printf("],\"peers\":[");
    for (size_t k = 0; k < program->peer_count; k++) {
        const SelfstabPeer *peer = &program->peers[k];
        printf("%s[%zu", k ? "," : "", peer->process);
        print_places(peer->takes, peer->take_count);
        print_places(peer->gives, peer->give_count);
        printf("]");
    }
    printf("]}\n");
}

static void print_view(const SelfstabProgram *program, const int32_t *view) {
    SelfstabMoves moves = {0};
    for (size_t k = 0; k < program->own_count; k++)
        moves.write_count += !program->variables[k].is_input;
    printf("[");
    print_values(view, program->view_size);
    printf(",[");
    program->moves(view, &moves);
    printf("],[");
    for (size_t k = 0; k < program->predicate_count; k++)
        printf("%s%d", k ? "," : "", program->predicates[k].holds(view));
    printf("]]\n");
}

int selfstab_main(const SelfstabProgram *program, int word_count, char **words) {
    (void)word_count;
    (void)words;
    print_wiring(program);
    size_t digits[MOST_READS] = {0}, carry;
    do {
        int32_t view[MOST_READS] = {0};
        for (size_t k = 0; k < program->view_size; k++)
            view[k] = program->variables[k].values[digits[k]];
        print_view(program, view);
        for (carry = 0; carry < program->view_size && ++digits[carry] == program->variables[carry].size;
             carry++)
            digits[carry] = 0;
    } while (carry < program->view_size);
    return 0;
}
