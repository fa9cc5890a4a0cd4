"""`verify` beside SPIN, how far it reaches, and how its cost grows with the states. Needs spin and GNU time."""

import json
import pathlib
import subprocess
import tempfile
from collections.abc import Iterator

from harness import EXAMPLES
from measure import Cost, duration, measure

# The protocol, its λ, Protocon's time on its own version of it, and the seconds allowed.
REACH = [
    ("k_state -D N=9 -D K=9", 98, "Protocon 17 s", 1.7),
    ("k_state -D N=10 -D K=10", 124, "", 60),
    ("greedy_coloring -D N=20", 19, "Protocon 38 s", 3.8),
    ("greedy_coloring -D N=30", 29, "", 60),
]
GROWTH = [
    *((f"greedy_coloring -D N={n} --checker explicit", 3**n) for n in (12, 14, 16, 18)),
    *((f"greedy_coloring -D N={n} --checker symbolic", 3**n) for n in (12, 30, 60, 120)),
    *((f"k_state -D N={n} -D K={n} --checker explicit", n**n) for n in (6, 7, 8)),
    *((f"k_state -D N={n} -D K={n} --checker symbolic", n**n) for n in (6, 7, 8, 9)),
]


def command(selfstab: str, problem: str) -> list[str]:
    name, *options = problem.split()
    return [selfstab, "verify", str(EXAMPLES / f"{name}.stab"), *options, "--json"]


def peak_bytes(words: list[str]) -> int:
    """A child of Python starts with Python's peak as its own, which would hide a small one."""
    done = subprocess.run(["time", "-f", "%M", *words], capture_output=True, text=True, check=True)
    return 1024 * int(done.stderr.split()[-1])


def run_spin(selfstab: str, size: int) -> Cost:
    """The compiled verifier alone, and on convergence alone."""
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        export = [selfstab, "export", str(EXAMPLES / "greedy_coloring.stab"), "-D", f"N={size}", "--to", "promela"]
        (folder / "model.pml").write_bytes(subprocess.check_output(export))
        for words in (["spin", "-a", "model.pml"], ["cc", "-O2", "-w", "-o", "pan", "pan.c"]):
            subprocess.run(words, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        cost = measure([str(folder / "pan"), "-a", "-n", "-N", "convergence"], 300)
    assert "errors: 0" in cost.output and "depth too small" not in cost.output, cost.output
    return cost


def beside_spin(selfstab: str) -> Iterator[dict]:
    problem, states = "greedy_coloring -D N=12", 3**12
    spin, ours = run_spin(selfstab, 12), measure(command(selfstab, problem), 60)
    assert json.loads(ours.output)["lambda"] == 11
    ratio = spin.seconds / ours.seconds
    yield {"work": f"`verify {problem}`", "baseline": f"SPIN {duration(spin.seconds)}",
           "measured": f"{duration(ours.seconds)}, {ratio:.0f} times faster", "target": "50 times", "met": ratio >= 50}
    idle = min(peak_bytes(command(selfstab, "greedy_coloring -D N=3")) for _ in range(3))
    each = (max(peak_bytes(command(selfstab, problem)) for _ in range(3)) - idle) / states
    yield {"work": "its resident memory, above that of N=3", "baseline": f"SPIN {spin.megabytes * 1e6 / states:.0f} bytes a state",
           "measured": f"{each:.1f} bytes a state", "target": "4 bytes", "met": each <= 4}


def rows(selfstab: str, quick: bool) -> Iterator[dict]:
    yield from beside_spin(selfstab)
    for problem, expected, baseline, allowed in REACH:
        if quick and allowed == 60:
            continue
        cost = measure(command(selfstab, problem), 120)
        assert cost.status != 0 or json.loads(cost.output)["lambda"] == expected
        yield {"work": f"`verify {problem}`", "baseline": baseline,
               "measured": f"λ = {expected} in {duration(cost.seconds)}, {cost.megabytes:.0f} MB" if cost.status == 0
               else f"no answer in {duration(cost.seconds)}",
               "target": f"{allowed} s, 4 GB", "met": cost.status == 0 and cost.seconds <= allowed and cost.megabytes <= 4000}
    for problem, states in GROWTH:
        if quick and states > (1e7 if "explicit" in problem else 1e15):
            continue
        words = command(selfstab, problem)
        cost = measure(words, 120)
        yield {"work": f"`verify {problem}`: {states:.2g} states", "baseline": "", "target": "", "met": True,
               "measured": f"{duration(cost.seconds)}, {peak_bytes(words) / 1e6:.0f} MB" if cost.status == 0
               else f"no answer in {duration(cost.seconds)}"}
