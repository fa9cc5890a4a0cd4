"""Timings and kinds of stabilization at run time, and steps that the daemon dictates."""

import collections

import harness
from harness import EXAMPLES
from outside import Model, RunCase, all_equal, named, one_token, path, read_trace, silent, steps

K_STATE, COLORING = EXAMPLES / "k_state.stab", EXAMPLES / "greedy_coloring.stab"
WORST = ("--fault", "worst", "--schedule", "worst", "--trials", 2)

CHOICE = "topology line(2)\nvar x[i] : 0..2\nlegitimate forall i: x[i] > 0\naction i, v in 1..2: x[i] == 0 -> x[i] := v\n"
# Only a step of both at once leads to a legitimate state.
TOGETHER = """topology line(2)
timing distributed
stabilization weak
var x[i] : 0..2
legitimate forall i: x[i] == 2
action i: x[i] == 0 and x[1 - i] == 0 -> x[i] := 2
action i: x[i] != 0 and not (x[i] == 2 and x[1 - i] == 2) -> x[i] := 0
"""
COUNTER = "topology line(2)\nvar x[i] : 0..3\naction i in {1}: none\n"


class FreeRuns(RunCase):
    def test_k_state_with_four_values_never_livelocks(self):
        """It can if neighbours move at once."""
        self.selfstab("verify", K_STATE, "-D", "K=4", "--timing", "distributed", status=1)
        self.run_and_check(K_STATE, one_token, "-D", "K=4", "--trials", 150, "--fault", "corrupt:all", "--fault",
                           "worst", "--fault", "corrupt:all+duplicate:0.3")

    def test_distributed_timing(self):
        self.run_and_check(K_STATE, one_token, "--timing", "distributed", "--trials", 20)

    def test_moves_are_chosen_at_random(self):
        self.run_and_check(self.write("choice.stab", CHOICE), silent, "--state", "0,0", "--trials", 50)
        chosen = collections.Counter(move["set"][0] for events in read_trace(self.out).values()
                                     for move in named(events, "move"))
        self.assertGreater(min(chosen[1], chosen[2]), 15)

    def test_a_weak_protocol_is_held_to_no_bound(self):
        spec = self.write("together.stab", TOGETHER)
        run = self.run_and_check(spec, silent, "--state", "0,0", "--trials", 60)
        self.assertEqual({(trial["lambda"], round(trial["expected_steps"], 3)) for trial in run["trials"]}, {(1, 5)})
        self.assertTrue(2 < sum(trial["moves"] for trial in run["trials"]) / 60 < 12)
        printed = self.selfstab("run", spec, "--trials", 5).stdout
        self.assertIn("expected steps", printed)
        self.assertNotIn("λ", printed.partition("The results")[0])

    def test_nobody_moves_twice_in_a_monotonic_protocol(self):
        self.run_and_check(COLORING, silent, "--stabilization", "monotonic", "--trials", 20)
        for events in read_trace(self.out).values():
            movers = [move["process"] for move in named(events, "move")]
            self.assertEqual(len(movers), len(set(movers)))

    def test_failures_that_a_free_run_cannot_miss(self):
        for kind, text in [
            ("monotonicity", "stabilization monotonic\nlegitimate x[0] == 3\naction i in {0}: x[i] < 3 -> x[i] := x[i] + 1"),
            ("closure", "legitimate x[0] in 1..2\naction i in {0}: true -> x[i] := (x[i] + 1) % 4"),
            ("deadlock", "legitimate x[0] == 3\naction i in {0}: x[i] < 2 -> x[i] := x[i] + 1"),
            ("livelock", "legitimate x[0] == 3\naction i in {0}: x[i] < 3 -> x[i] := (x[i] + 1) % 3"),
        ]:
            with self.subTest(kind):
                run = self.json("run", self.write("counter.stab", COUNTER + text), "--state", "0,3", "--trials", 1, status=1)
                self.assertRegex(run["trials"][0]["reason"], f"^{kind}: ")


class DictatedRuns(RunCase):
    def assert_tight(self, run):
        self.assertEqual([trial["moves"] for trial in run["trials"]], [trial["lambda"] for trial in run["trials"]])

    def test_k_state_takes_exactly_24_moves(self):
        run = self.run_and_check(K_STATE, one_token, *WORST)
        self.assertEqual([trial["moves"] for trial in run["trials"]], [24, 24])

    def test_every_start_takes_its_own_lambda_on_a_bad_network(self):
        self.assert_tight(self.run_and_check(K_STATE, one_token, "--schedule", "worst", "--trials", 6, "--fault",
                                             "drop:0.1+duplicate:0.2+delay:1"))

    def test_several_move_at_once_under_the_other_timings(self):
        for spec, is_legitimate, timing in [(K_STATE, one_token, "distributed"),
                                            (EXAMPLES / "unison.stab", all_equal, "synchronous")]:
            run = self.run_and_check(spec, is_legitimate, *WORST, "--timing", timing)
            self.assertEqual([trial["moves"] for trial in run["trials"]], [run["lambda"]] * 2)
        self.assertEqual({len(moves) for moves in steps(named(read_trace(self.out)[1], "move"))} - {2, 3, 4}, set())

    def assert_plays(self, kind, spec, *words):
        expected = self.json("verify", spec, *words, status=1)["counterexample"]
        self.assertEqual(expected["kind"], kind)
        (trial,) = self.json("run", spec, *words, "--schedule", "worst", "--out", self.out, status=1)["trials"]
        self.assertEqual(trial["outcome"], "violated")
        self.assertRegex(trial["reason"], f"^{kind}: ")
        states = [tuple(state) for state in expected["states"]]
        self.assertEqual(path(Model(self.out), read_trace(self.out)[1], "move", "watch"),
                         [state for state, before in zip(states, [None, *states]) if state != before])
        self.assertEqual(self.json("replay", self.out, status=1)["trials"][0]["reason"], trial["reason"])

    def test_livelocks_are_played_on_real_nodes(self):
        self.assert_plays("livelock", K_STATE, "-D", "K=3")
        self.assert_plays("livelock", K_STATE, "-D", "K=4", "--timing", "distributed")

    def test_so_is_every_other_kind_of_counterexample(self):
        climb = "\naction i in {0}: x[i] < 3 -> x[i] := x[i] + 1"
        for kind, text in [
            ("deadlock", "legitimate x[0] == 2\naction i in {0}: x[i] < 2 -> x[i] := x[i] + 1"),
            ("closure", "legitimate x[0] != 2" + climb),
            ("monotonicity", "stabilization monotonic\nlegitimate x[0] == 3" + climb),
            ("recovery", "recovery <= 2\nlegitimate x[0] == 3" + climb),
            ("requirement", "legitimate x[0] >= 1\nrequire F x[0] == 1" + climb),
            ("livelock", "stabilization weak\nlegitimate x[0] == 3\naction i in {0}: x[i] < 3 -> x[i] := (x[i] + 1) % 3"),
        ]:
            with self.subTest(kind):
                self.assert_plays(kind, self.write("counter.stab", COUNTER + text))


if __name__ == "__main__":
    harness.main()
