"""A generated folder builds by itself, packs for its hosts, and runs."""

import json
import pathlib
import shutil
import signal
import subprocess
import tempfile

from deployed import build, start, use_free_ports
from harness import EXAMPLES, SELFSTAB, Case, main
from waiting import wait_for


def names(folder):
    return sorted(path.name for path in folder.iterdir())


class Project(Case):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="selfstab-test-")
        cls.addClassCleanup(scratch.cleanup)
        made = pathlib.Path(scratch.name, "made")
        subprocess.run([SELFSTAB, "gen", EXAMPLES / "shared_log/ring.stab", "-D", "N=4", "--hosts", "-", "-o", made],
                       input=b"127.0.0.1\n127.0.0.2\n", capture_output=True, check=True)
        cls.project = made.rename(made.with_name("Ann's ring (2)"))
        use_free_ports(cls.project / "selfstab.conf", cls.addClassCleanup)
        cls.build_log = build(cls.project, "-DCMAKE_C_COMPILER=gcc")
        subprocess.run([cls.project / "pack"], capture_output=True, check=True)
        cls.hosts = [cls.project / "build/hosts/127.0.0.1", cls.project / "build/hosts/127.0.0.2"]

    def start_node(self, number):
        with open(self.folder / f"{number}.jsonl", "w") as output, open(self.folder / f"{number}.log", "w") as log:
            return start([f"bin/ring_{number}", "--pace", 5], self.addCleanup, cwd=self.hosts[number // 2],
                         stdout=output, stderr=log)

    def changes(self, number):
        return [json.loads(line) for line in (self.folder / f"{number}.jsonl").read_text().split("\n")[:-1]]

    def await_rounds(self):
        before = [len(self.changes(number)) for number in range(4)]
        wait_for(lambda: all(len(self.changes(n)) > before[n] + 20 for n in range(4)), "the token to go round")

    def test_equal_code_is_compiled_once_until_it_is_edited(self):
        self.assertEqual(names(self.project / "build/bin"), [f"ring_{n}" for n in range(4)])
        self.assertEqual([n for n in range(4) if f"nodes/ring_{n}.c" in self.build_log], [0, 1])
        source = self.project / "nodes/ring_3.c"
        source.write_text(source.read_text().replace("x[i] != x[left]", "x[left] != x[i]"))
        log = subprocess.check_output(["cmake", "--build", "build"], cwd=self.project, text=True)
        self.assertEqual([n for n in range(4) if f"nodes/ring_{n}.c" in log], [3])

    def test_the_library_shows_only_its_public_names(self):
        lines = subprocess.check_output(["nm", "-gP", "--defined-only", self.project / "build/libselfstab_runtime.a"],
                                        text=True).splitlines()[1:]
        self.assertEqual({line.split("_")[0] for line in lines}, {"selfstab", "protocol"})

    def test_each_host_gets_only_its_own(self):
        for host, numbers in zip(self.hosts, ([0, 1], [2, 3])):
            self.assertEqual(names(host / "keys"), [f"node-{n}.key" for n in numbers])
            self.assertEqual(names(host / "bin"), [f"ring_{n}" for n in numbers])

    def test_packed_nodes_take_their_libraries_from_beside_them(self):
        lines = subprocess.check_output(["ldd", self.hosts[1] / "bin/ring_3"], text=True).splitlines()
        from_system = {line.split(".so")[0].strip() for line in lines if "=>" in line and "/bin/../lib/" not in line}
        self.assertLessEqual(from_system, {"libc", "libm", "libdl", "libpthread", "librt", "libresolv"})
        self.assertTrue(any("libzmq" in line for line in lines))

    def test_pack_leaves_a_folder_of_the_user_alone(self):
        self.write("notes", "mine")
        done = subprocess.run([self.project / "pack", self.project / "build", self.folder], capture_output=True,
                              text=True, check=False)
        self.assertIn("is not empty", done.stderr)
        self.assertEqual((done.returncode, names(self.folder)), (1, ["notes"]))

    def test_nodes_start_in_any_order_restart_and_stop(self):
        nodes = {}
        for number in (2, 0, 3, 1):
            nodes[number] = self.start_node(number)
            wait_for(lambda number=number: self.changes(number), "a first line")
        self.await_rounds()
        nodes[2].kill()
        nodes[2].wait()
        nodes[2] = self.start_node(2)
        self.await_rounds()
        for number, node in nodes.items():
            node.send_signal(signal.SIGTERM)
            self.assertEqual(node.wait(timeout=60), 0)
            self.assertEqual({change["process"] for change in self.changes(number)}, {number})

    def test_systemd_accepts_the_unit(self):
        if not shutil.which("systemd-analyze"):
            self.skipTest("systemd is not installed")
        (self.folder / "ring").symlink_to(self.hosts[1])
        unit = (self.hosts[1] / "ring@.service").read_text().replace("/opt/", f"{self.folder}/")
        done = subprocess.run(["systemd-analyze", "verify", self.write("ring@3.service", unit)],
                              capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("ring@", done.stderr)


if __name__ == "__main__":
    main()
