// Reads a chain off a sample, and answers questions about its words.
#include "synth/check/certificate_chain.h"

#include "synth/model/state.h"

#include <string.h>

enum { MIDDLE = CHAIN_SAMPLE_SIZE / 2, LAST = CHAIN_SAMPLE_SIZE - 1 };

uint32_t chain_word_count(const Chain *self, size_t length) {
    uint64_t count = 1;
    while (length-- > 0 && count < UINT32_MAX)
        count *= self->symbol_count;
    return count < UINT32_MAX ? (uint32_t)count : UINT32_MAX;
}

void chain_spell(const Chain *self, uint32_t number, size_t length, uint32_t *word) {
    for (size_t k = 0; k < length; k++, number /= self->symbol_count)
        word[k] = number % self->symbol_count;
}

uint32_t chain_number(const Chain *self, const uint32_t *word, size_t length) {
    uint32_t number = 0;
    while (length-- > 0)
        number = number * self->symbol_count + word[length];
    return number;
}

bool chain_occurs(const Chain *self, const uint32_t *word, size_t length) {
    size_t first = 0;
    while (first < length && word[first] == self->cell_count)
        first++;
    size_t end = first;
    while (end < length && word[end] != self->cell_count)
        end++;
    for (size_t k = end; k < length; k++)
        if (word[k] != self->cell_count)
            return false;
    return end - first >= (first > 0 && end < length ? CHAIN_LEAST_SIZE : 1);
}

size_t chain_player(const Chain *self, uint32_t triple) {
    uint32_t word[3], border = self->cell_count;
    chain_spell(self, triple, 3, word);
    if (word[1] == border || !chain_occurs(self, word, 3))
        return NONE;
    return word[0] == border ? 0 : word[2] == border ? LAST : MIDDLE;
}

uint32_t chain_cell(const Chain *self, const Digit *state, size_t process) {
    uint32_t cell = 0;
    for (size_t v = self->variables_per_cell; v-- > 0;)
        cell = cell * self->sample->variables[v].size + state[process * self->variables_per_cell + v];
    return cell;
}

void chain_set_cell(const Chain *self, Digit *state, size_t process, uint32_t cell) {
    for (size_t v = 0; v < self->variables_per_cell; v++) {
        state[process * self->variables_per_cell + v] = cell % self->sample->variables[v].size;
        cell /= self->sample->variables[v].size;
    }
}

uint32_t chain_after(const Chain *self, uint32_t cell, uint32_t local) {
    uint32_t after = 0, stride = 1;
    for (size_t v = 0; v < self->variables_per_cell; v++) {
        const Variable *variable = &self->sample->variables[v];
        after += stride * ((variable->is_input ? cell / stride : local) % variable->size);
        local /= variable->is_input ? 1 : variable->size;
        stride *= variable->size;
    }
    return after;
}

static bool check_variables(Chain *self, Error *error) {
    const Problem *sample = self->sample;
    size_t count = self->variables_per_cell = sample->variable_count / CHAIN_SAMPLE_SIZE;
    for (size_t v = 0; v < sample->variable_count; v++) {
        const Variable *variable = &sample->variables[v], *model = &sample->variables[count ? v % count : 0];
        if (count == 0 || variable->owner != v / count || strcmp(variable->family, model->family) != 0 ||
            variable->is_input != model->is_input || variable->size != model->size ||
            memcmp(variable->values, model->values, model->size * sizeof *model->values) != 0)
            return FAIL(error, ERROR_INPUT,
                        "all processes must have the same variables with the same domains, and '%s' differs",
                        variable->family);
    }
    double cells = 1;
    for (size_t v = 0; v < count; v++)
        cells *= sample->variables[v].size;
    if (cells > CHAIN_MOST_CELLS)
        return FAIL(error, ERROR_LIMIT, "a process has %g states, and a certificate can have at most %d",
                    cells, CHAIN_MOST_CELLS);
    self->cell_count = (uint32_t)cells;
    self->symbol_count = self->cell_count + self->is_line;
    self->triple_count = chain_word_count(self, 3);
    return true;
}

static bool is_beside(const Chain *self, size_t process, size_t variable) {
    size_t owner = self->sample->variables[variable].owner;
    size_t distance = owner > process ? owner - process : process - owner;
    return distance <= 1 || (!self->is_line && distance == LAST);
}

