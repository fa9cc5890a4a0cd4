"""synth, verify and gen for every size at once."""

import json

from harness import EXAMPLES, Case, main

GREEDY = EXAMPLES / "greedy_coloring.stab"
RING = "param N = 5\ntopology ring(N)\nvar x[i] : 0..1\n"
LINE = RING.replace("ring", "line")
ALL_ZERO = "legitimate forall i: x[i] == 0\n"
RESET = "action i: x[i] == 1 -> x[i] := 0\n"


def counter(period):
    """It is stuck where the values count 1..period round the ring, so where `period` divides N."""
    return (f"param N = 4\ntopology uniring(N)\nvar x[i] : 0..{period}\n{ALL_ZERO}"
            f"action i: x[left(i)] == 0 or x[i] != x[left(i)] % {period} + 1 -> x[i] := 0\n")


class Synthesis(Case):
    def assert_serves_all_sizes(self, problem, *options, factor):
        document = self.json("synth", problem, *options, "--all-sizes", "-o", "found.stab")
        self.assertEqual(document["verdict"], "sat")
        claim = document["all_sizes"]
        self.assertEqual((claim["from"], claim["moves_per_process"]), (3, factor))
        for size in range(3, 11):
            exact = self.json("verify", "found.stab", "-D", f"N={size}")["lambda"]
            self.assertLessEqual(exact, factor * size + claim["moves_constant"], size)
        self.assertEqual(self.json("verify", "found.stab", "--all-sizes")["verdict"], "holds")
        return claim

    def test_rings(self):
        for name, factor in (("coloring", 1), ("ring_matching", 2), ("mis", 2), ("grundy", 2)):
            with self.subTest(name):
                claim = self.assert_serves_all_sizes(EXAMPLES / f"{name}.stab", "--symmetric",
                                                     "--stabilization", "strong", factor=factor)
                self.assertEqual(claim["moves_constant"], 0)
                self.assertLessEqual((self.folder / "found.stab").read_text().count("action"), 4)

    def test_larger_domains_keep_a_low_bound(self):
        for name, values, factor in (("grundy", 4, 2), ("coloring", 16, 1)):
            document = self.json("synth", EXAMPLES / f"{name}.stab", "--stabilization", "strong", "-D", f"K={values}", "--all-sizes")
            self.assertEqual(document["all_sizes"]["moves_per_process"], factor, name)

    def test_lines(self):
        claim = self.assert_serves_all_sizes(EXAMPLES / "coloring.stab", "--topology", "line", factor=1)
        self.assertLess(claim["moves_constant"], 0)
        ends = self.write("ends.stab", LINE + "legitimate x[0] == 1 and x[N-1] == 1\n"
                          "legitimate forall i in 1..N-2: x[i] == 0\n")
        self.assert_serves_all_sizes(ends, factor=1)

    def test_a_line_keeps_the_actions_of_its_ends(self):
        text = (EXAMPLES / "coloring.stab").read_text() + "action i in {0, N-1}: none\n"
        self.assert_serves_all_sizes(self.write("fixed.stab", text), "--topology", "line", factor=1)

    def test_a_one_way_ring_with_inputs_and_two_variables(self):
        path = self.write("copy.stab", "param N = 3\ntopology uniring(N)\ninput on[i] : bool\nvar seen[i] : bool\n"
                          "legitimate forall i: seen[i] == on[left(i)]\n")
        self.assert_serves_all_sizes(path, factor=1)

    def test_the_answer_is_repeatable_and_keeps_the_size(self):
        words = ("synth", EXAMPLES / "coloring.stab", "--symmetric", "--all-sizes", "-D", "N=7")
        first = self.selfstab(*words)
        self.assertIn("param N = 7\n", first.stdout)
        self.assertRegex(first.stderr, r"proven for every N ≥ 3, with λ ≤ N \(with N = 7, λ = \d\)")
        self.assertEqual(self.selfstab(*words).stdout, first.stdout)

    def test_optimize_size_is_no_longer(self):
        words = ("synth", EXAMPLES / "ring_matching.stab", "--symmetric", "--all-sizes")
        self.assertLessEqual(self.selfstab(*words, "--optimize", "size").stdout.count("action"), 3)

    def test_unsat_comes_with_its_size(self):
        problem = (EXAMPLES / "coloring.stab", "--symmetric", "--topology", "uniring")
        self.assertIn("no protocol exists with N = 4", self.selfstab("synth", *problem, "--all-sizes", status=1).stderr)
        document = self.json("synth", *problem, "--all-sizes", status=1)
        self.assertEqual((document["verdict"], document["failing_size"], len(document["processes"])), ("unsat", 4, 4))
        self.assertNotIn("all_sizes", document)
        self.selfstab("synth", *problem, "-D", "N=4", status=1)

    def test_no_certificate_is_unknown(self):
        # Two colours on a line take a number of moves that grows with the square of its length.
        document = self.json("synth", EXAMPLES / "coloring.stab", "--topology", "line", "-D", "K=2", "--all-sizes", status=3)
        self.assertEqual(document["verdict"], "unknown")
        self.assertIn("no certificate with windows of up to", document["reason"])

    def test_a_ring_that_needs_asymmetry_is_not_unsat(self):
        done = self.selfstab("synth", EXAMPLES / "coloring.stab", "--topology", "uniring", "--all-sizes", status=3)
        self.assertIn("needs a symmetric protocol, and there is none with N = 4", done.stderr)

    def test_a_time_out_is_unknown(self):
        document = self.json("synth", EXAMPLES / "grundy.stab", "--stabilization", "strong", "-D", "K=9", "--all-sizes",
                             "--timeout", "0.001", status=3)
        self.assertEqual(document["verdict"], "unknown")

    def test_a_problem_too_large_to_check_needs_no_flag(self):
        document = self.json("synth", EXAMPLES / "coloring.stab", "--symmetric", "-D", "N=256")
        self.assertEqual((len(document["processes"]), document["all_sizes"]["moves_per_process"]), (256, 1))
        self.assertNotIn("lambda", document)

    def test_a_size_that_fails_says_nothing_of_the_size_that_was_asked_for(self):
        path = self.write("counter.stab", counter(5))
        done = self.selfstab("synth", path, "-D", "N=21")
        self.assertIn("--all-sizes searches for longer", done.stderr)


