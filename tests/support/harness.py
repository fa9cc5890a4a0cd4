"""What every system test needs: the built program, the examples and a scratch folder."""

import json
import os
import pathlib
import subprocess
import sys
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
SELFSTAB = os.environ.get("SELFSTAB", str(ROOT / "build" / "selfstab"))


class Case(unittest.TestCase):
    """Each test runs the program in a scratch folder of its own, `self.folder`."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="selfstab-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def write(self, name, text):
        path = self.folder / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def selfstab(self, *words, status=0, timeout=240, **options):
        """Runs the program and asserts its exit status, unless `status` is None."""
        options.setdefault("cwd", self.folder)
        done = subprocess.run([SELFSTAB, *map(str, words)], capture_output=True, encoding="utf-8",
                              errors="replace", timeout=timeout, check=False, **options)
        if status is not None:
            self.assertEqual(done.returncode, status, f"{words}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}")
        return done

    def json(self, *words, **options):
        return json.loads(self.selfstab(*words, "--json", **options).stdout)


def skip_module(reason):
    """Ends the module with the status that ctest reads as skipped."""
    print(f"skipped: {reason}")
    sys.exit(77)


main = unittest.main
