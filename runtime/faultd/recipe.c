// Reads faults: KIND[:ARG], joined by '+'.
#include "runtime/faultd/recipe.h"

#include "synth/base/text.h"

#include <math.h>
#include <string.h>

#define LONGEST_MS 600000
#define REQUIRED (-1)

typedef enum { TAKES_NOTHING, TAKES_PROCESSES, TAKES_MILLISECONDS, TAKES_CHANCE } Argument;

static const struct {
    const char *name;
    Argument argument;
    double otherwise;
} kinds[FAULT_KINDS] = {
    [FAULT_CORRUPT] = {"corrupt", TAKES_PROCESSES, INFINITY},
    [FAULT_WORST] = {"worst", TAKES_NOTHING, 0},
    [FAULT_STATE] = {"state", TAKES_NOTHING, 0},
    [FAULT_LIVE] = {"live", TAKES_PROCESSES, 1},
    [FAULT_SECOND] = {"second", TAKES_PROCESSES, 1},
    [FAULT_SCRAMBLE] = {"scramble", TAKES_PROCESSES, INFINITY},
    [FAULT_KILL] = {"kill", TAKES_PROCESSES, 1},
    [FAULT_PAUSE] = {"pause", TAKES_MILLISECONDS, 20},
    [FAULT_PARTITION] = {"partition", TAKES_MILLISECONDS, 20},
    [FAULT_ONE_WAY] = {"partition:oneway", TAKES_MILLISECONDS, 20},
    [FAULT_DROP] = {"drop", TAKES_CHANCE, REQUIRED},
    [FAULT_DUPLICATE] = {"duplicate", TAKES_CHANCE, REQUIRED},
    [FAULT_DELAY] = {"delay", TAKES_MILLISECONDS, REQUIRED},
};

const char *fault_name(FaultKind kind) {
    return kinds[kind].name;
}

bool recipe_has_any(const Recipe *self, FaultKind first, FaultKind last) {
    for (FaultKind kind = first; kind <= last; kind++)
        if (self->has[kind])
            return true;
    return false;
}

// The kind with the longest name that begins the word; else FAULT_KINDS.
static FaultKind find_kind(const char *word) {
    FaultKind found = FAULT_KINDS;
    for (FaultKind kind = 0; kind < FAULT_KINDS; kind++) {
        size_t length = strlen(kinds[kind].name);
        if (strncmp(word, kinds[kind].name, length) == 0 && (!word[length] || word[length] == ':'))
            found = kind;
    }
    return found;
}

static bool refuse_kind(char *word, Error *error) {
    const char *names[FAULT_KINDS];
    Text list = {0};
    for (FaultKind kind = 0; kind < FAULT_KINDS; kind++)
        text_format(&list, "%s%s", kind ? ", " : "", names[kind] = kinds[kind].name);
    word[strcspn(word, ":")] = '\0';
    const char *nearest = string_nearest(word, names, FAULT_KINDS);
    if (nearest)
        error_set(error, ERROR_INPUT, "there is no fault '%s'; did you mean '%s'?", word, nearest);
    else
        error_set(error, ERROR_INPUT, "there is no fault '%s'; the kinds are %s", word, text_string(&list));
    text_release(&list);
    return false;
}

// NAN unless the text is a plain decimal number.
static double read_number(const char *text) {
    char *end;
    double number = strtod(text, &end);
    return end == text || *end || text[strspn(text, "0123456789.")] ? NAN : number;
}

// `text` is NULL if there is no argument.
static bool read_amount(FaultKind kind, const char *text, double *amount, Error *error) {
    const char *name = kinds[kind].name;
    *amount = text ? read_number(text) : kinds[kind].otherwise;
    switch (kinds[kind].argument) {
    case TAKES_PROCESSES:
        if (text && strcmp(text, "all") == 0)
            *amount = INFINITY;
        return *amount == floor(*amount) ||
               FAIL(error, ERROR_INPUT, "%s takes a number of processes or 'all', as in %s:2", name, name);
    case TAKES_MILLISECONDS:
        return (*amount >= 0 && *amount <= LONGEST_MS) ||
               FAIL(error, ERROR_INPUT, "%s takes milliseconds, up to %d, as in %s:5%s", name, LONGEST_MS,
                    name, kind == FAULT_PARTITION ? "; a one-way cut is partition:oneway" : "");
    case TAKES_CHANCE:
        if (kind == FAULT_DROP && *amount == 1)
            return FAIL(error, ERROR_INPUT,
                        "no message would ever arrive; 'partition' cuts links for a while");
        return (*amount >= 0 && *amount <= 1) ||
               FAIL(error, ERROR_INPUT, "%s takes a chance between 0 and 1, as in %s:0.2", name, name);
    case TAKES_NOTHING: break;
    }
    return !text || FAIL(error, ERROR_INPUT, "%s takes no argument%s", name,
                         kind == FAULT_STATE ? "; give the values with --state" : "");
}

