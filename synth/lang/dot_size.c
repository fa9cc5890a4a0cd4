// Counts the words on each side of every edge operator. Any word may be a node, so it errs on the high side.
#include "synth/lang/dot_size.h"

#include "synth/base/memory.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

// The text within one pair of braces.
typedef struct {
    double words;
    double before; // the width of the operand before the last edge operator, or 0 once its edges are counted
    double width;  // of the operand at hand
} Level;

static const char *after(const char *text, const char *closing) {
    const char *found = strstr(text, closing);
    return found ? found + strlen(closing) : text + strlen(text);
}

static const char *after_string(const char *text) {
    for (text++; *text && *text != '"'; text++)
        text += *text == '\\' && text[1];
    return text + (*text != '\0');
}

static bool is_edge_operator(const char *text) {
    return text[0] == '-' && (text[1] == '-' || text[1] == '>');
}

// Skips one token, or a comment. `*kind` is 'w' for a word, '-' for an edge operator, ' ' for nothing, and
// otherwise the punctuation itself.
static const char *next_token(const char *text, char *kind) {
    size_t word = strcspn(text, " \t\n\"{}[],;:=#/-");
    *kind = ' ';
    if (*text == '#' || strncmp(text, "//", 2) == 0)
        return after(text, "\n");
    if (strncmp(text, "/*", 2) == 0)
        return after(text + 2, "*/");
    if (word == strlen("subgraph") && strncasecmp(text, "subgraph", word) == 0)
        return text + strcspn(text, "{"); // with its name
    if (word > 0 || *text == '"') {
        *kind = 'w';
        return word > 0 ? text + word : after_string(text);
    }
    if (is_edge_operator(text) || strchr("{}[],:", *text))
        *kind = *text;
    return text + 1 + is_edge_operator(text);
}

// An operand of this width has ended; after a comma it extends the one before.
static void add_operand(Level *level, char previous, double width, DotSize *size) {
    if (previous != '-' && previous != ',')
        level->before = 0;
    level->width = previous == ',' ? level->width + width : width;
    level->words += width;
    size->edges += level->before * width;
}

DotSize dot_measure(const char *text) {
    DotSize size = {0};
    VECTOR(Level) outer = {0};
    Level level = {0};
    bool in_attributes = false;
    for (char kind, previous = ' '; *text;) {
        text = next_token(text, &kind);
        in_attributes = kind == '[' || (in_attributes && kind != ']');
        if (kind == ' ' || in_attributes)
            continue;
        if (kind == 'w' && previous != ':') {
            add_operand(&level, previous, 1, &size);
        } else if (kind == '-') {
            level.before = level.width;
        } else if (kind == '{') {
            level.before = previous == '-' ? level.before : 0;
            PUSH(outer, level);
            level = (Level){0};
            size.depth = outer.count > size.depth ? outer.count : size.depth;
        } else if (kind == '}' && outer.count > 0) {
            double words = level.words;
            level = outer.items[--outer.count];
            add_operand(&level, '-', words, &size);
        }
        previous = kind;
    }
    free(outer.items);
    return size;
}
