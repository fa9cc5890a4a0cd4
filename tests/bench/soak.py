#!/usr/bin/env python3
"""Many trials of mixed faults on real nodes. Prints a Markdown table, and exits 1 if anything is amiss.

    tests/bench/soak.py [--trials 10000] [--seed 1]

The trials are shared among four runs: under the lock and under rounds, each with and without `kill`, since a node
that is restarted cannot show a leak. Each trial must recover within λ, and each trace must pass `selfstab replay`.
A run hangs if it ends no trial for a minute. Memory is the resident size of the daemon, and of the largest node, in
each tenth of a run. Its growth is the median rise from one tenth to the next, times ten: a leak shows in every tenth,
and a queue that one stall filled does not. The program is build/selfstab, or $SELFSTAB.
"""

import argparse
import json
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

sys.dont_write_bytecode = True
sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "support"))

from harness import EXAMPLES, SELFSTAB  # noqa: E402

FAULTS = ["corrupt:all", "corrupt:1", "worst", "live:2", "second", "scramble", "pause:5", "partition:5",
          "partition:oneway:5", "drop:0.1", "duplicate:0.3", "delay:1",
          "live+second+scramble:2+pause:2+partition:3+drop:0.05+duplicate:0.1+delay:0.5"]
KILLS = ["kill", "kill:2+scramble+live+partition:3+delay:0.5"]
RUNS = [(spec, faults) for spec in ("k_state", "unison") for faults in (FAULTS, FAULTS + KILLS)]
HANG_SECONDS = 60
MOST_GROWTH_KB = 512


class Sample(NamedTuple):
    trials: int
    daemon: int  # kB
    node: int


def read(path: str) -> str:
    try:
        return pathlib.Path(path).read_text(encoding="utf-8")
    except OSError:
        return ""


def resident(pid: int) -> int:
    return sum(int(line.split()[1]) for line in read(f"/proc/{pid}/status").splitlines() if line.startswith("VmRSS"))


def descendants(pid: int) -> list[int]:
    children = [int(word) for word in read(f"/proc/{pid}/task/{pid}/children").split()]
    return children + [further for child in children for further in descendants(child)]


def follow(daemon: subprocess.Popen[bytes], spec: str, out: pathlib.Path) -> list[Sample]:
    samples, changed_at = [Sample(0, 0, 0)], time.monotonic()
    while daemon.poll() is None:
        nodes = [resident(pid) for pid in descendants(daemon.pid) if read(f"/proc/{pid}/comm").startswith(spec)]
        size = resident(daemon.pid)
        samples.append(Sample(len(read(f"{out}/results.csv").splitlines()[1:]), size, max(nodes, default=0)))
        if samples[-1].trials > samples[-2].trials:
            changed_at = time.monotonic()
        if time.monotonic() > changed_at + HANG_SECONDS:
            daemon.kill()
            sys.exit(f"{spec} hung after {samples[-1].trials} trials")
        time.sleep(0.1)
    return samples


def memory(samples: list[Sample], trials: int, field: str) -> tuple[int, int]:
    """The last size and the growth; zeros if the run was too short to tell."""
    tenths = [[getattr(sample, field) for sample in samples if sample.trials and 10 * sample.trials // trials == tenth]
              for tenth in range(10)]
    if not all(tenths):
        return 0, 0
    sizes = [statistics.median_low(tenth) for tenth in tenths]
    return sizes[-1], 10 * statistics.median_low(later - size for size, later in zip(sizes, sizes[1:]))


def soak(spec: str, faults: list[str], count: int, seed: int, out: pathlib.Path) -> list[str]:
    """Prints the run's row, and returns what is amiss."""
    began = time.monotonic()
    words = [SELFSTAB, "run", str(EXAMPLES / f"{spec}.stab"), f"--trials={count}", f"--seed={seed}", f"--out={out}"]
    with subprocess.Popen(words + [f"--fault={fault}" for fault in faults], stdout=subprocess.DEVNULL) as daemon:
        samples = follow(daemon, spec, out)
    seconds = time.monotonic() - began
    trials = json.loads(read(f"{out}/run.json") or '{"trials": []}')["trials"]
    amiss = [f"trial {trial['trial']} ({trial['fault']}): {trial['reason'] or 'over λ'}" for trial in trials
             if not trial["recovered"] or trial["moves"] > trial["lambda"]]
    recovered = len(trials) - len(amiss)
    if daemon.returncode or len(trials) != count:
        amiss.append(f"exit status {daemon.returncode} after {len(trials)} trials")
    if subprocess.run([SELFSTAB, "replay", out], stdout=subprocess.DEVNULL, check=False).returncode:
        amiss.append("the trace does not replay")
    sizes = {"daemon": memory(samples, count, "daemon"),
             "node": (0, 0) if "kill" in faults else memory(samples, count, "node")}
    amiss += [f"the {field} grew by {growth} kB" for field, (_, growth) in sizes.items() if growth > MOST_GROWTH_KB]
    cells = [spec, "yes" if "kill" in faults else "no", len(trials), recovered,
             sum(trial["moves"] + trial["watched_steps"] for trial in trials), sum(trial["strays"] for trial in trials),
             *(f"{size} ({growth:+})" if size else "not measured" for size, growth in sizes.values()), f"{seconds:.0f} s"]
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    return [f"{spec}: {complaint}" for complaint in amiss]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=10000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.trials < len(RUNS):
        parser.error(f"--trials must be at least {len(RUNS)}")
    print("| protocol | kills | trials | recovered within λ | steps | strays | daemon, kB (growth) | node | time |")
    print("|---" * 9 + "|", flush=True)
    amiss = []
    for index, (spec, faults) in enumerate(RUNS):
        with tempfile.TemporaryDirectory(prefix="selfstab-soak-") as out:
            amiss += soak(spec, faults, (options.trials + index) // len(RUNS), options.seed + index, pathlib.Path(out))
    sys.exit("\n".join(amiss) or None)


if __name__ == "__main__":
    main()
