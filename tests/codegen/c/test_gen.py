"""What gen writes, and what it keeps when it writes to the same folder again."""

import json
import re
import stat

from harness import EXAMPLES, Case, main

RING = EXAMPLES / "k_state.stab"


def snapshot(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Gen(Case):
    def setUp(self):
        super().setUp()
        self.out = self.folder / "out"
        self.configuration = self.out / "selfstab.conf"

    def gen(self, *words, **options):
        return self.selfstab("gen", RING, "-o", self.out, *words, **options)

    def addresses(self):
        return re.findall(r"^node \d+ address=(\S+)", self.configuration.read_text(), re.M)

    def test_the_folder_holds_the_protocol_and_private_keys(self):
        document = self.json("gen", RING, "-o", self.out)
        self.assertEqual(document["sources"], [f"nodes/k_state_{n}.c" for n in range(5)])
        self.assertEqual(self.json("verify", self.out / "protocol.stab")["processes"], document["processes"])
        keys = list((self.out / "keys").iterdir())
        self.assertEqual(len({key.read_text() for key in keys}), 6)
        for key in keys:
            self.assertEqual(stat.S_IMODE(key.stat().st_mode), 0o600)
            holders = [name for name, text in snapshot(self.out).items() if key.read_bytes().strip() in text]
            self.assertEqual(holders, [f"keys/{key.name}"])

    def test_states_are_explored_only_on_request(self):
        done = self.gen("--json")
        self.assertIn("'selfstab verify' checks it", done.stderr)
        self.assertEqual((json.loads(done.stdout)["verdict"], json.loads(done.stdout).get("lambda")), ("unknown", None))
        checked = json.loads(self.gen("--json", "--checker", "auto").stdout)
        self.assertEqual((checked["verdict"], checked["lambda"]), ("holds", 24))
        self.assertEqual(self.json("gen", EXAMPLES / "mis.stab", "-o", "made")["verdict"], "holds")

    def test_a_failing_protocol_is_generated_with_a_warning(self):
        self.assertIn("the protocol fails", self.gen("-D", "K=3", "--checker", "auto").stderr)
        self.assertIn("fails `selfstab verify`", (self.out / "README.md").read_text())

    def test_a_path_that_cmake_refuses_gets_a_warning(self):
        self.assertIn('a path with " in it', self.selfstab("gen", RING, "-o", 'a "ring"').stderr)
        self.assertNotIn("warning", self.selfstab("gen", RING, "-o", "Ann's ring").stderr)

    def test_the_fingerprint_follows_the_moves_and_not_the_wording(self):
        def fingerprint(text):
            self.selfstab("gen", "-", "-o", self.out, input=text)
            return re.search(r"FINGERPRINT UINT64_C\((\w+)\)", (self.out / "support/wiring.h").read_text())[1]

        text = "topology uniring(3) var x[i] : 0..2 legitimate x[0] == 0 action i: x[i] > x[left(i)] -> x[i] := 0"
        self.assertEqual(fingerprint(text), "0xec31fc4b081392a9")  # deployed nodes carry it, so it never changes
        self.assertEqual(fingerprint(text.replace("x[i] > x[left(i)]", "x[left(i)] < x[i]").replace("x[", "y[")),
                         fingerprint(text))
        self.assertNotEqual(fingerprint(text.replace(" > ", " >= ")), fingerprint(text))

    def test_unsat_writes_nothing(self):
        document = self.json("gen", EXAMPLES / "grundy.stab", "-D", "N=4", "--symmetric", "-o", self.out, status=1)
        self.assertEqual(document["verdict"], "unsat")
        self.assertFalse(self.out.exists())

    def test_bad_usage_writes_nothing(self):
        self.assertIn("-o DIR", self.selfstab("gen", RING, status=2).stderr)
        self.assertIn("is a file", self.selfstab("gen", RING, "-o", self.write("file", "mine"), status=2).stderr)
        self.assertIn("lower --port", self.gen("--port", "65530", status=2).stderr)
        self.write("hosts", "alpha slot=2")
        self.assertRegex(self.gen("--hosts", "hosts", status=2).stderr, r"^hosts:1:7: error:")
        self.assertFalse(self.out.exists())

    def test_a_host_file_gives_the_addresses(self):
        self.write("hosts", "ann@alpha:2222 slots=2\nbeta address=10.0.0.2 slots=2\n[fd00::3]".encode("utf-16"))
        self.gen("--hosts", "hosts", "--port", 9000)
        self.assertEqual(self.addresses(),
                         ["alpha:9000", "alpha:9002", "10.0.0.2:9004", "10.0.0.2:9006", "[fd00::3]:9008"])

    def test_regenerating_keeps_configuration_keys_and_other_files(self):
        self.gen()
        self.configuration.write_bytes(self.configuration.read_bytes().replace(b"127.0.0.1", b"alpha") + b"# mine")
        (self.out / "keys/node-3.key").unlink()  # moved to its host
        (self.out / "nodes/notes.txt").write_text("mine")
        before = snapshot(self.out)
        untouched = (self.out / "nodes/k_state_1.c").stat().st_mtime_ns
        self.gen("-D", "K=6", "--force")
        after = snapshot(self.out)
        self.assertEqual(before.keys(), after.keys())
        self.assertEqual({name for name in before if before[name] != after[name]},
                         {".selfstab-files", "nodes/k_state_0.c", "protocol.stab", "support/wiring.h"})
        self.assertEqual((self.out / "nodes/k_state_1.c").stat().st_mtime_ns, untouched)

    def test_a_new_configuration_takes_the_old_keys(self):
        self.gen()
        before = snapshot(self.out)
        self.assertIn("only a new configuration", self.gen("--port", 9000).stderr)
        self.configuration.unlink()
        self.gen()
        self.assertEqual(snapshot(self.out), before)

    def test_the_configuration_follows_the_number_of_processes(self):
        self.gen("--port", 9000)
        before = snapshot(self.out)
        self.assertIn("2 lines", self.gen("-D", "N=3").stderr)
        self.assertEqual((len(self.addresses()), len(list(self.out.glob("nodes/*.c")))), (3, 3))
        done = self.gen("-D", "N=6")
        self.assertIn("added 3 nodes", done.stderr)
        self.assertNotIn("mended", done.stderr)
        self.assertEqual(self.addresses(), [f"127.0.0.1:{9000 + 2 * n}" for n in range(6)])
        after = snapshot(self.out)
        self.assertTrue(after["selfstab.conf"].startswith(before["selfstab.conf"]))
        self.assertTrue(all(after[name] == text for name, text in before.items() if name.startswith("keys/")))

    def test_a_changed_file_is_overwritten_only_when_asked(self):
        self.gen()
        for number in (1, 4):
            (self.out / f"nodes/k_state_{number}.c").write_text("// mine")
        before = snapshot(self.out)
        self.assertRegex(self.gen("-D", "N=4", status=2).stderr, r"nodes/k_state_1\.c .*--force")
        self.assertEqual(snapshot(self.out), before)
        self.gen("-D", "N=4", "--force")
        self.assertIn("offer(", (self.out / "nodes/k_state_1.c").read_text())
        self.assertEqual((self.out / "nodes/k_state_4.c").read_text(), "// mine")

    def test_another_project_is_left_alone(self):
        self.out.mkdir()
        (self.out / "CMakeLists.txt").write_text("project(mine)")
        self.assertIn("CMakeLists.txt", self.gen(status=2).stderr)
        self.assertEqual(snapshot(self.out), {"CMakeLists.txt": b"project(mine)"})

    def test_a_ring_past_any_checker(self):
        self.gen("-D", "N=1000", "-D", "K=1000")
        self.assertEqual(len(list(self.out.glob("nodes/*.c"))), 1000)


if __name__ == "__main__":
    main()
