// Words that people bring from papers, from Promela and PRISM, and from C.
#include "synth/lang/advice.h"

#include "synth/base/memory.h"

#include <string.h>

static const struct {
    const char *words[4], *advice;
} habits[] = {
    {{"mod"}, "write '%' for the remainder"},
    {{"div"}, "write '/', which rounds down"},
    {{"implies"}, "write '=>'"},
    {{"iff"}, "write '<=>'"},
    {{"xor"}, "write '!=', with each side in round brackets"},
    {{"always", "globally"}, "write 'G'"},
    {{"eventually", "finally"}, "write 'F'"},
    {{"until"}, "write 'U'"},
    {{"W", "unless"}, "for weak until, write '(a U b) or G a'"},
    {{"R", "release"}, "for release, write 'not ((not a) U (not b))'"},
    {{"abs"}, "write max(E, -E)"},
    {{"int", "integer", "nat", "byte"}, "a domain is finite: write a range, such as 0..K-1"},
    {{"boolean", "Boolean", "bit"}, "write 'bool'"},
    {{"neighbors", "neighbours", "nbr", "adj"}, "write nbrs(i)"},
    {{"const"}, "write 'param'"},
    {{"skip"}, "a process that never moves has 'action i: none'"},
};

const char *advice_on_word(const char *word) {
    for (size_t i = 0; i < LENGTH(habits); i++)
        for (size_t k = 0; k < LENGTH(habits[i].words) && habits[i].words[k]; k++)
            if (strcmp(word, habits[i].words[k]) == 0)
                return habits[i].advice;
    return NULL;
}
