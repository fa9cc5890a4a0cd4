"""Seeded random specs that use the whole language on a handful of states."""

import dataclasses

import ltl
from judge import Judge
from semantics import Invalid, System
from syntax import LABELS, POINTER, Action, Family, Spec

TIMINGS = ("asynchronous", "synchronous", "distributed")
STABILIZATIONS = ("strong", "weak", "ideal", "monotonic")
DOMAINS = ["bool"] * 4 + [("..", 0, 1)] * 4 + [("..", 0, 2)] * 3 + [
    ("set", -1, 2), ("set", 1, 2, 5), ("..", -1, 1), ("..", 0, 3), ("set", 3), LABELS[:2], LABELS, POINTER]
AROUND = ("i", ("call", "left", "i"), ("call", "right", "i"))
MOST_TEMPORAL_PARTS = 4


class Formulas:
    """Random expressions over the variables that every process in `who` can name.

    With `who`, they may mention `i`. If `is_local`, they keep to what process `i` reads. If `is_blind`, they
    name no value, so that renaming values is a symmetry, which a solver may use.
    """

    def __init__(self, random, system, who=(), is_local=False, is_blind=False):
        self.random, self.system, self.who, self.is_local, self.is_blind = random, system, who, is_local, is_blind
        self.indexes = [*AROUND, "i"] if who else list(system.processes)
        self.references = [(family, ("at", family.name, index)) for family in system.spec.families
                           for index in self.indexes
                           if all(self.can_name(family, p, system.evaluate(index, {"i": p})) for p in who or [0])]
        self.around = [family for family in system.spec.families if who and
                       all(self.can_name(family, p, q) for p in who for q in system.neighbours[p])]

    def can_name(self, family, p, owner):
        v = self.system.place.get((family.name, owner))
        return v is not None and (not self.is_local or v in self.system.reads[p])

    def constant(self, family):
        if family.type == "int":
            return self.random.choice([value for (own, _), domain in zip(self.system.variables, self.system.domains)
                                       if own is family for value in domain])
        return self.random.choice((False, True) if family.type == "bool" else family.domain)

    def like(self, family, but=None):
        others = [reference for own, reference in self.references if own is family and reference != but]
        return self.random.choice(others) if others and self.random.random() < 0.6 else self.constant(family)

    def compare(self, family, reference):
        other = self.like(family, reference)
        if family.type == "bool":
            test = reference if isinstance(other, bool) else ("<=>", reference, other)
            return self.random.choice((test, ("not", test)))
        signs = ("==", "!=") * 3 + ("<", "<=", ">", ">=") * (family.type == "int")
        return (self.random.choice(signs), reference, other)

    def integer(self, depth=2):
        random, roll = self.random, self.random.random()
        numbers = [reference for family, reference in self.references if family.type == "int"]
        if not depth or roll < 0.3:
            return random.choice(numbers * 3 + [0, 1, 2, -1, "N"])
        if roll < 0.55:
            return (random.choice("+-*"), self.integer(depth - 1), self.integer(depth - 1))
        if roll < 0.72:
            return (random.choice("/%"), self.integer(depth - 1), random.choice((2, 3, -2)))
        if roll < 0.78:
            return ("negate", self.integer(0))
        summable = [family for family in self.around if family.type == "int" and self.has_own(family)]
        if roll < 0.9 and summable:
            return (random.choice(("sum", "min", "max")), "j", POINTER, ("at", summable[0].name, "j"))
        return ("if", self.test(), self.integer(depth - 1), self.integer(depth - 1))

    def has_own(self, family):
        return (family, ("at", family.name, "i")) in self.references

    def test(self):
        return self.compare(*self.random.choice(self.references)) if self.references else True

    def fact(self):
        index = self.random.choice(self.indexes)
        facts = [("at", name, index) if is_local else name for name, is_local, _ in self.system.spec.predicates]
        return self.random.choice(facts * 3 + [("call", "enabled", index)])

    def atom(self):
        random, roll = self.random, self.random.random()
        if self.is_blind:
            family, one = random.choice(self.references)
            other = random.choice([reference for own, reference in self.references if own is family])
            return self.fact() if roll < 0.4 or one == other else ("<=>" if family.type == "bool" else "==", one, other)
        if roll < 0.1:
            return (random.choice(("==", "!=", "<", ">=")), self.integer(), self.integer(1))
        if roll < 0.13:
            return ("in", self.integer(1), random.choice((("set", 0, 2), ("except", ("..", -1, 2), ("set", 1)))))
        if roll < 0.23 and self.around:
            family = random.choice(self.around)
            body = self.compare(family, ("at", family.name, "j"))
            return (random.choice(("forall", "exists")), "j", ("call", "nbrs", "i"), body)
        if roll < 0.27 and not self.is_local:
            family = self.system.spec.families[0]
            return self.compare(family, ("at", family.name, ("%", self.integer(1), "N")))
        if roll > (0.5 if self.system.spec.predicates else 0.75) and not self.is_local:
            return self.fact()
        return self.test()

    def connect(self, operand):
        kind = self.random.choice(("and", "or", "or", "=>", "=>", "<=>", "not", "if"))
        return (kind, *(operand() for _ in range({"not": 1, "if": 3}.get(kind, 2))))

    def state(self, depth=1):
        random, roll = self.random, self.random.random()
        if roll < 0.3 + 0.3 * self.is_blind and not self.who:
            body = Formulas(random, self.system, self.system.processes, is_blind=self.is_blind).state(depth)
            kind = random.choice(("forall", "forall", "exists", "count"))
            bound = (kind, "i", "all", body)
            return (random.choice(("==", "<=", ">=")), bound, 1) if kind == "count" else bound
        return self.connect(lambda: self.state(depth - 1)) if depth and roll > 0.55 else self.atom()

    def temporal(self, depth):
        random, roll = self.random, self.random.random()
        if not depth:
            return self.state(roll < 0.3)
        if roll < 0.35:
            return self.connect(lambda: self.temporal(random.choice((0, depth))))
        kind = random.choice("XXFFGU")
        return (kind, *[self.temporal(random.randrange(depth))] * (kind == "U"), self.temporal(depth - 1))

    def value(self, family):
        """An expression that stays in the family's domain."""
        if family.type == "bool":
            return self.random.choice((self.test(), ("not", ("at", family.name, "i")), self.constant(family)))
        if family.domain == POINTER:
            return "i"
        if family.domain[0] == ".." and self.random.random() < 0.4:
            _, low, high = family.domain
            return ("+", low, ("%", self.integer(), high - low + 1))
        return self.random.choice((self.like(family, ("at", family.name, "i")),
                                   ("if", self.test(), self.constant(family), self.constant(family))))


