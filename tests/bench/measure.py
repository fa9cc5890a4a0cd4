"""Time and memory of a command."""

import os
import subprocess
import tempfile
import threading
import time
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    status: int  # negative if it was stopped at the cap
    output: str


def measure_once(words: list[str], cap: float) -> Cost:
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        with subprocess.Popen(words, stdout=output, stderr=subprocess.DEVNULL) as process:
            timer = threading.Timer(cap, process.kill)
            timer.start()
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            timer.cancel()
            process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Cost(seconds, usage.ru_maxrss * 1024 / 1e6, process.returncode, output.read().decode())


def measure(words: list[str], cap: float) -> Cost:
    """The fastest of up to five runs; a slow command runs once."""
    costs = [measure_once(words, cap)]
    while len(costs) < 5 and sum(cost.seconds for cost in costs) < 1:
        costs.append(measure_once(words, cap))
    return min(costs)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