static bool mentions_only_beside(const Chain *self, const Problem *share, size_t process) {
    bool *is_used = NEW(bool, share->pool.nodes.count), is_local = true;
    is_used[share->legitimate->id] = true;
    for (size_t id = share->legitimate->id + (size_t)1; id-- > 0;) {
        const Expr *expr = share->pool.nodes.items[id];
        for (size_t k = 0; is_used[id] && k < expr->count; k++)
            is_used[expr->operands[k]->id] = true;
        if (is_used[id] && expr->kind == EXPR_VARIABLE)
            is_local &= is_beside(self, process, (size_t)expr->value);
    }
    free(is_used);
    return is_local;
}

static bool check_reach(const Chain *self, const Problem *const shares[CHAIN_ROLES], Error *error) {
    const Problem *sample = self->sample;
    for (size_t p = 0; p < sample->predicate_count; p++)
        if (!sample->predicates[p].definition)
            return FAIL(error, ERROR_INPUT, "every predicate must have its 'define', and '%s' has none",
                        sample->predicates[p].family);
    for (size_t p = 0; p < CHAIN_SAMPLE_SIZE; p++)
        for (size_t r = 0; r < sample->processes[p].read_count; r++)
            if (!is_beside(self, p, sample->processes[p].reads[r]))
                return FAIL(error, ERROR_INPUT, "one end of the line reads the other");
    for (size_t role = 0; role < CHAIN_ROLES; role++) {
        if (!mentions_only_beside(self, shares[role], 2 * role))
            return FAIL(error, ERROR_INPUT,
                        "'legitimate' ties one end of the line to the other, as left(0) and right(N-1) do; "
                        "nbrs(i) does not");
        if ((shares[role]->legitimate->mentions & MENTIONS_ENABLED) && !sample->processes[2 * role].moves)
            return FAIL(error, ERROR_INPUT, "for synthesis, 'legitimate' must not mention 'enabled'");
    }
    return true;
}

// Sets the digits round the process.
static void lay_out(const Chain *self, uint32_t triple, size_t process, Digit *state) {
    uint32_t word[3];
    chain_spell(self, triple, 3, word);
    for (size_t k = 0; k < 3; k++)
        if (word[k] != self->cell_count)
            chain_set_cell(self, state, (process + LAST + k) % CHAIN_SAMPLE_SIZE, word[k]);
}

static bool acts_alike(const Chain *self, uint32_t triple, size_t process, Digit *state) {
    const MoveTable *own = self->sample->processes[process].moves,
                    *middle = self->sample->processes[MIDDLE].moves;
    lay_out(self, triple, process, state);
    uint32_t view = state_view(self->sample, process, state);
    if (!own || !middle)
        return own == middle && view == self->views[triple];
    Moves a = table_moves(own, view), b = table_moves(middle, self->views[triple]);
    return a.count == b.count &&
           (a.count == 0 || memcmp(a.targets, b.targets, a.count * sizeof *a.targets) == 0);
}

// Fills in one role, and compares it with the inner one, which comes first, if they must be alike.
static bool read_legitimacy(Chain *self, const Problem *share, size_t process, bool *is_legitimate,
                            Error *error) {
    Protocol *protocol = protocol_new(share);
    Digit *state = state_new(share);
    bool is_alike = true;
    for (uint32_t triple = 0; triple < self->triple_count; triple++) {
        size_t player = chain_player(self, triple);
        if (player != process && self->is_line)
            continue;
        lay_out(self, triple, process, state);
        bool holds = protocol_evaluate(share, protocol, share->legitimate, state) != 0;
        if (player == process)
            is_legitimate[triple] = holds;
        is_alike &= is_legitimate[triple] == holds;
    }
    free(state);
    protocol_free(protocol);
    return is_alike ||
           FAIL(error, ERROR_INPUT,
                "a ring must be symmetric, but 'legitimate' asks something else of %s than of process 1",
                process == 0 ? "process 0" : "the last process");
}

static bool read_moves(Chain *self, Error *error) {
    uint32_t *views = ARENA_NEW(&self->arena, uint32_t, self->triple_count);
    self->views = views;
    Digit *state = state_new(self->sample);
    TableBuilder builder = {0};
    size_t odd_one = NONE;
    for (uint32_t triple = 0; triple < self->triple_count; triple++) {
        size_t player = chain_player(self, triple);
        if (player != NONE) {
            lay_out(self, triple, player, state);
            views[triple] = state_view(self->sample, player, state);
            const MoveTable *table = self->sample->processes[player].moves;
            Moves moves = table ? table_moves(table, views[triple]) : (Moves){0};
            for (uint32_t m = 0; m < moves.count; m++)
                table_builder_add(&builder,
                                  chain_after(self, chain_cell(self, state, player), moves.targets[m]));
        }
        table_builder_end_view(&builder);
        for (size_t p = self->is_line; player == MIDDLE && p < (size_t)CHAIN_SAMPLE_SIZE - self->is_line; p++)
            if (odd_one == NONE && !acts_alike(self, triple, p, state))
                odd_one = p;
    }
    self->moves = table_builder_finish(&builder, &self->arena);
    table_builder_release(&builder);
    free(state);
    if (odd_one != NONE && self->is_line)
        return FAIL(error, ERROR_INPUT, "the inner processes of a line must all read and do the same");
    return odd_one == NONE ||
           FAIL(error, ERROR_INPUT, "a ring must be symmetric, but %s does not act as the others do",
                odd_one < MIDDLE ? "process 0" : "the last process");
}

