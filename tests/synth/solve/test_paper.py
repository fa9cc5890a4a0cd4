"""Every result of the paper, on both solvers."""

import harness
from paper import paper_rows


class Paper(harness.Case):
    def test_every_row_has_its_verdict_and_reads_back(self):
        rows = paper_rows()
        self.assertEqual(len(rows), 35)
        for row in rows:
            for solver in ("z3", "cadical"):
                with self.subTest(row=row.name, solver=solver):
                    found = self.json("synth", *row.words, "--solver", solver, "-o", "found.stab",
                                      status=int(row.verdict == "unsat"))
                    self.assertEqual(found["verdict"], row.verdict)
                    if row.verdict == "sat":
                        read = self.json("verify", "found.stab")
                        for field in ("variables", "processes", "lambda", "legitimate_states", "timing"):
                            self.assertEqual(read[field], found[field])

    def test_the_one_way_ring_of_six_is_unsat_with_every_maximal_independent_set(self):
        found = self.json("synth", harness.EXAMPLES / "mis.stab", "-D", "N=6", "--topology", "uniring", status=1)
        self.assertEqual(found["verdict"], "unsat")


if __name__ == "__main__":
    harness.main()
