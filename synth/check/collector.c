// Normalizes counterexamples, and drops those that teach nothing new.
#include "synth/check/collector.h"

#include "synth/model/state.h"

// A search that keeps offering what is already known ends after this many offers for each one allowed.
enum { OFFERS_PER_PLACE = 6 };

// What a counterexample relies on: hashes of (class, view, target), ascending and without repeats.
typedef struct {
    uint64_t *items;
    size_t count, capacity;
} Facts;

typedef struct Collected {
    Counterexample found;
    Facts facts;
    size_t rank; // its place within its search
    size_t arrival;
    bool is_superseded;
} Collected;

Collector collector_start(const Work *work) {
    return (Collector){.problem = work->problem, .quota = work->options.counterexamples};
}

void collector_release(Collector *self) {
    free(self->kept.items);
    arena_release(&self->arena);
    *self = (Collector){.problem = self->problem, .quota = self->quota};
}

void collector_begin(Collector *self, size_t searches) {
    self->taken = self->offered = 0;
    self->allowance = searches > 1 ? self->quota / searches + 1 : self->quota;
}

size_t collector_room(const Collector *self) {
    if (self->quota)
        return self->taken < self->allowance && self->offered / OFFERS_PER_PLACE < self->allowance ? NONE : 0;
    if (self->kept.count == 0)
        return NONE;
    size_t length = self->kept.items[0].found.length;
    return length ? length - 1 : 0;
}

bool collector_is_empty(const Collector *self) {
    return self->kept.count == 0;
}

Counterexample counterexample_of(CounterexampleKind kind) {
    return (Counterexample){
        .kind = kind, .loop = NONE, .process = NONE, .requirement = NONE, .excluded_by = NONE};
}

static bool same_at(const Problem *problem, const Counterexample *path, size_t a, size_t b) {
    return state_equal(problem, path->states + a * problem->variable_count,
                       path->states + b * problem->variable_count);
}

static bool has_period(const Problem *problem, const Counterexample *lasso, size_t period) {
    if ((lasso->length - 1 - lasso->loop) % period)
        return false;
    for (size_t i = lasso->loop; i + period < lasso->length; i++)
        if (!same_at(problem, lasso, i, i + period))
            return false;
    return true;
}

// The same infinite path, in as few states as it can be written.
static void fold(const Problem *problem, Counterexample *path) {
    for (size_t i = 0; i + 1 < path->length; i++)
        if (same_at(problem, path, i, i + 1)) {
            path->loop = i;
            path->length = i + 2;
        }
    if (path->loop == NONE)
        return;
    size_t period = 1;
    while (!has_period(problem, path, period))
        period++;
    while (path->loop > 0 && same_at(problem, path, path->loop - 1, path->loop - 1 + period))
        path->loop--;
    path->length = path->loop + period + 1;
}

static int compare_facts(const void *a, const void *b) {
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

static Facts facts_of(const Problem *problem, const Counterexample *path) {
    Facts facts = {0};
    // Where no step decides the matter, the views of the last state do.
    bool ends_in_views = path->length == 1 || (path->kind == COUNTEREXAMPLE_REQUIREMENT &&
                                               (path->loop == NONE || path->loop + 2 == path->length));
    for (size_t i = 0; i + !ends_in_views < path->length; i++) {
        const Digit *from = path->states + i * problem->variable_count;
        const Digit *to = i + 1 < path->length ? from + problem->variable_count : from;
        for (size_t p = 0; p < problem->process_count; p++) {
            uint64_t target = state_local(problem, p, to);
            if (to == from || problem->timing == TIMING_SYNCHRONOUS ||
                target != state_local(problem, p, from))
                PUSH(facts, random_mix(random_mix(problem->processes[p].leader + 1) +
                                       (target << 32 | state_view(problem, p, from))));
        }
    }
    if (facts.count)
        qsort(facts.items, facts.count, sizeof *facts.items, compare_facts);
    size_t distinct = 0;
    for (size_t i = 0; i < facts.count; i++)
        if (distinct == 0 || facts.items[distinct - 1] != facts.items[i])
            facts.items[distinct++] = facts.items[i];
    facts.count = distinct;
    return facts;
}

// True if `a` fails in the same way as `b`, and relies on nothing that `b` does not.
static bool subsumes(const Collected *a, const Collected *b) {
    if (a->found.kind != b->found.kind || a->found.requirement != b->found.requirement)
        return false;
    size_t at = 0;
    for (size_t i = 0; i < a->facts.count; i++, at++) {
        while (at < b->facts.count && b->facts.items[at] < a->facts.items[i])
            at++;
        if (at >= b->facts.count || b->facts.items[at] != a->facts.items[i])
            return false;
    }
    return true;
}

static bool is_news(Collector *self, const Collected *offer) {
    for (size_t i = 0; i < self->kept.count; i++)
        if (subsumes(&self->kept.items[i], offer))
            return false;
    for (size_t i = 0; i < self->kept.count; i++)
        self->kept.items[i].is_superseded |= subsumes(offer, &self->kept.items[i]);
    return true;
}

void collector_add(Collector *self, Counterexample found) {
    fold(self->problem, &found);
    Collected offer = {.found = found, .rank = self->taken, .arrival = self->kept.count};
    self->offered++;
    if (self->quota) {
        Facts facts = offer.facts = facts_of(self->problem, &found);
        bool is_kept = is_news(self, &offer);
        if (is_kept)
            offer.facts.items = arena_copy(&self->arena, facts.items, facts.count, sizeof *facts.items);
        free(facts.items);
        if (!is_kept)
            return;
    } else if (found.length <= collector_room(self))
        self->kept.count = 0;
    else
        return;
    offer.found.states =
        arena_copy(&self->arena, found.states, found.length * self->problem->variable_count, sizeof(Digit));
    PUSH(self->kept, offer);
    self->taken++;
}

Counterexample *collector_best(Collector *self) {
    return self->kept.count ? &self->kept.items[0].found : NULL;
}

// The searches take turns, so that none crowds out another.
static int compare_turns(const void *a, const void *b) {
    const Collected *left = a, *right = b;
    if (left->rank != right->rank)
        return left->rank < right->rank ? -1 : 1;
    return (left->arrival > right->arrival) - (left->arrival < right->arrival);
}

void collector_finish(Collector *self, Findings *findings) {
    Counterexample *list = ARENA_NEW(&self->arena, Counterexample, self->kept.count);
    size_t count = 0, most = self->quota ? self->quota : 1;
    if (self->kept.count)
        qsort(self->kept.items, self->kept.count, sizeof *self->kept.items, compare_turns);
    for (size_t i = 0; i < self->kept.count && count < most; i++)
        if (!self->kept.items[i].is_superseded)
            list[count++] = self->kept.items[i].found;
    findings->verdict = count ? VERDICT_FAILS : VERDICT_HOLDS;
    findings->counterexamples = list;
    findings->counterexample_count = count;
    findings->is_shortest = count && !self->quota && !self->may_miss_shortest;
}
