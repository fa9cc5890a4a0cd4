"""selfstab export on the examples, through the real tools, and its refusals. tests/oracle tries random files."""

import json
import re
import subprocess

import harness
from harness import EXAMPLES

PAIR = "topology line(2)\nvar x[i] : 0..2\n"


class Export(harness.Case):
    def export(self, path, *words):
        return self.selfstab("export", path, "--to", *words).stdout

    def refusal(self, status, path, *words):
        done = self.selfstab("export", path, *words, status=status)
        self.assertEqual(done.stdout, "")
        return done.stderr

    def tool(self, *words, text=None):
        done = subprocess.run(words, input=text, cwd=self.folder, capture_output=True, text=True, timeout=240, check=False)
        self.assertEqual((done.returncode, done.stderr), (0, ""), done.stdout)
        return done.stdout

    def graph(self, *words):
        return json.loads(self.tool("dot", "-Tdot_json", text=self.export(*words)))

    def test_z3_gives_the_papers_verdicts(self):
        for name, options, verdict in [
            ("token_ring", "-D N=3", "sat"), ("token_ring", "-D N=3 --stabilization weak", "sat"),
            ("tree_mutex", "-D N=3", "sat"), ("local_mutex", "-D N=3", "sat"), ("leader", "-D N=3 -D K=2", "sat"),
            ("leader", "-D N=4 -D K=2", "unsat"), ("mis", "-D N=4", "sat"), ("mis", "-D N=4 --symmetric", "unsat"),
            ("mis", "-D N=3 --topology uniring", "unsat"), ("mis", "-D N=3 --topology uniring --timing synchronous", "sat"),
            ("k_state", "-D N=4 -D K=4 --max-recovery 13", "sat"), ("k_state", "-D N=4 -D K=4 --max-recovery 12", "unsat"),
        ]:
            text = self.export(EXAMPLES / f"{name}.stab", "smtlib", *options.split())
            self.assertEqual(self.tool("z3", "-in", text=text), verdict + "\n", (name, options))

    def test_a_disjunction_may_be_met_differently_on_each_path(self):
        fork = PAIR + "action i in {0}, c in 1..2: x[i] == 0 -> x[i] := c\naction i in {1}: none\n"
        for formula, verdict in (("F x[0] == 1 or F x[0] == 2", "sat"), ("X x[0] == 1 or F x[0] == 2", "sat"),
                                 ("G x[0] != 1 or G x[0] != 2", "sat"), ("F x[0] == 1 or G x[0] == 2", "unsat")):
            text = self.export(self.write("fork.stab", f"{fork}everywhere {formula}"), "smtlib")
            self.assertEqual(self.tool("z3", "-in", text=text), verdict + "\n", formula)

    def test_nested_ltl_is_refused_by_name(self):
        path = self.write("nested.stab", PAIR + "require G (x[0] == 1 => F x[1] == 1)\n")
        self.assertIn("nested LTL, and line 3 has F inside G", self.refusal(2, path, "--to", "smtlib"))

    def test_names_that_spin_or_c_reserve(self):
        path = self.write('odd "name\\.stab', "topology line(2)\nvar int[i] : enum {od, fi}\nvar age[i] : {-300, 7}\n"
                          "legitimate forall i: int[i] == fi\naction i: true -> int[i] := fi, age[i] := age[i]\n")
        self.write("model.pml", self.export(path, "promela"))
        self.assertIn("errors: 0", self.tool("spin", "-run", "-O0", "-a", "-w16", "-ltl", "convergence", "model.pml"))
        self.assertEqual(len(self.graph(path, "dot", "--states")["objects"]), 16)

    def test_the_topology_reads_back(self):
        for topology in ("uniring(4)", "grid(2, 3)", "graph { 0 -- 1  1 -> 2 }"):
            code = "\nvar x[i] : bool\nlegitimate x[0]\naction i: not x[i] -> x[i] := true\n"
            self.selfstab("export", self.write("a.stab", f"topology {topology}{code}"), "--to", "dot", "-o", "a.dot")
            self.tool("dot", "-Tsvg", "a.dot")
            self.write("b.stab", f'topology graph "a.dot"{code}')
            first, second = ([set(p["reads"]) for p in self.json("verify", name)["processes"]]
                             for name in ("a.stab", "b.stab"))
            self.assertEqual(first, second)

    def test_the_state_graph_shades_the_legitimate_states(self):
        graph = self.graph(EXAMPLES / "k_state.stab", "dot", "--states", "-D", "N=3", "-D", "K=3")
        tokens = {node["label"]: (a == c) + (b != a) + (c != b)
                  for node in graph["objects"] for a, b, c in [node["label"].split()]}
        self.assertEqual(len(tokens), 27)
        self.assertEqual({node["label"] for node in graph["objects"] if "filled" in node["style"]},
                         {state for state, count in tokens.items() if count == 1})
        self.assertEqual(len(graph["edges"]), sum(tokens.values()))

    def test_prism_has_a_property_for_each_requirement(self):
        text = self.json("export", EXAMPLES / "k_state.stab", "--to", "prism", "-D", "N=3")["text"]
        self.assertEqual(re.findall(r'^//> "(\w+)"', text, re.MULTILINE),
                         ["convergence", "closure", *(f"requirement{k}" for k in (1, 2, 3, 4)), "lambda"])

    def test_limits(self):
        for name, options, message in [
            ("coloring", "--to smtlib -D N=11", "smtlib takes at most 65536 states"),
            ("coloring", "--to smtlib -D N=8 --timing distributed", "constraints"),
            ("greedy_coloring", "--to dot --states -D N=40", "the state graph takes at most 16384 states"),
            ("greedy_coloring", "--to promela --stabilization weak -D N=11", "weak stabilization takes at most"),
            ("k_state", "--to prism -D N=12 -D K=12", "listing implicit legitimate states takes at most"),
        ]:
            self.assertIn(message, self.refusal(3, EXAMPLES / f"{name}.stab", *options.split()))
        path = self.write("big.stab", PAIR + "legitimate x[0] * 2000000000 > x[1]\naction i: none\n")
        self.assertIn("32 bits", self.refusal(3, path, "--to", "promela"))

    def test_usage(self):
        path = self.write("pair.stab", PAIR + "legitimate x[0] == x[1]\n")
        self.assertIn("--to", self.refusal(2, path))
        self.assertIn("needs --to dot", self.refusal(2, path, "--to", "smtlib", "--states"))
        self.assertIn("no actions", self.refusal(2, path, "--to", "promela"))
        self.assertIn("its own export", self.refusal(2, path, "--to", "dot", "-o", "./pair.stab"))


if __name__ == "__main__":
    harness.main()