def random_frame(random, has_two_families):
    """A topology, its modes and its variables."""
    size = random.choice((2, 2, 3, 3, 4))
    topology = random.choice(("ring", "uniring", "uniring", "line", "star", "tree", "complete", "graph", "graph"))
    edges = [(a, random.choice(("--", "->", "->")), b)
             for k in range(1, size) for a, b in [random.sample((random.randrange(k), k), 2)]]
    families = [Family("x", random.choice(DOMAINS))]
    if has_two_families:
        holders = random.choice(("all", ("set", random.randrange(size))))
        readers = random.choice((None, None, ("set",), ("set", ("call", "right", "i"))))
        families.append(Family("y", random.choice(DOMAINS[:-5]), holders, readers, random.random() < 0.4))
    if random.random() < 0.08:
        families[0].readers = random.choice((("set",), ("set", ("call", "left", "i"))))
    classes = random.choice([()] * 3 + [(range(size),)] * 2 + [(range(1, size),), ((0, size - 1),)])
    return Spec(size, topology, tuple(edges), random.choice(TIMINGS), random.choice(STABILIZATIONS),
                tuple(tuple(c) for c in classes if len(c) > 1), tuple(families))


def random_actions(random, system, who):
    formulas = Formulas(random, system, who, is_local=True)
    own = [family for family in system.spec.families if not family.is_input and formulas.has_own(family)]
    if random.random() < 0.08:
        return [Action(("set", *who))]
    actions = []
    for _ in range(random.choice((1, 1, 2))):
        written = random.sample(own, random.randint(1, len(own)))
        action = Action(("set", *who), formulas.state(), tuple((f.name, formulas.value(f)) for f in written))
        if written[0].type == "int" and random.random() < 0.3:
            action.choices = written[0].domain
            action.guard = ("and", action.guard, (random.choice(("!=", "<=", ">")), "c", formulas.integer(0)))
            action.assignments = ((written[0].name, "c"), *action.assignments[1:])
        actions.append(action)
    return actions


