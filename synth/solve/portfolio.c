// The schedule. The general search gets as much effort as all the others together, so guessing at shapes at
// most doubles the cost of a proof. Among the others, the k-th that is still open gets a share of 1/k.
#include "synth/solve/portfolio.h"

#include "synth/solve/encode.h"

enum {
    FEWEST_STATES_TO_START_SMALL = 200,
    MOST_STATES_OF_A_SMALLER_SIZE = 20000,
    SMALLEST_SIZE = 3,
    HEAD_START = 3,        // times the general search's first round, which the shapes get before it begins
    EFFORT_TO_OPEN = 3000, // what trying a shape at all is taken to cost
    EFFORT_BEYOND_LIMITS = 500000, // what the shapes get when the general search cannot be tried
};

typedef struct {
    Shape shape;
    Search *search; // NULL until it is first considered, and once it is over
    bool is_over;
} Entry;

struct Portfolio {
    Task *task;
    Search *general; // NULL if it is past a limit, which `obstacle` then names, or was dropped
    Error obstacle;
    bool general_is_complete; // for companions, the layout may be only a guess
    double shapes_effort, head_start;
    VECTOR(Entry) entries;
    VECTOR(Problem *) smaller;
    bool has_sought_smaller;
};

static void seek_smaller_sizes(Portfolio *self) {
    const Task *task = self->task;
    self->has_sought_smaller = true;
    if (!task->options->at_size || task->options->companion_count ||
        problem_state_count(task->problem) < FEWEST_STATES_TO_START_SMALL)
        return;
    for (size_t size = SMALLEST_SIZE; size < task->problem->process_count && size < 20; size++) {
        Problem *problem = task->options->at_size(task->options->context, size);
        if (problem && problem_state_count(problem) > MOST_STATES_OF_A_SMALLER_SIZE) {
            problem_free(problem);
            break;
        }
        if (problem)
            PUSH(self->smaller, problem);
    }
}

// NULL if the shape starts small and no smaller size fits it.
static Search *open_search(Portfolio *self, Shape shape, bool is_general) {
    const SolveOptions *options = self->task->options;
    const Problem *problem = self->task->problem;
    VECTOR(const Problem *) smaller = {0};
    if (shape.starts_small && !self->has_sought_smaller)
        seek_smaller_sizes(self);
    for (size_t i = 0; shape.starts_small && i < self->smaller.count; i++) {
        const Problem *other = self->smaller.items[i];
        size_t gap = problem->process_count - other->process_count;
        if ((!shape.layout.period || gap % shape.layout.period == 0) &&
            layout_covers(shape.layout, problem, other))
            PUSH(smaller, other);
    }
    if (shape.starts_small && !smaller.count)
        return NULL;
    for (size_t i = 0; i < options->companion_count; i++)
        if (layout_covers(shape.layout, problem, options->companions[i]))
            PUSH(smaller, options->companions[i]);
    Search *search = search_new(self->task, shape, is_general, smaller.items, smaller.count);
    free(smaller.items);
    return search;
}

static bool is_past_state_limit(const Problem *problem) {
    return problem_has_implicit_legitimacy(problem) && !encode_is_worthwhile(problem);
}

static bool is_within_limits(const Task *task, const Search *search, Shape shape, Error *error) {
    if (is_past_state_limit(task->problem) && !shape.starts_small)
        return FAIL(
            error, ERROR_LIMIT,
            "the problem is over the limit of %d states for synthesis with implicit legitimate states; "
            "state them with 'legitimate', or solve small sizes with --sizes and verify this one",
            MOST_ENCODED_STATES);
    return budget_allows_memory(task->budget, search_bytes(search), "synthesis", error);
}

Portfolio *portfolio_new(Task *task) {
    Portfolio *self = NEW(Portfolio, 1);
    *self = (Portfolio){.task = task, .general_is_complete = true};
    Shape general = {0};
    const SolveOptions *options = task->options;
    if (options->companion_count) {
        general.layout = layout_for_sizes(task->problem);
        self->general_is_complete = layout_is_declared(general.layout, task->problem);
        for (size_t i = 0; i < options->companion_count; i++)
            self->general_is_complete &= layout_is_declared(general.layout, options->companions[i]);
    }
    self->general = open_search(self, general, true);
    self->head_start = HEAD_START * search_effort(self->general);
    if (!is_within_limits(task, self->general, general, &self->obstacle))
        portfolio_drop(self, self->general);
    Shapes shapes = shapes_to_try(task->problem, general.layout);
    for (size_t i = 0; i < shapes.count; i++)
        PUSH(self->entries, (Entry){.shape = shapes.items[i]});
    free(shapes.items);
    return self;
}

