// Keeps the account of a run.
#include "synth/check/work.h"

#include "synth/base/random.h"
#include "synth/base/text.h"

#include <stdalign.h>

enum { EFFORT_BETWEEN_LOOKS = 1 << 16 };

// Stands before each block.
typedef struct {
    alignas(max_align_t) size_t bytes;
} Header;

bool work_continues(Work *self) {
    self->next_look = self->effort + EFFORT_BETWEEN_LOOKS;
    self->has_failed = self->has_failed || !budget_allows(self->budget, self->error);
    if (self->activity && !work_is_refinement(self))
        budget_progress(self->budget, "checking: %s, %.0f million steps looked at", self->activity,
                        (double)self->effort / 1e6);
    return !self->has_failed;
}

void work_give_up(Work *self, const char *format, ...) {
    if (self->has_failed)
        return;
    Text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    error_set(self->error, ERROR_LIMIT, "%s", text_string(&message));
    text_release(&message);
    self->has_failed = true;
}

bool work_has_room(Work *self, double bytes) {
    self->has_failed = self->has_failed || !budget_allows_memory(self->budget, (double)self->bytes + bytes,
                                                                 "checking", self->error);
    return !self->has_failed;
}

static void *open_block(Work *self, Header *header, size_t bytes) {
    if (!header) {
        work_give_up(self, "out of memory while checking; try a smaller problem");
        return NULL;
    }
    self->bytes += bytes - header->bytes;
    header->bytes = bytes;
    return header + 1;
}

void *work_take(Work *self, size_t count, size_t size) {
    if (!work_has_room(self, (double)count * (double)size))
        return NULL;
    return open_block(self, calloc(1, sizeof(Header) + count * size), count * size);
}

void work_return(Work *self, void *block) {
    if (!block)
        return;
    Header *header = (Header *)block - 1;
    if (self)
        self->bytes -= header->bytes;
    free(header);
}

bool list_reserve(Work *work, List *list, size_t more) {
    if (list->items && list->count + more <= list->capacity)
        return true;
    if (list->count + more >= UINT32_MAX)
        work_give_up(work, "the search would pass the limit of 2^32 states or steps; try a smaller problem");
    size_t capacity = list->count + list->count / 2 + more + 64, bytes = capacity * sizeof *list->items;
    if (!work_has_room(work, (double)(bytes - list->capacity * sizeof *list->items)))
        return false;
    uint32_t *items =
        list->items ? open_block(work, realloc((Header *)list->items - 1, sizeof(Header) + bytes), bytes)
                    : TAKE(work, uint32_t, capacity);
    if (items)
        *list = (List){items, list->count, capacity};
    return items != NULL;
}

uint64_t work_seed(const Work *self) {
    enum { VIEWS_SAMPLED = 256 };
    uint64_t seed = 0;
    for (size_t p = 0; p < self->problem->process_count; p++) {
        const MoveTable *table = self->protocol->tables[p];
        for (uint32_t view = 0; view < table->view_count && view < VIEWS_SAMPLED; view++)
            seed = seed * 31 +
                   (table->first[view + 1] > table->first[view] ? table->targets[table->first[view]] + 1 : 0);
    }
    return random_mix(seed);
}

static bool are_coprime(uint64_t a, uint64_t b) {
    while (b) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a == 1;
}

Tour tour_start(const Work *work, uint64_t count) {
    if (!work_is_refinement(work) || count < 3)
        return (Tour){count, count, 1, 0};
    // Multiples of the golden ratio stay as far from each other as any can.
    uint64_t stride = (uint64_t)((double)count * 0.6180339887);
    while (!are_coprime(count, stride))
        stride++;
    return (Tour){count, count, stride, work_seed(work) % count};
}