def random_code(random, system, is_complete):
    """Predicates, and actions for some of the processes or for all."""
    share = 1 if is_complete else random.choice((0, 0, 0.5))
    groups = [[p for p in system.processes if system.leader[p] == q] for q in sorted(set(system.leader))]
    if is_complete and random.random() < 0.4:
        groups = [system.processes]
    actions = [action for who in groups if random.random() < share for action in random_actions(random, system, who)]
    predicates = []
    for name, is_local in (("t", True), ("g", False)):
        if random.random() < (0.25 if is_local else 0.15):
            formulas = Formulas(random, system, system.processes if is_local else (), is_local=is_local)
            predicates.append((name, is_local, formulas.test() if is_complete or random.random() < 0.2 else None))
    return dataclasses.replace(system.spec, actions=tuple(actions), predicates=tuple(predicates))


def random_requirement(random, system, depths=(0, 1, 1, 1, 2, 2, 3), is_blind=False):
    is_bound = random.random() < 0.3 + 0.3 * is_blind
    formulas = Formulas(random, system, system.processes if is_bound else (), is_blind=is_blind)
    if random.random() < 0.15:
        keyword, formula = "require", ("somewhere", formulas.state())
    else:
        keyword, formula = random.choice(("require",) * 3 + ("everywhere",)), formulas.temporal(random.choice(depths))
    requirement = (keyword, ("forall", "i", "all", formula) if is_bound else formula)
    [(_, parts)] = Judge(System(dataclasses.replace(system.spec, requirements=(requirement,)))).statements
    if any(len(ltl.temporal_parts(part)) > MOST_TEMPORAL_PARTS for part in parts):
        return random_requirement(random, system, depths, is_blind)
    return requirement


def random_goals(random, system):
    is_blind = random.random() < 0.3
    spec, formulas = system.spec, Formulas(random, system, is_blind=is_blind)
    is_ideal = spec.stabilization == "ideal"
    legitimate = ()
    if random.random() < (0.1 if is_ideal else 0.55):
        silence = ("forall", "i", "all", ("not", ("call", "enabled", "i")))
        is_silent = random.random() < 0.5 * all(system.given)
        legitimate = (silence,) if is_silent else tuple(formulas.state() for _ in range(random.choice((1, 1, 2))))
    count = random.choice((0, 0, 1, 1, 2) if legitimate else (1, 1, 2, 2, 3))
    requirements = tuple(random_requirement(random, system, is_blind=is_blind) for _ in range(count))
    return dataclasses.replace(spec, legitimate=legitimate, requirements=requirements,
                               recovery=random.randint(0, 4) if random.random() < 0.25 else None)


def random_system(random, unknowns, most_states):
    """A system whose number of yes-or-no choices is in the range `unknowns`. With range(1) it is a protocol."""
    # These make a system larger, so they are settled first, or few would pass the limits.
    has_two_families, has_predicates = random.random() < 0.3, random.random() < 0.3
    while True:
        try:
            system = System(random_frame(random, has_two_families), most_states)
            system = System(random_code(random, system, unknowns == range(1)))
            if len(system.unknowns()) in unknowns and len(system.states) > 2 and \
                    has_predicates == bool(system.spec.predicates):
                return System(random_goals(random, system))
        except Invalid:
            pass
