"""What a move costs on real nodes beside a bare ZeroMQ round trip, and what an idle node costs."""

import contextlib
import itertools
import json
import pathlib
import re
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator

from harness import EXAMPLES

Node = subprocess.Popen[str]

# Started from zeros, Dijkstra's ring has one token at any size.
RING = ["k_state", "-D", "K=5"]
FEW, MANY = 5, 256
SECONDS = 2
# After so long, the repeats of an idle node have slowed to its heartbeat.
SETTLING_SECONDS = 4


def build(selfstab: str, folder: pathlib.Path, words: list[str], count: int) -> list[pathlib.Path]:
    name, *options = words
    for command in ([selfstab, "gen", EXAMPLES / f"{name}.stab", *options, "-D", f"N={count}", "-o", folder],
                    ["cmake", "-S", folder, "-B", folder / "build"],
                    ["cmake", "--build", folder / "build", "--parallel", "2"]):
        subprocess.run(command, check=True, capture_output=True)
    return [folder / "build" / "bin" / f"{name}_{process}" for process in range(count)]


def configure(folder: pathlib.Path, has_keys: bool, stack: contextlib.ExitStack) -> None:
    """Moves the nodes to free ports, which stay reserved, and perhaps drops the keys."""
    def reserve(_: re.Match) -> str:
        holder = stack.enter_context(socket.socket())
        holder.bind(("127.0.0.1", 0))
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        return f"127.0.0.1:{holder.getsockname()[1]}"

    path = folder / "selfstab.conf"
    original = path.read_text()
    stack.callback(path.write_text, original)
    text = re.sub(r"127\.0\.0\.1:\d+", reserve, original)
    path.write_text(text if has_keys else re.sub(r"(daemon)? key=\S+", "", text))


@contextlib.contextmanager
def running(programs: list[pathlib.Path], has_keys: bool, *words: str) -> Iterator[list[Node]]:
    """Only process 0 is heard."""
    folder = programs[0].parents[2]
    with contextlib.ExitStack() as stack:
        configure(folder, has_keys, stack)
        yield [stack.enter_context(subprocess.Popen([program, "--lifeline", *words, *["--quiet"] * bool(process)], cwd=folder,
                                                    stdin=subprocess.PIPE, text=True,
                                                    stderr=subprocess.DEVNULL if process else subprocess.PIPE,
                                                    stdout=subprocess.DEVNULL if process else subprocess.PIPE))
               for process, program in enumerate(programs)]


def seconds_per_move(nodes: list[Node]) -> float:
    """The median lap of the token, over the number of nodes."""
    changes = (json.loads(line) for line in nodes[0].stdout)
    fresh = (change for change in changes if change["moves"] > 2 and change["time"] > start)
    start = time.time()
    laps = [next(fresh)]
    while len(laps) < 20 or laps[-1]["time"] < laps[0]["time"] + SECONDS:
        laps.append(next(fresh))
    return statistics.median((b["time"] - a["time"]) / (b["moves"] - a["moves"]) for a, b in itertools.pairwise(laps)) / len(nodes)


@contextlib.contextmanager
def watching(selfstab: str, folder: pathlib.Path, first_node: Node) -> Iterator[None]:
    """Has every move reported to the fault daemon, which replays it."""
    with tempfile.TemporaryDirectory(prefix="selfstab-bench-") as scratch, subprocess.Popen(
            [selfstab, "faultd", folder, "--watch"], cwd=scratch, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as daemon:
        try:
            assert any("attached" in line for line in first_node.stderr)
            yield
            assert daemon.poll() is None, "the fault daemon ended early"
        finally:
            daemon.terminate()


def move_row(selfstab: str, programs: list[pathlib.Path], has_keys: bool, is_watched: bool) -> dict:
    baseline = pathlib.Path(selfstab).parent / "tests" / "bench" / "round_trip"
    trip = float(subprocess.run([baseline, *["curve"] * has_keys], check=True, capture_output=True).stdout)
    with running(programs, has_keys, "--state", "0", *["--faults"] * is_watched) as nodes:
        with watching(selfstab, programs[0].parents[2], nodes[0]) if is_watched else contextlib.nullcontext():
            move = seconds_per_move(nodes)
    setting = ("under CURVE" if has_keys else "without keys") + ", reported to the daemon" * is_watched
    return {"work": f"a move of a token round {len(programs)} nodes, {setting}",
            "baseline": f"such a round trip {trip * 1e6:.0f} µs", "measured": f"{move * 1e6:.0f} µs, {move / trip:.2f} round trips",
            "target": "2 round trips" if len(programs) == FEW else "", "met": move <= 2 * trip}


def processor_seconds(node: Node) -> float:
    return sum(int(path.read_text().split()[0]) for path in pathlib.Path(f"/proc/{node.pid}/task").glob("*/schedstat")) / 1e9


def resident_megabytes(node: Node) -> float:
    return int(re.findall(r"VmRSS:\s*(\d+)", pathlib.Path(f"/proc/{node.pid}/status").read_text())[0]) * 1024 / 1e6


def idle_row(programs: list[pathlib.Path]) -> dict:
    with running(programs, True) as nodes:
        time.sleep(SETTLING_SECONDS)
        before = [processor_seconds(node) for node in nodes]
        time.sleep(2 * SECONDS)
        shares = [100 * (processor_seconds(node) - used) / (2 * SECONDS) for node, used in zip(nodes, before)]
        megabytes = max(map(resident_megabytes, nodes))
    return {"work": f"the costliest of {len(programs)} idle nodes of `greedy_coloring`, under CURVE", "baseline": "",
            "measured": f"{max(shares):.3f}% of a core, {megabytes:.1f} MB; all together {sum(shares):.1f}%",
            "target": "1%, 8 MB", "met": max(shares) < 1 and megabytes < 8}


def rows(selfstab: str, quick: bool) -> Iterator[dict]:
    with tempfile.TemporaryDirectory(prefix="selfstab-bench-") as scratch:
        for count in (FEW,) if quick else (FEW, MANY):
            ring = build(selfstab, pathlib.Path(scratch, f"ring{count}"), RING, count)
            for has_keys in (False, True):
                yield move_row(selfstab, ring, has_keys, False)
            if count == FEW:
                yield move_row(selfstab, ring, True, True)
            yield idle_row(build(selfstab, pathlib.Path(scratch, f"idle{count}"), ["greedy_coloring"], count))
