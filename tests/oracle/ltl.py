"""LTL in two unrelated ways: a tableau over all paths of a graph, and direct evaluation on one lasso.

A ground formula is ("atom", number), ("not", f), ("and", f, g), ("X", f) or ("U", f, g); atom 0 is true.
Sets of states are bit masks.
"""

import functools

from syntax import BINDERS

TEMPORAL = ("X", "F", "G", "U")
TRUE = ("atom", 0)


def depth(expr):
    """How deeply temporal operators nest."""
    if not isinstance(expr, tuple):
        return 0
    return (expr[0] in TEMPORAL) + max(map(depth, expr[1:]), default=0)


def negation(f):
    return f[1] if f[0] == "not" else ("not", f)


def either(f, g):
    return negation(("and", negation(f), negation(g)))


def ground(system, expr, names, atoms):
    """Expands binders and derived operators. Appends each state formula, with its names, to `atoms`."""
    if not depth(expr):
        atoms.append((expr, names))
        return ("atom", len(atoms) - 1)
    kind, *rest = expr
    if kind in BINDERS:
        parts = [ground(system, rest[2], {**names, rest[0]: member}, atoms)
                 for member in system.evaluate(rest[1], names)]
        if kind == "forall":
            return functools.reduce(lambda f, g: ("and", f, g), parts, TRUE)
        return functools.reduce(either, parts, negation(TRUE))
    f, *others = [ground(system, operand, names, atoms) for operand in rest]
    return {
        "not": lambda: negation(f),
        "F": lambda: ("U", TRUE, f),
        "G": lambda: negation(("U", TRUE, negation(f))),
        "or": lambda g: either(f, g),
        "=>": lambda g: either(negation(f), g),
        "<=>": lambda g: ("and", either(negation(f), g), either(f, negation(g))),
        "if": lambda g, h: ("and", either(negation(f), g), either(f, h)),
    }.get(kind, lambda *more: (kind, f, *more))(*others)


def conjuncts(f):
    return conjuncts(f[1]) + conjuncts(f[2]) if f[0] == "and" else [f]


@functools.cache
def temporal_parts(f):
    if f[0] == "atom":
        return ()
    inner = [part for operand in f[1:] for part in temporal_parts(operand)]
    return tuple(dict.fromkeys(inner + [f] * (f[0] in TEMPORAL)))


def violators(f, count, before, truth):
    """The states from which some path breaks f. `before` maps a set to its predecessors; `truth`, an atom to its set.

    A node of the tableau is a state and a guess, for each X and U, of whether its promise holds in the next node.
    """
    parts = temporal_parts(f)
    guesses, states = range(1 << len(parts)), (1 << count) - 1
    nodes, spread = (1 << count * len(guesses)) - 1, sum(1 << count * guess for guess in guesses)
    guessed = {part: sum(states << count * guess for guess in guesses if guess >> k & 1)
               for k, part in enumerate(parts)}

    def holds(g):
        if g[0] == "atom":
            return truth(g[1]) * spread
        if g[0] == "not":
            return nodes ^ holds(g[1])
        if g[0] == "and":
            return holds(g[1]) & holds(g[2])
        return guessed[g] if g[0] == "X" else holds(g[2]) | holds(g[1]) & guessed[g]

    def project(members):
        for k in reversed(range(len(parts))):
            members |= members >> (count << k)
        return members & states

    if not parts:
        return states ^ holds(f)
    confirming = [nodes]
    for part in parts:
        promise = holds(part[1] if part[0] == "X" else part)
        confirming = [members & ~promise for members in confirming] + [members & promise for members in confirming]
    confirming = [(count * guess, members) for guess, members in enumerate(confirming) if members]

    def predecessors(targets):
        return sum(before(project(targets & members)) << shift for shift, members in confirming)

    # A path is honest if no U stays promised and unfulfilled for ever.
    duties = [nodes ^ holds(part) | holds(part[2]) for part in parts if part[0] == "U"]
    honest, earlier = nodes, None
    while honest != earlier:
        earlier = honest
        for duty in duties:
            reach, fresh = 0, honest & duty
            while fresh:
                reach |= fresh
                fresh = predecessors(fresh) & honest & ~reach
            honest = reach
        honest &= predecessors(honest)
    return project(honest & ~holds(f))


def on_lasso(f, path, loop, truth):
    """Whether f holds on the path that goes on from its last state to path[loop]."""
    following = [*range(1, len(path)), loop]

    def values(g):
        if g[0] == "atom":
            return [bool(truth(g[1]) >> s & 1) for s in path]
        first = values(g[1])
        if g[0] == "not":
            return [not value for value in first]
        if g[0] == "X":
            return [first[k] for k in following]
        result = values(g[2])
        if g[0] == "and":
            return [a and b for a, b in zip(first, result)]
        for _ in path:
            result = [result[k] or first[k] and result[following[k]] for k in range(len(path))]
        return result

    return values(f)[0]
