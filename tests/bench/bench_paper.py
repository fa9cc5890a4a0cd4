"""The paper's 35 rows: `synth` beside z3 on the paper's own encoding."""

import subprocess
import tempfile
from collections.abc import Iterator

from measure import duration, measure
from paper import paper_rows


def rows(selfstab: str, quick: bool) -> Iterator[dict]:
    cap = 6 if quick else 60
    for row in paper_rows():
        with tempfile.NamedTemporaryFile(suffix=".smt2") as script:
            subprocess.run([selfstab, "export", *row.words, "--to", "smtlib"], stdout=script, check=True)
            baseline = measure(["z3", script.name], cap)
        assert baseline.status < 0 or baseline.output.split()[0] == row.verdict, row
        ours = measure([selfstab, "synth", *row.words], cap)
        assert ours.status == int(row.verdict == "unsat"), row
        ratio, needed = baseline.seconds / ours.seconds, 100 if baseline.seconds > 5 else 1
        over = "over " if baseline.status < 0 else ""
        yield {"work": f"`{row.name}` ({row.verdict})", "baseline": over + duration(baseline.seconds),
               "measured": f"{duration(ours.seconds)}, {over}{ratio:.1f}×", "target": f"{needed}×, under 1 s",
               "met": ratio >= needed and ours.seconds < 1}
