"""What a spec means, written from the language's description and sharing nothing with the C code."""

import collections
import itertools
import math
import operator

from syntax import AGGREGATES, BINDERS, LABELS, POINTER

# moves[p][view] is a tuple of local states. truths[name, p] is a set of views, or with p None, of states.
Protocol = collections.namedtuple("Protocol", "moves truths")
# All that a state formula can see. `facts` holds ("enabled", p) and (name, p) where they are true.
Moment = collections.namedtuple("Moment", "state facts")

OPERATORS = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge, "<=>": operator.eq, "+": operator.add, "-": operator.sub, "*": operator.mul,
    "%": lambda a, b: a % abs(b), "/": lambda a, b: (a - a % abs(b)) // b, "negate": operator.neg,
    "not": operator.not_, "and": lambda a, b: a and b, "or": lambda a, b: a or b, "=>": lambda a, b: b or not a,
    "in": lambda a, b: a in b, "..": lambda a, b: range(a, b + 1), "set": lambda *members: set(members),
    "union": lambda a, b: set(a) | set(b), "except": lambda a, b: set(a) - set(b),
    "if": lambda condition, then, otherwise: then if condition else otherwise,
}
FOLDS = {"forall": all, "exists": any, "count": sum, "sum": sum, "min": min, "max": max}


class Invalid(Exception):
    """The spec breaks a rule of the language, or is too large."""


