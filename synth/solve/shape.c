// Which processes share code, and which shapes fit a problem.
#include "synth/solve/shape.h"

#include "synth/solve/acyclic.h"

enum { MOST_HIDDEN_DECLARATIONS = 4 };

bool shape_hides(Shape shape, const Problem *problem, size_t process, size_t variable) {
    const Process *reader = &problem->processes[process];
    const Variable *read = &problem->variables[variable];
    if (read->owner == process)
        return false;
    return (shape.reads_one_neighbour && reader->neighbour_count && read->owner != reader->neighbours[0]) ||
           (read->declaration < MOST_HIDDEN_DECLARATIONS && (shape.hidden >> read->declaration & 1));
}

uint32_t *layout_key(Layout layout, const Problem *problem, size_t process, size_t *length) {
    const Process *member = &problem->processes[process];
    size_t leader = member->leader, from_end = problem->process_count - 1 - leader;
    VECTOR(uint32_t) key = {0};
    if (leader < layout.head)
        PUSH(key, (uint32_t)(3 * leader));
    else if (from_end < layout.tail)
        PUSH(key, (uint32_t)(3 * from_end + 1));
    else
        PUSH(key, (uint32_t)(3 * (layout.period ? leader % layout.period : leader) + 2));
    uint32_t unknown_predicates = 0;
    for (size_t i = 0; i < problem->predicate_count; i++)
        unknown_predicates += problem->predicates[i].process == process && !problem->predicates[i].definition;
    PUSH(key, 2 * unknown_predicates + (member->moves != NULL));
    for (size_t i = 0; i < member->read_count; i++) {
        const Variable *variable = &problem->variables[member->reads[i]];
        PUSH(key, 2 * variable->size + (variable->owner == process && !variable->is_input));
    }
    *length = key.count * sizeof *key.items;
    return key.items;
}

// Numbers the roles of the processes, continuing from those in `roles`. `numbers` may be NULL.
static void number_roles(Layout layout, const Problem *problem, Interner *roles, size_t *numbers) {
    for (size_t p = 0; p < problem->process_count; p++) {
        size_t length;
        uint32_t *key = layout_key(layout, problem, p, &length);
        size_t number = interner_add(roles, key, length, NULL);
        if (numbers)
            numbers[p] = number;
        free(key);
    }
}

bool layout_covers(Layout layout, const Problem *problem, const Problem *smaller) {
    Interner roles = {0};
    number_roles(layout, problem, &roles, NULL);
    size_t count = roles.count;
    number_roles(layout, smaller, &roles, NULL);
    bool covers = roles.count == count && layout.head + layout.tail <= smaller->process_count;
    interner_release(&roles);
    return covers;
}

static bool stands_alone(const Problem *problem, size_t process) {
    for (size_t p = 0; p < problem->process_count; p++)
        if ((problem->processes[p].leader == problem->processes[process].leader) != (p == process))
            return false;
    return true;
}

Layout layout_for_sizes(const Problem *problem) {
    Layout layout = {0};
    while (layout.head < problem->process_count && stands_alone(problem, layout.head))
        layout.head++;
    if (layout.head == problem->process_count)
        return (Layout){1, 1, 1};
    while (stands_alone(problem, problem->process_count - 1 - layout.tail))
        layout.tail++;
    return layout;
}

bool layout_is_declared(Layout layout, const Problem *problem) {
    for (size_t p = 0; p < problem->process_count; p++) {
        bool is_between = p >= layout.head && p + layout.tail < problem->process_count;
        if (problem->processes[p].leader != (is_between ? layout.head : p))
            return false;
    }
    return layout.period == 0;
}

unsigned problem_mentions(const Problem *problem) {
    unsigned mentions = problem->legitimate ? problem->legitimate->mentions : 0;
    for (size_t i = 0; i < problem->requirement_count; i++)
        mentions |= problem->requirements[i].formula->mentions;
    return mentions;
}

bool problem_ignores_values(const Problem *problem) {
    for (size_t p = 0; p < problem->process_count; p++)
        if (problem->processes[p].moves)
            return false;
    return !(problem_mentions(problem) & MENTIONS_VARIABLE);
}

static bool can_be_cyclic(const Problem *problem) {
    for (size_t v = 0; v < problem->variable_count; v++)
        if (problem->variables[v].size != problem->variables[0].size)
            return false;
    return problem->variable_count > 0 && problem->variables[0].size > 1;
}

static bool has_several_neighbours(const Problem *problem) {
    for (size_t p = 0; p < problem->process_count; p++)
        if (problem->processes[p].neighbour_count > 1 && !problem->processes[p].moves)
            return true;
    return false;
}

// Adds the layout's partition of the processes to `seen`. False if it was there.
static bool partition_is_new(Layout layout, const Problem *problem, Interner *seen) {
    Interner roles = {0};
    size_t *numbers = NEW(size_t, problem->process_count);
    number_roles(layout, problem, &roles, numbers);
    bool is_new;
    interner_add(seen, numbers, problem->process_count * sizeof *numbers, &is_new);
    free(numbers);
    interner_release(&roles);
    return is_new;
}

