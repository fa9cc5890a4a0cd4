"""verify against the oracle's checker, and both against direct evaluation on lassos."""

import math
import random

import harness
import ltl
import sampling
from generate import random_system
from judge import Judge, Judgement, members


def random_protocol(generator):
    """Few random protocols hold, and few fail in the later checks, so the kind of sample is drawn first."""
    is_wanted = generator.choice([
        lambda judgement: True,
        lambda judgement: not judgement.converges and judgement.is_closed and all(judgement.steps),
        lambda judgement: judgement.holds,
        lambda judgement: judgement.holds and judgement.recovery > 0,
        lambda judgement: judgement.converges and judgement.recovery > 1,
        lambda judgement: judgement.converges and judgement.is_closed and not judgement.holds])
    while True:
        system = random_system(generator, range(1), 32)
        judgement = judge_protocol(system)
        if any(judgement.steps) and is_wanted(judgement):
            return system


def judge_protocol(system):
    return Judgement(Judge(system), next(system.protocols()))


def random_lasso(generator, judgement, path):
    """Continues the path until it meets itself. Returns it, with the index that it goes back to."""
    path = list(path)
    while True:
        state = generator.choice(members(judgement.after[path[-1]]))
        if state in path and generator.random() < 0.6:
            return path, generator.choice([k for k, earlier in enumerate(path) if earlier == state])
        path.append(state)


class Verification(sampling.Case):
    def check_requirement(self, judgement, path):
        """The path, or every way on from it, must break some requirement that applies at its start."""
        is_legitimate = judgement.legitimate >> path[0] & 1
        is_ideal = judgement.spec.stabilization == "ideal"
        if is_ideal and judgement.spec.legitimate and not is_legitimate:
            return
        parts = [part for kind, own in judgement.judge.statements for part in own
                 if kind == "everywhere" or kind == "require" and (is_legitimate or is_ideal)]
        lassos = [(path[:-1], k) for k, state in enumerate(path[:-1]) if state == path[-1]]
        endings = [random_lasso(random.Random(seed), judgement, path) for seed in range(8)]

        def breaks(lasso):
            return not all(ltl.on_lasso(part, *lasso, judgement.truth) for part in parts)

        self.assertTrue(any(map(breaks, lassos)) or all(map(breaks, endings)), f"{path} breaks nothing")

    def check_counterexample(self, judgement, kind, path):
        is_weak = judgement.spec.stabilization == "weak"
        outside = [judgement.distances[s] > 0 for s in path]
        for source, target in zip(path, path[1:]):
            self.assertIn(target, members(judgement.after[source]), f"{kind}: no such step")
        if kind == "deadlock":
            self.assertTrue(outside[-1] and not judgement.steps[path[-1]], kind)
        elif kind == "livelock":
            self.assertTrue(all(outside) and path[-1] in path[:-1] and judgement.distances[path[0]] == math.inf, kind)
        elif kind == "closure":
            self.assertEqual(outside, [False, True], kind)
        elif kind == "monotonicity":
            twice = judgement.steps[path[0]][path[1]] & judgement.steps[path[-2]][path[-1]]
            self.assertTrue(all(outside[:-1]) and len(path) > 2 and twice, kind)
        elif kind == "recovery":
            self.assertTrue(all(outside[:-1]) and (is_weak or len(path) == judgement.spec.recovery + 2), kind)
            self.assertGreater(judgement.distances[path[0]], judgement.spec.recovery, kind)
        elif path:
            self.check_requirement(judgement, path)
        else:
            self.assertFalse(all(judgement.meets(s) for s in judgement.judge.statements if s[0] == "somewhere"), kind)

    def check_verdict(self, system, judgement, checker):
        document = self.answer("verify", "sample.stab", "--checker", checker)
        judgement.judge.read_protocol(document)
        self.assertEqual(document["verdict"], "holds" if judgement.holds else "fails", checker)
        if not judgement.holds:
            counterexample = document["counterexample"]
            self.tally[counterexample["kind"]] += 1
            self.check_counterexample(judgement, counterexample["kind"],
                                      [system.number[tuple(state)] for state in counterexample["states"]])
            return
        self.assertEqual(document["lambda"], judgement.recovery, checker)
        self.assertEqual(document["legitimate_states"], len(members(judgement.legitimate)), checker)
        self.assertEqual(judgement.distances[system.number[tuple(document["worst_state"])]], judgement.recovery)
        if checker == "explicit":
            self.assertAlmostEqual(document["expected_steps"], max(judgement.expected_steps()), delta=1e-3)

    def test_random_protocols(self):
        def check(system):
            judgement = judge_protocol(system)
            self.tally["holds" if judgement.holds else "fails"] += 1
            for checker in ("explicit", "symbolic"):
                self.check_verdict(system, judgement, checker)

        self.sample(120, random_protocol, check)
        self.assert_mixed("holds", "fails")
        if sampling.IS_STANDARD:
            self.assertLessEqual({"deadlock", "livelock", "closure", "monotonicity", "requirement", "recovery"},
                                 set(self.tally))

    def test_the_oracles_tableau_on_lassos(self):
        def check(system):
            judgement, generator = judge_protocol(system), random.Random(0)
            for part in (part for _, parts in judgement.judge.statements for part in parts):
                violators = judgement.violators(part)
                for start in generator.sample(judgement.states, 3):
                    is_violator = bool(violators >> start & 1)
                    self.tally[is_violator] += 1
                    lassos = (random_lasso(generator, judgement, [start]) for _ in range(20000 if is_violator else 5))
                    self.assertEqual(any(not ltl.on_lasso(part, *lasso, judgement.truth) for lasso in lassos),
                                     is_violator)

        self.sample(60, lambda generator: random_system(generator, range(1), 9), check)
        self.assert_mixed(True, False)


if __name__ == "__main__":
    harness.main()
