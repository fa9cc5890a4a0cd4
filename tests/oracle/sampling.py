"""Runs a check on seeded samples. A failure shows its seed and its file.

SELFSTAB_ORACLE_SEED is the first seed, and SELFSTAB_ORACLE_SCALE multiplies the number of samples.
"""

import collections
import contextlib
import json
import os
import random
import sys

import harness

FIRST_SEED = int(os.environ.get("SELFSTAB_ORACLE_SEED", "0"))
SCALE = float(os.environ.get("SELFSTAB_ORACLE_SCALE", "1"))
IS_STANDARD = (FIRST_SEED, SCALE) == (0, 1)  # what the samples cover is asserted for these alone


class Case(harness.Case):
    def setUp(self):
        super().setUp()
        self.tally = collections.Counter()

    def sample(self, count, make, check):
        """Calls check(make(random)) for each seed. `make` returns a System."""
        for seed in range(FIRST_SEED, FIRST_SEED + max(1, round(count * SCALE))):
            system = make(random.Random(seed))
            self.write("sample.stab", str(system.spec))
            with self.subTest(seed=seed), self.showing(system.spec):
                check(system)
        print(dict(sorted(self.tally.items())), file=sys.stderr)

    @contextlib.contextmanager
    def showing(self, spec):
        try:
            yield
        except AssertionError as failure:
            raise AssertionError(f"{failure}\n{spec}") from failure

    def answer(self, *words):
        """The JSON document of a command that must answer yes or no."""
        done = self.selfstab(*words, "--json", status=None)
        self.assertIn(done.returncode, (0, 1), f"{words}\n{done.stderr}")
        document = json.loads(done.stdout)
        self.assertEqual(done.returncode == 0, document["verdict"] in ("sat", "holds"))
        return document

    def assert_mixed(self, *outcomes):
        """Samples that nearly all came out one way would show little."""
        total = sum(self.tally[outcome] for outcome in outcomes)
        for outcome in outcomes if IS_STANDARD else ():
            self.assertGreater(self.tally[outcome], total / 6, self.tally)
