"""Rings of real nodes, far too large to check, against the bound of a certificate."""

import json

from harness import EXAMPLES, Case, main

SIZE, TRIALS = 64, 10


def potential(certificate, state):
    """The bound for a ring with one variable in each process, worked out from the stored form alone."""
    symbols = certificate["symbols"]
    word = [symbols.index([value]) for value in state] * 2
    windows = [word[start:start + certificate["window"]] for start in range(len(state))]
    numbers = [sum(symbol * len(symbols)**place for place, symbol in enumerate(window)) for window in windows]
    return sum(certificate["weights"][number] for number in numbers) // certificate["unit"]


class LargeRings(Case):
    def run_ring(self, *words, factor):
        done = self.selfstab("run", *words, "-D", f"N={SIZE}", "--trials", TRIALS, "--seed", 1, "--out", "out", "--json")
        run = json.loads(done.stdout)
        self.assertEqual((run["processes"], run["lambda"], run["lambda_kind"]), (SIZE, factor * SIZE, "upper"))
        self.assertEqual(len(run["trials"]), TRIALS)
        for trial in run["trials"]:
            self.assertTrue(trial["recovered"] and 0 < trial["moves"] <= trial["lambda"] < run["lambda"], trial)
        self.assertIn("upper bound", done.stderr)
        return run

    def test_a_protocol_synthesized_earlier_needs_no_flag(self):
        self.selfstab("synth", EXAMPLES / "ring_matching.stab", "--symmetric", "--all-sizes", "-o", "matching.stab")
        self.run_ring("matching.stab", factor=2)

    def test_each_start_has_its_own_bound(self):
        run = self.run_ring(EXAMPLES / "coloring.stab", "--symmetric", "--certificate", factor=1)
        certificate = json.loads((self.folder / "out" / "protocol.json").read_text())["certificate"]
        events = map(json.loads, (self.folder / "out" / "trace.jsonl").read_text().splitlines())
        self.assertEqual([potential(certificate, event["state"]) for event in events if event["event"] == "trial"],
                         [trial["lambda"] for trial in run["trials"]])


if __name__ == "__main__":
    main()
