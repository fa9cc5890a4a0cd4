"""What `synth` promises beyond a verdict: goals, bounds, diagnosis, several sizes and limits."""

import re

import harness
from harness import EXAMPLES

TOKEN_RING = EXAMPLES / "token_ring.stab"
MIS = EXAMPLES / "mis.stab"
TREE_MATCHING = ("topology tree(6)\nvar p[i] : nbrs(i) union {i}\n"
                 "legitimate forall i: p[p[i]] == i and (p[i] == i => forall j in nbrs(i): p[j] != j)\n")


def commands(text):
    return re.findall(r"^action\b.*", text, re.MULTILINE)


class Goals(harness.Case):
    def test_the_token_ring_comes_down_to_three_commands_or_fewer(self):
        for solver in ("z3", "cadical"):
            text = self.selfstab("synth", TOKEN_RING, "--optimize", "size", "--solver", solver).stdout
            self.assertIn(len(commands(text)), (1, 2, 3), text)
            self.selfstab("verify", "-", input=text)

    def test_a_short_protocol_copies_several_variables_and_leaves_an_idle_one_alone(self):
        spec = ("topology line(3) var b[i] : bool var c[i] : 0..2 var idle[i] : 0..1 read by {}\n"
                "legitimate forall i in 1..2: b[i] == b[i-1] and c[i] == c[i-1]\n")
        found = commands(self.selfstab("synth", "-", "--optimize", "size", input=spec).stdout)
        self.assertIn(len(found), (2, 3), found)
        self.assertNotIn("idle", "".join(found))

    def test_the_least_lambda_is_met_and_one_less_is_unsat(self):
        for words in ([TOKEN_RING, "-D", "N=3"], [EXAMPLES / "coloring.stab", "-D", "N=4"], [MIS, "-D", "N=5"],
                      [TOKEN_RING, "-D", "N=3", "--stabilization", "weak"], [EXAMPLES / "tree_mutex.stab"]):
            with self.subTest(words=words):
                best = self.json("synth", *words, "--optimize", "recovery")
                self.assertTrue(best["optimal"])
                self.assertEqual(self.json("synth", *words, "--max-recovery", best["lambda"])["lambda"], best["lambda"])
                if best["lambda"] > 0:
                    self.selfstab("synth", *words, "--max-recovery", best["lambda"] - 1, status=1)

    def test_a_time_out_gives_the_best_so_far_and_says_so(self):
        done = self.selfstab("synth", TOKEN_RING, "-D", "N=6", "-D", "K=5", "--optimize", "recovery", "--timeout", "4",
                             "-o", "best.stab")
        self.assertIn("best protocol so far", done.stderr)
        self.selfstab("verify", "best.stab")

    def test_a_command_and_seed_always_print_the_same_protocol(self):
        for solver in ("z3", "cadical"):
            words = ["synth", EXAMPLES / "grundy.stab", "--solver", solver, "--seed", "7"]
            self.assertEqual(len({self.selfstab(*words, "--jobs", jobs).stdout for jobs in (1, 2, 3)}), 1)


class Reach(harness.Case):
    def test_large_rings_are_solved_through_small_ones(self):
        for name, *options in (["coloring", "-D", "N=16", "--symmetric"], ["ring_matching", "-D", "N=12", "--symmetric"],
                               ["fair_token", "-D", "N=6"], ["token_ring", "-D", "N=5", "-D", "K=4"], ["mis", "-D", "N=12"]):
            with self.subTest(name=name):
                found = self.json("synth", EXAMPLES / f"{name}.stab", *options, "-o", "found.stab")
                self.assertEqual(self.json("verify", "found.stab")["lambda"], found["lambda"])

    def test_a_long_line_computes_from_its_inputs(self):
        spec = self.write("least.stab", "param N = 8\ntopology line(N)\ninput id[i] : 0..3\nvar least[i] : 0..3\n"
                                        "legitimate forall i: least[i] == min(j in 0..i: id[j])\n")
        self.assertEqual(self.json("synth", spec)["legitimate_states"], 4 ** 8)

    def test_processes_share_code_where_they_can(self):
        for name in ("token_ring", "coloring", "ring_matching"):
            self.assertLessEqual(len(commands(self.selfstab("synth", EXAMPLES / f"{name}.stab").stdout)), 4, name)

    def test_only_a_long_protocol_comes_with_advice(self):
        for done in (self.selfstab("synth", "-", input=TREE_MATCHING), self.selfstab("synth", TOKEN_RING)):
            self.assertEqual("--optimize size" in done.stderr, len(commands(done.stdout)) >= 8)

    def test_given_actions_are_kept(self):
        given = "action i in {0}: x[i] == x[left(i)] -> x[i] := (x[i] + 2) % K\n"
        text = self.selfstab("synth", "-", input=TOKEN_RING.read_text() + given).stdout
        self.assertIn(given, text)
        self.selfstab("verify", "-", input=text)
        self.selfstab("synth", "-", input=TOKEN_RING.read_text() + "action i in {0}: none\n", status=1)

    def test_a_whole_protocol_is_sat_only_if_it_holds(self):
        self.assertEqual(self.json("synth", EXAMPLES / "k_state.stab")["lambda"], 24)
        self.assertEqual(self.json("synth", EXAMPLES / "k_state.stab", "-D", "K=3", status=1)["verdict"], "unsat")


