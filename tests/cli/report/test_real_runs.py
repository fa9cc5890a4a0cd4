"""The reports of real runs say what the runs' own files say."""

import csv
import json
import re
import shlex
import statistics

import harness
import reading
from harness import EXAMPLES
from reading import plain

PAIR = "topology line(2)\nvar x[i] : 0..2\nlegitimate x[0] == x[1]\n"


class RealRuns(reading.Case):
    def report(self, *words, name="run", status=0):
        """Also checks that `report` rebuilds the very same page."""
        self.selfstab("run", *words, "--out", name, status=status)
        page = self.read(name)
        (self.folder / name / "report.html").unlink()
        self.selfstab("report", name)
        self.assertEqual(self.read(name), page)
        return page

    def test_the_worst_case_meets_the_bound(self):
        page = self.report(EXAMPLES / "k_state.stab", "--trials", 3, "--fault", "worst", "--schedule", "worst")
        self.assertEqual(self.verdict(page),
                         "All 3 trials recovered within the proven bound: the slowest took 24 moves, and λ is 24.")
        self.assertIn("dictated each step", plain(page))

    def test_faults_side_by_side_under_an_awkward_name(self):
        faults = ["corrupt:1", "corrupt:all", "live:1", "second:1", "scramble:1", "kill", "pause:5", "partition:5",
                  "corrupt:2+drop:0.1+duplicate:0.1+delay:1"]
        name = "<b>a&'\"{{b}}"
        spec = self.write(f"{name}.stab", PAIR + "action i in {1}: true -> x[i] := x[0] # </pre><script>\n"
                                                 "action i in {0}: none\n")
        page = self.report(spec.name, "--trials", 3 * len(faults), *(f"--fault={fault}" for fault in faults), name=name)
        self.assertNotIn(name, page)
        command = shlex.split(plain(re.search(r"<pre><span>.*</pre>", page)[0]))
        self.assertEqual((command[2], command[4], command[-1]), ("--seed", spec.name, name))
        with (self.folder / name / "results.csv").open() as file:
            rows = list(csv.DictReader(file))
        for fault in faults:
            moves = [int(row["moves"]) for row in rows if row["fault"] == fault]
            self.assertIn(f" {fault} 3 of 3 {statistics.mean(moves):.3g} {max(moves)} ", plain(page))
        self.assertIn("processes hit by the fault", self.labels("sizes-moves.svg", name))
        # As it stands until a run ends.
        summary = self.folder / name / "run.json"
        summary.write_text(json.dumps({**json.loads(summary.read_text()), "trials": [], "interrupted": True}))
        self.selfstab("report", name)
        self.assertEqual(self.verdict(self.read(name)), self.verdict(page))

    def test_a_violation_under_synchronous_timing(self):
        spec = self.write("swap.stab", PAIR + "timing synchronous\naction i: true -> x[i] := x[1 - i]\n")
        page = self.report(spec, "--trials", 1, "--state", "0,1", status=1)
        self.assertEqual(self.verdict(page), "The one trial ended in a violation.")
        self.assertIn("livelock", plain(page))
        self.assertIn("violated", self.labels("violation-1.svg"))

    def test_an_undecided_trial(self):
        spec = self.write("copy.stab", PAIR + "action i: true -> x[i] := x[1 - i]\n")
        page = self.report(spec, "--trials", 1, "--state", "0,1", "--fault", "delay:60000", "--trial-timeout", 0.2, status=3)
        self.assertEqual(self.verdict(page), "The one trial ended undecided.")

    def test_a_weak_protocol(self):
        spec = self.write("guess.stab", PAIR + "stabilization weak\naction i, v in 0..2: x[0] != x[1] -> x[i] := v\n")
        page = self.report(spec, "--trials", 10, "--state", "0,1")
        self.assertRegex(self.verdict(page), r"^All 10 trials recovered: .* where the model expects 2\.$")
        self.assertIn("measured mean", self.labels("recovery.svg"))

    def test_sizes_beside_the_bound_for_all_of_them(self):
        for size in (3, 5):
            self.report(EXAMPLES / "greedy_coloring.stab", "--all-sizes", "-D", f"N={size}", "--trials", 5, name=f"n{size}")
        self.selfstab("report", "n3", "n5")
        self.assertEqual(self.verdict(self.read("comparison")), "In 2 runs, all 10 trials recovered within the proven bound.")
        self.assertLessEqual({"λ", "proven: λ ≤ N", "3", "5"}, set(self.labels("processes-moves.svg", "comparison")))


if __name__ == "__main__":
    harness.main()
