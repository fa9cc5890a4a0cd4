// Fills templates/project/bundle.c.in.
#include "codegen/c/bundle.h"

#include "codegen/template.h"

// Every program of a bundle carries all its code, which is why bundles are not larger.
enum { MOST_UNBUNDLED = 4, BUNDLE_SIZE = 32 };

// `first` and `last` are its lowest and highest leaders.
static void add_bundle(Project *self, size_t first, size_t last) {
    json_t *names = json_array(), *leaders = json_array(), *processes = json_array();
    for (size_t k = 0; k < self->source_names.count; k++)
        json_array_append_new(names, json_string(interner_key(&self->source_names, k)));
    for (size_t p = first; p < self->process_count; p++) {
        size_t leader = self->leaders[p];
        if (leader < first || leader > last)
            continue;
        if (leader == p)
            json_array_append_new(leaders, json_integer((json_int_t)p));
        json_array_append_new(processes,
                              json_pack("{sI sI}", "process", (json_int_t)p, "leader", (json_int_t)leader));
        self->leaders[p] = first;
    }
    json_t *values = json_pack("{ss sI so so so}", "stem", self->stem, "first", (json_int_t)first, "names",
                               names, "leaders", leaders, "processes", processes);
    Text text = {0};
    template_render("templates/project/bundle.c.in", values, &text);
    project_add(self, arena_format(&self->arena, "bundles/%s_%zu.c", self->stem, first), text_string(&text),
                0666);
    text_release(&text);
    json_decref(values);
}

bool project_bundle(Project *self) {
    VECTOR(size_t) leaders = {0};
    for (size_t p = 0; p < self->process_count; p++)
        if (self->leaders[p] == p)
            PUSH(leaders, p);
    bool gains = leaders.count > MOST_UNBUNDLED;
    for (size_t k = 0; gains && k < leaders.count; k += BUNDLE_SIZE) {
        size_t end = k + BUNDLE_SIZE < leaders.count ? k + BUNDLE_SIZE : leaders.count;
        add_bundle(self, leaders.items[k], leaders.items[end - 1]);
    }
    free(leaders.items);
    return gains;
}