typedef VECTOR(Layout) Layouts;

static bool is_by_class(Layout layout) {
    return layout.head + layout.tail + layout.period == 0;
}

// Those that differ on this problem, ending with `general`.
static Layouts fitting_layouts(const Problem *problem, Layout general) {
    const Layout layouts[] = {{0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 0, 2}, {1, 1, 2}, {2, 2, 1}, {2, 2, 2}};
    Interner seen = {0};
    partition_is_new(general, problem, &seen);
    Layouts fitting = {0};
    for (size_t i = 0; i < LENGTH(layouts); i++) {
        Layout layout = layouts[i];
        bool is_narrower = is_by_class(general) ||
                           (layout.head <= general.head && layout.tail <= general.tail && layout.period == 1);
        if (is_narrower && partition_is_new(layout, problem, &seen))
            PUSH(fitting, layout);
    }
    PUSH(fitting, general);
    interner_release(&seen);
    return fitting;
}

// Adds the shape once for each way to hide some of the declarations that others read, but not all.
static void add_with_hidden(Shapes *shapes, const Problem *problem, Shape shape) {
    unsigned shown = 0;
    for (size_t p = 0; p < problem->process_count; p++)
        for (size_t i = 0; i < problem->processes[p].read_count; i++) {
            const Variable *read = &problem->variables[problem->processes[p].reads[i]];
            if (read->owner != p && read->declaration < MOST_HIDDEN_DECLARATIONS)
                shown |= 1U << read->declaration;
        }
    for (int count = __builtin_popcount(shown) - 1; count > 0; count--)
        for (shape.hidden = 1; shape.hidden < shown; shape.hidden++)
            if (!(shape.hidden & ~shown) && __builtin_popcount(shape.hidden) == count)
                PUSH(*shapes, shape);
}

static void add_with_fewer_neighbours(Shapes *shapes, const Problem *problem, Shape shape, bool is_general) {
    Shape narrower = shape;
    narrower.reads_one_neighbour = true;
    if (has_several_neighbours(problem))
        PUSH(*shapes, narrower);
    if (!is_general)
        PUSH(*shapes, shape);
}

// Cyclic shapes suit problems that ignore values, and come first there. Elsewhere sharing code matters more.
static void add_by_layout(Shapes *shapes, const Problem *problem, Layouts layouts, bool starts_small) {
    bool favours_cyclic = problem_ignores_values(problem);
    for (size_t turn = 0; turn < 2 * layouts.count; turn++) {
        bool is_cyclic = favours_cyclic ? turn < layouts.count : turn % 2 == 0;
        size_t i = !favours_cyclic ? turn / 2 : is_cyclic ? turn : turn - layouts.count;
        Shape shape = {.layout = layouts.items[i], .is_cyclic = is_cyclic, .starts_small = starts_small};
        if (!is_cyclic || can_be_cyclic(problem))
            add_with_fewer_neighbours(shapes, problem, shape,
                                      !starts_small && !is_cyclic && i + 1 == layouts.count);
    }
    for (size_t i = starts_small ? 0 : layouts.count - 1; acyclic_may_fit(problem) && i < layouts.count; i++)
        PUSH(*shapes, (Shape){.layout = layouts.items[i], .is_acyclic = true, .starts_small = starts_small});
}

// With up to three values, most moves are plain anyway.
static void add_plain(Shapes *shapes, const Problem *problem, Layouts layouts, bool starts_small) {
    if (!problem_ignores_values(problem) || !can_be_cyclic(problem) || problem->variables[0].size <= 3)
        return;
    for (size_t i = 0; i < layouts.count; i++)
        PUSH(*shapes, (Shape){.layout = layouts.items[i],
                              .reads_one_neighbour = true,
                              .is_cyclic = true,
                              .is_plain = true,
                              .starts_small = starts_small});
}

Shapes shapes_to_try(const Problem *problem, Layout general) {
    Layouts fitting = fitting_layouts(problem, general);
    Shapes shapes = {0};
    if (acyclic_may_fit(problem)) {
        Layout ends_apart = is_by_class(general) ? (Layout){1, 1, 1} : general;
        add_with_hidden(&shapes, problem,
                        (Shape){.layout = ends_apart, .is_acyclic = true, .starts_small = true});
        add_with_hidden(&shapes, problem, (Shape){.layout = general, .is_acyclic = true});
    }
    add_plain(&shapes, problem, fitting, true);
    add_by_layout(&shapes, problem, fitting, true);
    add_plain(&shapes, problem, fitting, false);
    add_by_layout(&shapes, problem, fitting, false);
    add_with_hidden(&shapes, problem, (Shape){.layout = general});
    free(fitting.items);
    return shapes;
}
