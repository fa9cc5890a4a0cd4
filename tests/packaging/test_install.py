"""An installed or packaged selfstab does its main job with nothing from the checkout."""

import json
import os
import pathlib
import subprocess
import tarfile

from harness import ROOT, SELFSTAB, Case, main

BUILD = pathlib.Path(SELFSTAB).parent
EXPECTED = ["bin/selfstab", "share/selfstab/examples/token_ring.stab", "share/selfstab/examples/shared_log/shared_log.c",
            "share/doc/selfstab/README.md", "share/doc/selfstab/docs/cluster.md", "share/man/man1/selfstab.1",
            "share/bash-completion/completions/selfstab"]
# Runs its other arguments with an empty folder in place of the first two.
HIDE = ["unshare", "--mount", "sh", "-ec", 'mount -t tmpfs none "$1"; mount -t tmpfs none "$2"; shift 2; exec "$@"', "-"]


class Install(Case):
    def command(self, *words):
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True, timeout=400, check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_the_main_job_from_a_moved_prefix(self):
        self.command("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "any where")
        for path in EXPECTED:
            self.assertTrue((prefix / path).is_file(), path)
        self.assertNotIn(str(BUILD), self.command("ldd", prefix / "bin/selfstab"))
        can_hide = os.geteuid() == 0 and subprocess.run([*HIDE, BUILD, ROOT, "true"], check=False).returncode == 0
        result = json.loads(self.command(*([*HIDE, BUILD, ROOT] if can_hide else []), prefix / "bin/selfstab", "run",
                                         prefix / "share/selfstab/examples/token_ring.stab", "--trials", "5", "--json"))
        self.assertEqual([trial["recovered"] for trial in result["trials"]], [True] * 5)

    def test_packages(self):
        self.command("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,), (archive,) = self.folder.glob("selfstab_*.deb"), self.folder.glob("selfstab-*.tar.gz")
        depends = self.command("dpkg-deb", "--field", package, "Depends")
        for name in ("libz3-4", "libzmq3-dev", "libmsgpack-dev", "gcc"):
            self.assertIn(name, depends)
        self.command("dpkg-deb", "--extract", package, "deb")
        with tarfile.open(archive) as content:
            listed = [name.partition("/")[2] for name in content.getnames()]
        for path in EXPECTED:
            self.assertTrue((self.folder / "deb/usr" / path).is_file(), path)
            self.assertIn(path, listed)
        self.assertEqual(self.command("deb/usr/bin/selfstab", "--version"), self.selfstab("--version").stdout)


if __name__ == "__main__":
    main()
