"""A stored trace is checked again, and a changed one does not pass."""

import json

import harness
from harness import EXAMPLES
from outside import RunCase, named, one_token


class Replay(RunCase):
    def replay(self, events, status, ending="\n"):
        (self.out / "trace.jsonl").write_text("\n".join(map(json.dumps, events)) + ending)
        done = self.selfstab("replay", self.out, status=status)
        return done.stdout + done.stderr

    def test_changes_to_a_trace(self):
        self.run_and_check(EXAMPLES / "k_state.stab", one_token, "--fault", "worst", "--schedule", "worst", "--trials", 2)
        lines = (self.out / "trace.jsonl").read_text().splitlines()

        def changed(name, **fields):
            events = list(map(json.loads, lines))
            named(events, name)[0].update(fields)
            return events

        def without(name, index):
            events = list(map(json.loads, lines))
            return [event for event in events if event is not named(events, name)[index]]

        for events, status, message in [
            (changed("run"), 0, "2 of 2 trials recovered"),
            (changed("move", set=[9]), 1, "which the protocol does not allow"),
            (without("move", 3), 1, "not the values at that step"),
            (without("move", 23), 1, "not the first legitimate one"),
            (changed("watch", set=[9]), 1, "which the protocol does not allow"),
            (changed("recovered", moves=23), 1, "another number of moves"),
            (changed("recovered", **{"lambda": 25}), 1, "another λ"),
            (changed("trial", state=[0] * 5), 1, "not the state after the last fault"),
            (changed("move", event="stray"), 1, "a fault cannot come after the start"),
            (changed("end", outcome="undecided", reason="a report was lost"), 3, "a report was lost"),
            (changed("move", process=5), 2, "line 4: it names no process"),
            (changed("move", read=[0]), 2, "line 4: its values do not fit"),
            (changed("move", trial=2), 2, "line 4: its trial is out of turn"),
            (changed("begin", state=[]), 2, "line 2: its state does not fit"),
            (without("recovered", 0), 2, "out of place"),
            (changed("run", version=2), 2, "needs a newer selfstab"),
            (without("run", 0), 2, "not a selfstab-trace"),
            (without("end", 1), 2, "it has 1 of the 2 trials"),
            (changed("run") + [7], 2, "not a JSON object"),
            (changed("run") + [{"event": "of a later release"}], 0, "2 of 2"),
        ]:
            with self.subTest(message):
                self.assertIn(message, self.replay(events, status))
        self.assertIn("2 of 2", self.replay(changed("run"), 0, ending='\r\n\n{"event": "beg'))

    def test_a_folder_without_a_trace(self):
        self.assertIn("trace.jsonl is missing", self.selfstab("replay", self.folder, status=2).stderr)


if __name__ == "__main__":
    harness.main()