def neighbours(spec, i):
    n = spec.size
    listed = {
        "ring": [(i - 1) % n, (i + 1) % n],
        "uniring": [(i - 1) % n],
        "line": [i - 1, i + 1],
        "star": [0] if i else range(n),
        "tree": [(i - 1) // 2, 2 * i + 1, 2 * i + 2],
        "complete": range(n),
        "graph": sorted([a for a, _, b in spec.edges if b == i] +
                        [b for a, arrow, b in spec.edges if a == i and arrow == "--"]),
    }[spec.topology]
    return [j for j in dict.fromkeys(listed) if 0 <= j < n and j != i]


class System:
    """The variables, views and given actions of a spec. A state is a tuple of values."""

    def __init__(self, spec, most_states=math.inf):
        self.spec = spec
        self.processes = range(spec.size)
        self.neighbours = [neighbours(spec, p) for p in self.processes]
        self.variables = [(family, p) for p in self.processes for family in spec.families
                          if p in self.evaluate(family.holders, {})]
        self.place = {(family.name, p): v for v, (family, p) in enumerate(self.variables)}
        self.domains = [self.domain(family, p) for family, p in self.variables]
        if math.prod(map(len, self.domains)) > most_states:
            raise Invalid("too many states")
        self.reads = [self.readable(p) for p in self.processes]
        self.writes = [[v for v, (family, owner) in enumerate(self.variables) if owner == p and not family.is_input]
                       for p in self.processes]
        self.states = list(itertools.product(*self.domains))
        self.number = {state: s for s, state in enumerate(self.states)}
        self.views = [[tuple(state[v] for v in reads) for reads in self.reads] for state in self.states]
        self.leader = [next((min(c) for c in spec.classes if p in c), p) for p in self.processes]
        # A pointer is shared by port if its domain differs between symmetric processes, and otherwise by number.
        self.ported = {self.variables[v][0].name for p, leader in enumerate(self.leader)
                       for v, w in zip(self.reads[p], self.reads[leader])
                       if self.variables[v][0].domain == POINTER and self.domains[v] != self.domains[w]}
        self.given = [self.table(p) for p in self.processes]
        for p, leader in enumerate(self.leader):
            if self.shape(p) != self.shape(leader) or self.code(p) != self.code(leader):
                raise Invalid("symmetric processes differ")

    def domain(self, family, p):
        if family.type == "int":
            return sorted(self.evaluate(family.domain, {"i": p}))
        return [0, 1] if family.type == "bool" else list(range(len(family.domain)))

    def readable(self, p):
        def may_read(family, owner):
            if owner == p or family.readers is None:
                return owner == p or owner in self.neighbours[p]
            return p in self.evaluate(family.readers, {"i": owner})

        order = dict.fromkeys([p, *self.neighbours[p], *self.processes])
        return [v for q in order for v, (family, owner) in enumerate(self.variables)
                if owner == q and may_read(family, owner)]

    def shape(self, p):
        ports = [p, *self.neighbours[p]]
        places = [(family.name, ports.index(owner) if owner in ports else (p, owner), self.look(p, v))
                  for v in self.reads[p] for family, owner in [self.variables[v]]]
        return len(ports), places

    def by_port(self, v):
        """The values of a variable, in an order that symmetric processes agree on."""
        family, owner = self.variables[v]
        return [owner, *self.neighbours[owner]] if family.name in self.ported else self.domains[v]

    def look(self, p, v):
        """A pointer looks the same to two processes if it is the same one, or names them at the same port."""
        if self.variables[v][0].name not in self.ported:
            return self.domains[v]
        is_common = all(v in self.reads[q] and self.variables[v][1] != q
                        for q in self.processes if self.leader[q] == self.leader[p])
        return v if is_common else [value == p for value in self.by_port(v)]

    def mirror(self, p, q, lists, values):
        """The values of p's reads or writes, as the symmetric process q has them."""
        return tuple(self.by_port(w)[self.by_port(v).index(value)] for v, w, value in zip(lists[p], lists[q], values))

    def mirror_table(self, p, q, table):
        return {self.mirror(p, q, self.reads, view): tuple(sorted(self.mirror(p, q, self.writes, local) for local in targets))
                for view, targets in table.items()} if table and p != q else table

    def mirror_rows(self, p, q, rows):
        return {self.mirror(p, q, self.reads, view) for view in rows} if p != q else rows

    def code(self, p):
        """The actions and definitions of p, as its leader would have them."""
        definitions = [{views[p] for state, views in zip(self.states, self.views)
                        if self.evaluate(definition, {"i": p}, Moment(state, ()))}
                       for _, is_local, definition in self.spec.predicates if is_local and definition is not None]
        return (self.mirror_table(p, self.leader[p], self.given[p]),
                [self.mirror_rows(p, self.leader[p], rows) for rows in definitions])

    def all_views(self, p):
        return list(itertools.product(*(self.domains[v] for v in self.reads[p])))

    def targets(self, p, view):
        """The local states that a move from this view could lead to."""
        current = tuple(view[self.reads[p].index(v)] for v in self.writes[p])
        return [local for local in itertools.product(*(self.domains[v] for v in self.writes[p])) if local != current]

    def table(self, p):
        actions = [action for action in self.spec.actions if p in self.evaluate(action.processes, {})]
        if not actions:
            return None
        table = {}
        for view in self.all_views(p):
            moment, results = Moment(dict(zip(self.reads[p], view)), ()), set()
            for action in actions:
                for choice in self.evaluate(action.choices or ("set", 0), {"i": p}):
                    names = {"i": p, "c": choice}
                    if self.evaluate(action.guard, names, moment):
                        new = {self.place[name, p]: int(self.evaluate(value, names, moment))
                               for name, value in action.assignments}
                        results.add(tuple(new.get(v, moment.state[v]) for v in self.writes[p]))
            table[view] = tuple(local for local in self.targets(p, view) if local in results)
        return table

    def evaluate(self, expr, names, moment=None):
        if isinstance(expr, str):
            return self.look_up(expr, names, moment)
        if not isinstance(expr, tuple):
            return expr
        kind, *rest = expr
        if kind in BINDERS or kind in AGGREGATES:
            return FOLDS[kind](self.evaluate(rest[2], {**names, rest[0]: member}, moment)
                               for member in self.evaluate(rest[1], names, moment))
        if kind not in ("at", "call"):
            return OPERATORS[kind](*(self.evaluate(operand, names, moment) for operand in rest))
        name, p = rest[0], self.evaluate(rest[1], names, moment)
        if (name, p) in self.place:
            return moment.state[self.place[name, p]]
        if name in ("left", "right"):
            return (p + (1 if name == "right" else -1)) % self.spec.size
        return self.neighbours[p] if name == "nbrs" else self.fact(name, p, moment)

    def look_up(self, name, names, moment):
        known = {"all": self.processes, "N": self.spec.size, **names}
        if name in known:
            return known[name]
        return LABELS.index(name) if name in LABELS else self.fact(name, None, moment)

    def fact(self, name, p, moment):
        for declared, _, definition in self.spec.predicates:
            if declared == name and definition is not None:
                return self.evaluate(definition, {"i": p}, moment)
        return (name, p) in moment.facts

    def unknown_predicates(self):
        return [(name, p) for name, is_local, definition in self.spec.predicates if definition is None
                for p in (self.processes if is_local else [None])]

    def unknowns(self):
        """Each yes-or-no choice that makes up a protocol: (predicate or None, process, view, target)."""
        moves = [(None, p, view, target) for p in self.processes if self.leader[p] == p and self.given[p] is None
                 for view in self.all_views(p) for target in self.targets(p, view)]
        return moves + [(name, p, row, None) for name, p in self.unknown_predicates()
                        if p is None or self.leader[p] == p
                        for row in (self.states if p is None else self.all_views(p))]

    def protocols(self):
        """Every protocol, those with several moves in a view included."""
        unknowns = self.unknowns()
        blank = [dict.fromkeys(self.all_views(p), ()) for p in self.processes]
        for picks in itertools.product((False, True), repeat=len(unknowns)):
            moves, rows = [dict(table) for table in blank], collections.defaultdict(set)
            for name, p, view, target in itertools.compress(unknowns, picks):
                if name:
                    rows[name, p].add(view)
                else:
                    moves[p][view] += (target,)
            yield Protocol([self.given[p] or self.mirror_table(q, p, moves[q]) for p, q in enumerate(self.leader)],
                           {(name, p): rows[name, p] if p is None else
                            self.mirror_rows(self.leader[p], p, rows[name, self.leader[p]])
                            for name, p in self.unknown_predicates()})

    def moment(self, protocol, s):
        state, views = self.states[s], self.views[s]
        facts = [("enabled", p) for p in self.processes if protocol.moves[p][views[p]]]
        facts += [(name, p) for (name, p), rows in protocol.truths.items()
                  if (state if p is None else views[p]) in rows]
        return Moment(state, tuple(facts))

    def steps(self, protocol, s):
        """Maps each successor to the processes that move. A state with no move has none."""
        options = [[(p, local) for local in protocol.moves[p][self.views[s][p]]] for p in self.processes]
        options = [moves for moves in options if moves]
        if self.spec.timing == "asynchronous":
            picks = [[move] for moves in options for move in moves]
        else:
            stay = [None] * (self.spec.timing == "distributed")
            picks = [list(filter(None, pick)) for pick in itertools.product(*(moves + stay for moves in options))]
        steps = {}
        for pick in filter(None, picks):
            state = list(self.states[s])
            for p, local in pick:
                for v, value in zip(self.writes[p], local):
                    state[v] = value
            steps[self.number[tuple(state)]] = {p for p, _ in pick}
        return steps
