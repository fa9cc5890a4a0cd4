"""How far `synth` reaches, on each solver, and how its cost grows."""

import json
from collections.abc import Iterator

from harness import EXAMPLES
from measure import duration, measure

# The problem, Protocon's time on its own version of it, and the seconds allowed.
REACH = [
    ("coloring -D N=15 --symmetric", "Protocon 38 s", 3.8),
    ("coloring -D N=25 --symmetric", "", 60),
    ("ring_matching -D N=12 --symmetric", "Protocon 55 s", 5.5),
    ("ring_matching -D N=25 --symmetric", "", 60),
    ("fair_token -D N=4", "Protocon over 60 s", 6),
    ("fair_token -D N=7", "", 60),
    ("token_ring -D N=6 -D K=5", "Protocon over 60 s", 6),
    ("mis -D N=24", "", 60),
]
GROWTH = [f"token_ring -D N={n} -D K={n - 1}" for n in (4, 5, 7, 8)] + [f"mis -D N={n}" for n in (8, 12, 16, 20)]


def rows(selfstab: str, quick: bool) -> Iterator[dict]:
    for problem, baseline, allowed in REACH + [(problem, "", 0) for problem in GROWTH]:
        if quick and allowed == 60:
            continue
        name, *options = problem.split()
        costs = {solver: measure([selfstab, "synth", str(EXAMPLES / f"{name}.stab"), *options, "--solver", solver, "--json"], 120)
                 for solver in ("z3", "cadical")}
        assert all(cost.status != 0 or json.loads(cost.output)["verdict"] == "sat" for cost in costs.values())
        yield {"work": f"`synth {problem}`", "baseline": baseline,
               "measured": "; ".join(f"{solver} {duration(cost.seconds)}, {cost.megabytes:.0f} MB" if cost.status == 0
                                     else f"{solver} no answer in {duration(cost.seconds)}" for solver, cost in costs.items()),
               "target": f"{allowed} s, 4 GB" if allowed else "",
               "met": costs["z3"].status == 0 and costs["z3"].seconds <= allowed and costs["z3"].megabytes <= 4000}
