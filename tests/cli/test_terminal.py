"""Help, mistakes on the command line, colour, progress and Ctrl-C."""

import os
import pty
import re
import signal
import subprocess

import harness
from harness import EXAMPLES, SELFSTAB

# No protocol for this is found, nor ruled out, for a long time.
ENDLESS = ["synth", str(EXAMPLES / "token_ring.stab"), "-D", "N=7", "-D", "K=3"]


class Help(harness.Case):
    def test_every_command_has_help_with_examples(self):
        listing = self.selfstab("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        names = [line.split()[0] for line in listing.splitlines()]
        self.assertLessEqual({"synth", "verify", "gen", "run", "faultd", "export", "replay", "report", "simulate"}, set(names))
        for name in names:
            page = self.selfstab(name, "--help").stdout
            self.assertIn(f"  selfstab {name} ", page.split("Examples:")[1])
            self.assertEqual(page, self.selfstab("help", name).stdout)

    def test_version(self):
        self.assertRegex(self.selfstab("--version").stdout, r"^selfstab \d+\.\d+\.\d+\n$")

    def test_mistakes_get_a_suggestion(self):
        spec = EXAMPLES / "mis.stab"
        for words, expected in (
                (["verfy", spec], "did you mean 'verify'"),
                (["synth", spec, "--optimise", "size"], "did you mean '--optimize'"),
                (["synth", spec, "--timing=synchronus"], "did you mean 'synchronous'"),
                (["synth", spec, "--max-recovery", "-1"], "whole number from 0"),
                (["synth", spec, "--timeout", "nan"], "--timeout takes a number"),
                (["synth", spec, "--timeout"], "needs a value"),
                (["synth", spec, "-D", "N"], "as in -D N=5"),
                (["synth", spec, spec], "one word too many"),
                (["synth"], "needs SPEC"),
                (["synth", "absent.stab"], "absent.stab")):
            with self.subTest(words=words):
                done = self.selfstab(*words, status=2)
                self.assertIn(expected, done.stderr)
                self.assertEqual(done.stdout, "")

    def test_json_gives_a_document_even_without_an_answer(self):
        wide = (EXAMPLES / "k_state.stab", "-D", "K=5000")
        for words in (["synth"], ["verify"], ["simulate"], ["gen", "-o", "out"], ["run"], ["export", "--to", "dot"]):
            with self.subTest(words):
                document = self.json(*words, *wide, status=3)
                self.assertEqual(document["verdict"], "unknown")
                self.assertIn("views", document["reason"])
        document = self.json("run", EXAMPLES / "k_state.stab", status=3, env={**os.environb, b"CC": b"caf\xe9"})
        self.assertEqual((document["format"], document["version"]), ("selfstab-no-answer", 1))
        self.assertIn("'café' was not found", document["reason"])

    def test_a_full_disk_is_no_success(self):
        with open("/dev/full", "wb") as full:
            done = subprocess.run([SELFSTAB, "synth", EXAMPLES / "mis.stab"], stdout=full, stderr=subprocess.PIPE, check=False)
        self.assertEqual(done.returncode, 3)


class OnATerminal(harness.Case):
    def on_terminal(self, words, interrupt_at=None, **variables):
        """The exit status, and what a terminal gets. Ctrl-C comes once `interrupt_at` has appeared."""
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables}
        with subprocess.Popen([SELFSTAB, *words], stdout=theirs, stderr=theirs, env=environment, cwd=self.folder) as process:
            os.close(theirs)
            shown = b""
            try:
                while chunk := os.read(ours, 4096):
                    shown += chunk
                    if interrupt_at and interrupt_at in shown:
                        process.send_signal(signal.SIGINT)
                        interrupt_at = None
            except OSError:  # how a closed terminal ends
                pass
        return process.returncode, shown.decode()

    def test_colour_needs_a_terminal_and_honours_no_color(self):
        words, colour = ["synth", str(EXAMPLES / "mis.stab")], re.compile("\033\\[[0-9;]*m")
        self.assertRegex(self.on_terminal(words)[1], colour)
        self.assertNotRegex(self.on_terminal(words, NO_COLOR="1")[1], colour)
        self.assertNotIn("\033", self.selfstab(*ENDLESS, "--timeout", "1", status=3).stderr)

    def test_ctrl_c_during_synthesis_is_unknown(self):
        for solver in ("z3", "cadical"):
            status, shown = self.on_terminal([*ENDLESS, "--solver", solver], interrupt_at=b"searching")
            self.assertEqual(status, 3)
            self.assertIn("interrupted", shown)

    def test_ctrl_c_during_optimization_keeps_the_best_so_far(self):
        status, shown = self.on_terminal(["synth", str(EXAMPLES / "token_ring.stab"), "-D", "N=6", "-D", "K=5",
                                          "--optimize", "recovery", "-o", "best.stab"], interrupt_at=b"seeking")
        self.assertEqual(status, 0)
        self.assertIn("best protocol so far", shown)
        self.selfstab("verify", "best.stab")


if __name__ == "__main__":
    harness.main()
