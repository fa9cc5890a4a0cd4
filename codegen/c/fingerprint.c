// Hashes what a protocol does.
#include "codegen/c/fingerprint.h"

#include "synth/base/random.h"

static void absorb(uint64_t *hash, uint64_t value) {
    *hash = random_mix(*hash + 0x9e3779b97f4a7c15U) ^ value;
}

static void absorb_list(uint64_t *hash, const size_t *items, size_t count) {
    absorb(hash, count);
    for (size_t k = 0; k < count; k++)
        absorb(hash, items[k]);
}

static uint64_t table_hash(const MoveTable *table) {
    uint64_t hash = 0;
    for (uint32_t view = 0; view < table->view_count; view++) {
        absorb(&hash, table->first[view + 1] - table->first[view]);
        for (uint32_t k = table->first[view]; k < table->first[view + 1]; k++)
            absorb(&hash, table->targets[k]);
    }
    return hash;
}

uint64_t protocol_fingerprint(const Problem *problem) {
    uint64_t hash = 0, moves = 0;
    absorb(&hash, problem->timing);
    absorb(&hash, problem->variable_count);
    for (size_t v = 0; v < problem->variable_count; v++) {
        const Variable *variable = &problem->variables[v];
        absorb(&hash, variable->owner);
        absorb(&hash, variable->size);
        for (Digit digit = 0; digit < variable->size; digit++)
            absorb(&hash, (uint32_t)variable->values[digit]);
    }
    for (size_t p = 0; p < problem->process_count; p++) {
        const Process *process = &problem->processes[p];
        absorb_list(&hash, process->reads, process->read_count);
        absorb_list(&hash, process->writes, process->write_count);
        if (p == 0 || process->moves != problem->processes[p - 1].moves)
            moves = table_hash(process->moves);
        absorb(&hash, moves);
    }
    return random_mix(hash);
}
