"""A .stab file as data, and its text. The oracle never parses: it makes the tree and prints it.

An expression is an int, a bool, a name, or a tuple that starts with its operator:
    ("at", family, index)          ("call", function, argument)       ("set", member...)
    (binder, name, set, body)      ("if", condition, then, else)      (operator, operand...)
"""

import dataclasses

BINDERS = ("forall", "exists")
AGGREGATES = ("count", "sum", "min", "max")
PREFIXES = ("not", "X", "F", "G", "somewhere")
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=", "in")
LEVELS = [BINDERS + ("if",), ("<=>",), ("=>",), ("or",), ("and",), ("U",), PREFIXES, COMPARISONS,
          ("union", "except"), ("..",), ("+", "-"), ("*", "/", "%"), ("negate",)]
LEVEL = {operator: level for level, operators in enumerate(LEVELS) for operator in operators}
TO_THE_RIGHT = ("=>", "U")
TO_THE_LEFT = ("or", "and", "+", "-", "*", "/", "%")
POINTER = ("union", ("call", "nbrs", "i"), ("set", "i"))
LABELS = ("red", "green", "blue")


def show(expr, least=0):
    """The text, with no more brackets than the language's table of precedence calls for."""
    if isinstance(expr, bool):
        return str(expr).lower()
    if not isinstance(expr, tuple):
        return str(expr)
    operator, *rest = expr
    level = LEVEL.get(operator, len(LEVELS))
    if operator == "at":
        text = f"{rest[0]}[{show(rest[1])}]"
    elif operator == "call":
        text = f"{rest[0]}({show(rest[1])})"
    elif operator == "set":
        text = "{" + ", ".join(map(show, rest)) + "}"
    elif operator in BINDERS:
        text = f"{operator} {show_binder(*rest[:2])}: {show(rest[2])}"
    elif operator in AGGREGATES:
        text = f"{operator}({show_binder(*rest[:2])}: {show(rest[2])})"
    elif operator == "if":
        text = f"if {show(rest[0], 1)} then {show(rest[1], 1)} else {show(rest[2])}"
    elif operator == "negate":
        text = "-" + show(rest[0], level + 1)
    elif operator in PREFIXES:
        text = f"{operator} {show(rest[0], level)}"
    else:
        left = show(rest[0], level + (operator not in TO_THE_LEFT))
        text = f"{left} {operator} {show(rest[1], level + (operator not in TO_THE_RIGHT))}"
    return f"({text})" if level < least else text


def show_binder(name, members):
    return name if members == "all" else f"{name} in {show(members)}"


@dataclasses.dataclass
class Family:
    name: str
    domain: object  # "bool", a tuple of LABELS, or a set expression that may mention i
    holders: object = "all"
    readers: object = None
    is_input: bool = False

    @property
    def type(self):
        return "bool" if self.domain == "bool" else "enum" if self.domain[0] in LABELS else "int"

    def __str__(self):
        domain = "enum {" + ", ".join(self.domain) + "}" if self.type == "enum" else show(self.domain)
        readers = f" read by {show(self.readers)}" if self.readers else ""
        keyword = "input" if self.is_input else "var"
        return f"{keyword} {self.name}[{show_binder('i', self.holders)}] : {domain}{readers}"


@dataclasses.dataclass
class Action:
    processes: object
    guard: object = False
    assignments: tuple = ()  # of (family, value); none makes it `none`
    choices: object = None  # the set that `c` ranges over

    def __str__(self):
        head = f"action {show_binder('i', self.processes)}"
        if not self.assignments:
            return f"{head}: none"
        choice = f", c in {show(self.choices)}" if self.choices else ""
        body = ", ".join(f"{name}[i] := {show(value)}" for name, value in self.assignments)
        return f"{head}{choice}: {show(self.guard)} -> {body}"


@dataclasses.dataclass
class Spec:
    size: int
    topology: str
    edges: tuple = ()  # for "graph": (a, "--" or "->", b)
    timing: str = "asynchronous"
    stabilization: str = "strong"
    classes: tuple = ()
    families: tuple = ()
    predicates: tuple = ()  # of (name, is_local, definition or None)
    legitimate: tuple = ()
    requirements: tuple = ()  # of ("require" or "everywhere", formula)
    recovery: object = None
    actions: tuple = ()

    def __str__(self):
        edges = "  ".join(f"{a} {arrow} {b}" for a, arrow, b in self.edges)
        shape = f"graph {{ {edges} }}" if self.topology == "graph" else f"{self.topology}(N)"
        lines = ["protocol sample", f"param N = {self.size}", f"topology {shape}", f"timing {self.timing}",
                 f"stabilization {self.stabilization}"]
        lines += [f"symmetric {show(('set', *members))}" for members in self.classes]
        lines += map(str, self.families)
        for name, is_local, definition in self.predicates:
            head = name + "[i]" * is_local
            lines.append(f"predicate {head}")
            if definition is not None:
                lines.append(f"define {head} = {show(definition)}")
        lines += [f"legitimate {show(formula)}" for formula in self.legitimate]
        lines += [f"{keyword} {show(formula)}" for keyword, formula in self.requirements]
        if self.recovery is not None:
            lines.append(f"recovery <= {self.recovery}")
        return "\n".join([*lines, *map(str, self.actions), ""])
