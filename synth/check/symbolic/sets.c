// Starts BuDDy, and converts between digits and BDDs.
#include "synth/check/symbolic/sets.h"

#include "synth/check/symbolic/channel.h"
#include "synth/check/symbolic/order.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum {
    MODE_BITS = 22, // room for every state of the largest automaton
    FIRST_NODES = 1 << 11,
    FIRST_NODES_PER_VARIABLE = 8,
    MOST_NODES = 1 << 29,
    // An image meets each node of a set with about ten of the relation. What the cache loses of those pairs
    // is computed again, with all that lies below it.
    NODES_PER_CACHE_ENTRY = 1,
    LEAST_FREE_PERCENT = 60,
    // A node takes 20 bytes, and each of six caches 24 for an entry. The rest is for copies while they grow.
    BYTES_PER_NODE = 184,
};

// BuDDy's hooks take no context. It has one table in a process, and this belongs to that table.
static size_t most_nodes_made;

_Noreturn static void fail_for_nodes(void) {
    Error error = {0};
    error_set(&error, ERROR_LIMIT,
              "checking needs more than %d BDD nodes, all that fit in memory; raise --memory, or try a "
              "smaller problem",
              bdd_getallocnum());
    channel_fail(&error);
}

static void on_error(int code) {
    if (code == BDD_MEMORY || code == BDD_NODENUM)
        fail_for_nodes();
    Error error = {0};
    error_set(&error, ERROR_INTERNAL, "BuDDy reports: %s", bdd_errstring(code));
    channel_fail(&error);
}

// Every long computation comes by here. A full table that cannot grow would be collected over and over.
static void on_collection(int is_before, bddGbcStat *statistics) {
    bddStat table;
    bdd_stats(&table);
    if (most_nodes_made && (size_t)table.produced > most_nodes_made) {
        Error error = {0};
        error_set(&error, ERROR_LIMIT, "the BDDs are not small");
        channel_fail(&error);
    }
    if (!is_before && table.nodenum > table.maxnodenum / 10 * 9 &&
        statistics->freenodes < statistics->nodes / 5)
        fail_for_nodes();
}

// BuDDy 2.4 claims a slot of its stack of references before it has the value, so a collection can follow
// whatever malloc left there. One operation of the greatest depth, while the table has room, fills every
// slot.
static void fill_reference_stack(void) {
    BDD chain = EVERYTHING;
    for (int variable = bdd_varnum(); variable-- > 0;)
        keep_only(&chain, bdd_ithvar(variable));
    bdd_not(chain);
    drop(chain);
}

static void start_library(const Work *work, size_t most_nodes, int variables) {
    size_t limit = work->budget->memory ? work->budget->memory / BYTES_PER_NODE : MOST_NODES;
    limit = limit < MOST_NODES ? limit : MOST_NODES;
    int first = FIRST_NODES + FIRST_NODES_PER_VARIABLE * variables;
    Error error = {0};
    if (!budget_allows_memory(work->budget, 2.0 * first * BYTES_PER_NODE, "checking", &error))
        channel_fail(&error);
    most_nodes_made = most_nodes;
    bdd_error_hook(on_error);
    bdd_init(first, first / NODES_PER_CACHE_ENTRY);
    bdd_error_hook(on_error); // bdd_init has put its own back
    bdd_gbc_hook(on_collection);
    bdd_setmaxnodenum((int)limit);
    bdd_setmaxincrease(MOST_NODES);
    bdd_setminfreenodes(LEAST_FREE_PERCENT);
    bdd_setcacheratio(NODES_PER_CACHE_ENTRY);
    bdd_setvarnum(variables + 2);
    fill_reference_stack();
}

size_t encoding_bytes(void) {
    return (size_t)bdd_getallocnum() * BYTES_PER_NODE;
}

static void add_place(Encoding *self, size_t *count, size_t place, int width) {
    self->order[(*count)++] = place;
    self->first[place] = self->bit_count;
    self->widths[place] = width;
    while (width-- > 0)
        self->places[self->bit_count++] = place;
}

static void lay_out_bits(Encoding *self) {
    const Problem *problem = self->problem;
    size_t *processes = order_processes(problem), count = 0;
    add_place(self, &count, self->mode, MODE_BITS);
    for (size_t i = 0; i < problem->process_count; i++)
        for (size_t v = 0; v < problem->variable_count; v++)
            if (problem->variables[v].owner == processes[i])
                add_place(self, &count, v, (int)ceil(log2(problem->variables[v].size)));
    free(processes);
}

