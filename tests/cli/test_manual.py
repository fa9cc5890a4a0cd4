"""The man page, the completion and docs/commands.md cover what `--help` lists."""

import re
import subprocess

import harness


class Manual(harness.Case):
    def options(self):
        """Each command with its options."""
        overview = self.selfstab("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        commands = [line.split()[0] for line in overview.splitlines()]
        self.assertIn("verify", commands)
        return {command: re.findall(r"^  (?:-\w, )?(--[a-z-]+)", self.selfstab(command, "--help").stdout, re.MULTILINE)
                for command in commands}

    def complete(self, *words):
        script = self.write("completion", self.selfstab("manual", "--to", "bash").stdout)
        driver = 'source "$0"; COMP_WORDS=(selfstab "$@"); COMP_CWORD=$#; _selfstab; printf "%s\\n" "${COMPREPLY[@]}"'
        done = subprocess.run(["bash", "-c", driver, script, *words], cwd=self.folder, capture_output=True, text=True,
                              check=True, timeout=60)
        return sorted(filter(None, done.stdout.splitlines()))

    def test_every_option_is_in_the_man_page_and_completes(self):
        page = self.selfstab("manual").stdout.replace("\\-", "-")
        for command, options in self.options().items():
            section = page.split(f".SS selfstab {command} ")[1].split(".SS")[0]
            self.assertEqual(re.findall(r"\\fB(--[a-z-]+)", section), options)
            self.assertEqual(self.complete(command, "--"), sorted([*options, "--help"]))

    def test_the_reference_is_current(self):
        self.assertEqual((harness.ROOT / "docs/commands.md").read_text(), self.selfstab("manual", "--to", "markdown").stdout,
                         "refresh it: build/selfstab manual --to markdown > docs/commands.md")

    def test_commands_values_and_files_complete(self):
        self.write("a ring.stab", "")
        self.write("a note.txt", "")
        self.assertEqual(self.complete("sy"), ["synth"])
        self.assertEqual(self.complete("verify", "a"), ["a ring.stab"])
        self.assertEqual(self.complete("verify", "--timing", "d"), ["distributed"])
        self.assertEqual(self.complete("verify", "--timing", "=", "s"), ["synchronous"])
        self.assertEqual(self.complete("synth", "-o", "a"), ["a note.txt", "a ring.stab"])


if __name__ == "__main__":
    harness.main()
