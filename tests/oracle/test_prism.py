"""The prism export, read by a small interpreter of PRISM's modelling language, has the oracle's steps."""

import itertools
import math
import re

import harness
import sampling
from generate import random_system
from judge import members
from test_verify import judge_protocol

FUNCTIONS = {"floor": math.floor, "ceil": math.ceil, "mod": lambda a, b: a % b, "min": min, "max": max,
             "true": True, "false": False}
# From loosest to tightest, as in PRISM's manual, with Python's spelling.
LEVELS = [{"<=>": "=="}, {"|": "or"}, {"&": "and"}, "!", {"=": "==", "!=": "!="}, {"<": "<", "<=": "<=", ">": ">"},
          {"+": "+", "-": "-"}, {"*": "*", "/": "/"}, "-"]


def translate(text):
    tokens = re.findall(r"<=>|<=|!=|\w+|\S", text) + [""]

    def accept(token):
        return tokens[0] == token and tokens.pop(0)

    def conditional():
        condition = operation(0)
        if not accept("?"):
            return condition
        then = operation(0)
        assert accept(":"), text
        return f"({then} if {condition} else {conditional()})"

    def operation(level):
        if level == len(LEVELS):
            return atom()
        if isinstance(LEVELS[level], str):
            sign = accept(LEVELS[level])
            return f"({'not ' if sign == '!' else '-'}{operation(level)})" if sign else operation(level + 1)
        left = operation(level + 1)
        while tokens[0] in LEVELS[level]:
            left = f"({left} {LEVELS[level][tokens.pop(0)]} {operation(level + 1)})"
        return left

    def atom():
        name = "" if tokens[0] == "(" else tokens.pop(0)
        if not accept("("):
            return name
        arguments = [conditional()]
        while accept(","):
            arguments.append(conditional())
        assert accept(")"), text
        return f"{name}({', '.join(arguments)})"

    source = conditional()
    assert tokens == [""], text
    return compile(source, "prism", "eval")


class Model:
    def __init__(self, text):
        text = re.sub(r"//.*", "", text)
        self.ranges = {name: range(int(low or 0), int(high or 1) + 1)
                       for name, low, high in re.findall(r"(\w+) : (?:bool|\[(-?\d+)\.\.(-?\d+)\]);", text)}
        self.formulas = [(name, translate(body)) for name, body in re.findall(r"formula (\w+) = (.*);", text)]
        self.initial = translate(re.search(r"init (.*) endinit", text)[1])
        self.legitimate = translate(re.search(r'label "legitimate" = (.*);', text)[1])
        self.modules = [[(label, translate(guard), [(name, translate(value)) for name, value
                                                    in re.findall(r"\((\w+)' = (.*?)\)(?= & \(\w+'|$)", updates)])
                         for label, guard, updates in re.findall(r"\[(\w*)\] (.*) -> (.*);", body)]
                        for body in re.findall(r"^module(.*?)^endmodule", text, re.DOTALL | re.MULTILINE)]

    def scope(self, state):
        scope = {**FUNCTIONS, **dict(zip(self.ranges, state))}
        for name, body in self.formulas:
            scope[name] = eval(body, scope)
        return scope

    def states(self):
        return [state for state in itertools.product(*self.ranges.values())
                if eval(self.initial, {**FUNCTIONS, **dict(zip(self.ranges, state))})]

    def successors(self, state):
        """A command with no label runs alone; one with a label, with one of each module that knows the label."""
        scope, picks = self.scope(state), []
        for label in {command[0] for module in self.modules for command in module}:
            ready = [[updates for own, guard, updates in module if own == label and eval(guard, scope)]
                     for module in self.modules if any(command[0] == label for command in module)]
            picks += itertools.product(*ready) if label else [[updates] for module in ready for updates in module]
        changes = [{name: eval(value, scope) for updates in pick for name, value in updates} for pick in picks]
        return {tuple(change.get(name, scope[name]) for name in self.ranges) for change in changes}


class Prism(sampling.Case):
    def check(self, system):
        judgement = judge_protocol(system)
        model = Model(self.selfstab("export", "sample.stab", "--to", "prism").stdout)
        self.assertEqual(model.states(), system.states)
        for s, state in enumerate(system.states):
            self.assertEqual(model.successors(state), {system.states[t] for t in members(judgement.after[s])}, state)
            if system.spec.legitimate or system.spec.stabilization != "ideal":
                self.assertEqual(eval(model.legitimate, model.scope(state)), judgement.legitimate >> s & 1, state)

    def test_random_protocols(self):
        self.sample(40, lambda generator: random_system(generator, range(1), 32), self.check)


if __name__ == "__main__":
    harness.main()
