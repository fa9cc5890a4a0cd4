// Topologies that are given edge by edge: in the file, or in a DOT file.
#ifndef SELFSTAB_LANG_GRAPH_H
#define SELFSTAB_LANG_GRAPH_H

#include "synth/lang/syntax.h"

// `to` reads `from`, and unless the edge is directed, `from` reads `to`.
void graph_add_edge(Graph *self, uint32_t from, uint32_t to, bool is_directed);
// Sorts the links and drops repeats. Call it after the last edge.
void graph_finish(Graph *self);
// Appends `{ 0 -- 1  1 -> 2 }`, with the DOT file's names in comments.
void graph_format(const Graph *self, Text *out);

// Reads the DOT file that Spec.graph names, from the folder of the spec. Not for several threads at once.
bool graph_read_dot(Spec *spec, Error *error);

#endif