Chain *chain_new(const Problem *const shares[CHAIN_ROLES], Error *error) {
    Chain *self = NEW(Chain, 1);
    self->sample = shares[0];
    self->has_all_moves = problem_is_complete(self->sample);
    self->is_line = self->sample->topology == TOPOLOGY_LINE;
    if (check_variables(self, error) && check_reach(self, shares, error) && read_moves(self, error)) {
        bool *is_legitimate = ARENA_NEW(&self->arena, bool, self->triple_count);
        self->is_legitimate = is_legitimate;
        for (uint32_t triple = 0; triple < self->triple_count; triple++)
            is_legitimate[triple] = true;
        if (read_legitimacy(self, shares[1], MIDDLE, is_legitimate, error) &&
            read_legitimacy(self, shares[0], 0, is_legitimate, error) &&
            read_legitimacy(self, shares[2], LAST, is_legitimate, error))
            return self;
    }
    chain_free(self);
    return NULL;
}

void chain_free(Chain *self) {
    if (self)
        arena_release(&self->arena);
    free(self);
}

bool *chain_reach(const Chain *self, const bool *is_chosen) {
    uint32_t pairs = chain_word_count(self, 2);
    bool *is_edge = NEW(bool, self->triple_count), *reach = NEW(bool, (size_t)pairs *pairs);
    for (uint32_t triple = 0; triple < self->triple_count; triple++) {
        uint32_t word[3];
        chain_spell(self, triple, 3, word);
        is_edge[triple] = is_chosen[triple] && chain_occurs(self, word, 3);
    }
    uint32_t *queue = NEW(uint32_t, pairs);
    for (uint32_t start = 0; start < pairs; start++) {
        bool *row = reach + (size_t)start * pairs;
        row[queue[0] = start] = true;
        for (size_t next = 0, count = 1; next < count && count < pairs; next++)
            for (uint32_t triple = queue[next]; triple < self->triple_count; triple += pairs)
                if (is_edge[triple] && !row[chain_to(self, triple)])
                    row[queue[count++] = chain_to(self, triple)] = true;
    }
    free(queue);
    free(is_edge);
    return reach;
}

// A legitimate state round the five symbols exists if a walk leads from their right end back to their left
// end. On a line it passes through the pair of two borders, which joins the end of one line to the start of
// the next, and must be made to.
static bool extends(const Chain *self, const bool *reach, const uint32_t word[5]) {
    size_t pairs = chain_word_count(self, 2), borders = pairs - 1;
    size_t left = chain_number(self, word, 2), right = chain_number(self, word + 3, 2);
    if (!self->is_line)
        return reach[right * pairs + left];
    return chain_occurs(self, word, 5) && reach[right * pairs + borders] && reach[borders * pairs + left];
}

MoveEffect chain_move_effect(const Chain *self, const bool *reach, uint32_t triple, uint32_t target) {
    const bool *is_legitimate = self->is_legitimate;
    MoveEffect effect = MOVE_OUTSIDE;
    uint32_t word[5];
    chain_spell(self, triple, 3, word + 1);
    for (word[0] = 0; is_legitimate[triple] && word[0] < self->symbol_count; word[0]++) {
        for (word[4] = 0; is_legitimate[chain_number(self, word, 3)] && word[4] < self->symbol_count;
             word[4]++) {
            if (!is_legitimate[chain_number(self, word + 2, 3)] || !extends(self, reach, word))
                continue;
            if (!is_legitimate[chain_triple(self, word[0], word[1], target)] ||
                !is_legitimate[chain_triple(self, word[1], target, word[3])] ||
                !is_legitimate[chain_triple(self, target, word[3], word[4])])
                return MOVE_LEAVES;
            effect = MOVE_STAYS;
        }
    }
    return effect;
}
