"""An outside reader of a run's folder. It knows the documented formats, and none of selfstab's code."""

import collections
import csv
import json
import pathlib
from typing import Any, Callable, Iterator

from harness import Case

State = tuple[int, ...]
Json = dict[str, Any]


class Model:
    def __init__(self, folder: pathlib.Path) -> None:
        self.document = json.loads((folder / "protocol.json").read_text())
        self.processes = self.document["processes"]
        self.tables: list[dict[State, list[list[int]]]] = []
        for process in self.processes:
            self.tables.append(collections.defaultdict(list))
            for move in process["moves"]:
                self.tables[-1][tuple(move["when"])].append(move["set"])

    def view(self, p: int, state: State) -> State:
        return tuple(state[v] for v in self.processes[p]["reads"])

    def enabled(self, state: State) -> list[int]:
        return [p for p, table in enumerate(self.tables) if table[self.view(p, state)]]

    def write(self, state: State, p: int, values: list[int]) -> State:
        written = dict(zip(self.processes[p]["writes"], values))
        return tuple(written.get(v, value) for v, value in enumerate(state))

    def step(self, state: State, moves: list[Json]) -> State:
        movers, after = sorted(move["process"] for move in moves), state
        assert len(set(movers)) == len(movers), moves
        assert self.document["timing"] != "asynchronous" or len(moves) == 1, moves
        assert self.document["timing"] != "synchronous" or movers == self.enabled(state), (state, moves)
        for move in moves:
            p = move["process"]
            assert tuple(move["read"]) == self.view(p, state), (state, move)
            assert move["set"] in self.tables[p][self.view(p, state)], (state, move)
            after = self.write(after, p, move["set"])
        return after

    def longest(self, state: State, is_legitimate: "Legitimacy") -> int:
        """λ(state), under asynchronous timing."""
        layer, depth = {state}, 0
        while layer := {s for s in layer if not is_legitimate(self, s)}:
            layer = {self.write(s, p, values) for s in layer for p in self.enabled(s)
                     for values in self.tables[p][self.view(p, s)]}
            depth += 1
        return depth


Legitimacy = Callable[[Model, State], bool]


def one_token(model: Model, state: State) -> bool:
    return len(model.enabled(state)) == 1


def silent(model: Model, state: State) -> bool:
    return not model.enabled(state)


def all_equal(_: Model, state: State) -> bool:
    return len(set(state)) == 1


def read_trace(folder: pathlib.Path) -> dict[int, list[Json]]:
    """The events of each trial."""
    trials = collections.defaultdict(list)
    for line in (folder / "trace.jsonl").read_text().splitlines()[1:]:
        event = json.loads(line)
        trials[event["trial"]].append(event)
    return trials


def named(events: list[Json], *names: str) -> list[Json]:
    return [event for event in events if event["event"] in names]


def steps(moves: list[Json]) -> Iterator[list[Json]]:
    rounds = collections.defaultdict(list)
    for position, move in enumerate(moves):
        rounds[move.get("round", -position - 1)].append(move)
    return iter(rounds.values())


def path(model: Model, events: list[Json], *names: str) -> list[State]:
    """The states from the trial's start, along the moves of these names."""
    (start,) = named(events, "trial")
    states = [tuple(start["state"])]
    for moves in steps(named(events, *names)):
        states.append(model.step(states[-1], moves))
    return states


class RunCase(Case):
    def setUp(self) -> None:
        super().setUp()
        self.out = self.folder / "out"

    def run_and_check(self, spec: pathlib.Path, is_legitimate: Legitimacy, *words: object) -> Json:
        run = self.json("run", spec, "--out", self.out, "--seed", 1, *words)
        self.check_folder(run, is_legitimate)
        return run

    def check_folder(self, run: Json, is_legitimate: Legitimacy) -> None:
        """Every trial recovered, and the files agree on how."""
        model, trace = Model(self.out), read_trace(self.out)
        self.assertEqual(json.loads((self.out / "run.json").read_text()), run)
        with open(self.out / "results.csv", newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(list(trace), [trial["trial"] for trial in run["trials"]])
        self.assertEqual([(int(row["moves"]), float(row["seconds"]), row["fault"]) for row in rows],
                         [(trial["moves"], trial["seconds"], trial["fault"]) for trial in run["trials"]])
        for trial in run["trials"]:
            self.check_trial(model, trace[trial["trial"]], trial, is_legitimate)
        replayed = self.json("replay", self.out)["trials"]
        self.assertEqual([trial["moves"] for trial in replayed], [trial["moves"] for trial in run["trials"]])

    def check_trial(self, model: Model, events: list[Json], trial: Json, is_legitimate: Legitimacy) -> None:
        self.assertIs(trial["recovered"], True, trial)
        (recovered,) = named(events, "recovered")
        for field in ("moves", "lambda", "seconds"):
            self.assertEqual(recovered[field], trial[field])
        names = [event["event"] for event in events]
        self.assertEqual(events[names.index("trial") + 1:names.index("recovered")], named(events, "move"))
        self.assertEqual(len(path(model, events, "move")), trial["moves"] + 1)
        self.assertEqual([is_legitimate(model, state) for state in path(model, events, "move", "watch")],
                         [False] * trial["moves"] + [True] * (1 + trial["watched_steps"]), events)
        if trial["lambda"] is not None and model.document["stabilization"] != "weak":
            self.assertLessEqual(trial["moves"], trial["lambda"])
