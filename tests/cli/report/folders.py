"""Made-up run folders, for the sizes and mishaps that a real run would be slow to give.

The protocol is greedy colouring, in which a process moves at most once. So the number of processes that clash
with a neighbour serves as λ(s).
"""

import json
import random


def neighbours(topology, size, p):
    return {
        "ring": [(p - 1) % size, (p + 1) % size],
        "uniring": [(p - 1) % size],
        "line": [q for q in (p - 1, p + 1) if 0 <= q < size],
        "star": [0] if p else list(range(1, size)),
        "tree": [q for q in ((p - 1) // 2, 2 * p + 1, 2 * p + 2) if 0 <= q < size],
        "torus": [(p - 4) % size, p - p % 4 + (p - 1) % 4, p - p % 4 + (p + 1) % 4, (p + 4) % size],
    }[topology]


class Folder:
    """Change `run`, `protocol`, `events` or `source`, then save."""

    def __init__(self, size=8, trials=40, faults=("corrupt:all",), topology="ring", colours=3, **fields):
        self.random, self.colours = random.Random(size), range(colours)
        self.around = [neighbours(topology, size, p) for p in range(size)]
        self.source = "protocol greedy\nvar colour[i] : 0..2\n"
        self.protocol = {
            "format": "selfstab-protocol", "version": 1, "name": "greedy", "timing": "asynchronous",
            "stabilization": "strong", "topology": topology,
            "variables": [{"name": f"colour[{p}]", "values": list(self.colours)} for p in range(size)],
            "processes": [{"reads": [p, *self.around[p]], "writes": [p]} for p in range(size)]}
        self.events = [{"event": "run", "format": "selfstab-trace", "version": 1}]
        self.state = [p % 2 for p in range(size)]
        self.trials = [self.trial(k + 1, faults[k % len(faults)]) for k in range(trials)]
        self.run = {
            "format": "selfstab-run", "version": 1, "selfstab": "0.1.0", "seed": 77, "hosts": ["localhost"],
            "command": ["selfstab", "run", "my greedy.stab"], "schedule": "free", "faults": list(faults),
            "lambda": size, "lambda_kind": "exact", "step_seconds": 2e-4, "trials_planned": trials,
            "interrupted": False, "trials": self.trials, **fields}

    def clashing(self):
        return [p for p, around in enumerate(self.around) if self.state[p] in [self.state[q] for q in around]]

    def trial(self, number, fault):
        count = fault.rpartition(":")[2] if fault.startswith(("corrupt", "kill", "live")) else ""
        hit = self.random.sample(range(len(self.state)), int(count) if count.isdigit() else len(self.state))
        for p in hit:
            self.state[p] = self.random.choice(self.colours)
        self.events.append({"event": "trial", "trial": number, "state": list(self.state)})
        pending, moves = self.clashing(), 0
        self.random.shuffle(pending)
        for p in pending:
            taken = [self.state[q] for q in self.around[p]]
            if self.state[p] in taken:
                self.state[p], moves = min(set(self.colours) - set(taken), default=0), moves + 1
                self.events.append({"event": "move", "trial": number, "process": p, "set": [self.state[p]]})
        seconds = moves * self.random.lognormvariate(-9, 0.4) + ("kill" in fault) * 0.05
        self.events.append({"event": "recovered", "trial": number, "moves": moves, "seconds": seconds})
        return {"trial": number, "fault": fault, "size": len(hit), "processes": hit, "outcome": "recovered",
                "moves": moves, "lambda": len(pending), "expected_steps": 0.55 * len(pending), "seconds": seconds}

    def end(self, number, outcome, reason):
        self.trials[number - 1].update(outcome=outcome, reason=reason)
        self.events = [event for event in self.events if (event["event"], event.get("trial")) != ("recovered", number)]
        return self

    def without_lambda(self):
        self.run.update({"lambda": None, "lambda_kind": "unknown"})
        for trial in self.trials:
            trial.update({"lambda": None, "expected_steps": None})
        return self

    def weak(self):
        self.protocol["stabilization"] = "weak"
        for trial in self.trials:
            trial["lambda"] = min(trial["moves"], 1)
        return self

    def save(self, path):
        path.mkdir(exist_ok=True)
        (path / "run.json").write_text(json.dumps(self.run))
        (path / "protocol.json").write_text(json.dumps(self.protocol))
        (path / "protocol.stab").write_text(self.source)
        (path / "trace.jsonl").write_text("".join(json.dumps(event) + "\n" for event in self.events))
        return path