static bool add_fault(Recipe *recipe, char *word, Error *error) {
    FaultKind kind = find_kind(word);
    if (kind == FAULT_KINDS)
        return refuse_kind(word, error);
    if (kind <= FAULT_STATE && recipe_has_any(recipe, FAULT_CORRUPT, FAULT_STATE))
        return FAIL(error, ERROR_INPUT,
                    "a trial has one start: corrupt, worst or state; repeat --fault for more");
    bool is_cut = kind == FAULT_PARTITION || kind == FAULT_ONE_WAY;
    if (recipe->has[kind] || (is_cut && recipe_has_any(recipe, FAULT_PARTITION, FAULT_ONE_WAY)))
        return FAIL(error, ERROR_INPUT, "a trial has one %s; repeat --fault for more",
                    kinds[is_cut ? FAULT_PARTITION : kind].name);
    recipe->has[kind] = true;
    const char *rest = word + strlen(kinds[kind].name);
    return read_amount(kind, *rest ? rest + 1 : NULL, &recipe->amount[kind], error);
}

static bool read_recipe(Menu *self, const char *text, bool has_state, Error *error) {
    Recipe recipe = {.label = arena_format(&self->arena, "%s", text)};
    bool ok = true;
    for (char *rest = arena_format(&self->arena, "%s", text); ok && rest;)
        ok = add_fault(&recipe, strsep(&rest, "+"), error);
    if (ok && recipe.has[FAULT_STATE] && !has_state)
        ok = FAIL(error, ERROR_INPUT, "give the state with --state");
    if (ok)
        PUSH(self->recipes, recipe);
    else
        error_prefix(error, "--fault %s", text);
    return ok;
}

static bool is_weather(const Recipe *recipe) {
    return !recipe_has_any(recipe, FAULT_CORRUPT, FAULT_ONE_WAY);
}

// Weather that stands alone joins every trial, unless some kind of it is given twice, to be compared.
static bool has_common_weather(const Menu *self) {
    size_t counts[FAULT_KINDS] = {0};
    for (size_t i = 0; i < self->recipes.count; i++)
        for (FaultKind kind = FAULT_DROP; kind < FAULT_KINDS; kind++)
            if ((counts[kind] += self->recipes.items[i].has[kind]) > 1)
                return false;
    return true;
}

static void join(Menu *self, Recipe *recipe, const Recipe *other) {
    recipe->label =
        recipe->label ? arena_format(&self->arena, "%s+%s", recipe->label, other->label) : other->label;
    for (FaultKind kind = 0; kind < FAULT_KINDS; kind++) {
        recipe->has[kind] |= other->has[kind];
        recipe->amount[kind] += other->amount[kind];
    }
}

static void spread_weather(Menu *self) {
    Recipe weather = {0}, *recipes = self->recipes.items;
    size_t kept = 0;
    for (size_t i = 0; i < self->recipes.count; i++)
        if (is_weather(&recipes[i]))
            join(self, &weather, &recipes[i]);
        else
            recipes[kept++] = recipes[i];
    for (size_t i = 0; weather.label && i < kept; i++)
        join(self, &recipes[i], &weather);
    if (!kept)
        recipes[kept++] = weather;
    self->recipes.count = kept;
}

// Outages and weather change no variable, and a second fault needs a first.
static void give_start(Recipe *recipe, bool has_state) {
    bool stands_alone = recipe->has[FAULT_LIVE] || recipe_has_any(recipe, FAULT_SCRAMBLE, FAULT_KILL);
    if (recipe_has_any(recipe, FAULT_CORRUPT, FAULT_STATE))
        return;
    recipe->has[FAULT_STATE] = has_state;
    if (!has_state && (!stands_alone || recipe->has[FAULT_SECOND])) {
        recipe->has[FAULT_CORRUPT] = true;
        recipe->amount[FAULT_CORRUPT] = INFINITY;
    }
}

bool menu_read(Menu *self, const char *const *options, size_t count, bool has_state, Error *error) {
    if (!count)
        return read_recipe(self, has_state ? "state" : "corrupt:all", has_state, error);
    for (size_t i = 0; i < count; i++)
        if (!read_recipe(self, options[i], has_state, error))
            return false;
    if (has_common_weather(self))
        spread_weather(self);
    bool uses_state = false;
    for (size_t i = 0; i < self->recipes.count; i++) {
        give_start(&self->recipes.items[i], has_state);
        uses_state |= self->recipes.items[i].has[FAULT_STATE];
    }
    return uses_state == has_state ||
           FAIL(error, ERROR_INPUT,
                "--state has no effect, since each --fault has a start of its own; add --fault state");
}

bool menu_fits(const Menu *self, size_t process_count, Error *error) {
    for (const Recipe *recipe = self->recipes.items; recipe < self->recipes.items + self->recipes.count;
         recipe++)
        for (FaultKind kind = 0; kind < FAULT_KINDS; kind++)
            if (kinds[kind].argument == TAKES_PROCESSES && isfinite(recipe->amount[kind]) &&
                recipe->amount[kind] > (double)process_count)
                return FAIL(error, ERROR_INPUT, "--fault %s: there %s only %zu process%s", recipe->label,
                            process_count == 1 ? "is" : "are", process_count, process_count == 1 ? "" : "es");
    return true;
}

void menu_release(Menu *self) {
    free(self->recipes.items);
    arena_release(&self->arena);
}
