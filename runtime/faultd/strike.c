// Each kind of fault has random numbers of its own, so adding one to a trial leaves the others as they were.
#include "runtime/faultd/strike.h"

#include "synth/model/json.h"
#include "synth/model/state.h"

#include <math.h>

static size_t count_victims(const Strike *self, FaultKind kind, Random *random) {
    size_t count = self->roster->count;
    switch (kind) {
    case FAULT_WORST:
    case FAULT_STATE: return count;
    case FAULT_PAUSE: return 1;
    case FAULT_PARTITION: return 1 + random_below(random, count / 2);
    case FAULT_ONE_WAY: return 1 + random_below(random, count - 1);
    default: return kind >= FAULT_DROP ? 0 : (size_t)fmin(self->recipe->amount[kind], (double)count);
    }
}

// A second fault follows its victim's next move, so it goes first for those who have one.
static void choose_victims(Strike *self, FaultKind kind, Random *random) {
    size_t count = self->roster->count, left = count_victims(self, kind, random), *order = NEW(size_t, count);
    for (size_t i = 0; i < count; i++) {
        size_t place = random_below(random, i + 1);
        order[i] = order[place];
        order[place] = i;
    }
    bool *hits = self->blows[kind].hits;
    for (int is_choosy = kind == FAULT_SECOND; is_choosy >= 0; is_choosy--)
        for (size_t i = 0; left && i < count; i++)
            if (!hits[order[i]] && (!is_choosy || roster_is_enabled(self->roster, order[i], self->start))) {
                hits[order[i]] = true;
                left--;
            }
    free(order);
}

void strike_draw(Strike *self, const Roster *roster, const Recipe *recipe, uint64_t seed, uint64_t trial,
                 const Digit *base) {
    const Problem *problem = roster->problem;
    *self = (Strike){.roster = roster, .recipe = recipe};
    self->start = arena_copy(&self->arena, base, problem->variable_count, sizeof(Digit));
    for (FaultKind kind = 0; kind < FAULT_KINDS; kind++) {
        Random random = {random_mix(seed) ^ random_mix(trial * 64 + kind)};
        Blow *blow = &self->blows[kind];
        *blow = (Blow){ARENA_NEW(&self->arena, bool, roster->count),
                       ARENA_NEW(&self->arena, Digit, problem->variable_count), random_next(&random)};
        if (!recipe->has[kind])
            continue;
        state_randomize(problem, &random, blow->values);
        choose_victims(self, kind, &random);
        for (size_t v = 0; kind == FAULT_CORRUPT && v < problem->variable_count; v++)
            if (blow->hits[problem->variables[v].owner])
                self->start[v] = blow->values[v];
    }
}

void strike_release(Strike *self) {
    arena_release(&self->arena);
}

json_t *strike_victims_to_json(const Strike *self) {
    json_t *victims = json_array();
    for (size_t p = 0; p < self->roster->count; p++) {
        bool is_hit = false;
        for (FaultKind kind = 0; kind < FAULT_KINDS; kind++)
            is_hit |= self->blows[kind].hits[p];
        if (is_hit)
            json_array_append_new(victims, json_integer((json_int_t)p));
    }
    return victims;
}

static json_t *blow_to_json(const Strike *self, FaultKind kind) {
    const Problem *problem = self->roster->problem;
    const Blow *blow = &self->blows[kind];
    json_t *object = json_pack("{ss}", "kind", fault_name(kind)), *victims = json_array(),
           *values = json_array();
    for (size_t p = 0; p < self->roster->count; p++)
        if (blow->hits[p]) {
            json_array_append_new(victims, json_integer((json_int_t)p));
            json_array_append_new(values,
                                  values_to_json(problem, problem->processes[p].reads,
                                                 self->roster->seats[p].shape.own_count, blow->values));
        }
    if (kind < FAULT_DROP)
        json_object_set(object, "processes", victims);
    if (kind == FAULT_CORRUPT || kind == FAULT_LIVE || kind == FAULT_SECOND || kind == FAULT_KILL)
        json_object_set(object, "values", values);
    if (kind >= FAULT_PAUSE)
        json_object_set_new(object, kind == FAULT_DROP || kind == FAULT_DUPLICATE ? "chance" : "milliseconds",
                            json_real(self->recipe->amount[kind]));
    json_decref(victims);
    json_decref(values);
    return object;
}

json_t *strike_to_json(const Strike *self) {
    json_t *faults = json_array();
    for (FaultKind kind = 0; kind < FAULT_KINDS; kind++)
        if (self->recipe->has[kind])
            json_array_append_new(faults, blow_to_json(self, kind));
    return faults;
}
