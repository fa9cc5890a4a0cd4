"""The main job: from a problem to running nodes, and to files that others can check."""

import json
import os
import statistics

import harness
from harness import EXAMPLES
from outside import Model, RunCase, named, one_token, read_trace, silent

K_STATE = EXAMPLES / "k_state.stab"


class Pipeline(RunCase):
    def test_a_token_ring_recovers_within_lambda_of_each_start(self):
        run = self.run_and_check(EXAMPLES / "token_ring.stab", one_token)
        self.assertEqual((run["format"], run["version"], run["lambda_kind"]), ("selfstab-run", 1, "exact"))
        self.assertEqual(len(run["trials"]), 100)
        model, trace = Model(self.out), read_trace(self.out)
        starts = [tuple(named(events, "trial")[0]["state"]) for events in trace.values()]
        self.assertGreater(len(set(starts)), 40)
        self.assertEqual([trial["lambda"] for trial in run["trials"]],
                         [model.longest(start, one_token) for start in starts])
        for trial in run["trials"]:
            self.assertEqual(trial["seconds"] > 0, trial["moves"] > 0)
            self.assertGreaterEqual(trial["watched_steps"], 8)
        self.assertEqual(self.json("verify", self.out / "protocol.stab")["lambda"], run["lambda"])
        self.assertIn("<svg", (self.out / "report.html").read_text())

    def test_other_problems_take_the_same_road(self):
        def is_coloured(_, state):
            return all(state[i - 1] != state[i] for i in range(5))

        def is_matched(_, state):
            return all({0: state[i - 1] == 1, 1: state[i - 4] == 0, 2: (state[i - 1], state[i - 4]) == (0, 1)}[state[i]]
                       for i in range(5))

        self.run_and_check(EXAMPLES / "coloring.stab", is_coloured, "--trials", 20)
        self.run_and_check(EXAMPLES / "ring_matching.stab", is_matched, "--trials", 20)

    def test_the_median_of_an_even_number_of_trials_lies_between_the_middle_two(self):
        summary = self.selfstab("run", K_STATE, "--trials", 2, "--schedule", "worst", "--fault", "worst",
                                "--fault", "state", "--state", "2,1,0,0,0", "--out", self.out).stdout
        moves = [trial["moves"] for trial in json.loads((self.out / "run.json").read_text())["trials"]]
        self.assertNotEqual(*moves)
        self.assertRegex(summary, rf"\n  moves +\S+ +{statistics.median(moves):g} +24 ")

    def test_a_problem_without_a_solution_starts_nothing(self):
        document = self.json("run", EXAMPLES / "coloring.stab", "--symmetric", "--topology", "uniring", status=1)
        self.assertEqual(document["verdict"], "unsat")
        self.assertEqual(os.listdir(self.folder), [])


class WrongGuard(RunCase):
    def run_with_guard(self, guard):
        compiler = self.write("cc", f"""#!/bin/sh
for word; do
    case $word in nodes/k_state_0.c) sed -i 's/if (x.i. == x.left.)/if ({guard})/' "$word" ;; esac
done
exec cc "$@" -O0
""")
        compiler.chmod(0o755)
        run = self.json("run", K_STATE, "--trials", 10, "--seed", 1, "--out", self.out, status=1,
                        env={**os.environ, "CC": str(compiler)})
        violated = [trial for trial in run["trials"] if not trial["recovered"]]
        self.assertEqual(len(run["trials"]), 10)
        self.assertEqual({trial["outcome"] for trial in violated}, {"violated"})
        # Replay finds the same from the events alone.
        trace = self.out / "trace.jsonl"
        events = [json.loads(line) for line in trace.read_text().splitlines()]
        for event in named(events, "end"):
            event.update(outcome="recovered", reason=None)
        trace.write_text("".join(json.dumps(event) + "\n" for event in events))
        self.assertEqual([trial["reason"] for trial in self.json("replay", self.out, status=1)["trials"]],
                         [trial["reason"] for trial in run["trials"]])
        return [trial["reason"] for trial in violated]

    def test_a_guard_that_is_too_wide_makes_an_illegal_move(self):
        reasons = self.run_with_guard("x[i] <= x[left]")
        self.assertTrue(any(reason.endswith("which the protocol does not allow") for reason in reasons), reasons)
        for reason in reasons:
            self.assertRegex(reason, r"^illegal move: process 0 read x\[0\] = \d, x\[4\] = \d and ")

    def test_a_guard_that_is_too_narrow_is_no_time_out(self):
        for reason in self.run_with_guard("x[i] == x[left] \\&\\& x[i] > 2"):
            self.assertRegex(reason, "^illegal move: process 0 .* found no move")