// `bit` counts from the least significant.
static int variable_of(const Encoding *self, size_t place, int bit, Copy copy) {
    return (self->first[place] + self->widths[place] - 1 - bit) * COPY_COUNT + (int)copy;
}

static BDD encode_below(const Encoding *self, size_t place, uint64_t bound) {
    BDD set = bound >> self->widths[place] ? EVERYTHING : NOTHING;
    for (int bit = 0; set != EVERYTHING && bit < self->widths[place]; bit++) {
        BDD is_clear = bdd_nithvar(variable_of(self, place, bit, NOW));
        replace(&set, bound >> bit & 1 ? either(is_clear, set) : both(is_clear, set));
    }
    return set;
}

void encoding_start(Encoding *self, const Work *work, size_t most_nodes) {
    size_t places = work->problem->variable_count + 1;
    *self = (Encoding){.problem = work->problem,
                       .mode = places - 1,
                       .order = NEW(size_t, places),
                       .first = NEW(int, places),
                       .widths = NEW(int, places),
                       .places = NEW(size_t, 32 * places),
                       .all = EVERYTHING,
                       .variables = {EVERYTHING, EVERYTHING},
                       .random = {work_seed(work)},
                       .picks_at_random = work_is_refinement(work)};
    lay_out_bits(self);
    start_library(work, most_nodes, self->bit_count * COPY_COUNT);
    self->to_next = bdd_newpair();
    self->to_now = bdd_newpair();
    for (int bit = self->bit_count; bit-- > 0;) {
        int now = bit * COPY_COUNT + NOW, next = bit * COPY_COUNT + NEXT;
        bdd_setpair(self->to_next, now, next);
        bdd_setpair(self->to_now, next, now);
        keep_only(&self->variables[NOW], bdd_ithvar(now));
        keep_only(&self->variables[NEXT], bdd_ithvar(next));
    }
    for (size_t at = places; --at > 0;)
        keep_only(&self->all,
                  encode_below(self, self->order[at], work->problem->variables[self->order[at]].size));
}

static void restrict_to_digit(const Encoding *self, BDD *set, size_t place, Copy copy, Digit digit) {
    for (int bit = 0; bit < self->widths[place]; bit++) {
        int variable = variable_of(self, place, bit, copy);
        replace(set, both(*set, digit >> bit & 1 ? bdd_ithvar(variable) : bdd_nithvar(variable)));
    }
}

BDD encode_digit(const Encoding *self, size_t place, Copy copy, Digit digit) {
    BDD set = EVERYTHING;
    restrict_to_digit(self, &set, place, copy, digit);
    return set;
}

BDD encode_same(const Encoding *self, size_t place, Copy copy) {
    BDD set = EVERYTHING;
    for (int bit = 0; bit < self->widths[place]; bit++)
        keep_only(&set, hold(bdd_biimp(bdd_ithvar(variable_of(self, place, bit, NOW)),
                                       bdd_ithvar(variable_of(self, place, bit, copy)))));
    return set;
}

BDD encode_point(const Encoding *self, const Digit *point, size_t width) {
    BDD set = EVERYTHING;
    for (size_t at = self->mode + 1; at-- > 0;)
        if (self->order[at] < width)
            restrict_to_digit(self, &set, self->order[at], NOW, point[self->order[at]]);
    return set;
}

// One bit of a table's index.
typedef struct {
    int variable;
    bool starts_digit;
    Digit value, size; // what it adds to its digit, and the digit's bound
    uint64_t weight;   // of the digit
} IndexBit;

typedef struct {
    VECTOR(IndexBit) bits; // from the root down
    BDD (*entry)(const void *context, uint64_t number);
    const void *context;
} Table;

static BDD encode_entries(const Table *table, size_t at, uint64_t number, Digit digit) {
    if (at == table->bits.count)
        return table->entry(table->context, number);
    const IndexBit *bit = &table->bits.items[at];
    digit = bit->starts_digit ? 0 : digit;
    BDD low = encode_entries(table, at + 1, number, digit);
    BDD high = digit + bit->value < bit->size
                   ? encode_entries(table, at + 1, number + bit->value * bit->weight, digit + bit->value)
                   : NOTHING;
    replace(&low, hold(bdd_ite(bdd_ithvar(bit->variable), high, low)));
    drop(high);
    return low;
}