class Verification(Case):
    def test_a_proof(self):
        document = self.json("verify", GREEDY, "--all-sizes")
        self.assertEqual((document["verdict"], document["lambda"]), ("holds", 7))
        self.assertEqual(document["all_sizes"], {"from": 3, "moves_per_process": 1, "moves_constant": 0})
        self.assertNotIn("certificate", document)
        self.assertIn("λ ≤ N steps; with N = 500, λ ≤ 500", self.selfstab("verify", GREEDY, "--all-sizes", "-D", "N=500").stdout)

    def test_the_smallest_size_that_fails(self):
        for period in (5, 11):
            path = self.write("counter.stab", counter(period))
            self.selfstab("verify", path)
            document = self.json("verify", path, "--all-sizes", status=1)
            self.assertEqual((document["failing_size"], document["counterexample"]["kind"]), (period, "deadlock"))
            self.assertEqual(sorted(document["counterexample"]["states"][0]), list(range(1, period + 1)))

    def test_a_livelock(self):
        path = self.write("chase.stab", "param N = 3\ntopology ring(N)\nvar x[i] : 0..2\n"
                          "legitimate forall i: x[i] != x[left(i)]\naction i: x[i] == x[left(i)] -> x[i] := (x[i] + 1) % 3\n")
        self.selfstab("verify", path)
        output = self.selfstab("verify", path, "--all-sizes", status=1).stdout
        self.assertIn("The smallest size that fails is N = 4", output)
        self.assertIn("livelock", output)
        self.assertIn("fail with N = 4", self.selfstab("gen", path, "--all-sizes", "-o", "out", status=1).stderr)
        self.assertFalse((self.folder / "out").exists())

    def test_a_protocol_that_never_stops_is_unknown(self):
        path = self.write("busy.stab", RING + "legitimate true\naction i: true -> x[i] := 1 - x[i]\n")
        document = self.json("verify", path, "--all-sizes", status=3)
        self.assertEqual(document["verdict"], "unknown")
        self.assertRegex(document["reason"], "no certificate .* holds for N from 3 to")

    def test_a_bound_stands_in_for_exact_lambda(self):
        done = self.selfstab("gen", GREEDY, "-D", "N=64", "-o", "out", "--checker", "auto")
        self.assertIn("upper bound instead: λ ≤ 64", done.stderr)

    def test_there_is_no_bound_without_a_proof(self):
        for text in (counter(5), RING + ALL_ZERO + "action i: x[i] == 1 and N < 50 -> x[i] := 0\n"):
            done = self.selfstab("gen", self.write("broken.stab", text), "-D", "N=60", "-o", "out", "--checker", "auto")
            self.assertIn("λ is unknown", done.stderr)
            self.assertNotIn("upper bound", done.stderr)


