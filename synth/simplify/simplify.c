// Lays out the statements of a listing below the restated spec.
#include "synth/simplify/simplify.h"

#include "synth/simplify/listing.h"
#include "synth/simplify/render.h"
#include "synth/simplify/sets.h"
#include "synth/simplify/vocabulary.h"

#include <limits.h>
#include <string.h>

enum { LINE_WIDTH = 100, MAX_ALIGNMENT = 28, CONTINUATION_INDENT = 4 };

// All of a statement before its body.
static const char *make_head(const SetStyle *style, const char *binder, const Entry *entry, Arena *arena) {
    if (entry->processes.count == 0)
        return arena_format(arena, "define %s =", entry->predicate);
    Text scope = {0};
    text_add(&scope, binder);
    if (entry->processes.count < style->problem->process_count) {
        text_add(&scope, " in ");
        sets_write(style, entry->processes.items, entry->processes.count, &scope);
    }
    const char *head = entry->predicate
                           ? arena_format(arena, "define %s[%s] =", entry->predicate, scope.bytes)
                           : arena_format(arena, "action %s:", scope.bytes);
    text_release(&scope);
    return head;
}

// How much of a piece goes on the line from this column: all of it, or else up to the loosest `or` or `and`
// that fits, and of those the last.
static size_t fitting_length(const char *piece, size_t length, size_t column) {
    size_t best = length, room = column < LINE_WIDTH / 2 ? LINE_WIDTH - column : LINE_WIDTH / 2;
    int depth = 0, least_tightness = INT_MAX;
    for (size_t at = 0; length > room && at <= room; at++) {
        depth += (piece[at] == '(') - (piece[at] == ')');
        bool is_or = strncmp(piece + at, " or ", 4) == 0, is_and = strncmp(piece + at, " and ", 5) == 0;
        if ((is_or || is_and) && at >= room / 3 && 2 * depth + is_and <= least_tightness) {
            least_tightness = 2 * depth + is_and;
            best = at;
        }
    }
    return best;
}

// Fills lines with the pieces between LINE_BREAK marks.
static void write_statement(const char *head, size_t alignment, const char *body, Text *out) {
    size_t line_start = out->length;
    text_format(out, "%-*s", (int)alignment, head);
    for (const char *piece = body; *piece;) {
        size_t length = strcspn(piece, LINE_BREAK);
        if (piece > body && out->length - line_start + 1 + length > LINE_WIDTH) {
            line_start = out->length + 1;
            text_format(out, "\n%*s", CONTINUATION_INDENT, "");
        } else {
            text_add(out, " ");
        }
        for (size_t part; (part = fitting_length(piece, length, out->length - line_start)) < length;) {
            text_add_bytes(out, piece, part);
            line_start = out->length + 1;
            text_format(out, "\n%*s", 2 * CONTINUATION_INDENT, "");
            piece += part + 1;
            length -= part + 1;
        }
        text_add_bytes(out, piece, length);
        piece += length + (piece[length] != '\0');
    }
    text_add(out, "\n");
}

static bool shares_a_statement(const Listing *listing) {
    for (size_t e = 0; e < listing->entries.count; e++)
        if (listing->entries.items[e].processes.count > 1)
            return true;
    return false;
}

static void write_listing(const Listing *listing, const SetStyle *style, const Vocabulary *words,
                          Arena *arena, Text *out) {
    const char **heads = ARENA_NEW(arena, const char *, listing->entries.count);
    size_t alignment = 0;
    for (size_t e = 0; e < listing->entries.count; e++) {
        heads[e] = make_head(style, words->binder, &listing->entries.items[e], arena);
        size_t length = strlen(heads[e]);
        if (!listing->entries.items[e].predicate && length > alignment && length <= MAX_ALIGNMENT)
            alignment = length;
    }
    if (listing->uses_ports) {
        text_add(out, "\n");
        naming_port_definition(words, out);
    }
    for (size_t e = 0; e < listing->entries.count; e++) {
        const Entry *entry = &listing->entries.items[e];
        if (e == 0 || !entry->predicate != !entry[-1].predicate)
            text_add(out, "\n");
        write_statement(heads[e], entry->predicate ? 0 : alignment, entry->body, out);
    }
}

void simplify_print(const Spec *spec, const Overrides *overrides, const Problem *problem,
                    const Protocol *protocol, bool for_any_size, const Budget *budget, Text *out) {
    Arena arena = {0};
    Vocabulary words = vocabulary_of_spec(spec, overrides, problem, for_any_size, &arena);
    Listing listing = listing_make(problem, protocol, &words, for_any_size, budget);
    // Where each process has code of its own, N-1 would suggest a pattern that is not there.
    SetStyle style = {.problem = problem,
                      .size = for_any_size || shares_a_statement(&listing) ? words.size : NULL,
                      .classes = for_any_size ? sets_of_classes(spec, overrides, problem, &arena) : NULL};
    spec_restate(spec, overrides, problem, out);
    if (out->length > 0 && out->bytes[out->length - 1] != '\n')
        text_add(out, "\n");
    write_listing(&listing, &style, &words, &arena, out);
    listing_release(&listing);
    arena_release(&arena);
}

ProtocolSize simplify_measure(const Problem *problem, const Protocol *protocol, const Budget *budget) {
    Listing listing = listing_make(problem, protocol, &vocabulary_plain, false, budget);
    ProtocolSize size = listing_size(&listing);
    listing_release(&listing);
    return size;
}
