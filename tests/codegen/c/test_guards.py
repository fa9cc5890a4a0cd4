"""Generated C has the model's moves and predicates on every view, and no warning from gcc or clang."""

import json
import os
import random
import subprocess

from harness import EXAMPLES, ROOT, Case, main

FLAGS = ["-std=c11", "-D_GNU_SOURCE", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I."]
PROBE = ROOT / "tests/codegen/c/probe/tabulate.c"

ARITHMETIC = """
topology uniring(2)
var x[i] : -4..4
var big[i] : {-2147483647, 0, 2147483647} read by {}
legitimate x[0] == 0
action i: x[left(i)] != 0 and x[i] % x[left(i)] == 1 -> x[i] := (x[i] / x[left(i)]) % 5
action i: x[i] / -3 > x[left(i)] % -3 - (1 - x[i]) -> x[i] := -x[i] / 2
action i: (if x[i] > 0 then 2000000000 else 1) * (if x[i] > 1 then 3 else 2) > big[i] * 2 -> big[i] := -big[i]
action i: count(j in nbrs(i) union {i}: x[j] < 0) * 2000000000 > 2000000000 -> x[i] := max(j in all: x[j])
action i: x[i] == x[i] and x[i] + 1 == 1 + x[i] -> x[i] := min(j in all: x[j]), big[i] := 0
"""

AWKWARD_NAMES = """
protocol main
topology ring(3)
var int[i] : enum {char, NULL, linux, view, INT32_MAX}
var moves[i] : bool
input _Bool[i] : 0..1 read by {}
var int_[i in {1}] : 0..1 read by {0}
predicate while[i]
predicate modulo[i]
define while[i] = enabled(i) and int[i] != NULL
define modulo[i] = true
legitimate forall i: int[i] == char
action i: int[i] == view and not moves[left(i)] -> int[i] := linux, moves[i] := int[right(i)] == INT32_MAX
action i: (_Bool[i] - 1) % 2 == 1 <=> moves[i] -> int[i] := if moves[right(i)] then NULL else int[left(i)]
action i in {0}: int_[1] == 1 -> moves[i] := true
"""

POINTERS = """
topology tree(5)
var p[i] : nbrs(i) union {i}
var d[i in 0..3] : 0..1
legitimate p[0] == 0
action i in 0..3, j in nbrs(i): p[i] == i and p[j] == i -> p[i] := j, d[i] := 1 - d[i]
action i in 0..3: p[p[i]] != i -> p[i] := i
action i in {4}: none
"""

# Written out as a tree, the guard would have tens of thousands of nodes.
SHARED_TERMS = "topology line(2)\nvar x[i] : 0..6\nlegitimate x[0] == 0\nlet t0 = x[0] - x[1]\n" + "".join(
    f"let t{k + 1} = (t{k} * t{k} + {k}) % 7\n" for k in range(12)) + "action i: t12 != 3 -> x[i] := t11\n"


class RandomProtocol:
    """Commands over an integer, a Boolean and an enum, with every operator of the language."""

    def __init__(self, seed):
        self.choose = random.Random(seed).choice

    def at(self):
        return self.choose(["i", "left(i)", "right(i)"])

    def integer(self, depth):
        if depth == 0:
            return self.choose([f"x[{self.at()}]", f"x[{self.at()}]", str(self.choose(range(-3, 4)))])
        a, b, test = self.integer(depth - 1), self.integer(self.choose(range(depth))), self.boolean(depth - 1)
        return self.choose([
            f"({a} + {b})", f"({b} - {a})", f"({a} * {b})", f"(- {a})", f"({a} / {self.choose([2, 3, -2])})",
            f"({a} % {self.choose([2, 3, -3])})", f"({a} {self.choose('/%')} (2 * x[{self.at()}] + 1))",
            f"(if {test} then {a} else {b})", f"count(j in nbrs(i): x[j] <= {a})",
            f"{self.choose(['sum', 'min', 'max'])}(j in nbrs(i) union {{i}}: x[j] * {b})"])

    def boolean(self, depth):
        if depth == 0:
            return self.choose([f"b[{self.choose(['i', 'left(i)'])}]", f"(c[i] == {self.colour()})",
                                f"(x[{self.at()}] in {{-2, 1}})"])
        p, q = self.boolean(depth - 1), self.boolean(self.choose(range(depth)))
        sign = self.choose(["==", "!=", "<", "<=", ">", ">="])
        comparison = f"({self.integer(self.choose(range(depth)))} {sign} {self.integer(depth - 1)})"
        return self.choose([comparison, comparison, comparison, f"(not {p})", f"({p} and {q})", f"({q} or {p})",
                            f"({p} => {q})", f"({p} <=> {q})", f"(if {q} then {p} else {comparison})"])

    def colour(self):
        return self.choose(["red", "green", "blue"])

    def text(self):
        lines = ["topology ring(3)", "var x[i] : -2..1", "var b[i] : bool read by {right(i)}",
                 "var c[i] : enum {red, green, blue} read by {}", "legitimate x[0] == 0"]
        for process in range(3):
            lines.append(f"action i in {{{process}}}: {self.boolean(3)} -> x[i] := {self.integer(3)} % 4 - 2")
            lines.append(f"action i in {{{process}}}: {self.boolean(2)} -> b[i] := {self.boolean(2)}, "
                         f"c[i] := if {self.boolean(1)} then {self.colour()} else c[i]")
        # A predicate shows its expression's value on every view, where a guard may hide behind another.
        for k in range(12):
            lines += [f"predicate p{k}[i]", f"define p{k}[i] = {self.boolean(4 if k else 1)}"]
        return "\n".join([*lines, "predicate ready[i]", "define ready[i] = enabled(i)"])


class Guards(Case):
    def generate(self, text):
        project = self.folder / f"project{len(list(self.folder.iterdir()))}"
        return project, self.json("gen", "-", "-o", project, input=text)

    def compile(self, project, *words):
        done = subprocess.run(words, cwd=project, capture_output=True, text=True, check=False)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def assert_same_as_model(self, text):
        project, model = self.generate(text)
        sources = sorted(project.glob("nodes/*.c"), key=lambda path: int(path.stem.rsplit("_")[-1]))
        self.assertEqual(len(sources), len(model["processes"]))
        self.compile(project, "clang", *FLAGS, "-fsyntax-only", "support/assemble.c", *sources)
        self.compile(project, "gcc", *FLAGS, "-c", "support/assemble.c", PROBE)
        for number, source in enumerate(sources):
            self.compile(project, "gcc", *FLAGS, "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error",
                         source, "assemble.o", "tabulate.o", "-o", "probe")
            wiring, *rows = map(json.loads, subprocess.check_output([project / "probe"]).splitlines())
            self.assert_wiring(model, number, wiring)
            self.assert_tables(model["processes"][number], wiring, rows, source.read_text())

    def assert_wiring(self, model, number, wiring):
        names = [variable["name"] for variable in model["variables"]]
        owners = [int(name[name.index("[") + 1:-1]) for name in names]
        reads = model["processes"][number]["reads"]
        peers = [[other, [reads.index(v) for v in sorted(reads) if owners[v] == other],
                  [reads.index(v) for v in sorted(process["reads"]) if owners[v] == number]]
                 for other, process in enumerate(model["processes"]) if other != number]
        self.assertEqual((wiring["process"], wiring["own"], wiring["variables"], wiring["peers"]),
                         (number, owners.count(number), [names[v] for v in reads],
                          [peer for peer in peers if peer[1] or peer[2]]))

    def assert_tables(self, process, wiring, rows, source):
        places = [process["reads"].index(variable) for variable in process["writes"]]
        moves = {(tuple(view), tuple(move)) for view, offers, _ in rows for move in offers
                 if move != [view[place] for place in places]}
        self.assertEqual(moves, {(tuple(move["when"]), tuple(move["set"])) for move in process["moves"]}, source)
        truths = {name.split("[")[0]: sorted(view for view, _, values in rows if values[k])
                  for k, name in enumerate(wiring["predicates"])}
        self.assertEqual(truths, {name: sorted(views) for name, views in process.get("predicates", {}).items()},
                         source)

    def test_synthesized_protocols(self):
        for name in ("token_ring", "leader"):
            with self.subTest(name):
                self.assert_same_as_model((EXAMPLES / f"{name}.stab").read_text())

    def test_euclidean_and_wide_arithmetic(self):
        self.assert_same_as_model(ARITHMETIC)

    def test_names_that_c_has_taken(self):
        self.assert_same_as_model(AWKWARD_NAMES)

    def test_pointers_choices_and_idle_processes(self):
        self.assert_same_as_model(POINTERS)

    def test_shared_terms_stay_small(self):
        self.assert_same_as_model(SHARED_TERMS)
        self.assertLess(max(path.stat().st_size for path in self.folder.glob("*/nodes/*.c")), 4000)

    def test_random_protocols(self):
        for seed in range(int(os.environ.get("SELFSTAB_SEEDS", 4))):
            with self.subTest(seed=seed):
                self.assert_same_as_model(RandomProtocol(seed).text())

    def test_code_reads_like_its_commands(self):
        ring, _ = self.generate((EXAMPLES / "k_state.stab").read_text())
        self.assertRegex((ring / "nodes/k_state_0.c").read_text(),
                         r"// action i in \{0\}: +x\[i\] == x\[left\(i\)\] -> x\[i\] := \(x\[i\] \+ 1\) % K\n"
                         r" +if \(x\[i\] == x\[left\]\)\n +offer\(moves, \(x\[i\] \+ 1\) % 5\);")
        source = (self.generate(AWKWARD_NAMES)[0] / "nodes/main_2.c").read_text()
        self.assertIn("if (int_[i] == view_ && !moves_[left])", source)
        self.assertIn("moves_[right] ? NULL_ : int_[left]", source)


if __name__ == "__main__":
    main()
