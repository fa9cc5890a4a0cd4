// Builds the tables that the simplifier works on from those of a protocol.
#include "synth/simplify/table.h"

#include <string.h>

// One variable of the protocol's own table.
typedef struct {
    size_t variable;
    Digit size;
    uint32_t stride, local_stride; // the second is 0 unless the process writes it
    bool changes;
    int32_t rank; // of its owner's name
} Column;

// The protocol's own table: either `moves` or `truths`.
typedef struct {
    size_t process;
    const MoveTable *moves;
    const uint8_t *truths;
    uint32_t view_count;
    VECTOR(Column) columns;
} Source;

typedef struct {
    int32_t value;
    Digit digit;
} RankedDigit;

static void add_column(Source *source, const Naming *naming, size_t variable) {
    const Problem *problem = naming->problem;
    const Variable *declared = &problem->variables[variable];
    Column column = {.variable = variable, .size = declared->size, .stride = source->view_count};
    column.rank = naming_rank(naming, source->process, (int64_t)declared->owner);
    if (source->moves) {
        const Process *process = &problem->processes[source->process];
        uint32_t stride = 1;
        for (size_t w = 0; w < process->write_count; w++) {
            if (process->writes[w] == variable)
                column.local_stride = stride;
            stride *= problem->variables[process->writes[w]].size;
        }
    }
    source->view_count *= declared->size;
    PUSH(source->columns, column);
}

static bool column_changes(const Source *source, const Column *column) {
    for (uint32_t view = 0; column->local_stride && view < source->view_count; view++) {
        Moves moves = table_moves(source->moves, view);
        for (uint32_t m = 0; m < moves.count; m++)
            if (moves.targets[m] / column->local_stride % column->size !=
                view / column->stride % column->size)
                return true;
    }
    return false;
}

// Compares a view with the one whose digit in a column that no move changes is one lower.
static bool same_as_below(const Source *source, const Column *column, uint32_t view) {
    if (!source->moves)
        return !source->truths[view] == !source->truths[view - column->stride];
    Moves here = table_moves(source->moves, view);
    Moves below = table_moves(source->moves, view - column->stride);
    if (here.count != below.count)
        return false;
    for (uint32_t m = 0; m < here.count; m++)
        if (here.targets[m] != below.targets[m] + column->local_stride)
            return false;
    return true;
}

static bool column_matters(const Source *source, const Column *column) {
    for (uint32_t view = 0; view < source->view_count; view++)
        if (view / column->stride % column->size > 0 && !same_as_below(source, column, view))
            return true;
    return false;
}

static int compare_columns(const void *left, const void *right) {
    const Column *a = left, *b = right;
    if (a->changes != b->changes)
        return a->changes ? -1 : 1;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    return (a->variable > b->variable) - (a->variable < b->variable);
}

static void keep_columns_that_matter(Source *source) {
    size_t kept = 0;
    for (size_t c = 0; c < source->columns.count; c++) {
        Column column = source->columns.items[c];
        column.changes = source->moves && column_changes(source, &column);
        if (column.changes || column_matters(source, &column))
            source->columns.items[kept++] = column;
    }
    source->columns.count = kept;
    if (kept > 1)
        qsort(source->columns.items, kept, sizeof(Column), compare_columns);
}

static int compare_ranked(const void *left, const void *right) {
    const RankedDigit *a = left, *b = right;
    return (a->value > b->value) - (a->value < b->value);
}

static Slot make_slot(const Naming *naming, size_t process, const Variable *variable, Arena *arena) {
    Slot slot = {.size = variable->size, .variable = variable};
    slot.sort = variable->type == TYPE_BOOLEAN        ? SORT_BOOLEAN
                : variable->type == TYPE_ENUM         ? SORT_ENUM
                : naming_is_pointer(naming, variable) ? SORT_POINTER
                                                      : SORT_INTEGER;
    RankedDigit *ranked = NEW(RankedDigit, slot.size);
    for (Digit d = 0; d < slot.size; d++) {
        int32_t value = variable->values[d];
        ranked[d] = (RankedDigit){slot.sort == SORT_POINTER ? naming_rank(naming, process, value) : value, d};
    }
    qsort(ranked, slot.size, sizeof *ranked, compare_ranked);
    int32_t *values = ARENA_NEW(arena, int32_t, slot.size);
    Digit *digits = ARENA_NEW(arena, Digit, slot.size);
    for (Digit d = 0; d < slot.size; d++) {
        values[d] = ranked[d].value;
        digits[d] = ranked[d].digit;
    }
    free(ranked);
    slot.values = values;
    slot.digits = digits;
    return slot;
}