class Sizes(RunCase):
    def test_64_nodes_keep_to_a_certificates_bound(self):
        run = self.run_and_check(EXAMPLES / "greedy_coloring.stab", silent, "-D", "N=64", "--trials", 6,
                                 "--fault", "corrupt:all", "--fault", "kill:2+scramble")
        self.assertEqual(run["lambda_kind"], "upper")
        for trial in run["trials"]:
            self.assertLessEqual(trial["lambda"], run["lambda"])
        self.assertGreater(run["trials"][0]["moves"], 5)
        self.assertIn("within the upper bound", self.selfstab("replay", self.out).stdout)

    def test_without_any_bound_it_still_measures(self):
        size = ("-D", "N=16", "-D", "K=16")
        run = self.run_and_check(K_STATE, one_token, *size, "--trials", 3)
        self.assertEqual((run["lambda"], run["lambda_kind"]), (None, "unknown"))
        self.assertEqual({trial["lambda"] for trial in run["trials"]}, {None})
        printed = self.selfstab("run", K_STATE, *size, "--trials", 1).stdout
        self.assertIn("1 of 1 trial recovered.", printed)
        self.assertIn("λ is unknown", printed)
        self.assertIn("needs the exact λ", self.selfstab("run", K_STATE, *size, "--fault", "worst", status=3).stderr)


class Output(RunCase):
    def test_the_summary_and_the_default_folders(self):
        self.write("selfstab-out", "mine")
        printed = self.selfstab("run", K_STATE, "--trials", 30, "--seed", 5).stdout
        self.assertIn("30 of 30 trials recovered within λ of their start.", printed)
        trials = json.loads((self.folder / "selfstab-out-2" / "run.json").read_text())["trials"]
        for label, field, remark in ("moves", "moves", "   λ = 24"), ("λ of the start", "lambda", ""):
            values = [trial[field] for trial in trials]
            figures = f"{statistics.mean(values):.1f} +{statistics.median(values):g} +{max(values)}"
            self.assertRegex(printed, f"\n  {label} +{figures}{remark}\n")
        self.assertRegex(printed, r"seconds( +0\.\d{6}){3}")
        bars = printed.partition("moves  trials\n")[2].partition("\n\n")[0].splitlines()
        self.assertEqual(sum(int(bar.split()[-1]) for bar in bars), 30)
        self.assertEqual(self.json("run", K_STATE, "--trials", 1)["out"], "selfstab-out-3")
        self.assertEqual((self.folder / "selfstab-out").read_text(), "mine")

    def test_an_earlier_run_is_kept_and_other_files_are_not_touched(self):
        self.out = self.folder / "it's \"out\" $HOME"
        self.run_and_check(K_STATE, one_token, "--trials", 2)
        notes = self.write(self.out / "notes.txt", "mine")
        self.run_and_check(self.out / "protocol.stab", one_token, "--trials", 3)
        self.assertEqual(len(self.json("replay", self.out / "earlier")["trials"]), 2)
        self.assertEqual(notes.read_text(), "mine")
        table = self.write("results.csv", "mine")
        self.assertIn("results.csv is not from a run", self.selfstab("run", K_STATE, "--out", ".", status=2).stderr)
        self.assertIn("is a file", self.selfstab("run", K_STATE, "--out", table, status=2).stderr)
        self.assertEqual(table.read_text(), "mine")

    def test_bad_options_are_named_before_anything_is_built(self):
        for words, message in [
            (["--fault", "corupt:2"], "did you mean 'corrupt'?"),
            (["--fault", "corrupt:6"], "there are only 5 processes"),
            (["--fault", "drop:20"], "a chance between 0 and 1"),
            (["--fault", "kill", "--schedule", "worst"], "dictates every step"),
            (["--state", "0,1,2"], "needs 5 values"),
            (["--state", "0,1,2,3,5"], "'5' is not a value of x[4]"),
            (["--trials", "0"], "--trials"),
            (["--out", K_STATE / "out"], "Not a directory"),
        ]:
            with self.subTest(words):
                done = self.selfstab("run", K_STATE, *words, status=2, env={**os.environ, "CC": "false"})
                self.assertIn(message, done.stderr)
        self.assertEqual(os.listdir(self.folder), [])


if __name__ == "__main__":
    harness.main()
