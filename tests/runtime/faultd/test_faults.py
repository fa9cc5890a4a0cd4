"""Every kind of fault on real processes, with every trace replayed."""

import collections
import time

import harness
from harness import EXAMPLES
from outside import Model, RunCase, all_equal, named, one_token, path, read_trace, silent

K_STATE, COLORING = EXAMPLES / "k_state.stab", EXAMPLES / "greedy_coloring.stab"
FAULTS = ["corrupt:2", "corrupt:all", "worst", "live:2", "second", "scramble", "kill", "pause:5", "partition:5",
          "partition:oneway:5", "drop:0.2", "duplicate:0.5", "delay:1",
          "corrupt:1+live+second+scramble:2+kill:2+pause:3+partition:6+drop:0.1+duplicate:0.1+delay:1"]

ANCHORED = """topology line(4)
input anchor[i] : bool
var near[i] : bool
let should(i) = anchor[i] or exists j in nbrs(i): anchor[j]
legitimate forall i: near[i] <=> should(i)
action i: true -> near[i] := should(i)
"""
TWO_PARTS = """topology graph { 0 -- 1  2 -- 3  3 -- 4 }
timing synchronous
var x[i] : 0..3
let least(i) = min(j in nbrs(i) union {i}: x[j])
legitimate forall i: x[i] == least(i)
action i in 0..1: true -> x[i] := (least(i) + 1) % 4
action i in 2..4: true -> x[i] := least(i)
"""


def options(faults):
    return [word for fault in faults for word in ("--fault", fault)]


class EveryFault(RunCase):
    def survive(self, spec, is_legitimate, *words):
        run = self.run_and_check(spec, is_legitimate, *words, *options(FAULTS), "--trials", 2 * len(FAULTS))
        self.assertEqual([trial["fault"] for trial in run["trials"]], 2 * FAULTS)
        trace = read_trace(self.out)
        for trial in run["trials"]:
            self.assert_struck(run, trial, trace[trial["trial"]])

    def assert_struck(self, run, trial, events):
        """The nodes themselves report each blow, with the values that were drawn."""
        planned = {fault["kind"]: fault for fault in events[0]["faults"]}
        felt = collections.defaultdict(list)
        for event in named(events, "fault"):
            felt[event["cause"]].append((event["process"], event["values"]))

        def blows(*kinds):
            return sorted(blow for kind in kinds if kind in planned
                          for blow in zip(planned[kind]["processes"], planned[kind]["values"]))

        self.assertEqual(sorted(felt["restart"]), blows("kill"))
        if "kill" not in planned:  # which takes the last reports with it
            self.assertEqual(sorted(felt["corrupt"]), blows("live", "second"))
            self.assertEqual(sorted(p for p, _ in felt["scramble"]), planned.get("scramble", {}).get("processes", []))
        is_plain = not planned.keys() - {"corrupt", "worst", "drop", "duplicate", "delay"}
        self.assertEqual(trial["healing_seconds"] is None, is_plain)
        if "worst" in planned:
            self.assertEqual(trial["lambda"], run["lambda"])

    def test_ring(self):
        self.survive(K_STATE, one_token)

    def test_tree(self):
        self.survive(COLORING, silent, "--topology", "tree", "-D", "N=6", "-D", "K=4")

    def test_complete_graph(self):
        self.survive(COLORING, silent, "--topology", "complete", "-D", "N=4", "-D", "K=4")

    def test_synchronous_ring(self):
        self.survive(K_STATE, one_token, "--timing", "synchronous")

    def test_synchronous_tree(self):
        self.survive(EXAMPLES / "unison.stab", all_equal, "--topology", "tree", "-D", "N=5")

    def test_synchronous_complete_graph(self):
        self.survive(EXAMPLES / "unison.stab", all_equal, "--topology", "complete")

    def test_synchronous_parts_with_rounds_of_their_own(self):
        self.survive(self.write("parts.stab", TWO_PARTS), lambda _, x: x[0] == x[1] and x[2] == x[3] == x[4])

    def test_weak_under_distributed_timing(self):
        self.survive(COLORING, silent, "-D", "N=5", "--timing", "distributed", "--stabilization", "weak")

    def test_inputs(self):
        self.survive(self.write("anchored.stab", ANCHORED), silent)
        anchors = {tuple(named(events, "trial")[0]["state"][::2]) for events in read_trace(self.out).values()}
        self.assertGreater(len(anchors), 4)


class EachFault(RunCase):
    def test_a_seed_repeats_the_faults(self):
        def draw(seed):
            faults = ["corrupt:all", "corrupt:2+kill", "live:2+partition:1", "corrupt:all+second+pause:1"]
            self.selfstab("run", COLORING, "-D", "N=5", *options(faults), "--trials", 8, "--seed", seed, "-o", self.out)
            return [events[0]["faults"] for events in read_trace(self.out).values()]

        first = draw(7)
        self.assertEqual(draw(7), first)
        self.assertNotEqual(draw(8), first)

    def test_corruption_changes_only_its_victims(self):
        run = self.run_and_check(K_STATE, one_token, "--fault", "corrupt:2", "--trials", 30)
        model, trace = Model(self.out), read_trace(self.out)
        for trial in run["trials"][1:]:
            before = path(model, trace[trial["trial"] - 1], "move", "watch")[-1]
            after = path(model, trace[trial["trial"]])[0]
            self.assertEqual(trial["size"], 2)
            self.assertLessEqual({p for p in range(5) if before[p] != after[p]}, set(trial["processes"]))

    def test_outages_hold_up_recovery(self):
        """On a complete graph, no move can do without a link that is cut."""
        run = self.run_and_check(COLORING, silent, "--topology", "complete", "-D", "N=3", "--state", "0,0,0",
                                 "--trials", 4, *options(["partition:100", "partition:oneway:100"]))
        for events in read_trace(self.out).values():
            self.assertEqual(named(events, "trial")[0]["state"], [0, 0, 0])
        for trial in run["trials"]:
            self.assertGreater(trial["seconds"], 0.1)
            self.assertLess(trial["healing_seconds"], trial["seconds"] - 0.099)

    def test_a_process_without_peers_does_not_flood_the_daemon(self):
        spec = self.write("lone.stab", "topology line(1) var x[i] : bool legitimate true\n"
                                       "action i: true -> x[i] := not x[i]")
        began = time.monotonic()
        (trial,) = self.json("run", spec, "--fault", "partition:300", "--trials", 1)["trials"]
        self.assertLess(trial["watched_steps"] * 0.00005, time.monotonic() - began)

    def test_delay_slows_each_step(self):
        run = self.run_and_check(K_STATE, one_token, "--fault", "worst", "--fault", "delay:40", "--trials", 2,
                                 "--watch-steps", 0)
        self.assertEqual(run["faults"], ["worst+delay:40"])
        self.assertGreater(sum(trial["seconds"] for trial in run["trials"]), 0.02)

    def test_a_network_that_loses_nearly_all_leaves_trials_undecided(self):
        run = self.json("run", K_STATE, "--fault", "worst+drop:0.999999", "--trial-timeout", 0.3, status=3)
        self.assertEqual({trial["outcome"] for trial in run["trials"]}, {"undecided"})
        self.assertLessEqual(len(run["trials"]), 3)


if __name__ == "__main__":
    harness.main()
