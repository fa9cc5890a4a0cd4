// Reads a topology from a DOT file, through Graphviz's cgraph.
#include "synth/base/decode.h"
#include "synth/base/file.h"
#include "synth/lang/dot_scan.h"
#include "synth/lang/graph.h"
#include "synth/lang/limits.h"

#include <graphviz/cgraph.h>
#include <string.h>

typedef struct {
    Agnode_t *node;
    long number; // what its name says, or -1 if that is no number
} Vertex;

static long number_named(const char *name) {
    size_t digits = strspn(name, "0123456789");
    bool is_plain = digits > 0 && digits < 10 && !name[digits] && (name[0] != '0' || digits == 1);
    return is_plain ? strtol(name, NULL, 10) : -1;
}

static int compare_vertices(const void *first, const void *second) {
    const Vertex *a = first, *b = second;
    return (a->number > b->number) - (a->number < b->number);
}

// In order of number if all names are numbers, and otherwise in order of first mention.
static Vertex *number_vertices(Agraph_t *dot, size_t count) {
    Vertex *vertices = NEW(Vertex, count), *next = vertices;
    bool are_numbers = true;
    for (Agnode_t *node = agfstnode(dot); node; node = agnxtnode(dot, node)) {
        *next = (Vertex){node, number_named(agnameof(node))};
        are_numbers &= next++->number >= 0;
    }
    if (are_numbers)
        qsort(vertices, count, sizeof *vertices, compare_vertices);
    return vertices;
}

static void add_edge(Graph *graph, Agraph_t *dot, Agedge_t *edge, const Interner *processes) {
    Agnode_t *ends[] = {agtail(edge), aghead(edge)};
    uint32_t tail = (uint32_t)interner_find(processes, &ends[0], sizeof *ends);
    uint32_t head = (uint32_t)interner_find(processes, &ends[1], sizeof *ends);
    // As it is drawn: `dir` moves the arrowheads.
    const char *direction = agget(edge, (char[]){"dir"});
    if (!direction || !*direction)
        direction = agisdirected(dot) ? "forward" : "none";
    if (strcmp(direction, "back") == 0)
        graph_add_edge(graph, head, tail, true);
    else
        graph_add_edge(graph, tail, head, strcmp(direction, "forward") == 0);
}

static bool convert(Spec *spec, Agraph_t *dot, Error *error) {
    Graph *graph = &spec->graph;
    size_t count = graph->process_count = (size_t)agnnodes(dot);
    if (count == 0)
        return FAIL(error, ERROR_INPUT, "the graph has no nodes");
    if (count > LIMIT_PROCESSES)
        return FAIL(error, ERROR_INPUT, "the graph has %zu nodes, and the limit on processes is %d", count,
                    LIMIT_PROCESSES);
    Vertex *vertices = number_vertices(dot, count);
    const char **names = ARENA_NEW(&spec->arena, const char *, count);
    Interner processes = {0};
    for (size_t p = 0; p < count; p++) {
        interner_add(&processes, &vertices[p].node, sizeof vertices[p].node, NULL);
        names[p] = arena_format(&spec->arena, "%s", agnameof(vertices[p].node));
        if (vertices[p].number != (long)p)
            graph->names = names;
    }
    for (size_t p = 0; p < count; p++)
        for (Agedge_t *edge = agfstout(dot, vertices[p].node); edge; edge = agnxtout(dot, edge))
            add_edge(graph, dot, edge, &processes);
    graph_finish(graph);
    interner_release(&processes);
    free(vertices);
    return true;
}

static const char *advice_for(const char *message) {
    if (strstr(message, "near '->'"))
        return "; the edges of a 'graph' are written '--', and '->' needs a 'digraph'";
    if (strstr(message, "near '--'"))
        return "; the edges of a 'digraph' are written '->', and '--' needs a 'graph'";
    return "; DOT looks like 'graph { a -- b }'";
}

static bool parse_dot(Spec *spec, const char *text, Error *error) {
    agerrlevel_t level = agseterr(AGMAX); // keeps messages for aglasterr, where it would print them
    agreseterrors();
    agreadline(1);
    Agraph_t *dot = agmemread(text);
    bool is_malformed = agreseterrors() >= AGERR;
    agseterr(level);
    bool ok = false;
    if (is_malformed) {
        char *message = aglasterr();
        error_set(error, ERROR_INPUT, "%.*s%s", message ? (int)strcspn(message, "\n") : -1,
                  message ? message : "this is not valid DOT", advice_for(message ? message : ""));
        free(message);
    } else if (!dot) {
        error_set(error, ERROR_INPUT, "there is no graph in it; DOT looks like 'graph { a -- b }'");
    } else {
        ok = convert(spec, dot, error);
    }
    if (dot)
        agclose(dot);
    return ok;
}

bool graph_read_dot(Spec *spec, Error *error) {
    const char *name = spec->graph.path, *slash = strrchr(spec->path, '/');
    int folder = slash && name[0] != '/' ? (int)(slash + 1 - spec->path) : 0;
    char *path = string_format("%.*s%s", folder, spec->path, name);
    Text bytes = {0}, text = {0};
    bool ok = file_read(path, LIMIT_DOT_BYTES, &bytes, error);
    if (ok) {
        decode_text(text_string(&bytes), bytes.length, &text);
        ok = dot_scan(text_string(&text), error) && parse_dot(spec, text_string(&text), error);
        if (!ok)
            error_prefix(error, "in '%s'", path);
    }
    if (!ok)
        spec_locate(spec, spec_statement(spec, STATEMENT_TOPOLOGY)->span, error);
    text_release(&bytes);
    text_release(&text);
    free(path);
    return ok;
}
