"""Symmetric processes share a pointer by port. The reference is the same problem written with an enum."""

import harness

RING = "param N = 5\ntopology ring(N)\nsymmetric all\n"
POINTERS = RING + "var p[i] : nbrs(i) union {i}\nlet at(i) = p[i]\n"
PORTS = RING + ("var p[i] : enum {me, west, east}\n"
                "let at(i) = if p[i] == me then i else if p[i] == west then left(i) else right(i)\n")
MATCHING = "legitimate forall i: at(at(i)) == i and (at(i) == i => forall j in nbrs(i): at(j) != j)\n"
GOALS = (MATCHING,
         "legitimate forall i: at(i) != i and at(at(i)) == i\n",
         "legitimate (forall i: at(i) == left(i)) or (forall i: at(i) == right(i))\n",
         "legitimate at(0) == 0 and forall i in 1..N-1: at(i) == left(i)\n",
         "stabilization monotonic\n" + MATCHING,
         "timing synchronous\n" + MATCHING,
         "predicate free[i]\nrequire forall i: free[i] <=> at(i) == i\n" + MATCHING)
HSU_HUANG = (harness.EXAMPLES / "maximal_matching.stab").read_text()


class Pointers(harness.Case):
    def test_verdicts_and_least_lambda_equal_those_with_ports(self):
        verdicts = set()
        for goal in GOALS:
            with self.subTest(goal):
                pointers, ports = (self.json("synth", "-", "-D", "N=4", "--optimize", "recovery", input=head + goal,
                                             status=None) for head in (POINTERS, PORTS))
                self.assertEqual(pointers["verdict"], ports["verdict"])
                self.assertEqual(pointers.get("lambda"), ports.get("lambda"))
                self.assertEqual(pointers["variables"][0]["values"], [0, 1, 3])
                verdicts.add(pointers["verdict"])
        self.assertEqual(verdicts, {"sat", "unsat"})

    def test_the_protocol_found_turns_with_the_ring(self):
        found = self.json("synth", harness.EXAMPLES / "pointer_matching.stab")
        self.assertEqual(found["variables"][0]["values"], [0, 1, 4])
        tables = [sorted([(value - p) % 5 for value in move["when"] + move["set"]] for move in process["moves"])
                  for p, process in enumerate(found["processes"])]
        self.assertTrue(tables[0])
        self.assertEqual(tables, [tables[0]] * 5)

    def test_a_textbook_protocol_is_symmetric(self):
        for size in (4, 6):
            plain = self.json("verify", "-", "-D", f"N={size}", input=HSU_HUANG)
            self.assertEqual(self.json("verify", "-", "-D", f"N={size}", "--symmetric", input=HSU_HUANG), plain)

    def test_one_member_gives_the_class_its_code(self):
        extra = "symmetric all\npredicate wed[i]\ndefine wed[i] = p[i] != i and p[p[i]] == i\n"
        whole = HSU_HUANG + extra
        one = whole.replace("action i", "action i in {4}").replace("define wed[i]", "define wed[i in {0}]")
        self.assertEqual(self.json("verify", "-", input=one), self.json("verify", "-", input=whole))

    def test_one_protocol_for_several_sizes(self):
        self.selfstab("synth", "-", "--sizes", "4..6", input=POINTERS + MATCHING)
        refusal = self.selfstab("synth", "-", "--sizes", "3..5", input=POINTERS + MATCHING, status=2).stderr
        self.assertIn("leave out the smaller size", refusal)

    def test_equal_domains_are_shared_by_number(self):
        for domain in ("0..count(j in nbrs(i): true)", "nbrs(i) union {i}", "all"):
            text = f"{RING}var c[i] : {domain}\naction i: true -> c[i] := 0\n"
            self.selfstab("verify", "-", "-D", "N=3", input=text + "legitimate forall i: c[i] == 0")

    def test_a_null_pointer_and_a_torus(self):
        text = ("topology torus(3, 3)\nsymmetric all\nvar p[i] : nbrs(i) union {-1} read by {}\n"
                "legitimate forall i: p[i] == (i + 3) % 9\n")
        found = self.json("synth", "-", "--max-recovery", 9, input=text)
        for p, process in enumerate(found["processes"]):
            self.assertEqual({move["set"][0] for move in process["moves"]}, {(p + 3) % 9})


if __name__ == "__main__":
    harness.main()
