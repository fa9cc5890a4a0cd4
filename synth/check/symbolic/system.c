// Builds the relation of steps from the move tables.
#include "synth/check/symbolic/system.h"

typedef struct {
    const Encoding *encoding;
    const Process *process;
    const MoveTable *table;
} Mover;

static BDD targets_of_view(const void *context, uint64_t view) {
    const Mover *mover = context;
    Moves moves = table_moves(mover->table, (uint32_t)view);
    BDD targets = NOTHING;
    for (uint32_t m = 0; m < moves.count; m++) {
        BDD target = EVERYTHING;
        uint32_t local = moves.targets[m];
        for (size_t i = 0; i < mover->process->write_count; i++) {
            size_t v = mover->process->writes[i];
            Digit size = mover->encoding->problem->variables[v].size;
            keep_only(&target, encode_digit(mover->encoding, v, NEXT, local % size));
            local /= size;
        }
        add_all(&targets, target);
    }
    return targets;
}

// Returns its moves.
static BDD encode_process(System *self, size_t p) {
    const Process *process = &self->work->problem->processes[p];
    Mover mover = {&self->encoding, process, self->work->protocol->tables[p]};
    BDD moves = encode_table(&self->encoding, process->reads, process->read_count, targets_of_view, &mover);
    self->enabled[p] = hold(bdd_exist(moves, self->encoding.variables[NEXT]));
    self->stays[p] = EVERYTHING;
    for (size_t i = 0; i < process->write_count; i++)
        keep_only(&self->stays[p], encode_same(&self->encoding, process->writes[i], NEXT));
    return moves;
}

// Lets one more process take part. `still` is the pairs in which none of those so far has moved.
static void add_process(System *self, size_t p, BDD *still) {
    Timing timing = self->work->problem->timing;
    BDD moves = encode_process(self, p);
    BDD rests =
        timing == TIMING_SYNCHRONOUS ? without(self->stays[p], self->enabled[p]) : hold(self->stays[p]);
    keep_only(&self->steps, timing == TIMING_ASYNCHRONOUS ? hold(rests) : either(rests, moves));
    add_all(&self->steps, both(*still, moves));
    keep_only(still, rests);
    remove_all(&self->idle, hold(self->enabled[p]));
    drop(moves);
}

void system_start(System *self, Work *work, size_t most_nodes) {
    const Problem *problem = work->problem;
    *self = (System){.work = work,
                     .enabled = NEW(BDD, problem->process_count),
                     .stays = NEW(BDD, problem->process_count),
                     .steps = NOTHING};
    encoding_start(&self->encoding, work, most_nodes);
    self->idle = hold(self->encoding.all);
    // From the bottom up, so that each process touches only the top of what is there. One with no variable
    // never moves.
    BDD still = EVERYTHING;
    for (size_t at = problem->variable_count; at > 0; at--) {
        size_t owner = problem->variables[self->encoding.order[at]].owner;
        if (at == 1 || problem->variables[self->encoding.order[at - 1]].owner != owner)
            add_process(self, owner, &still);
    }
    drop(still);
    for (size_t v = 0; v < problem->variable_count; v++)
        if (problem->variables[v].is_input)
            keep_only(&self->steps, encode_same(&self->encoding, v, NEXT));
}

BDD system_endless_steps(const System *self) {
    BDD repeats = EVERYTHING;
    for (size_t at = self->encoding.mode; at > 0; at--)
        keep_only(&repeats, encode_same(&self->encoding, self->encoding.order[at], NEXT));
    keep_only(&repeats, hold(self->idle));
    add_all(&repeats, hold(self->steps));
    return repeats;
}

static BDD truth_of(const void *context, uint64_t number) {
    return ((const uint8_t *)context)[number] ? EVERYTHING : NOTHING;
}

BDD system_truths(const System *self, const size_t *variables, size_t count, const uint8_t *truths) {
    return encode_table(&self->encoding, variables, count, truth_of, truths);
}
