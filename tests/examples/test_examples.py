"""Every example verifies or synthesizes, and is listed in the folder's README."""

import re

import harness

FILES = sorted([*harness.EXAMPLES.glob("*.stab"), *harness.EXAMPLES.glob("paper/*.stab")])


class Examples(harness.Case):
    def test_each_verifies_or_synthesizes(self):
        self.assertGreater(len(FILES), 20)
        for path in FILES:
            with self.subTest(path.name):
                text = path.read_text()
                if not re.search(r"^action ", text, re.MULTILINE):
                    text = self.selfstab("synth", path).stdout
                self.assertEqual(self.json("verify", "-", input=text)["verdict"], "holds")

    def test_each_is_listed(self):
        readme = (harness.EXAMPLES / "README.md").read_text()
        for path in FILES:
            self.assertIn(f"({path.relative_to(harness.EXAMPLES)})", readme)

    def test_textbook_protocols_hold_at_other_sizes(self):
        for name, options in (("three_state", "-D N=3"), ("three_state", "-D N=8"), ("four_state", "-D N=3"),
                              ("four_state", "-D N=7"), ("unison", "-D N=5"), ("min_id_leader", "-D N=3"),
                              ("maximal_matching", "-D N=6 --topology grid"),
                              ("maximal_matching", "--topology complete")):
            with self.subTest(f"{name} {options}"):
                self.selfstab("verify", harness.EXAMPLES / f"{name}.stab", *options.split())

    def test_what_their_comments_rule_out_fails(self):
        self.selfstab("verify", harness.EXAMPLES / "paper/local_mutex_4.stab", "--topology", "ring", status=1)
        self.selfstab("verify", harness.EXAMPLES / "unison.stab", "-D", "K=4", status=1)


if __name__ == "__main__":
    harness.main()
