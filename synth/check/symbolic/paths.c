// Breadth-first search on sets.
#include "synth/check/symbolic/paths.h"

#include <string.h>

// Each sample takes several operations on BDDs, so a search draws no more than this.
enum { MOST_SAMPLES = 48 };

BDD relation_image(const Relation *self, Direction direction, BDD set, BDD within) {
    const Encoding *encoding = self->encoding;
    BDD image;
    if (direction == FORWARD) {
        image = hold(bdd_relprod(set, self->steps, encoding->variables[NOW]));
        replace(&image, hold(bdd_replace(image, encoding->to_now)));
    } else {
        image = hold(bdd_replace(set, encoding->to_next));
        replace(&image, hold(bdd_relprod(image, self->steps, encoding->variables[NEXT])));
    }
    replace(&image, both(image, within));
    return image;
}

BDD relation_closure(const Relation *self, Direction direction, BDD set, BDD within) {
    BDD reached = hold(set), frontier = hold(set);
    while (frontier != NOTHING) {
        replace(&frontier, relation_image(self, direction, frontier, within));
        replace(&frontier, without(frontier, reached));
        replace(&reached, either(reached, frontier));
    }
    return reached;
}

BDD relation_recurrent(const Relation *self, BDD within, BDD accepting) {
    BDD set = hold(within), before = NOTHING;
    while (set != before) {
        while (set != before) {
            replace(&before, hold(set));
            replace(&set, relation_image(self, BACKWARD, set, set));
        }
        BDD goal = both(set, accepting);
        if (goal != set)
            replace(&set, relation_closure(self, BACKWARD, goal, set));
        drop(goal);
    }
    drop(before);
    return set;
}

static Digit *point_at(const Path *self, const Relation *relation, size_t at) {
    return self->points + at * (relation->encoding->mode + 1);
}

static BDD set_at(const Path *self, const Relation *relation, size_t at) {
    return encode_point(relation->encoding, point_at(self, relation, at),
                        relation->encoding->mode + relation->has_modes);
}

BDD path_pick(Path *self, const Relation *relation, BDD set) {
    self->points = memory_grow(self->points, &self->capacity, self->length + 1,
                               (relation->encoding->mode + 1) * sizeof(Digit));
    encoding_pick(relation->encoding, set, point_at(self, relation, self->length));
    return set_at(self, relation, self->length++);
}

void path_extend(Path *self, const Relation *relation, Direction direction, BDD within) {
    BDD set = set_at(self, relation, self->length - 1);
    replace(&set, relation_image(relation, direction, set, within));
    drop(path_pick(self, relation, set));
    drop(set);
}

void path_reverse(Path *self, const Relation *relation, size_t first) {
    for (size_t last = self->length - 1; first < last; first++, last--) {
        Digit *a = point_at(self, relation, first), *b = point_at(self, relation, last);
        for (size_t place = 0; place <= relation->encoding->mode; place++) {
            Digit digit = a[place];
            a[place] = b[place];
            b[place] = digit;
        }
    }
}

void path_offer(Path *self, Counterexample found, Collector *collector) {
    size_t width = collector->problem->variable_count;
    for (size_t at = 1; at < self->length; at++)
        memmove(self->points + at * width, self->points + at * (width + 1), width * sizeof(Digit));
    found.states = self->points;
    found.length = self->length;
    collector_add(collector, found);
    free(self->points);
    *self = (Path){0};
}

bool layers_search(Layers *self, const Relation *relation, BDD from, BDD goal, BDD within, size_t most) {
    *self = (Layers){0};
    BDD reached = NOTHING, layer = both(from, within);
    bool is_found = false;
    while (layer != NOTHING && self->count < most) {
        PUSH(*self, hold(layer));
        is_found = overlap(layer, goal);
        if (is_found)
            break;
        replace(&reached, either(reached, layer));
        replace(&layer, relation_image(relation, FORWARD, layer, within));
        replace(&layer, without(layer, reached));
    }
    drop(reached);
    drop(layer);
    return is_found;
}

void layers_trace(const Layers *self, const Relation *relation, BDD goal, Path *path) {
    size_t first = path->length;
    BDD ends = both(self->items[self->count - 1], goal);
    drop(path_pick(path, relation, ends));
    drop(ends);
    for (size_t layer = self->count - 1; layer-- > 0;)
        path_extend(path, relation, BACKWARD, self->items[layer]);
    path_reverse(path, relation, first);
}

void layers_release(Layers *self) {
    for (size_t i = 0; i < self->count; i++)
        drop(self->items[i]);
    free(self->items);
    *self = (Layers){0};
}

// A point on no cycle leads to accepting points that cannot lead back to it, so the tries come to an end.
void path_find_cycle(Path *self, const Relation *relation, BDD recurrent, BDD accepting, BDD near) {
    BDD candidates = hold(near);
    for (bool is_found = false; !is_found;) {
        Layers layers;
        BDD point = path_pick(self, relation, candidates);
        BDD successors = relation_image(relation, FORWARD, point, recurrent);
        is_found = layers_search(&layers, relation, successors, point, recurrent, NONE);
        replace(&candidates, NOTHING);
        if (is_found)
            layers_trace(&layers, relation, point, self);
        else {
            self->length--;
            for (size_t layer = layers.count; candidates == NOTHING && layer-- > 0;)
                candidates = both(layers.items[layer], accepting);
        }
        layers_release(&layers);
        drop(successors);
        drop(point);
    }
}

bool wants_sample(const Collector *collector, size_t length, size_t *drawn) {
    size_t most = collector->quota ? 4 + MOST_SAMPLES * collector->allowance / collector->quota : 1;
    return collector_room(collector) >= length && (*drawn)++ < most;
}
