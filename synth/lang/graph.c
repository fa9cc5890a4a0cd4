// Lists of edges: their grammar, their order and their text.
#include "synth/lang/graph.h"

#include "synth/lang/limits.h"
#include "synth/lang/parser.h"

#include <string.h>

enum { EDGES_ON_A_LINE = 8 };

void graph_add_edge(Graph *self, uint32_t from, uint32_t to, bool is_directed) {
    if (from == to)
        return;
    PUSH(self->links, (Link){.reader = to, .source = from});
    if (!is_directed)
        PUSH(self->links, (Link){.reader = from, .source = to});
}

static int compare_links(const void *first, const void *second) {
    const Link *a = first, *b = second;
    if (a->reader != b->reader)
        return a->reader < b->reader ? -1 : 1;
    return (a->source > b->source) - (a->source < b->source);
}

void graph_finish(Graph *self) {
    if (self->links.count == 0)
        return;
    Link *links = self->links.items;
    qsort(links, self->links.count, sizeof *links, compare_links);
    size_t kept = 1;
    for (size_t i = 1; i < self->links.count; i++)
        if (compare_links(&links[i], &links[kept - 1]) != 0)
            links[kept++] = links[i];
    self->links.count = kept;
}

static void start_item(Text *out, size_t *written) {
    text_add(out, (*written)++ % EDGES_ON_A_LINE == 0 ? "\n  " : "  ");
}

void graph_format(const Graph *self, Text *out) {
    text_add(out, "{");
    for (size_t p = 0; self->names && p < self->process_count; p++) {
        text_format(out, "\n  # %zu is ", p);
        for (const char *c = self->names[p]; *c; c++)
            text_add_bytes(out, (unsigned char)*c < ' ' ? " " : c, 1);
    }
    bool *is_linked = NEW(bool, self->process_count);
    size_t written = 0;
    for (size_t i = 0; i < self->links.count; i++) {
        Link link = self->links.items[i], back = {link.source, link.reader};
        bool is_mutual = bsearch(&back, self->links.items, self->links.count, sizeof back, compare_links);
        is_linked[link.reader] = is_linked[link.source] = true;
        if (is_mutual && link.source > link.reader)
            continue;
        start_item(out, &written);
        text_format(out, "%u %s %u", link.source, is_mutual ? "--" : "->", link.reader);
    }
    for (size_t p = 0; p < self->process_count; p++)
        if (!is_linked[p]) {
            start_item(out, &written);
            text_format(out, "%zu", p);
        }
    free(is_linked);
    text_add(out, "\n}");
}

static uint32_t process(Parser *self) {
    Span span = self->next->span;
    if (self->next->kind != TOKEN_NUMBER)
        parser_unexpected(self, "the number of a process");
    int64_t number = parse_number(self);
    if (number >= LIMIT_PROCESSES) {
        parser_fail(self, span, "the limit on processes is %d; number them from 0", LIMIT_PROCESSES);
        return 0;
    }
    Graph *graph = &self->spec->graph;
    for (; graph->process_count <= (size_t)number; graph->process_count++)
        PUSH(graph->is_mentioned, false);
    graph->is_mentioned.items[number] = true;
    return (uint32_t)number;
}

// path = process (("--" | "->") process)*
static void path(Parser *self) {
    for (uint32_t from = process(self);;) {
        bool is_directed = parser_accept(self, TOKEN_ARROW);
        if (!is_directed && !parser_accept(self, TOKEN_MINUS))
            return;
        if (!is_directed)
            parser_expect(self, TOKEN_MINUS, "a second '-', since an edge is '--' or '->'");
        uint32_t to = process(self);
        graph_add_edge(&self->spec->graph, from, to, is_directed);
        from = to;
    }
}

static const char *unquote(Parser *self, const Token *token) {
    const char *text = self->spec->text.bytes;
    size_t start = token->span.start + (text[token->span.start] == '"' ? 1 : strlen("“"));
    size_t end = token->span.end - (text[token->span.end - 1] == '"' ? 1 : strlen("”"));
    char *name = arena_new(&self->spec->arena, end - start + 1, 1);
    for (size_t at = start, length = 0; at < end; at++) {
        at += text[at] == '\\' && (text[at + 1] == '"' || text[at + 1] == '\\');
        name[length++] = text[at];
    }
    return name;
}

// graph = string | "{" (path (";" | ",")?)+ "}"
void parse_graph(Parser *self) {
    if (self->next->kind == TOKEN_STRING) {
        self->spec->graph.path = unquote(self, self->next++);
        return;
    }
    parser_expect(self, TOKEN_OPEN_BRACE, "'{' and edges, or the name of a DOT file in double quotes");
    do {
        path(self);
        if (!parser_accept(self, TOKEN_SEMICOLON))
            parser_accept(self, TOKEN_COMMA);
    } while (self->next->kind == TOKEN_NUMBER);
    parser_expect(self, TOKEN_CLOSE_BRACE, "an edge, as in '0 -- 1', or '}'");
    graph_finish(&self->spec->graph);
}
