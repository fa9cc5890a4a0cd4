"""The oracle's own checker: legitimate states, closure, convergence, requirements and λ, by their definitions."""

import functools
import math
import operator

import ltl
from semantics import Protocol


def members(mask):
    return [s for s in range(mask.bit_length()) if mask >> s & 1]


def under_foralls(system, expr, names):
    if isinstance(expr, tuple) and expr[0] == "forall":
        return [pair for member in system.evaluate(expr[2], names)
                for pair in under_foralls(system, expr[3], {**names, expr[1]: member})]
    return [(expr, names)]


class Judge:
    """Holds what all protocols of one system share."""

    def __init__(self, system):
        self.system, self.atoms = system, [(True, {})]
        self.legitimate = [ltl.ground(system, expr, {}, self.atoms)[1] for expr in system.spec.legitimate]
        self.statements = []  # of (kind, ground conjuncts)
        for kind, formula in system.spec.requirements:
            parts = []
            for expr, names in under_foralls(system, formula, {}):
                if isinstance(expr, tuple) and expr[0] == "somewhere":
                    kind, expr = "somewhere", expr[1]
                parts += ltl.conjuncts(ltl.ground(system, expr, names, self.atoms))
            self.statements.append((kind, parts))
        self.value = functools.cache(lambda atom, moment: bool(system.evaluate(*self.atoms[atom], moment)))

    def least_lambda(self):
        """The least λ of any protocol that solves the problem, or None."""
        best = math.inf
        for protocol in self.system.protocols():
            case = Judgement(self, protocol)
            if case.converges and case.recovery < best and case.holds:
                best = case.recovery
            if best == 0:
                break
        return None if best == math.inf else best

    def read_protocol(self, document):
        """The protocol in a selfstab-protocol document, asserting that it is one of this system."""
        system = self.system
        assert [(v["name"], v["values"]) for v in document["variables"]] == [
            (f"{family.name}[{p}]", domain) for (family, p), domain in zip(system.variables, system.domains)]
        moves, truths = [], {}
        for p, process in enumerate(document["processes"]):
            assert (process["reads"], process["writes"]) == (system.reads[p], system.writes[p]), f"view of {p}"
            listed = {(tuple(move["when"]), tuple(move["set"])) for move in process["moves"]}
            moves.append({view: tuple(local for local in system.targets(p, view) if (view, local) in listed)
                          for view in system.all_views(p)})
            assert sum(map(len, moves[p].values())) == len(process["moves"]), f"{p} has an impossible move"
            shared = system.mirror_table(system.leader[p], p, moves[system.leader[p]])
            assert moves[p] == (system.given[p] or shared), f"{p} is not as given, or not symmetric"
        assert len(moves) == system.spec.size
        for name, p in system.unknown_predicates():
            holder = document if p is None else document["processes"][p]
            truths[name, p] = set(map(tuple, holder["predicates"][name]))
            assert p is None or truths[name, p] == system.mirror_rows(
                system.leader[p], p, truths[name, system.leader[p]]), f"{name} is not symmetric"
        return Protocol(moves, truths)


class Judgement:
    """One protocol. Each finding is worked out when it is first asked for."""

    def __init__(self, judge, protocol):
        system = judge.system
        self.judge, self.spec, self.protocol = judge, system.spec, protocol
        self.states = range(len(system.states))
        self.everything = (1 << len(self.states)) - 1
        self.steps = [system.steps(protocol, s) for s in self.states]
        self.after = [sum(1 << t for t in self.steps[s]) or 1 << s for s in self.states]
        self.moments = [system.moment(protocol, s) for s in self.states]
        self.predecessors = {}

    def truth(self, atom):
        return sum(self.judge.value(atom, moment) << s for s, moment in enumerate(self.moments))

    def before(self, targets):
        if targets not in self.predecessors:
            self.predecessors[targets] = sum(1 << s for s in self.states if self.after[s] & targets)
        return self.predecessors[targets]

    def violators(self, formula):
        return ltl.violators(formula, len(self.states), self.before, self.truth)

    @functools.cached_property
    def legitimate(self):
        if self.spec.legitimate:
            return functools.reduce(operator.and_, map(self.truth, self.judge.legitimate))
        excluded = 0
        for part in (part for kind, parts in self.judge.statements if kind == "require" for part in parts):
            if excluded != self.everything:
                excluded |= self.violators(part)
            while self.before(excluded) & ~excluded:
                excluded |= self.before(excluded)
        return self.everything ^ excluded

    @functools.cached_property
    def distances(self):
        """λ(s) for each state: infinite where it has none."""
        distances, reached, fresh, distance = [math.inf] * len(self.states), 0, self.legitimate, 0
        while fresh:
            for s in members(fresh):
                distances[s] = distance
            reached, distance = reached | fresh, distance + 1
            near = self.before(reached) if self.spec.stabilization == "weak" else ~self.before(~reached)
            fresh = near & self.everything & ~reached
        return distances

    @property
    def recovery(self):
        return max(self.distances)

    @property
    def converges(self):
        return self.recovery == 0 if self.spec.stabilization == "ideal" else self.recovery < math.inf

    @property
    def is_closed(self):
        return not self.legitimate & self.before(~self.legitimate)

    @property
    def is_in_time(self):
        return self.spec.recovery is None or self.recovery <= self.spec.recovery

    @property
    def is_monotonic(self):
        outside = members(self.everything ^ self.legitimate)
        for p in self.judge.system.processes:
            seen = set()
            pending = {t for s in outside for t, movers in self.steps[s].items() if p in movers}
            while pending := pending.intersection(outside) - seen:
                if any(p in movers for s in pending for movers in self.steps[s].values()):
                    return False
                seen |= pending
                pending = {t for s in pending for t in self.steps[s]}
        return True

    def meets(self, statement):
        kind, parts = statement
        if kind == "somewhere":
            return all(self.legitimate & self.truth(part[1]) for part in parts)
        scope = self.legitimate if kind == "require" else self.everything
        return not any(scope & self.violators(part) for part in parts)

    @property
    def holds(self):
        return (self.converges and self.is_closed and self.is_in_time
                and (self.spec.stabilization != "monotonic" or self.is_monotonic)
                and all(map(self.meets, self.judge.statements)))

    def expected_steps(self):
        """From each state, under the uniformly random scheduler, by Gauss-Jordan elimination."""
        count, rows = len(self.states), []
        for s in self.states:
            row = [float(t == s) for t in self.states] + [float(self.distances[s] > 0)]
            mover_sets = list(self.steps[s].values())
            for t, movers in self.steps[s].items() if self.distances[s] else ():
                row[t] -= 1 / len(set(map(frozenset, mover_sets))) / mover_sets.count(movers)
            rows.append(row)
        for k in self.states:
            rows[k] = [value / rows[k][k] for value in rows[k]]
            for s in self.states:
                if s != k and rows[s][k]:
                    rows[s] = [a - rows[s][k] * b for a, b in zip(rows[s], rows[k])]
        return [row[count] for row in rows]