void portfolio_free(Portfolio *self) {
    if (!self)
        return;
    search_free(self->general);
    for (size_t i = 0; i < self->entries.count; i++)
        search_free(self->entries.items[i].search);
    for (size_t i = 0; i < self->smaller.count; i++)
        problem_free(self->smaller.items[i]);
    free(self->entries.items);
    free(self->smaller.items);
    free(self);
}

void portfolio_drop(Portfolio *self, Search *search) {
    if (search == self->general)
        self->general = NULL;
    for (size_t i = 0; i < self->entries.count; i++)
        if (self->entries.items[i].search == search)
            self->entries.items[i] = (Entry){.is_over = true};
    search_free(search);
}

static void open_entry(Portfolio *self, Entry *entry) {
    entry->search = open_search(self, entry->shape, false);
    entry->is_over = !entry->search;
    if (entry->search && !is_within_limits(self->task, entry->search, entry->shape, &(Error){0}))
        portfolio_drop(self, entry->search);
}

// The shape whose turn it is, or NULL if all are over.
static Search *next_shape(Portfolio *self) {
    Search *next = NULL;
    double least = 0, place = 1;
    for (size_t i = 0; i < self->entries.count && (!next || place * EFFORT_TO_OPEN < least); i++) {
        Entry *entry = &self->entries.items[i];
        if (!entry->is_over && !entry->search)
            open_entry(self, entry);
        if (entry->is_over)
            continue;
        double standing = place++ * (search_effort(entry->search) + EFFORT_TO_OPEN);
        if (!next || standing < least) {
            next = entry->search;
            least = standing;
        }
    }
    return next;
}

static Search *next_search(Portfolio *self) {
    if (self->general &&
        search_effort(self->general) + self->head_start <= self->shapes_effort + EFFORT_TO_OPEN)
        return self->general;
    if (self->obstacle.kind != ERROR_NONE && self->shapes_effort > EFFORT_BEYOND_LIMITS)
        return NULL;
    Search *shape = next_shape(self);
    return shape ? shape : self->general;
}

static bool fits_in_memory(const Portfolio *self) {
    double bytes = self->general && search_has_started(self->general) ? search_bytes(self->general) : 0;
    for (size_t i = 0; i < self->entries.count; i++)
        if (self->entries.items[i].search && search_has_started(self->entries.items[i].search))
            bytes += search_bytes(self->entries.items[i].search);
    return budget_allows_memory(self->task->budget, bytes, "synthesis", self->task->error);
}

static Round end_without_protocol(Portfolio *self) {
    if (self->obstacle.kind != ERROR_NONE)
        *self->task->error = self->obstacle;
    else if (!self->general_is_complete || self->task->refusals)
        error_set(self->task->error, ERROR_LIMIT,
                  "no %s protocol was found for these sizes; 'symmetric' statements, as in 'symmetric "
                  "1..N-1', say who shares code, and domains that do not change with the size leave more to "
                  "try",
                  self->task->max_recovery == self->task->problem->max_recovery ? "one" : "faster");
    else
        return ROUND_EXHAUSTED;
    return ROUND_FAILED;
}

Round portfolio_run(Portfolio *self, double until, Search **finder) {
    Task *task = self->task;
    while (task->effort < until) {
        Search *search = task->refusals < MOST_REFUSALS ? next_search(self) : NULL;
        if (!search)
            return end_without_protocol(self);
        double before = task->effort;
        Round round = search_round(search, NULL, 0);
        if (search != self->general)
            self->shapes_effort += task->effort - before;
        *finder = search;
        if (round == ROUND_FOUND || round == ROUND_FAILED)
            return round;
        if (round == ROUND_EXHAUSTED && search == self->general)
            return end_without_protocol(self);
        if (round == ROUND_EXHAUSTED)
            portfolio_drop(self, search);
        if (!fits_in_memory(self))
            return ROUND_FAILED;
        if (task->max_recovery != task->problem->max_recovery)
            budget_progress(task->budget, "seeking λ ≤ %lld: %zu candidates checked",
                            (long long)task->max_recovery, task->candidates);
        else
            budget_progress(task->budget, "searching: %zu candidates checked", task->candidates);
    }
    return ROUND_GOES_ON;
}
