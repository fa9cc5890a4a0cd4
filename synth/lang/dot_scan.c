// Splits DOT into tokens, just well enough to doubt its names and to count its edges from above.
#include "synth/lang/dot_scan.h"

#include "synth/base/decode.h"
#include "synth/base/memory.h"
#include "synth/lang/limits.h"

#include <string.h>
#include <strings.h>

// The kinds of token. Other punctuation is its own kind.
enum { BLANK = ' ', WORD = 'w', QUOTED = '"', EDGE = '-' };

// The text within one pair of braces. An operand's width is its number of words, any of which may be a node.
typedef struct {
    double words;
    double width;  // of the operand at hand
    double before; // of the one that an edge operator joins to it, or 0
} Level;

typedef struct {
    const char *text, *start, *end; // the last two are the token's
    int kind, previous;
    Level level;
    VECTOR(Level) outer;
    bool is_closed;
    double edges;
    Error *error;
} Scan;

static const char *after(const char *text, const char *closing) {
    const char *found = strstr(text, closing);
    return found ? found + strlen(closing) : text + strlen(text);
}

// A string in double quotes, or HTML in angle brackets.
static const char *after_quoted(const char *text) {
    bool is_html = *text++ == '<';
    for (int open = 1; *text && open > 0; text++) {
        if (is_html)
            open += (*text == '<') - (*text == '>');
        else if (*text == '\\' && text[1])
            text++;
        else
            open = *text != '"';
    }
    return text;
}

static bool is_edge_operator(const char *text) {
    return text[0] == '-' && (text[1] == '-' || text[1] == '>');
}

static void next_token(Scan *self) {
    const char *text = self->start = self->end, *end = text;
    while (*end && !strchr(" \t\n\"<{}[],;:=+#/", *end) && !is_edge_operator(end))
        end++;
    self->kind = BLANK;
    if (*text == '#' || strncmp(text, "//", 2) == 0) {
        end = after(text, "\n");
    } else if (strncmp(text, "/*", 2) == 0) {
        end = after(text + 2, "*/");
    } else if (*text == '"' || *text == '<') {
        self->kind = QUOTED;
        end = after_quoted(text);
    } else if (end - text == sizeof "subgraph" - 1 &&
               strncasecmp(text, "subgraph", sizeof "subgraph" - 1) == 0) {
        while (*end && *end != '{') // with its name
            end = *end == '"' ? after_quoted(end) : end + 1;
    } else if (end > text) {
        self->kind = WORD;
    } else {
        self->kind = *text == '\t' || *text == '\n' ? BLANK : *text;
        end += 1 + is_edge_operator(text);
    }
    self->end = end;
}

static bool refuse_token(const Scan *self, const char *advice) {
    size_t line = 1;
    for (const char *c = self->text; c < self->start; c++)
        line += *c == '\n';
    size_t length = (size_t)(self->end - self->start);
    return FAIL(self->error, ERROR_INPUT, "line %zu has '%.*s': %s", line,
                (int)(length < LIMIT_NAME_LENGTH ? length : LIMIT_NAME_LENGTH), self->start, advice);
}

static bool check_name(const Scan *self) {
    enum { FIRST_TYPOGRAPHIC = 0x2010, LAST_TYPOGRAPHIC = 0x2BFF }; // dashes, quotes, arrows, mathematics
    const char *name = self->start, *digits = name + (*name == '-');
    size_t length = (size_t)(self->end - name);
    for (size_t at = 0; at < length; at++) {
        uint32_t character;
        if (decode_character(name + at, length - at, &character) && character >= FIRST_TYPOGRAPHIC &&
            character <= LAST_TYPOGRAPHIC)
            return refuse_token(self,
                                "DOT would take this sign for part of a name; write edges as '--' or '->', "
                                "and put names in straight double quotes");
    }
    const char *numeral_end = digits + strspn(digits, "0123456789");
    if (*numeral_end == '.')
        numeral_end += 1 + strspn(numeral_end + 1, "0123456789");
    bool is_numeral = numeral_end == self->end && numeral_end > digits;
    bool is_identifier = numeral_end == name && !memchr(name, '-', length) && !memchr(name, '.', length);
    return is_numeral || is_identifier ||
           refuse_token(self,
                        "an edge is '--' or '->', and a name that starts with a digit or holds '-' or '.' "
                        "goes in double quotes");
}

// An operand of this width has ended. After a comma, it extends the one before.
static void add_operand(Scan *self, double width) {
    Level *level = &self->level;
    level->width = self->previous == ',' ? level->width + width : width;
    level->words += width;
    self->edges += level->before * width;
}

static bool take_token(Scan *self) {
    if (self->is_closed)
        return refuse_token(self, "the graph has already ended; a file holds one graph");
    bool is_name = self->kind == WORD || self->kind == QUOTED;
    if ((is_name || self->kind == '{') && !strchr("-,:", self->previous))
        self->level.before = 0;
    if (is_name && self->previous != ':') {
        add_operand(self, 1);
    } else if (self->kind == EDGE) {
        self->level.before = self->level.width;
    } else if (self->kind == '{') {
        PUSH(self->outer, self->level);
        self->level = (Level){0};
    } else if (self->kind == '}' && self->outer.count > 0) {
        double words = self->level.words;
        self->level = self->outer.items[--self->outer.count];
        self->is_closed = self->outer.count == 0;
        add_operand(self, words);
    }
    if (self->outer.count > LIMIT_NESTING)
        return FAIL(self->error, ERROR_INPUT, "subgraphs pass the limit on nesting, %d; flatten them",
                    LIMIT_NESTING);
    if (self->edges > LIMIT_LINKS)
        return FAIL(self->error, ERROR_INPUT,
                    "edges between groups of nodes pass the limit on links, %d; use a sparser graph",
                    LIMIT_LINKS);
    return self->kind != WORD || self->previous == '=' || check_name(self);
}

bool dot_scan(const char *text, Error *error) {
    Scan self = {.text = text, .end = text, .previous = BLANK, .error = error};
    bool ok = true, in_attributes = false;
    while (ok && *self.end) {
        next_token(&self);
        in_attributes = self.kind == '[' || (in_attributes && self.kind != ']');
        if (self.kind == BLANK || in_attributes || (self.kind == ';' && self.is_closed))
            continue;
        ok = take_token(&self);
        self.previous = self.kind;
    }
    free(self.outer.items);
    return ok;
}