class Certificates(Case):
    def check(self, certificate, protocol=GREEDY, *, status):
        path = self.write("proof.json", json.dumps(certificate))
        return self.selfstab("verify", protocol, "--check-certificate", path, status=status)

    def test_it_is_printed_on_request(self):
        self.assertRegex(self.selfstab("verify", GREEDY, "--certificate").stdout, r"Weights: .*\n  \(0 0\) 1  \(1 1\) 1  \(2 2\) 1\n")
        text = self.selfstab("synth", EXAMPLES / "coloring.stab", "--certificate").stdout
        self.assertIn("\n# Ranks:", text)
        self.selfstab("verify", self.write("found.stab", text))

    def test_that_of_synth_fits_the_printed_file(self):
        document = self.json("synth", EXAMPLES / "coloring.stab", "--topology", "line", "--certificate", "-o", "found.stab")
        self.assertIn("holds for every N ≥ 3", self.check(document, "found.stab", status=0).stdout)

    def test_tampering_is_rejected(self):
        honest = self.json("verify", GREEDY, "--certificate")["certificate"]
        self.check(honest, status=0)
        for change, complaint in (
                ({"weights": [0] + honest["weights"][1:]}, "the weights do not fall"),
                ({"weights": [weight - 1 for weight in honest["weights"]]}, "a weight is negative"),
                ({"weights": [2**62] * 9}, "too large"),
                ({"weights": honest["weights"][1:]}, "a list of 9"),
                ({"unit": 2}, "the weights do not fall"),
                ({"unit": 0}, "out of range"),
                ({"ranks": list(range(9))}, "the ranks do not rule out a deadlock"),
                ({"moves_per_process": 0}, "do not bear out the bound"),
                ({"moves_constant": -1}, "negative"),
                ({"heights": [0, 9, 0]}, "do not bear out the bound"),
                ({"window": 99}, "cannot be checked"),
                ({"symbols": [[0], [1]]}, "other domains"),
                ({"version": 2}, "version 2"),
                ({"format": "other"}, "holds no certificate")):
            with self.subTest(change):
                done = self.check(honest | change, status=2)
                self.assertRegex(done.stderr, f"is rejected: .*{complaint}")
                self.assertEqual(done.stdout, "")
        self.assertIn("not JSON", self.selfstab("verify", GREEDY, "--check-certificate", GREEDY, status=2).stderr)

    def test_it_does_not_prove_another_protocol(self):
        honest = self.json("verify", GREEDY, "--certificate")
        lazy = self.write("lazy.stab", GREEDY.read_text().replace("action i:", "action i: colour[i] > 0 and"))
        self.assertIn("deadlock", self.check(honest, lazy, status=2).stderr)
        restless = self.write("restless.stab", GREEDY.read_text() + "action i: colour[i] == 2 -> colour[i] := 0\n")
        self.assertIn("leaves the legitimate states", self.check(honest, restless, status=2).stderr)


