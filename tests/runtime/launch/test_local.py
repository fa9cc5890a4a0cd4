"""`run` on this machine: how it builds its nodes, and that none is left however it ends."""

import json
import os
import shutil
import signal

from harness import EXAMPLES, Case, main
from running import ENDLESS, Run, programs
from waiting import wait_for

KEYWORDS = """
protocol main
topology uniring(3)
var int[i] : enum {char, NULL, linux}
predicate while[i]
define while[i] = enabled(i)
legitimate forall i: int[i] == int[0]
action i in {0}: none
action i in 1..2: int[i] != int[left(i)] -> int[i] := int[left(i)]
"""
# It has 35 different sources, and its names are also those of generated functions.
NUMBERED = """
topology uniring(40)
var commands[i] : 0..40
var list_moves[i] : 0..0
predicate set[i]
define set[i] = not enabled(i)
legitimate forall i: commands[i] == i % 35
action i: commands[i] != i % 35 + list_moves[left(i)] -> commands[i] := i % 35
"""
AWKWARD = "Ann's \"new\" $HOME `ring`; (é) \\ *"


class Local(Case):
    def setUp(self):
        super().setUp()
        self.temporary = self.folder / AWKWARD
        self.temporary.mkdir()
        self.environment = {name: value for name, value in os.environ.items()
                            if name not in ("CC", "CPPFLAGS", "CFLAGS", "LDFLAGS")}
        self.environment["TMPDIR"] = str(self.temporary)

    def programs(self):
        return programs(lambda entry: os.readlink(entry / "cwd").startswith(str(self.temporary)))

    def is_clean(self):
        return not self.programs() and not any(self.temporary.iterdir())

    def start(self):
        run = Run(self, *ENDLESS, env=self.environment)
        run.await_trials()
        self.assertEqual(sorted(self.programs()), [*(f"k_state_{n}" for n in range(5)), "keeper"])
        return run

    def replace_compiler(self, script):
        (self.folder / "bin").mkdir()
        self.write("bin/cc", f"#!/bin/sh\n{script}\n").chmod(0o755)
        self.environment["PATH"] = f"{self.folder}/bin:{os.environ['PATH']}"

    def assert_runs(self, *words, **options):
        result = self.json("run", *words, "--trials", 3, env=self.environment, **options)
        self.assertEqual([trial["recovered"] for trial in result["trials"]], [True] * 3)
        self.assertTrue(self.is_clean())

    def count_compiler_calls(self, *words):
        self.replace_compiler(f'echo >>{self.folder}/calls; exec {shutil.which("cc")} -Wall -Wextra -Werror "$@"')
        self.assert_runs(*words)
        return len((self.folder / "calls").read_text())

    def test_ctrl_c_leaves_no_node(self):
        run = self.start()
        os.killpg(run.process.pid, signal.SIGINT)
        run.finish(status=None)
        self.assertTrue(self.is_clean())
        run.assert_trials_kept(3)

    def test_an_error_leaves_no_node(self):
        run = self.start()
        next(self.temporary.glob("*/bin/k_state_2")).unlink()
        os.kill(self.programs()["k_state_2"], signal.SIGKILL)
        self.assertRegex(run.finish(status=3), "node 2 .*cannot run bin/k_state_2")
        self.assertTrue(self.is_clean())
        run.assert_trials_kept(3)

    def test_kill_9_leaves_no_node_even_a_paused_one(self):
        run = self.start()
        os.kill(self.programs()["k_state_2"], signal.SIGSTOP)
        os.killpg(run.process.pid, signal.SIGKILL)
        wait_for(self.is_clean, "the nodes and their folder to go")

    def test_keywords_of_c_and_awkward_paths(self):
        work = self.folder / f"in {AWKWARD}"
        work.mkdir()
        (work / f"{AWKWARD}.stab").write_text(KEYWORDS)
        self.assert_runs(f"{AWKWARD}.stab", "--out", AWKWARD, cwd=work)
        self.assertEqual(json.loads((work / AWKWARD / "protocol.json").read_text())["variables"][0]["name"], "int[0]")

    def test_a_protocol_named_by_an_awkward_file(self):
        self.assert_runs(self.write(f"-{AWKWARD}.stab", KEYWORDS.replace("protocol main", "")))

    def test_equal_code_is_compiled_and_linked_once(self):
        # The wiring; then process 0 and all the others, each compiled and linked.
        self.assertEqual(self.count_compiler_calls(EXAMPLES / "k_state.stab", "-D", "N=6", "-D", "K=6"), 5)

    def test_many_different_sources_are_compiled_in_bundles(self):
        self.assertEqual(self.count_compiler_calls(self.write("numbered.stab", NUMBERED)), 5)

    def test_a_compiler_that_cannot_link_the_prebuilt_runtime_gets_its_source(self):
        self.replace_compiler('case "$*" in *.a\\ *) exit 1 ;; esac; exec clang "$@" -O0 -Wall -Wextra -Werror')
        self.assert_runs(EXAMPLES / "k_state.stab")

    def test_what_the_build_lacks_is_named(self):
        for setting, cause in (({"CC": "no-such-cc"}, "compiler 'no-such-cc' was not found"),
                               ({"TMPDIR": str(self.folder / "absent")}, "set TMPDIR to another"),
                               ({"CFLAGS": "--no-such-flag"}, "cannot build the nodes with 'cc'")):
            done = self.selfstab("run", EXAMPLES / "k_state.stab", status=3, env={**self.environment, **setting})
            self.assertIn(cause, done.stderr)
            self.assertTrue(self.is_clean())

    def test_mistakes_in_placement_show_before_synthesis(self):
        self.write("hosts", "alpha slot=2")
        for words, cause in ((["--hosts", "hosts"], "hosts:1:7: error:"), (["--hosts", "absent"], "absent"),
                             (["--hosts", "hosts", "--slurm"], "only one of them"),
                             (["--ssh-option", "Port=2"], "no effect without --hosts"),
                             (["--slurm", "--slurm-option", "4"], "a whole option of srun")):
            done = self.selfstab("run", EXAMPLES / "token_ring.stab", *words, status=2)
            self.assertIn(cause, done.stderr.splitlines()[0])


if __name__ == "__main__":
    main()
