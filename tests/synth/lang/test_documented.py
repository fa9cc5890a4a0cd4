"""docs/language.md and docs/limits.md against the program, on protocols small enough to work out by hand."""

import re

import harness

LANGUAGE = (harness.ROOT / "docs/language.md").read_text()
PAIR = "topology line(2)\nvar x[i] : 0..2\n"
COUNT_DOWN = PAIR + "legitimate forall i: x[i] == 0\naction i: x[i] > 0 -> x[i] := x[i] - 1\n"
COPY = PAIR + "legitimate x[0] == x[1]\naction i: true -> x[i] := x[1 - i]\n"
WANDER = PAIR + "legitimate x[0] == 0\naction i in {0}, v in 0..2: x[i] != 0 -> x[i] := v\naction i in {1}: none\n"


class Documented(harness.Case):
    def outcome(self, text):
        """λ if the protocol holds, and otherwise the kind of its counterexample."""
        found = self.json("verify", "-", input=text, status=None)
        return found["lambda"] if found["verdict"] == "holds" else found["counterexample"]["kind"]

    def test_each_sample_is_solvable(self):
        samples = re.findall(r"```stab\n(.*?)```", LANGUAGE, re.DOTALL)
        self.assertGreater(len(samples), 3)
        for sample in samples:
            self.selfstab("verify", "-", input=self.selfstab("synth", "-", input=sample).stdout)

    def test_the_sample_error(self):
        self.write("ring.stab", PAIR + "legitimate x[0] = x[1]\n")
        self.assertIn(self.selfstab("synth", "ring.stab", status=2).stderr, LANGUAGE)

    def test_timings_and_kinds_of_stabilization(self):
        for text, expected in ((COUNT_DOWN, 4), (COUNT_DOWN + "timing synchronous", 2),
                               (COUNT_DOWN + "timing distributed", 4), (COUNT_DOWN + "recovery <= 3", "recovery"),
                               (COUNT_DOWN + "stabilization monotonic", "monotonicity"),
                               (COPY + "stabilization monotonic", 1), (COPY + "timing synchronous", "livelock"),
                               (COPY + "timing distributed", "livelock"),
                               (COPY + "timing distributed stabilization weak", 1),
                               (WANDER, "livelock"), (WANDER + "stabilization weak", 1),
                               (PAIR + "stabilization ideal action i: none", 0)):
            with self.subTest(text):
                self.assertEqual(self.outcome(text), expected)
        self.selfstab("verify", "-", input=COPY + "stabilization ideal", status=1)

    def test_formulas(self):
        for formula, expected in (("require not exists i: enabled(i)", 1),  # its commands would change nothing
                                  ("require x[0] == 1 => X G x[0] == 1", 1),
                                  ("everywhere x[0] == 1 => X x[0] == 1", "requirement"),
                                  ("everywhere x[0] != x[1] U not enabled(0)", 1),
                                  ("require forall v in 0..2: somewhere x[0] == v", 1),
                                  ("require somewhere x[0] < x[1]", "requirement"),
                                  ("legitimate x[0] < 2", "deadlock")):
            with self.subTest(formula):
                self.assertEqual(self.outcome(COPY + formula), expected)
        self.assertEqual(self.outcome(COUNT_DOWN.replace("x[i] == 0", "x[i] != 1")), "closure")

    def test_implicit_legitimate_states_are_the_largest_closed_set(self):
        text = COUNT_DOWN.replace("legitimate forall i: x[i] == 0", "require x[0] != 1")
        self.assertEqual(self.json("verify", "-", input=text)["legitimate_states"], 3)

    def test_synthesis_keeps_given_actions_and_writes_no_input(self):
        given = PAIR + "legitimate forall i: x[i] == 2\naction i in {0}: x[0] < 2 -> x[0] := x[0] + 1\n"
        moves = self.json("synth", "-", input=given)["processes"][0]["moves"]
        self.assertEqual({(move["when"][0], move["set"][0]) for move in moves}, {(0, 1), (1, 2)})
        self.selfstab("synth", "-", input=PAIR + "input y[i] : bool legitimate y[0]", status=1)
        self.selfstab("synth", "-", input=PAIR + "input y[i] : bool legitimate y[0] <=> x[1] == 0")

    def test_the_limits_are_those_of_the_code(self):
        header = (harness.ROOT / "synth/lang/limits.h").read_text()
        coded = [int(base) << int(shift or 0) for base, shift in re.findall(r"LIMIT_\w+ = (\d+)(?: << (\d+))?", header)]
        listed = re.findall(r"\| ([\d,]+) \|", (harness.ROOT / "docs/limits.md").read_text())
        self.assertEqual(sorted(int(number.replace(",", "")) for number in listed), sorted(coded))


if __name__ == "__main__":
    harness.main()