static bool same_type(const Slot *a, const Slot *b) {
    if (a->sort != SORT_ENUM || b->sort != SORT_ENUM)
        return a->sort == b->sort;
    for (Digit d = 0; a->size == b->size && d < a->size; d++)
        if (strcmp(a->variable->labels[d], b->variable->labels[d]) != 0)
            return false;
    return a->size == b->size;
}

static uint32_t translate_target(const Source *source, const Table *table, uint32_t target) {
    uint32_t local = 0;
    for (size_t s = 0; s < table->write_count; s++) {
        const Slot *slot = &table->slots[s];
        Digit wanted = target / source->columns.items[s].local_stride % slot->size;
        Digit digit = wanted;
        while (slot->digits[digit] != wanted)
            digit = (digit + 1) % slot->size;
        local += digit * slot->stride;
    }
    return local;
}

static const MoveTable *translate_moves(const Source *source, const Table *table, Arena *arena) {
    TableBuilder builder = {0};
    for (uint32_t view = 0; view < table->view_count; view++) {
        uint32_t original = 0;
        for (size_t s = 0; s < table->slot_count; s++) {
            const Slot *slot = &table->slots[s];
            original += slot->digits[slot_digit(slot, view)] * source->columns.items[s].stride;
        }
        if (source->moves) {
            Moves moves = table_moves(source->moves, original);
            for (uint32_t m = 0; m < moves.count; m++)
                table_builder_add(&builder, translate_target(source, table, moves.targets[m]));
        } else if (source->truths[original]) {
            table_builder_add(&builder, 0);
        }
        table_builder_end_view(&builder);
    }
    const MoveTable *moves = table_builder_finish(&builder, arena);
    table_builder_release(&builder);
    return moves;
}

static Table table_of_source(const Naming *naming, Source *source, Arena *arena) {
    const Problem *problem = naming->problem;
    bool is_local = source->process != NONE;
    const Process *process = &problem->processes[is_local ? source->process : 0];
    source->view_count = 1;
    for (size_t r = 0; r < (is_local ? process->read_count : problem->variable_count); r++)
        add_column(source, naming, is_local ? process->reads[r] : r);
    keep_columns_that_matter(source);

    Slot *slots = ARENA_NEW(arena, Slot, source->columns.count);
    Table table = {.slot_count = source->columns.count, .slots = slots, .view_count = 1, .local_count = 1};
    for (size_t s = 0; s < table.slot_count; s++) {
        const Column *column = &source->columns.items[s];
        slots[s] = make_slot(naming, source->process, &problem->variables[column->variable], arena);
        slots[s].stride = table.view_count;
        while (!same_type(&slots[slots[s].type], &slots[s]))
            slots[s].type++;
        table.view_count *= column->size;
        if (column->changes) {
            table.write_count++;
            table.local_count = table.view_count;
        }
    }
    table.moves = translate_moves(source, &table, arena);
    table.move_count = table.moves->first[table.view_count];
    free(source->columns.items);
    return table;
}

Table table_of_moves(const Naming *naming, size_t process, const MoveTable *moves, Arena *arena) {
    return table_of_source(naming, &(Source){.process = process, .moves = moves}, arena);
}

Table table_of_truths(const Naming *naming, size_t process, const uint8_t *truths, Arena *arena) {
    return table_of_source(naming, &(Source){.process = process, .truths = truths}, arena);
}

static void add_words(Text *key, const void *words, size_t count) {
    if (count > 0)
        text_add_bytes(key, words, count * sizeof(uint32_t));
}

void table_key(const Table *self, Text *key) {
    add_words(key, (uint32_t[]){(uint32_t)self->slot_count, (uint32_t)self->write_count}, 2);
    for (size_t s = 0; s < self->slot_count; s++) {
        const Slot *slot = &self->slots[s];
        add_words(key, (uint32_t[]){slot->sort, slot->type, slot->size}, 3);
        add_words(key, slot->values, slot->size);
    }
    add_words(key, self->moves->first, (size_t)self->view_count + 1);
    add_words(key, self->moves->targets, self->move_count);
}

bool slot_find(const Slot *self, int64_t value, Digit *digit) {
    int32_t key = (int32_t)value;
    const int32_t *found =
        key == value ? bsearch(&key, self->values, self->size, sizeof key, compare_values) : NULL;
    *digit = found ? (Digit)(found - self->values) : 0;
    return found != NULL;
}
