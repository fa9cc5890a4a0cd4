// Fills templates from JSON, in a subset of Mustache.
//
//   {{name}}             a string or number, sought from the innermost section outwards; {{.}} is the item
//   {{&name}}            the same, never escaped
//   {{#name}}..{{/name}} once for each item of an array, or once for any other value that is not empty
//   {{^name}}..{{/name}} once if the value is empty: absent, null, false, "" or []
//   {{#-first}}, {{^-last}} and so on test the place in the innermost array
//   {{>path}}            another embedded template
//   {{!text}}            a comment
//
// A section tag or comment that is alone on its line takes the line with it. Values are never read as
// templates. They are escaped for markup where the path contains ".html" or ".svg", and otherwise not at all.
#ifndef SELFSTAB_CODEGEN_TEMPLATE_H
#define SELFSTAB_CODEGEN_TEMPLATE_H

#include "synth/base/text.h"

#include <jansson.h>
#include <stdbool.h>

// `path` names an embedded file.
void template_render(const char *path, const json_t *values, Text *out);
void template_render_text(const char *source, bool is_markup, const json_t *values, Text *out);

#endif
