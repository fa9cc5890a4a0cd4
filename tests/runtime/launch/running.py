"""A `selfstab run` of Dijkstra's ring in the background, and the processes that it starts."""

import csv
import json
import pathlib
import subprocess

from harness import EXAMPLES, SELFSTAB
from waiting import wait_for

NODE_PREFIX = "k_state_"
ENDLESS = ["--trials", 1000000]


def programs(belongs):
    """Process numbers by program name, for the live processes whose folder in /proc meets the condition."""
    found = {}
    for entry in pathlib.Path("/proc").glob("[0-9]*"):
        try:
            if belongs(entry):
                found[(entry / "comm").read_text().strip()] = int(entry.name)
        except OSError:
            pass  # it has ended
    return found


class Run:
    def __init__(self, case, *words, before=(), **options):
        self.case, self.out = case, case.folder / "out"
        self.output, self.errors = case.folder / "output", case.folder / "errors"
        command = [*before, SELFSTAB, "run", EXAMPLES / "k_state.stab", "--json", "--out", self.out, *words]
        with open(self.output, "wb") as output, open(self.errors, "wb") as errors:
            self.process = subprocess.Popen(list(map(str, command)), stdin=subprocess.DEVNULL, stdout=output,
                                            stderr=errors, start_new_session=True, **options)
        case.addCleanup(self.process.wait)
        case.addCleanup(self.process.kill)

    def recoveries(self):
        table = self.out / "results.csv"
        return table.read_text().count(",recovered,true,") if table.exists() else 0

    def await_trials(self, count=3):
        """Waits for that many more."""
        goal = self.recoveries() + count
        wait_for(lambda: self.recoveries() >= goal or self.process.poll() is not None, "trials")
        self.case.assertIsNone(self.process.poll(), self.errors.read_text())

    def finish(self, status=0):
        """Returns what it printed on standard error."""
        self.process.wait(timeout=240)
        if status is not None:
            self.case.assertEqual(self.process.returncode, status, self.errors.read_text())
        return self.errors.read_text()

    def document(self):
        return json.loads(self.output.read_text())

    def assert_trials_kept(self, least):
        """Each finished trial recovered within its bound, and is in the files."""
        trials = [trial for trial in self.document()["trials"] if trial["outcome"] != "undecided"]
        self.case.assertGreaterEqual(len(trials), least)
        for trial in trials:
            self.case.assertTrue(trial["recovered"], trial)
            self.case.assertLessEqual(trial["moves"], trial["lambda"])
            # The clocks of test hosts are hours apart.
            self.case.assertTrue(0 <= trial["seconds"] < 240, trial)
        with open(self.out / "results.csv", encoding="utf-8") as table:
            self.case.assertGreaterEqual(len(list(csv.DictReader(table))), len(trials))
        self.case.assertTrue((self.out / "report.html").is_file())
        return trials
