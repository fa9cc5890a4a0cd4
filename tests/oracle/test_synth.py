"""synth against trying every protocol, against z3 on the smtlib export, and against the oracle's checker."""

import functools
import itertools
import shutil
import subprocess

import harness
import ltl
import sampling
from generate import STABILIZATIONS, TIMINGS, random_system
from judge import Judge, Judgement, members


@functools.lru_cache(maxsize=1)
def least_lambda(system):
    return Judge(system).least_lambda()


def is_nested(spec):
    return any(ltl.depth(formula) > 1 for _, formula in spec.requirements)


def larger_problem(random):
    """For half of these, doing nothing leaves some states legitimate and others not."""
    needs_recovery = random.random() < 0.5
    while True:
        system = random_system(random, range(11, 80), 32)
        judgement = Judgement(Judge(system), next(system.protocols()))
        if not needs_recovery or 0 < judgement.legitimate < judgement.everything and system.spec.stabilization != "ideal":
            return system


def tiny_problem(random):
    """Left to chance, most solutions would make every state legitimate, so those are usually drawn again.

    So are half of those with nested LTL, on which z3 has no say.
    """
    is_solvable = random.random() < 0.6
    while True:
        system = random_system(random, range(2, random.choice([9] * 15 + [11])), 18)
        if is_nested(system.spec) and random.random() < 0.5:
            continue
        least = least_lambda(system)
        is_dull = least == 0 and system.spec.stabilization != "ideal" and random.random() < 0.85
        if is_solvable == (least is not None) and not is_dull:
            return system


class Synthesis(sampling.Case):
    def synthesize(self, judge, *options):
        """Whatever synth prints must solve the problem, and read back unchanged. Returns its λ, or None."""
        (self.folder / "found.stab").unlink(missing_ok=True)
        found = self.answer("synth", "sample.stab", "-o", "found.stab", *options)
        if found["verdict"] == "unsat":
            return None
        judgement = Judgement(judge, judge.read_protocol(found))
        self.assertTrue(judgement.holds, f"{options}\n{(self.folder / 'found.stab').read_text()}")
        self.assertEqual(found["lambda"], judgement.recovery, options)
        self.assertEqual(found["legitimate_states"], len(members(judgement.legitimate)), options)
        again = self.answer("verify", "found.stab")
        self.assertEqual(again["verdict"], "holds")
        for field in ("variables", "processes", "predicates", "lambda", "legitimate_states"):
            self.assertEqual(again[field], found[field], field)
        return found["lambda"]

    def check_export(self, system, is_sat, *options):
        done = self.selfstab("export", "sample.stab", "--to", "smtlib", *options, status=None)
        # Constants can fold a nested formula into one that is not.
        if done.returncode == 2 and is_nested(system.spec):
            self.assertIn("nested LTL", done.stderr)
            return
        self.tally["z3"] += 1
        self.assertEqual(done.returncode, 0, done.stderr)
        z3 = subprocess.run(["z3", "-in"], input=done.stdout, capture_output=True, text=True, timeout=240, check=False)
        self.assertEqual(z3.stdout, "sat\n" if is_sat else "unsat\n", f"z3 on the export {options}")

    def solvers(self):
        """Both, in turns."""
        return ("z3", "cadical")[::1 if self.tally["sat"] % 2 else -1]

    def test_tiny_problems_against_every_protocol(self):
        seen = set()

        def check(system):
            judge = Judge(system)
            least = least_lambda(system)
            first, second = self.solvers()
            self.tally["unsat" if least is None else "sat"] += 1
            self.assertEqual(self.synthesize(judge, "--solver", first) is None, least is None, first)
            self.assertEqual(self.synthesize(judge, "--solver", second, "--optimize", "recovery"), least, second)
            self.check_export(system, least is not None)
            seen.add((system.spec.timing, system.spec.stabilization, least is None))

        self.sample(240, tiny_problem, check)
        self.assert_mixed("sat", "unsat")
        if sampling.IS_STANDARD:
            self.assertGreaterEqual(self.tally["z3"], 200)
            self.assertEqual(seen, set(itertools.product(TIMINGS, STABILIZATIONS, (False, True))))

    def test_larger_problems_against_the_one_shot_encoding(self):
        def check(system):
            judge = Judge(system)
            first, second = self.solvers()
            least = self.synthesize(judge, "--solver", first, "--optimize", "recovery")
            self.tally["unsat" if least is None else "sat"] += 1
            self.assertEqual(self.synthesize(judge, "--solver", second, "--optimize", "size") is None, least is None)
            self.check_export(system, least is not None)
            if least:
                self.check_export(system, False, "--max-recovery", least - 1)

        self.sample(16, larger_problem, check)
        self.assert_mixed("sat", "unsat")


if __name__ == "__main__":
    if not shutil.which("z3"):
        harness.skip_module("the z3 program is not installed")
    harness.main()
