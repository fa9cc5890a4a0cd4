"""Reports in real Chromium: nothing spills over a phone's screen or out of a plot, and the page prints."""

import html
import json
import os
import re
import shutil
import subprocess

import harness
from folders import Folder

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--allow-file-access-from-files"]

# Shows each report in a frame as wide as a phone, and writes what it measures into its own body.
PROBE = """<body>{frames}<script>
onload = () => document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {{
  const page = frame.contentDocument, labels = [...page.querySelectorAll("svg text")];
  const spills = label => {{
    const own = label.getBoundingClientRect(), plot = label.ownerSVGElement.getBoundingClientRect();
    return own.left < plot.left - 1 || own.right > plot.right + 1 || own.top < plot.top - 1 || own.bottom > plot.bottom + 1;
  }};
  return {{
    width: page.documentElement.scrollWidth, plots: page.querySelectorAll("svg").length,
    spilt: labels.filter(spills).map(label => label.textContent),
    smallest: Math.min(...labels.map(label => parseFloat(getComputedStyle(label).fontSize) * label.ownerSVGElement.getScreenCTM().a))
  }};
}}));
</script>"""


class Browser(harness.Case):
    def chromium(self, *words):
        root = ["--no-sandbox"] * (os.geteuid() == 0)
        done = subprocess.run([CHROMIUM, *FLAGS, *root, f"--user-data-dir={self.folder}/profile", *words],
                              capture_output=True, text=True, timeout=240, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_on_a_phone_and_on_paper(self):
        folders = {
            "mixed": Folder(faults=("corrupt:1", "corrupt:3", "kill+drop:0.1+delay:20+corrupt:2")).end(3, "violated", "x"),
            "wide": Folder(256, 10, colours=20, lambda_kind="upper", command=["selfstab", "run", "long" * 40]),
            "long": Folder(6, 10000).weak(),
        }
        for name, folder in folders.items():
            self.selfstab("report", folder.save(self.folder / name))
        self.selfstab("report", *folders)
        frames = "".join(f'<iframe width="375" src="{name}/report.html"></iframe>' for name in [*folders, "comparison"])
        body = self.chromium("--dump-dom", self.write("probe.html", PROBE.format(frames=frames)).as_uri())
        pages = json.loads(html.unescape(re.search(r"<body>(.*)</body>", body)[1]))
        self.assertEqual(len(pages), 4)
        for page in pages:
            self.assertLessEqual(page["width"], 375)
            self.assertGreaterEqual(page["plots"], 4)
            self.assertEqual(page["spilt"], [])
            self.assertGreater(page["smallest"], 8)
        self.chromium(f"--print-to-pdf={self.folder}/report.pdf", (self.folder / "long/report.html").as_uri())
        self.assertIn(len(re.findall(rb"/Type /Page\b", (self.folder / "report.pdf").read_bytes())), range(2, 6))


if __name__ == "__main__":
    if not CHROMIUM:
        harness.skip_module("chromium is not installed")
    harness.main()