static int compare_bits(const void *a, const void *b) {
    return ((const IndexBit *)a)->variable - ((const IndexBit *)b)->variable;
}

BDD encode_table(const Encoding *self, const size_t *variables, size_t count,
                 BDD (*entry)(const void *context, uint64_t number), const void *context) {
    Table table = {.entry = entry, .context = context};
    uint64_t weight = 1;
    for (size_t i = 0; i < count; i++) {
        size_t v = variables ? variables[i] : i;
        Digit size = self->problem->variables[v].size;
        for (int bit = 0; bit < self->widths[v]; bit++)
            PUSH(table.bits, (IndexBit){variable_of(self, v, bit, NOW), bit + 1 == self->widths[v],
                                        (Digit)1 << bit, size, weight});
        weight *= size;
    }
    if (table.bits.count)
        qsort(table.bits.items, table.bits.count, sizeof(IndexBit), compare_bits);
    BDD set = encode_entries(&table, 0, 0, 0);
    free(table.bits.items);
    return set;
}

void encoding_pick(Encoding *self, BDD set, Digit *point) {
    assert(set != NOTHING);
    // A strong bias gives regular states, with few different views, which make short clauses.
    double bias = self->picks_at_random ? 1.4 * random_fraction(&self->random) - 0.2 : 0;
    memset(point, 0, (self->mode + 1) * sizeof *point);
    for (int bit = 0; bit < self->bit_count; bit++) {
        bool is_set = random_fraction(&self->random) < bias;
        if (set != EVERYTHING && bdd_var(set) == bit * COPY_COUNT) {
            is_set = bdd_low(set) == NOTHING || (is_set && bdd_high(set) != NOTHING);
            set = is_set ? bdd_high(set) : bdd_low(set);
        }
        point[self->places[bit]] = point[self->places[bit]] << 1 | is_set;
    }
    assert(set == EVERYTHING);
}

// `numbers` is a hash table of pairs: a BDD node, and its number in the diagram.
typedef struct {
    const Encoding *encoding;
    Diagram *diagram;
    uint32_t (*numbers)[2];
    size_t mask;
} Export;

static uint32_t export_node(Export *self, BDD node) {
    if (node <= EVERYTHING)
        return (uint32_t)node;
    size_t slot = random_mix((uint64_t)node) & self->mask;
    for (; self->numbers[slot][0]; slot = (slot + 1) & self->mask)
        if (self->numbers[slot][0] == (uint32_t)node)
            return self->numbers[slot][1];
    self->numbers[slot][0] = (uint32_t)node;
    const Encoding *encoding = self->encoding;
    int bit = bdd_var(node) / COPY_COUNT;
    size_t place = encoding->places[bit];
    DiagramNode copy = {.variable = (uint32_t)place,
                        .bit = (uint32_t)(encoding->first[place] + encoding->widths[place] - 1 - bit)};
    copy.branches[0] = export_node(self, bdd_low(node));
    copy.branches[1] = export_node(self, bdd_high(node));
    self->diagram->nodes[self->diagram->count] = copy;
    return self->numbers[slot][1] = self->diagram->count++;
}

Diagram *encoding_export(const Encoding *self, BDD set) {
    size_t count = (size_t)bdd_nodecount(set) + 2, slots = 4;
    while (slots < 2 * count)
        slots *= 2;
    Export export = {self, memory_new(1, diagram_bytes(count)), memory_new(slots, sizeof *export.numbers),
                     slots - 1};
    export.diagram->count = 2;
    export.diagram->root = export_node(&export, set);
    free(export.numbers);
    return export.diagram;
}

static int level_of(const Encoding *self, const Diagram *diagram, uint32_t at) {
    const DiagramNode *node = &diagram->nodes[at];
    return at <= 1 ? self->bit_count : variable_of(self, node->variable, node->bit, NOW) / COPY_COUNT;
}

// BuDDy's own count goes through all three copies, and would overflow.
double encoding_count(const Encoding *self, const Diagram *diagram) {
    double *counts = NEW(double, diagram->count);
    counts[1] = 1;
    for (uint32_t at = 2; at < diagram->count; at++)
        for (int side = 0; side < 2; side++) {
            uint32_t branch = diagram->nodes[at].branches[side];
            counts[at] +=
                ldexp(counts[branch], level_of(self, diagram, branch) - level_of(self, diagram, at) - 1);
        }
    double count = ldexp(counts[diagram->root], level_of(self, diagram, diagram->root) - MODE_BITS);
    free(counts);
    return count;
}
