"""`selfstab simulate`, judged by Dijkstra's rules written out here."""

import harness

K_STATE = harness.EXAMPLES / "k_state.stab"
PAIR = "topology line(2)\nvar on[i] : bool\nvar mood[i] : enum {calm, wild}\nlegitimate on[0]\n"


def is_privileged(state, process):
    return (state[process] == state[process - 1]) == (process == 0)


class Simulate(harness.Case):
    def assert_follows_dijkstra(self, path):
        for here, there in zip(path, path[1:]):
            state = list(here["state"])
            for mover in here["movers"]:
                self.assertTrue(is_privileged(here["state"], mover))
                state[mover] = here["state"][mover - 1] if mover else (state[0] + 1) % 5
            self.assertEqual(state, there["state"])
            self.assertEqual(here["legitimate"], sum(is_privileged(here["state"], p) for p in range(5)) == 1)

    def test_random_paths_recover_within_lambda(self):
        for seed in range(6):
            timing = ("asynchronous", "synchronous", "distributed")[seed % 3]
            run = self.json("simulate", K_STATE, "--seed", seed, "--timing", timing)
            self.assert_follows_dijkstra(run["path"])
            self.assertEqual((run["end"], run["moves"]), ("recovered", len(run["path"]) - 1))
            self.assertLessEqual(run["moves"], run["lambda"])

    def test_the_printed_seed_repeats_the_path(self):
        first = self.json("simulate", K_STATE, "--steps", 30)
        self.assertEqual(len(first["path"]), 31)
        self.assertEqual(self.json("simulate", K_STATE, "--steps", 30, "--seed", first["seed"]), first)

    def test_the_worst_schedule_takes_lambda_steps(self):
        run = self.json("simulate", K_STATE, "--state", "worst", "--schedule", "worst")
        self.assert_follows_dijkstra(run["path"])
        self.assertEqual([row["lambda"] for row in run["path"]], list(range(24, -1, -1)))

    def test_a_given_state_and_the_table(self):
        lines = self.selfstab("simulate", K_STATE, "--state", "[1, 1, 0, 0, 0]", "--steps", 1).stdout.splitlines()
        self.assertEqual(lines[1].split(), ["0", "1", "1", "0*", "0", "0", "2", "legitimate"])
        self.assertEqual(lines[2].split(), ["1", "1", "1", "1", "0", "0", "legitimate"])

    def test_a_ring_too_large_to_check(self):
        run = self.json("simulate", harness.EXAMPLES / "greedy_coloring.stab", "-D", "N=300", "--seed", 1)
        last = run["path"][-1]["state"]
        self.assertTrue(all(last[p] != last[p - 1] for p in range(300)))
        self.assertIsNone(run["lambda"])

    def test_bad_endings(self):
        for action, start, end, status in (("none", "false,wild,1,0", "deadlock", 1),
                                           ("true -> mood[i] := if mood[i] == calm then wild else calm",
                                            "0 0 0 0", "limit", 3),
                                           ("on[i] -> on[i] := false", "true,calm,false,calm", "closure", 1)):
            steps = ["--steps", 5] if end == "closure" else []
            run = self.json("simulate", "-", "--state", start, *steps, input=f"{PAIR}action i: {action}", status=status)
            self.assertEqual(run["end"], end)

    def test_bad_input(self):
        for words, message in (([K_STATE, "--state", "0,1"], "needs 5 values"),
                               ([K_STATE, "--state", "0,1,2,3,9"], "'9' is not a value of x[4]"),
                               ([K_STATE, "--state", "worst", "-D", "K=3"], "needs the exact λ"),
                               ([harness.EXAMPLES / "token_ring.stab"], "no actions")):
            self.assertIn(message, self.selfstab("simulate", *words, status=2).stderr)


if __name__ == "__main__":
    harness.main()
