// Minimizes each distinct table once, and merges the statements whose text is the same.
#include "synth/simplify/listing.h"

#include "synth/simplify/minimize.h"
#include "synth/simplify/render.h"

#include <string.h>

typedef struct {
    const Budget *budget;
    Interner tables;
    VECTOR(Rules) rules; // by table
    Arena arena;
} Memo;

typedef struct {
    Memo *memo;
    Naming naming;
    bool prefers_numbers; // in a statement of one process
    Listing listing;
    Interner texts;
    VECTOR(const char *) numbered; // by entry: its body for its first process, with numbers for names
} Draft;

static Rules rules_of(Memo *memo, const Table *table) {
    Text key = {0};
    table_key(table, &key);
    size_t number = interner_add(&memo->tables, key.bytes, key.length, NULL);
    text_release(&key);
    if (number >= memo->rules.count)
        PUSH(memo->rules, minimize(table, memo->budget, &memo->arena));
    return memo->rules.items[number];
}

// A NULL rule stands for no moves, or a predicate that is never true.
static void write_body(const Speaker *speaker, bool is_action, const Rule *rule, Text *out) {
    if (!rule) {
        text_add(out, is_action ? "none" : "false");
        return;
    }
    render_guard(speaker, rule->guard, out);
    if (is_action) {
        text_add(out, LINE_BREAK "-> ");
        render_assignments(speaker, rule->terms, out);
    }
}

static void add_entry(Draft *self, const char *predicate, size_t process, const Table *table,
                      const Rule *rule) {
    Listing *listing = &self->listing;
    Text text = {0};
    text_format(&text, "%s=", predicate ? predicate : "");
    size_t start = text.length;
    write_body(&(Speaker){&self->naming, table, process}, !predicate, rule, &text);
    size_t number = interner_add(&self->texts, text.bytes, text.length, NULL);
    if (number >= listing->entries.count) {
        Entry entry = {.predicate = predicate,
                       .body = arena_format(&listing->arena, "%s", text.bytes + start)};
        entry.symbols = rule ? rule->guard->symbols + assignment_symbols(table, rule->terms) : 1;
        PUSH(listing->entries, entry);
        Naming numbers = self->naming;
        numbers.scheme = SCHEME_NUMBER;
        text_clear(&text);
        if (self->prefers_numbers)
            write_body(&(Speaker){&numbers, table, process}, !predicate, rule, &text);
        PUSH(self->numbered, arena_format(&listing->arena, "%s", text_string(&text)));
    }
    if (process != NONE)
        PUSH(listing->entries.items[number].processes, process);
    text_release(&text);
}

static void add_table(Draft *self, const char *predicate, size_t process, const Table *table) {
    Rules rules = rules_of(self->memo, table);
    if (rules.count == 0)
        add_entry(self, predicate, process, table, NULL);
    for (size_t r = 0; r < rules.count; r++)
        add_entry(self, predicate, process, table, &rules.items[r]);
}

static void add_tables(Draft *self, const Problem *problem, const Protocol *protocol) {
    for (size_t p = 0; p < problem->predicate_count; p++) {
        const Predicate *predicate = &problem->predicates[p];
        if (predicate->definition)
            continue;
        Arena scratch = {0};
        Table table = table_of_truths(&self->naming, predicate->process, protocol->truths[p], &scratch);
        add_table(self, predicate->family, predicate->process, &table);
        arena_release(&scratch);
    }
    for (size_t process = 0; process < problem->process_count; process++) {
        if (problem->processes[process].moves)
            continue;
        Arena scratch = {0};
        Table table = table_of_moves(&self->naming, process, protocol->tables[process], &scratch);
        add_table(self, NULL, process, &table);
        arena_release(&scratch);
    }
}

static Listing list_under(Scheme scheme, const Problem *problem, const Protocol *protocol,
                          const Vocabulary *words, bool for_any_size, Memo *memo) {
    bool is_chain = problem->topology == TOPOLOGY_RING || problem->topology == TOPOLOGY_UNIRING ||
                    problem->topology == TOPOLOGY_LINE;
    Draft draft = {.memo = memo, .prefers_numbers = !for_any_size && !is_chain};
    draft.naming = naming_make(problem, words, scheme, &memo->arena);
    add_tables(&draft, problem, protocol);
    char *port_call = string_format("[%s(", words->port), *port_value = string_format(" %s(", words->port);
    char *port_member = string_format("{%s(", words->port);
    for (size_t e = 0; e < draft.numbered.count; e++) {
        Entry *entry = &draft.listing.entries.items[e];
        if (draft.prefers_numbers && entry->processes.count == 1)
            entry->body = draft.numbered.items[e];
        draft.listing.uses_ports |= strstr(entry->body, port_call) || strstr(entry->body, port_value) ||
                                    strstr(entry->body, port_member);
    }
    free(port_call);
    free(port_value);
    free(port_member);
    free(draft.numbered.items);
    interner_release(&draft.texts);
    return draft.listing;
}

static bool is_shorter(const Listing *a, const Listing *b) {
    ProtocolSize first = listing_size(a), second = listing_size(b);
    first.commands += a->uses_ports;
    second.commands += b->uses_ports;
    return first.commands != second.commands ? first.commands < second.commands
                                             : first.symbols < second.symbols;
}

Listing listing_make(const Problem *problem, const Protocol *protocol, const Vocabulary *words,
                     bool for_any_size, const Budget *budget) {
    Memo memo = {.budget = budget};
    Scheme schemes[MAX_SCHEMES];
    size_t count = naming_schemes(problem, for_any_size, schemes);
    Listing best = list_under(schemes[0], problem, protocol, words, for_any_size, &memo);
    for (size_t s = 1; s < count && !budget_is_spent(budget); s++) {
        Listing other = list_under(schemes[s], problem, protocol, words, for_any_size, &memo);
        if (is_shorter(&other, &best)) {
            listing_release(&best);
            best = other;
        } else {
            listing_release(&other);
        }
    }
    for (size_t t = 0; t < memo.rules.count; t++)
        free(memo.rules.items[t].items);
    free(memo.rules.items);
    interner_release(&memo.tables);
    arena_release(&memo.arena);
    return best;
}

ProtocolSize listing_size(const Listing *self) {
    ProtocolSize size = {.commands = self->entries.count};
    for (size_t e = 0; e < self->entries.count; e++)
        size.symbols += self->entries.items[e].symbols;
    return size;
}

void listing_release(Listing *self) {
    for (size_t e = 0; e < self->entries.count; e++)
        free(self->entries.items[e].processes.items);
    free(self->entries.items);
    arena_release(&self->arena);
}
