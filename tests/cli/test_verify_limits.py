"""Limits on states, memory and time in `verify`, Ctrl-C, and progress. tests/bench/bench_stopping.py times them."""

import json
import os
import pathlib
import pty
import resource
import signal
import subprocess

import harness
from harness import EXAMPLES, SELFSTAB


def example(name, **parameters):
    return ["verify", str(EXAMPLES / f"{name}.stab"), *(f"-D{key}={value}" for key, value in parameters.items())]


# Each takes many seconds, and spends them in different passes.
LONG = {
    "longest paths": example("k_state", N=9, K=9) + ["--checker", "explicit", "--memory", "1000"],
    "stored edges": example("greedy_coloring", N=15) + ["--checker", "explicit", "--stabilization", "weak"],
    "BDDs": example("k_state", N=14, K=14) + ["--checker", "symbolic"],
}


def family(pid):
    return [pid, *map(int, pathlib.Path(f"/proc/{pid}/task/{pid}/children").read_text().split())]


class Refusals(harness.Case):
    def assert_refused(self, words, *phrases):
        """The program has too little address space for what it refuses, so it cannot have taken that first."""
        done = self.selfstab(*words, "--jobs", "1", status=3,
                             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20)))
        self.assertIn("unknown", done.stdout)
        for phrase in phrases:
            self.assertIn(phrase, done.stderr)

    def test_too_many_states(self):
        self.assert_refused(example("k_state", N=10, K=10) + ["--checker", "explicit"], "limit of 4e+09", "--checker symbolic")
        self.assert_refused(example("greedy_coloring", N=700), "2^1000", "--all-sizes")
        self.assert_refused(example("k_state", N=30, K=30), "2^64", "--checker symbolic")
        self.assert_refused(example("four_state", N=64), "2^64")

    def test_memory_is_estimated_before_it_is_taken(self):
        self.assert_refused(example("k_state", N=9, K=9) + ["--checker", "explicit", "--memory", "100"],
                            "needs 0.484 GB", "--memory")
        self.assert_refused(example("greedy_coloring", N=20) + ["--checker", "explicit"], "needs 4.36 GB", "--memory")
        self.assert_refused(example("k_state", N=9, K=9) + ["--memory", "3"], "BDD nodes", "--memory")

    def test_expected_steps_are_given_up_before_the_verdict(self):
        words = example("greedy_coloring", N=12) + ["--memory", "2"]
        document = self.json(*words)
        self.assertEqual((document["checker"], document["lambda"]), ("explicit", 11))
        self.assertNotIn("expected_steps", document)
        self.assertIn("not computed: they need more memory", self.selfstab(*words).stdout)

    def wide_formula(self, operators):
        return self.write("wide.stab", "topology ring(4) var x[i] : 0..9 action i: none legitimate true\n"
                                       f"require exists j in 0..39: {operators} x[j % 4] == j / 4")

    def test_too_large_an_automaton(self):
        for checker in ("auto", "symbolic"):
            self.assert_refused(["verify", self.wide_formula("G"), "--checker", checker], "split the formula")

    def test_many_fairness_conditions_make_a_small_automaton(self):
        for operators in ("G F", "F G"):
            self.selfstab("verify", self.wide_formula(operators))


class Stopping(harness.Case):
    def test_timeout(self):
        for name, words in LONG.items():
            with self.subTest(name):
                done = self.selfstab(*words, "--jobs", "1", "--timeout", "0.5", "--json", status=3)
                self.assertEqual(json.loads(done.stdout)["verdict"], "unknown")
                self.assertIn("raise --timeout", done.stderr)
                self.assertNotIn("checking", done.stderr)

    def start_on_terminal(self, words):
        """Returns once the progress line shows."""
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        process = subprocess.Popen([SELFSTAB, *words], stdout=subprocess.PIPE, stderr=theirs, text=True,
                                   env={**os.environ, "TERM": "xterm"}, start_new_session=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        os.close(theirs)
        shown = b""
        while b"\rchecking" not in shown:
            shown += os.read(ours, 4096)
        return process

    def test_ctrl_c_after_progress(self):
        for name, words in LONG.items():
            with self.subTest(name):
                process = self.start_on_terminal(words)
                members = family(process.pid)
                os.killpg(process.pid, signal.SIGINT)
                self.assertIn("unknown", process.stdout.read())
                self.assertEqual(process.wait(), 3)
                self.assertFalse([pid for pid in members if os.path.exists(f"/proc/{pid}")])

    def test_the_death_of_the_bdd_process_is_no_verdict(self):
        process = self.start_on_terminal(LONG["BDDs"])
        os.kill(family(process.pid)[1], signal.SIGKILL)
        self.assertIn("unknown", process.stdout.read())
        self.assertEqual(process.wait(), 3)


if __name__ == "__main__":
    harness.main()
