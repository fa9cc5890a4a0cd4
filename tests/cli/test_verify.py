"""What `verify` says: λ and the other figures, each kind of counterexample, and the warnings."""

import functools
import itertools
import re

import harness
from harness import EXAMPLES

K_STATE = EXAMPLES / "k_state.stab"
CHECKERS = ("explicit", "symbolic")


def k_state(n, k):
    return K_STATE, "-D", f"N={n}", "-D", f"K={k}"


def k_state_steps(state, k):
    """Dijkstra's rules: the successor by each process that can move."""
    return {i: (*state[:i], state[i - 1] if i else (state[0] + 1) % k, *state[i + 1:])
            for i in range(len(state)) if (state[i] == state[i - 1]) == (i == 0)}


def graph(edges, statements):
    """A protocol whose states are the numbers 0..9 at process 0, and whose steps are the edges, as in "12 23"."""
    actions = "".join(f"action i in {{0}}: x[0] == {source} -> x[0] := {target}\n" for source, target in edges.split())
    return f"{statements}\ntopology line(2)\nvar x[i in {{0}}] : 0..9\naction i in {{1}}: none\n{actions}"


class Figures(harness.Case):
    def test_k_state_has_the_published_lambda(self):
        for (n, expected), checker in itertools.product({4: 13, 5: 24, 6: 38}.items(), CHECKERS):
            document = self.json("verify", *k_state(n, n), "--checker", checker)
            self.assertEqual((document["verdict"], document["lambda"], document["checker"]), ("holds", expected, checker))
            self.assertEqual(document["legitimate_states"], n + (n - 1) * n * (n - 1))

    def test_listed_sizes_are_checked_up_to_the_first_that_fails(self):
        held = self.json("verify", K_STATE, "-D", "K=6", "--sizes", "4..6")
        self.assertEqual((held["verdict"], held["sizes"]),
                         ("holds", [{"size": n, "lambda": 3 * n * (n - 1) // 2 - n - 1} for n in (4, 5, 6)]))
        words = ("verify", K_STATE, "-D", "K=3", "--sizes", "4..6")
        failed = self.json(*words, status=1)
        self.assertEqual((failed["failing_size"], len(failed["variables"]), failed["counterexample"]["kind"]),
                         (5, 5, "livelock"))
        self.assertEqual([entry["size"] for entry in failed["sizes"]], [4])
        self.assertEqual(re.findall(r"^With N = (\d), k_state (\w+)", self.selfstab(*words, status=1).stdout, re.M),
                         [("4", "holds"), ("5", "fails")])
        self.assertIn("give one of them", self.selfstab(*words, "--all-sizes", status=2).stderr)
        partial = self.write("partial.stab", "param N = 3 topology ring(N) var x[i] : bool action i in 0..2: none")
        self.assertIn("with N = 4: process 3 has no actions", self.selfstab("verify", partial, "--sizes", "3,4", status=2).stderr)

    def test_the_worst_start_and_expected_steps_follow_from_the_rules(self):
        @functools.cache
        def recovery(state):
            steps = k_state_steps(state, 4)
            after = [recovery(successor) for successor in steps.values() if len(steps) > 1]
            return (1 + max(most for most, _ in after), 1 + sum(mean for _, mean in after) / len(after)) if after else (0, 0)

        expected = [recovery(state)[1] for state in itertools.product(range(4), repeat=4)]
        self.assertEqual(recovery(tuple(self.json("verify", *k_state(4, 4), "--checker", "symbolic")["worst_state"]))[0], 13)
        document = self.json("verify", *k_state(4, 4))
        self.assertEqual(recovery(tuple(document["worst_state"]))[0], 13)
        self.assertAlmostEqual(document["expected_steps"], max(expected))
        self.assertAlmostEqual(document["mean_expected_steps"], sum(expected) / 256)
        text = self.selfstab("verify", *k_state(4, 4)).stdout
        for line in ("k_state holds: strong stabilization under asynchronous timing", "256, of which legitimate: 40",
                     "λ = 13 steps", "worst start     x = " + " ".join(map(str, document["worst_state"])),
                     f"expected steps  {max(expected):.6g} at most, {sum(expected) / 256:.6g} from a random start"):
            self.assertIn(line, text)

    def test_a_weak_protocol_has_the_expected_steps_of_a_random_walk(self):
        # From n steps away, with a wall behind, a fair walk takes n² steps.
        edges = " ".join(f"{v}{v - 1} {v - 1}{v}" for v in range(2, 10)) + " 10"
        self.write("walk.stab", graph(edges, "legitimate x[0] == 0"))
        self.selfstab("verify", "walk.stab", status=1)
        document = self.json("verify", "walk.stab", "--stabilization", "weak")
        self.assertEqual((document["lambda"], document["worst_state"]), (9, [9]))
        self.assertAlmostEqual(document["expected_steps"], 81, places=6)

    def test_lambda_may_pass_a_byte(self):
        self.write("count.stab", "topology line(2) var x[i] : 0..299 read by {} legitimate forall i: x[i] == 0\n"
                                 "action i: x[i] > 0 -> x[i] := x[i] - 1")
        for checker in CHECKERS:
            document = self.json("verify", "count.stab", "--checker", checker)
            self.assertEqual((document["lambda"], document["worst_state"]), (598, [299, 299]))

    def test_threads_change_nothing(self):
        for words, status in ((k_state(7, 6), 0), (k_state(8, 5), 1), ((EXAMPLES / "greedy_coloring.stab", "-D", "N=12"), 0)):
            alone, together = (self.json("verify", *words, "--checker", "explicit", "--jobs", jobs, status=status)
                               for jobs in (1, 4))
            self.assertEqual(alone, together)

    def test_what_cannot_be_enumerated_goes_to_bdds(self):
        words = "verify", EXAMPLES / "greedy_coloring.stab", "-D", "N=30"
        document = self.json(*words)
        # A ring of N has 2^N + 2 proper colourings if N is even.
        self.assertEqual((document["checker"], document["lambda"], document["legitimate_states"]), ("symbolic", 29, 2**30 + 2))
        self.assertIn("expected steps  not computed", self.selfstab(*words).stdout)
        found = self.json(*words, "--timing", "distributed", status=1)["counterexample"]
        self.assertEqual((found["kind"], len(found["states"]), found["shortest"]), ("livelock", 3, True))


class Counterexamples(harness.Case):
    def counterexample(self, *words):
        """The one of the JSON document, and the text, whose table must show the same."""
        found = self.json("verify", *words, status=1)["counterexample"]
        text = self.selfstab("verify", *words, status=1).stdout
        self.assertIn(f"\n{found['kind']}: ", text)
        rows = [line.split() for line in text.splitlines() if re.match(r" +\d+ ", line)]
        states = found["states"]
        self.assertEqual(len(rows), len(states))
        for step, (row, state, after) in enumerate(zip(rows, states, states[1:] + states[-1:])):
            movers = [i for i, (old, new) in enumerate(zip(state, after)) if old != new]
            cells = [str(step), *(f"{value}{'*' * (i in movers)}" for i, value in enumerate(state))]
            cells += [",".join(map(str, movers))] if movers else []
            self.assertEqual(row[:len(cells)], cells)
            if step + 1 < len(states):
                self.assertEqual(found["movers"][step], movers)
        return found, text

    def assert_shown(self, edges, statements, kind, path, *phrases, checkers=CHECKERS):
        self.write("graph.stab", graph(edges, statements))
        for checker in checkers:
            found, text = self.counterexample("graph.stab", "--checker", checker)
            self.assertEqual(found["kind"], kind)
            self.assertRegex("".join(str(value) for value, in found["states"]), f"^({path})$")
            self.assertTrue(found["shortest"])
            for phrase in phrases:
                self.assertIn(phrase, text)

    def test_k_state_livelocks_with_too_few_values(self):
        def shortest_cycle(start):
            reached = {start}
            for length in range(1, 243):
                steps = [k_state_steps(state, 3) for state in reached]
                reached = {state for own in steps if len(own) > 1 for state in own.values()}
                if start in reached or not reached:
                    return length if reached else 243
            return 243

        shortest = min(map(shortest_cycle, itertools.product(range(3), repeat=5)))
        for checker in CHECKERS:
            found, text = self.counterexample(*k_state(5, 3), "--checker", checker)
            states = list(map(tuple, found["states"]))
            self.assertEqual((found["kind"], found["loop"], len(states), states[-1]), ("livelock", 0, shortest + 1, states[0]))
            for state, after in zip(states, states[1:]):
                self.assertIn(after, k_state_steps(state, 3).values())
                self.assertGreater(len(k_state_steps(state, 3)), 1)
            self.assertIn("line 8: require count(i: enabled(i)) == 1", text)

    def test_k_state_needs_a_fifth_value_under_distributed_timing(self):
        for checker in CHECKERS:
            self.selfstab("verify", *k_state(5, 4), "--checker", checker)
            self.selfstab("verify", *k_state(5, 5), "--checker", checker, "--timing", "distributed")
            found, text = self.counterexample(*k_state(5, 4), "--checker", checker, "--timing", "distributed")
            self.assertEqual((found["kind"], found["movers"]), ("livelock", [[0, 1, 2, 3, 4]] * 4))
            self.assertIn("movers", text)

    def test_deadlock(self):
        self.assert_shown("12 21 34 45 56 67 89 90", "legitimate x[0] == 0", "deadlock", "7", "no move")

    def test_livelock(self):
        self.assert_shown("12 23 34 45 51 56 67 78 89 97 90", "legitimate x[0] == 0", "livelock", "7897|8978|9789",
                          "these 3 steps can repeat for ever", "back at step 0")

    def test_weak_livelock_is_a_trap(self):
        self.assert_shown("12 21 10 34 45 53 60 70 80 90", "legitimate x[0] == 0 stabilization weak", "livelock",
                          "3453|4534|5345", "no path from them reaches")

    def test_closure(self):
        self.assert_shown("01 12 28 89 98 90", "legitimate x[0] < 8", "closure", "28", "leaves the legitimate states")

    def test_second_move(self):
        # Process 0 moves again only after process 1 has, or after both of the others.
        self.write("echo.stab", "topology complete(3) var x[i] : 0..3 stabilization monotonic\n"
                                "legitimate x[0] == 3\n"
                                "action i in {0}: x[0] == 0 -> x[0] := 1\n"
                                "action i in {0}: x[0] == 1 and x[1] != 0 or x[0] == 2 -> x[0] := 3\n"
                                "action i in {1, 2}: x[i] == 0 -> x[i] := 1\n")
        for checker in CHECKERS:
            found, text = self.counterexample("echo.stab", "--checker", checker)
            self.assertEqual((found["kind"], found["process"], found["movers"]), ("monotonicity", 0, [[0], [0]]))
            self.assertRegex(text, "first move of process 0\n.*second move of process 0")
        self.write("later.stab", (self.folder / "echo.stab").read_text().replace("x[0] == 0 ->", "x[0] == 0 and x[1] == 0 ->")
                   .replace("or x[0] == 2", "or x[0] == 2 or x[0] == 0 and x[1] != 0"))
        for checker in CHECKERS:
            self.assertEqual(self.counterexample("later.stab", "--checker", checker)[0]["movers"], [[0], [1], [0]])

    def test_recovery_past_the_bound(self):
        self.assert_shown("98 87 76 65 54 43 32 21 10", "legitimate x[0] == 0 recovery <= 3", "recovery", "43210",
                          "takes 4 steps, past the bound of 3")

    def test_requirement_broken_by_a_prefix(self):
        self.assert_shown("01 12 23 39 05 59", "require x[0] == 0 => G x[0] != 9\nlegitimate true", "requirement", "059",
                          "however it goes on", "line 1: require x[0] == 0 => G x[0] != 9")

    def test_requirement_broken_by_a_lasso(self):
        # The automaton goes round the shorter loop twice before it has seen 5, 6 and 7 in its own order.
        self.assert_shown("01 12 23 34 48 81 05 57 76 65", "legitimate true let at(a, b) = x[0] == a or x[0] == b\n"
                          "require x[0] == 0 => not (G F at(1, 5) and G F at(2, 6) and G F at(3, 7))",
                          "requirement", "05765", "repeats for ever", "back at step 1", checkers=["explicit"])

    def test_unmet_somewhere_and_ideal(self):
        edges = " ".join(f"{v}0" for v in range(1, 10))
        self.assert_shown(edges, "legitimate x[0] == 0 require somewhere x[0] == 1", "requirement", "",
                          "no legitimate state satisfies")
        self.assert_shown(edges, "legitimate x[0] != 6 stabilization ideal", "requirement", "6", "every state to be legitimate")


class Warnings(harness.Case):
    RING = "topology ring(3) var x[i] : 0..1\n"
    SETTLES = "action i: true -> x[i] := 0\n"

    def assert_warned(self, command, statements, status, *expected):
        self.write("empty.stab", self.RING + statements)
        warnings = re.findall("^warning: (.*)", self.selfstab(command, "empty.stab", status=status).stderr, re.MULTILINE)
        self.assertEqual(len(warnings), len(expected), warnings)
        for warning, start in zip(warnings, expected):
            self.assertTrue(warning.startswith(start), warning)

    def test_no_legitimate_state(self):
        for statement in ("legitimate x[0] > x[1] and x[1] > x[0]", "require x[0] > x[1] require x[1] > x[0]"):
            self.assert_warned("verify", self.SETTLES + statement, 1, "no state is legitimate")
            self.assert_warned("synth", statement, 1, "no state is legitimate")

    def test_every_state_legitimate(self):
        for statement in ("legitimate x[0] <= x[1] or x[1] <= x[0]", ""):
            self.assert_warned("verify", self.SETTLES + statement, 0, "every state is legitimate")
            self.assert_warned("synth", statement, 0, "every state is legitimate")
        self.assert_warned("verify", self.SETTLES + "stabilization ideal", 0)

    def test_a_number_that_a_graph_skips(self):
        for edges, skipped in (("1 -- 2 -- 3", ["0"]), ("0 -- 1 -- 3", ["2"]), ("1 -- 2  0", []), ("2 -> 1 -- 0", [])):
            spec = f"topology graph {{ {edges} }} var x[i] : 0..1 legitimate forall i: x[i] == 0 {self.SETTLES}"
            notes = self.selfstab("verify", "-", input=spec).stderr
            self.assertEqual(re.findall(r"warning: the graph never mentions process (\d+)", notes), skipped)

    def test_a_predicate_that_nothing_constrains(self):
        statements = "legitimate forall i: x[i] == 0 predicate idle[i] predicate used[i] require forall i: used[i]"
        self.assert_warned("synth", statements, 0, "nothing constrains predicate idle,")

    def test_a_sound_file_gets_none(self):
        self.assert_warned("verify", self.SETTLES + "legitimate forall i: x[i] == 0", 0)
        self.assert_warned("synth", "legitimate forall i: x[i] == 0", 0)

    def test_an_unknown_parameter_is_an_error(self):
        self.assertIn("M", self.selfstab("verify", K_STATE, "-D", "M=3", status=2).stderr)


if __name__ == "__main__":
    harness.main()
