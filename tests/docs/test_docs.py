"""The commands in the README and the tutorial do what they show, and the manual's links lead somewhere.

In a `console` block, "$ " starts a command and the other lines are its output, where "…" stands for any lines. Times and
the like may differ, so only λ must be the number shown. A `stab NAME` block is a file.
"""

import os
import pathlib
import re
import subprocess

import harness
from harness import EXAMPLES, ROOT, SELFSTAB

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *EXAMPLES.rglob("README.md")]
BLOCK = re.compile(r"^```(\w*) ?(.*)\n((?:.*\n)*?)```$", re.MULTILINE)


def pattern_of(shown):
    pattern = ""
    for line in filter(str.strip, shown.splitlines()):
        line = re.sub(r"λ = \d+|[\d.]*\d| +|.", generalize, line.strip())
        pattern += r"(?:.*\n)*?" if line == "…" else rf"\s*{line}\n"
    return pattern + r"\s*"


def generalize(match):
    text = match.group()
    return " +" if text.isspace() else r"[\d.]+" if re.fullmatch(r"[\d.]*\d", text) else re.escape(text)


class Sessions(harness.Case):
    def follow(self, page):
        program = pathlib.Path(SELFSTAB).resolve().parent
        (self.folder / "build").symlink_to(program)
        (self.folder / "examples").symlink_to(EXAMPLES)
        environment = {**os.environ, "PATH": f"{program}:{os.environ['PATH']}"}
        count = 0
        for kind, name, body in BLOCK.findall(page.read_text()):
            if kind == "stab" and name:
                self.write(name, body)
            for entry in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:] if kind == "console" else []:
                command, shown = entry.split("\n", 1)
                done = subprocess.run(["bash", "-c", command], cwd=self.folder, env=environment, stdout=subprocess.PIPE,
                                      stderr=subprocess.STDOUT, encoding="utf-8", timeout=300, check=False)
                story = f"$ {command}\n{done.stdout}"
                self.assertEqual(done.returncode, int(bool(re.search(r"^unsat:| fails:", shown, re.MULTILINE))), story)
                self.assertTrue(re.fullmatch(pattern_of(shown), done.stdout), f"{story}\nThe page shows:\n{shown}")
                count += 1
        return count

    def test_the_readme(self):
        self.assertGreater(self.follow(ROOT / "README.md"), 0)

    def test_the_tutorial(self):
        self.assertGreater(self.follow(ROOT / "docs" / "tutorial.md"), 10)


class Links(harness.Case):
    def test_each_link_leads_to_a_file_and_a_heading(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", BLOCK.sub("", page.read_text())):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings])

    def test_the_readme_lists_each_page(self):
        for page in ROOT.glob("docs/*.md"):
            self.assertIn(f"(docs/{page.name})", (ROOT / "README.md").read_text())


if __name__ == "__main__":
    harness.main()
