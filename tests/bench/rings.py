#!/usr/bin/env python3
"""Runs rings of up to 256 real nodes, prints their recovery, and plots it beside the proven bound.

The program is build/selfstab, or $SELFSTAB.
"""

import argparse
import json
import pathlib
import shutil
import statistics
import subprocess
import sys
import tempfile
import time

sys.dont_write_bytecode = True
sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "support"))

from harness import EXAMPLES, ROOT, SELFSTAB  # noqa: E402

PROBLEMS = ["coloring", "ring_matching"]


def call(*words: object) -> str:
    done = subprocess.run([SELFSTAB, *map(str, words)], capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(done.args)} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def run_ring(protocol: pathlib.Path, size: int, trials: int) -> pathlib.Path:
    """Prints a row of the table, and returns the folder of the run."""
    folder = protocol.with_name(f"{protocol.stem}-{size}")
    start = time.perf_counter()
    run = json.loads(call("run", protocol, "-D", f"N={size}", "--trials", trials, "--seed", 1,
                          "--out", folder, "--json"))
    seconds = time.perf_counter() - start
    moves, bounds, times = ([trial[field] for trial in run["trials"]] for field in ("moves", "lambda", "seconds"))
    within = sum(trial["recovered"] and trial["moves"] <= trial["lambda"] for trial in run["trials"])
    print(f"| `{protocol.stem}` | {size} | {within} of {len(moves)} | {statistics.mean(moves):.1f} | {max(moves)} "
          f"| {statistics.mean(bounds):.1f} | {run['lambda']} | {statistics.median(times) * 1000:.0f} ms "
          f"| {seconds:.1f} s |", flush=True)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[32, 64, 128, 192, 256])
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--plot", type=pathlib.Path, default=ROOT / "docs" / "images" / "rings.svg")
    options = parser.parse_args()
    if len(set(options.sizes)) < 2:
        parser.error("a plot needs at least two sizes")
    print("| protocol | nodes | within the bound | mean moves | most moves | mean bound of start | bound on λ "
          "| median recovery | whole run |\n" + "|---" * 9 + "|")
    with tempfile.TemporaryDirectory(prefix="selfstab-rings-") as scratch:
        folders = []
        for name in PROBLEMS:
            protocol = pathlib.Path(scratch, f"{name}.stab")
            call("synth", EXAMPLES / protocol.name, "--symmetric", "--all-sizes", "-o", protocol)
            folders += [run_ring(protocol, size, options.trials) for size in sorted(set(options.sizes))]
        report = pathlib.Path(scratch, "report")
        call("report", *folders, "--out", report)
        shutil.copyfile(report / "plots" / "processes-moves.svg", options.plot)


if __name__ == "__main__":
    main()