class SeveralSizes(harness.Case):
    def test_one_token_ring_serves_three_sizes(self):
        for classes in ("symmetric 1..N-1\n", ""):
            spec = self.write("ring.stab", TOKEN_RING.read_text() + classes)
            found = self.json("synth", spec, "-D", "K=5", "--sizes", "3..5", "--optimize", "size", "-o", "found.stab")
            self.assertEqual([entry["size"] for entry in found["sizes"]], [3, 4, 5])
            self.assertEqual(len(commands((self.folder / "found.stab").read_text())), 2)
            for entry in found["sizes"]:
                self.assertEqual(self.json("verify", "found.stab", "-D", f"N={entry['size']}")["lambda"], entry["lambda"])

    def test_copies_and_increments_reach_rings_too_large_to_encode(self):
        found = self.json("synth", TOKEN_RING, "-D", "K=6", "--sizes", "3..7", "-o", "found.stab")
        self.assertEqual([entry["size"] for entry in found["sizes"]], [3, 4, 5, 6, 7])
        self.assertEqual(self.json("verify", "found.stab", "--checker", "symbolic")["lambda"], found["lambda"])

    def test_domains_may_grow_with_the_size(self):
        spec = self.write("ring.stab", TOKEN_RING.read_text().replace("param K = 3", "param K = N") + "symmetric 1..N-1\n")
        self.selfstab("synth", spec, "--sizes", "3..5", "-o", "found.stab")
        for size in (3, 4, 5):
            self.selfstab("verify", "found.stab", "-D", f"N={size}")

    def test_distances_grow_with_the_size(self):
        for processes in ("uniring(N) symmetric 1..N-1", "line(N) symmetric 1..N-2"):
            spec = f"param N = 4 topology {processes} var d[i] : 0..N-1 legitimate forall i: d[i] == i\n"
            found = self.selfstab("synth", "-", "--sizes", "3..4", input=spec).stdout
            self.assertIn("% N", found)
            for size in (3, 4):
                self.selfstab("verify", "-", "-D", f"N={size}", input=found)

    def test_a_search_that_other_sizes_always_refuse_ends_as_unknown(self):
        spec = "param N = 4 topology line(N) symmetric 1..N-2 var d[i] : 0..N-1 legitimate forall i: d[i] == N / 2\n"
        self.assertIn("no one protocol was found", self.selfstab("synth", "-", "--sizes", "3..4", input=spec, status=3).stderr)

    def test_one_impossible_size_makes_all_unsat(self):
        self.selfstab("synth", MIS, "--symmetric", "--sizes", "3,4", status=1)

    def test_proofs_are_claimed_only_for_moves_that_ignore_the_size(self):
        # At any one size, 'x[i] := N % 2' solves this in N steps.
        parity = "param N = 4 topology ring(N) var x[i] : 0..1 legitimate forall i: x[i] == N % 2\n"
        notes = self.selfstab("synth", "-", "--symmetric", "--sizes", "3,4", "--explain", input=parity, status=1).stderr
        self.assertRegex(notes, r"do not depend on N.\n +with N = 3 alone: sat\n +with N = 4 alone: sat\n")
        led = parity + "action i in {0}: true -> x[i] := N % 2\n"
        fastest = ("synth", "-", "--sizes", "3,4", "--optimize", "recovery")
        notes = self.selfstab(*fastest, input=led + "symmetric 1..N-1").stderr
        self.assertRegex(notes, r"λ = 10,.*\n.*optimal among .* do not depend on N")
        self.assertIn("not proven optimal: no faster protocol was found", self.selfstab(*fastest, input=led).stderr)

    def test_a_bad_list_is_refused(self):
        for sizes in ("5..3", "3,", "x", "0..2", "3..1000", "3 4"):
            self.assertIn("--sizes takes", self.selfstab("synth", MIS, "--sizes", sizes, status=2).stderr)


class Diagnosis(harness.Case):
    def test_the_conflicting_lines_are_named(self):
        spec = self.write("a.stab", "topology ring(3)\nvar x[i] : bool\nrequire x[0] => X x[0]\nrequire forall i: not enabled(i)\n"
                                    "require x[1] or x[2]\nrequire G F x[1] and G F not x[1]\n")
        found = self.json("synth", spec, status=1)
        self.assertEqual([entry["line"] for entry in found["conflict"]], [4, 6])
        self.assertRegex(self.selfstab("synth", spec, status=1).stderr, r"line 4: .*\n *line 6: ")

    def test_explain_tries_each_relaxation(self):
        found = self.json("synth", MIS, "--symmetric", "--max-recovery", "9", "--explain", status=1)
        self.assertEqual(found["relaxations"], {"unbounded": "unsat", "strong": "sat", "weak": "sat", "asymmetric": "sat"})


class Limits(harness.Case):
    def test_a_limit_is_unknown_and_never_unsat(self):
        for options in (["--timeout", "0"], ["-D", "N=40"], ["-D", "N=9", "--memory", "1"]):
            with self.subTest(options=options):
                found = self.json("synth", TOKEN_RING, *options, "-o", "found.stab", status=3)
                self.assertEqual(found["verdict"], "unknown")
                self.assertTrue(found["reason"])
                self.assertFalse((self.folder / "found.stab").exists())

    def test_gen_and_run_give_the_reason_too(self):
        for command in ("gen", "run"):
            found = self.json(command, TOKEN_RING, "-D", "N=9", "--memory", "1", "-o", "out", status=3)
            self.assertEqual(found["verdict"], "unknown")
            self.assertIn("--memory", found["reason"])

    def test_files_are_left_alone_without_an_answer(self):
        spec, kept = self.write("mis.stab", MIS.read_text()), self.write("kept.stab", "mine")
        self.selfstab("synth", spec, "--symmetric", "-o", kept, status=1)
        self.selfstab("synth", spec, "-o", spec, status=2)
        self.selfstab("synth", spec, "-o", "absent/found.stab", status=2)
        self.assertEqual((kept.read_text(), spec.read_text()), ("mine", MIS.read_text()))


if __name__ == "__main__":
    harness.main()
