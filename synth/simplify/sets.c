// Sets of processes as ranges, lists, and the sets that the user's `symmetric` statements name.
#include "synth/simplify/sets.h"

#include "synth/lang/syntax.h"

// The leader of a class of the problem that is not in `rest`, the same problem without one statement. A class
// of one process cannot be told from no class, and gives NONE.
static size_t lost_leader(const Problem *problem, const Problem *rest) {
    for (size_t p = 0; p < problem->process_count; p++)
        if (problem->processes[p].leader != rest->processes[p].leader)
            return problem->processes[p].leader;
    return NONE;
}

// The problem does not say which statement gave a class, so this elaborates the spec without each in turn.
const char *const *sets_of_classes(const Spec *spec, const Overrides *overrides, const Problem *problem,
                                   Arena *arena) {
    const char **classes = ARENA_NEW(arena, const char *, problem->process_count);
    Spec without = *spec;
    without.statements.items = ARENA_NEW(arena, Statement *, spec->statements.count);
    for (size_t s = 0; s < spec->statements.count; s++) {
        if (spec->statements.items[s]->kind != STATEMENT_SYMMETRIC)
            continue;
        without.statements.count = 0;
        for (size_t k = 0; k < spec->statements.count; k++)
            if (k != s)
                without.statements.items[without.statements.count++] = spec->statements.items[k];
        Error ignored = {0};
        Problem *rest = spec_elaborate(&without, overrides, &(Budget){0}, &ignored);
        size_t leader =
            rest && rest->process_count == problem->process_count ? lost_leader(problem, rest) : NONE;
        if (leader != NONE) {
            const Node *set = spec->statements.items[s]->body;
            Text text = {0};
            spec_quote(spec, set->span, &text);
            bool is_plain = set->kind != NODE_SET_CHAIN && set->kind != NODE_IF;
            classes[leader] = arena_format(arena, is_plain ? "%s" : "(%s)", text_string(&text));
            text_release(&text);
        }
        problem_free(rest);
    }
    return classes;
}

static void write_process(const SetStyle *style, size_t process, bool counts_back, Text *out) {
    if (style->size && counts_back)
        text_format(out, "%s-%zu", style->size, style->problem->process_count - process);
    else
        text_format(out, "%zu", process);
}

static size_t run_length(const size_t *processes, size_t count) {
    size_t length = 1;
    while (length < count && processes[length] == processes[0] + length)
        length++;
    return length;
}

// Runs become ranges, and what is left one list.
static void write_runs(const SetStyle *style, const size_t *processes, size_t count, Text *out) {
    size_t total = style->problem->process_count, start = out->length;
    Text list = {0};
    for (size_t at = 0, length; at < count; at += length) {
        length = run_length(processes + at, count - at);
        size_t first = processes[at], last = first + length - 1;
        if (length >= 3 || (length == 2 && count == 2 && first <= 1 && last + 2 >= total)) {
            text_add(out, out->length > start ? " union " : "");
            text_format(out, "%zu..", first);
            write_process(style, last, last + 2 >= total, out);
            continue;
        }
        for (size_t process = first; process <= last; process++) {
            text_add(&list, list.length ? ", " : "");
            // At one size, N-1 among plain numbers would suggest a pattern that is not there.
            bool is_an_end = style->classes || count == 1 || (count == 2 && processes[0] == 0);
            write_process(style, process, is_an_end && process > 0 && process + 1 == total, &list);
        }
    }
    if (list.length)
        text_format(out, "%s{%s}", out->length > start ? " union " : "", list.bytes);
    text_release(&list);
}

static bool holds_class(const Problem *problem, size_t leader, const size_t *processes, size_t count) {
    size_t members = 0, held = 0;
    for (size_t p = 0; p < problem->process_count; p++)
        members += problem->processes[p].leader == leader;
    for (size_t k = 0; k < count; k++)
        held += problem->processes[processes[k]].leader == leader;
    return held == members;
}

void sets_write(const SetStyle *style, const size_t *processes, size_t count, Text *out) {
    VECTOR(size_t) others = {0};
    const char *separator = "";
    for (size_t k = 0; k < count; k++) {
        size_t leader = style->problem->processes[processes[k]].leader;
        if (!style->classes || !style->classes[leader] ||
            !holds_class(style->problem, leader, processes, count)) {
            PUSH(others, processes[k]);
        } else if (leader == processes[k]) {
            text_format(out, "%s%s", separator, style->classes[leader]);
            separator = " union ";
        }
    }
    if (others.count > 0) {
        text_add(out, separator);
        write_runs(style, others.items, others.count, out);
    }
    free(others.items);
}
