"""What earlier releases wrote still opens, whole. The samples in tests/stored are never regenerated."""

import json
import shutil

import harness
from harness import ROOT

STORED = ROOT / "tests" / "stored"


class Stored(harness.Case):
    def copies(self, pattern):
        found = sorted(STORED.glob(f"*/{pattern}"))
        self.assertTrue(found)
        for source in found:
            yield shutil.copytree(source, self.folder / f"{source.parent.name}-{source.name}")

    def test_a_protocol_means_what_it_did(self):
        for run in self.copies("run-*"):
            then, now = json.loads((run / "protocol.json").read_text()), self.json("verify", run / "protocol.stab")
            self.assertLessEqual(then.keys(), now.keys())
            for field in ("name", "timing", "stabilization", "variables", "processes", "legitimate_states", "lambda"):
                self.assertEqual(now[field], then[field], field)

    def test_a_trace_replays_to_the_same_figures_and_gives_a_report(self):
        for run in self.copies("run-*"):
            then, now = json.loads((run / "run.json").read_text()), self.json("replay", run)
            for field in ("outcome", "moves", "lambda"):
                self.assertEqual([trial[field] for trial in now["trials"]], [trial[field] for trial in then["trials"]])
            self.selfstab("report", run)
            self.assertIn(then["name"], (run / "report.html").read_text())

    def test_a_certificate_is_still_accepted(self):
        for certificate in STORED.glob("*/certificate.json"):
            now = self.json("verify", certificate.with_name("all-sizes.stab"), "--check-certificate", certificate)
            self.assertEqual(now["all_sizes"], json.loads(certificate.read_text())["all_sizes"])

    def test_new_nodes_keep_the_configuration_and_the_fingerprint_of_old_ones(self):
        for folder in self.copies("deployment"):
            configuration = (folder / "selfstab.conf").read_text()
            (folder / "protocol.stab").rename(self.folder / "protocol.stab")
            self.selfstab("gen", "protocol.stab", "-o", folder)
            self.assertEqual((folder / "selfstab.conf").read_text(), configuration)
            sources = "".join(path.read_text() for path in folder.glob("support/*.[ch]"))
            self.assertIn((folder / "fingerprint").read_text().strip(), sources)


if __name__ == "__main__":
    harness.main()