class OutsideTheClass(Case):
    def assert_refused(self, command, text, complaint, *options):
        with self.subTest(text=text, options=options):
            done = self.selfstab(command, self.write("file.stab", text), "--all-sizes", *options, status=2)
            self.assertIn(complaint, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_each_condition_is_named(self):
        for text, complaint, *options in (
                (RING + ALL_ZERO, "must be a ring, a uniring or a line, not a star", "--topology", "star"),
                (RING + ALL_ZERO, "timing must be asynchronous", "--timing", "synchronous"),
                (RING + ALL_ZERO + "stabilization weak\n", "file.stab:5:1: error: no proof for all sizes: the stabilization must be strong"),
                (RING + ALL_ZERO, "leave out --max-recovery", "--max-recovery", "9"),
                (RING + ALL_ZERO, "give one of them", "--sizes", "3..5"),
                (LINE + ALL_ZERO, "starts at 3 processes", "-D", "N=2"),
                (RING.replace("(N)", "(5)") + ALL_ZERO, "number of processes must be a parameter"),
                (RING + "require count(i: enabled(i)) == 1\n", "the legitimate states must be given"),
                (RING + ALL_ZERO + "require F x[0] == 0\n", "only 'legitimate' may say"),
                (RING + ALL_ZERO + "recovery <= 5\n", "the bound on recovery"),
                (RING + "legitimate count(i: x[i] == 1) == 1\n", "must have the form 'forall i:'"),
                (RING + "legitimate forall i: x[i] == x[left(left(i))]\n", "or one next to it"),
                (RING + "legitimate forall i: enabled(i)\n", "must not mention 'enabled'"),
                (RING + "legitimate x[0] == 1\n", "a ring must be symmetric"),
                (RING + ALL_ZERO + "action i in {0}: none\n", "process 0 does not act as the others do"),
                (RING + ALL_ZERO + "predicate p[i]\n", "must have its 'define'"),
                (RING + ALL_ZERO + "var y[i in {0}] : bool\n", "the same variables"),
                (RING.replace("0..1", "0..N-1") + ALL_ZERO, "a domain that depends on"),
                (LINE + "legitimate forall i: x[i] == x[left(i)]\n", "ties one end of the line to the other")):
            self.assert_refused("synth", text, complaint, *options)

    def test_too_many_local_states_are_a_limit(self):
        done = self.selfstab("synth", self.write("wide.stab", RING.replace("0..1", "0..48") + ALL_ZERO), "--all-sizes", status=3)
        self.assertIn("at most 48", done.stderr)

    def test_what_changes_at_a_large_size_is_never_proven(self):
        guards = ("N < 40", "N % 40 != 0", "i != 39", "i / 39 == 0", "N * N < 1600", "left(i) != 39", "small",
                  "count(j: true) < 40", "not 39 in all", "right(i) < 39", "count(j in {0, N - 40}: true) == 2",
                  "max(j in nbrs(i): j) < 39", "HALF < 20", "x[i] + N != 41")
        files = [f"{ALL_ZERO}action i: x[i] == 1 and {guard} -> x[i] := 0\n" for guard in guards]
        files += [f"{ALL_ZERO}action i in all except {{39}}: x[i] == 1 -> x[i] := 0\naction i: false -> x[i] := 0\n",
                  f"{ALL_ZERO}action i: x[i] == 1 -> x[i] := min(N / 40, 1)\n",
                  f"{ALL_ZERO}action i, j in N..39: x[i] == 1 -> x[i] := 0\naction i: false -> x[i] := 0\n",
                  f"{ALL_ZERO}legitimate small\n{RESET}",
                  f"legitimate forall i: x[i] == i / 39\n{RESET}",
                  f"predicate p[i]\ndefine p[i] = i < 39\n{ALL_ZERO}legitimate forall i: p[i]\n{RESET}"]
        for body in files:
            text = RING + "param HALF = N / 2\nlet small = N < 40\n" + body
            self.assert_refused("verify", text, "file.stab:")
            with self.subTest(body):
                self.selfstab("verify", "file.stab")
                self.selfstab("verify", "file.stab", "-D", "N=40", status=1)

    def test_what_only_looks_as_if_it_changed_is_proven(self):
        for guard in ("N >= 3", "i < N", "x[(i + 1) % N] <= 1", "x[(i + N - 1) % N] >= 0", "left(right(i)) == i"):
            with self.subTest(guard):
                path = self.write("file.stab", f"{RING}{ALL_ZERO}action i: x[i] == 1 and {guard} -> x[i] := 0\n")
                self.selfstab("verify", path, "--all-sizes")


if __name__ == "__main__":
    main()
