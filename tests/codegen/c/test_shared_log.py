"""The example of embedding: once its ring has recovered, no two holders of the token overlap."""

import shutil
import signal
import subprocess

from deployed import build, start, use_free_ports
from harness import EXAMPLES, Case, main
from waiting import wait_for

PROCESSES = 5
WATCHED_ENTRIES = 200


class SharedLog(Case):
    def setUp(self):
        super().setUp()
        self.example = self.folder / "example"
        shutil.copytree(EXAMPLES / "shared_log", self.example, ignore=shutil.ignore_patterns("build", "ring"))
        self.bound = self.json("verify", "ring.stab", cwd=self.example)["lambda"]
        self.selfstab("gen", "ring.stab", "-o", "ring", cwd=self.example)
        use_free_ports(self.example / "ring/selfstab.conf", self.addCleanup)
        build(self.example, "-DCMAKE_C_COMPILER=clang", "-DCMAKE_BUILD_TYPE=Debug")
        self.log = self.write("shared.log", "")

    def start_holder(self, number):
        return start(["build/shared_log", number, "ring/selfstab.conf", self.log, 0], self.addCleanup,
                     cwd=self.example, stderr=subprocess.DEVNULL)

    def lines(self):
        return self.log.read_text().split("\n")[:-1]

    def assert_recovers(self):
        # Each entry is one move, and one for each process may be under way when the ring becomes legitimate.
        first = len(self.lines()) + 2 * (self.bound + 2 * PROCESSES)
        wait_for(lambda: len(self.lines()) > first + 2 * WATCHED_ENTRIES, "entries in the shared file")
        first += self.lines()[first].startswith("end")
        watched = self.lines()[first:first + 2 * WATCHED_ENTRIES]
        holder = int(watched[0].split()[1])
        self.assertEqual(watched, [f"{word} {(holder + k) % PROCESSES}" for k in range(WATCHED_ENTRIES)
                                   for word in ("begin", "end")])

    def test_holders_never_overlap_after_recovery(self):
        holders = [self.start_holder(number) for number in range(PROCESSES)]
        self.assert_recovers()
        for number in (0, 2, 3):
            holders[number].kill()
            holders[number].wait()
        for number in (0, 2, 3):
            holders[number] = self.start_holder(number)
        self.assert_recovers()
        for holder in holders:
            holder.send_signal(signal.SIGTERM)
            self.assertEqual(holder.wait(timeout=60), 0)


if __name__ == "__main__":
    main()
