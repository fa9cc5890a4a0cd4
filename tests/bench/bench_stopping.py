"""How soon selfstab refuses what is past a limit, and how soon it stops on Ctrl-C."""

import pathlib
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator

from harness import EXAMPLES
from measure import duration, measure

RING = "topology ring(3) var x[i] : 0..199 "
REFUSED = {
    "processes": "verify k_state -D N=2000000000",
    "a domain": "verify k_state -D K=2000000000",
    "views": "synth coloring -D K=1000",
    "states, explicit": "verify k_state -D N=10 -D K=10 --checker explicit",
    "states, symbolic": "verify k_state -D N=30 -D K=30",
    "memory": "verify k_state -D N=9 -D K=9 --checker explicit --memory 100",
    "steps of expansion": RING + "require forall i in 0..9999: forall j in 0..i: x[0] + i != j * x[1]",
    "steps, by abbreviations": RING + "let a0(v) = x[0] != v require a40(1) " + " ".join(
        f"let a{n + 1}(v) = a{n}(2 * v) and a{n}(2 * v + 1)" for n in range(40)),
    "terms": "topology ring(3000) var x[i] : 0..3 legitimate forall i: forall j: i != j => x[i] != x[j]",
    "moves": RING + "legitimate x[0] == 0 action i, j in 0..199: true -> x[i] := j",
    "an automaton": "topology ring(4) var x[i] : 0..9 action i: none legitimate true "
                    "require exists j in 0..39: G x[j % 4] == j / 4",
}
INTERRUPTED = ["synth token_ring -D N=5", "synth token_ring -D N=5 --solver cadical",
               "verify k_state -D N=9 -D K=9 --checker explicit", "verify k_state -D N=14 -D K=14",
               "run k_state --trials 1000000"]


def command(selfstab: str, work: str, folder: pathlib.Path) -> list[str]:
    """`work` is a command on an example, or the text of a file to verify."""
    verb, name, *options = work.split()
    if verb != "topology":
        return [selfstab, verb, str(EXAMPLES / f"{name}.stab"), *options]
    (folder / "large.stab").write_text(work, encoding="utf-8")
    return [selfstab, "verify", str(folder / "large.stab")]


def seconds_to_stop(words: list[str], folder: pathlib.Path) -> float:
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(3)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
        assert process.wait() == 3, words
        return time.perf_counter() - start


def row(work: str, seconds: float) -> dict:
    return {"work": work, "baseline": "", "measured": duration(seconds), "target": "1 s", "met": seconds < 1}


def rows(selfstab: str, quick: bool) -> Iterator[dict]:
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        for limit, work in REFUSED.items():
            cost = measure(command(selfstab, work, folder), 60)
            assert cost.status in (2, 3), work
            yield row(f"past the limit on {limit}", cost.seconds)
        for work in [] if quick else INTERRUPTED:
            yield row(f"Ctrl-C, 3 s into `{work}`", seconds_to_stop(command(selfstab, work, folder), folder))
