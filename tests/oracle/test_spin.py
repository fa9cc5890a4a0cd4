"""verify against SPIN on the promela export, claim by claim, with the oracle's checker as a third voice."""

import dataclasses
import re
import shutil
import subprocess

import harness
import sampling
from generate import STABILIZATIONS, TIMINGS, random_requirement, random_system
from semantics import System
from syntax import show
from test_verify import judge_protocol

FORMULAS = 6


def with_requirements(system, *more):
    return System(dataclasses.replace(system.spec, requirements=system.spec.requirements + more))


def further_requirement(generator, system):
    """Most random formulas are false, so half the time this looks for one that is true."""
    for _ in range(generator.choice((1, 20))):
        keyword, formula = random_requirement(generator, system, (1, 2, 2, 3))
        # With implicit legitimate states, a further `require` would change them.
        if not system.spec.legitimate and "somewhere" not in show(formula):
            keyword = "everywhere"
        judgement = judge_protocol(with_requirements(system, (keyword, formula)))
        if judgement.meets(judgement.judge.statements[-1]):
            break
    return keyword, formula


def random_protocol(generator, timing, stabilization):
    """One with steps, which more often than not holds; then more formulas."""
    must_hold = generator.random() < 0.7
    while True:
        spec = random_system(generator, range(1), 18).spec
        system = System(dataclasses.replace(spec, timing=timing, stabilization=stabilization))
        judgement = judge_protocol(system)
        if any(judgement.steps) and (not must_hold or judgement.holds):
            return with_requirements(system, *(further_requirement(generator, system) for _ in range(FORMULAS)))


class Spin(sampling.Case):
    def tool(self, *words):
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True, timeout=240, check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def claims(self, *words):
        """Maps each claim to whether it holds, and the comment above it."""
        model = self.selfstab("export", *words, "--to", "promela").stdout
        self.write("model.pml", model)
        self.tool("spin", "-a", "model.pml")
        self.tool("cc", "-w", "-o", "pan", "pan.c")
        results = {}
        for comment, name in re.findall(r"^(?:// (.*)\n(?:// LTL.*\n)?)?ltl (\w+)", model, re.MULTILINE):
            report = self.tool("./pan", "-a", "-n", "-w16", "-m20000", "-N", name)
            self.assertNotIn("max search depth too small", report)
            results[name] = re.search(r"errors: (\d+)", report)[1] == "0", comment
        return results

    def check(self, system):
        spec, judgement, claims = system.spec, judge_protocol(system), self.claims("sample.stab")
        own = len(spec.requirements) - FORMULAS
        general = {name: holds for name, (holds, _) in claims.items() if not name.startswith("requirement")}
        met = []
        for keyword, formula in spec.requirements:
            quoted = re.compile(re.escape(f"{keyword} {show(formula)}") + r"(  \(.*\))?")
            met.append(all(holds for holds, comment in claims.values() if quoted.fullmatch(comment)))
            self.tally["met" if met[-1] else "broken"] += 1
        # Under ideal stabilization the export takes every state as legitimate, and does not seek the largest set.
        if spec.legitimate or spec.stabilization != "ideal":
            self.assertEqual(met, [judgement.meets(statement) for statement in judgement.judge.statements])
            self.assertEqual(general["convergence"], judgement.converges)
            self.assertEqual(general["closure"], judgement.is_closed)
            if spec.stabilization == "monotonic":
                self.assertEqual(general["monotonicity"], judgement.is_monotonic)
            if judgement.converges:
                self.assertEqual(general.get("recovery", True), judgement.is_in_time)
        for k in range(own, len(met)):
            single = dataclasses.replace(spec, requirements=(*spec.requirements[:own], spec.requirements[k]))
            verdict = self.answer("verify", self.write("single.stab", str(single)))["verdict"]
            self.tally[verdict] += 1
            self.assertEqual(verdict == "holds", all([*general.values(), *met[:own], met[k]]), f"requirement {k}")

    def test_random_protocols_and_formulas(self):
        modes = [(timing, stabilization) for timing in TIMINGS for stabilization in STABILIZATIONS]

        def make(generator):
            modes.append(modes.pop(0))
            return random_protocol(generator, *modes[0])

        self.sample(len(modes), make, self.check)
        self.assert_mixed("met", "broken")
        self.assert_mixed("holds", "fails")

    def test_k_state_needs_a_fifth_value_under_distributed_timing(self):
        for timing, converges in (("asynchronous", True), ("distributed", False)):
            words = (harness.EXAMPLES / "k_state.stab", "-D", "N=5", "-D", "K=4", "--timing", timing)
            self.assertEqual(self.answer("verify", *words)["verdict"], "holds" if converges else "fails")
            claims = self.claims(*words)
            self.assertEqual([name for name, (holds, _) in claims.items() if not holds],
                             [] if converges else ["convergence"])


if __name__ == "__main__":
    if not shutil.which("spin"):
        harness.skip_module("spin is not installed")
    harness.main()
