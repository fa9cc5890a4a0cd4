"""selfstab report: its figures, its verdicts, damaged folders, and users' text and files."""

import csv
import html
import json
import math
import re
import statistics
import xml.etree.ElementTree

import harness
import reading
from folders import Folder
from reading import SVG, plain

HOSTILE = "<script>alert('x')</script>&\"{{name}}\x01"


class Report(reading.Case):
    def page(self, folder, name="run"):
        self.selfstab("report", folder.save(self.folder / name))
        return self.read(name)

    def test_statistics(self):
        folder = Folder(40, 20)
        moves = sorted(trial["moves"] for trial in folder.trials)
        mean, margin = statistics.mean(moves), 2.093 * statistics.stdev(moves) / math.sqrt(20)
        text = plain(self.page(folder))
        for row in (f"Median {statistics.median(moves):g} ", f"95th percentile {moves[18]} ",
                    f"99th percentile {moves[19]} ", f"Maximum {moves[19]} ", "Model: λ 40 8 ms", f"Mean {mean:.3g} ",
                    f"95% CI of the mean {mean - margin:.3g} to {mean + margin:.3g} ",
                    "selfstab run --seed 77 'my greedy.stab'", "Hosts localhost", "var colour[i] : 0..2"):
            self.assertIn(row, text)

    def test_verdicts(self):
        most = max(trial["moves"] for trial in Folder().trials)
        all_recovered = f"All 40 trials recovered within the proven bound: the slowest took {most} moves, and λ is"
        over = Folder()
        over.trials[0]["moves"] = over.trials[0]["lambda"] + 1
        for folder, sentence in [
            (Folder(), f"{all_recovered} 8."),
            (Folder(lambda_kind="upper"), f"{all_recovered} at most 8."),
            (Folder().without_lambda(), f"All 40 trials recovered: the slowest took {most} moves, and λ is unknown."),
            (Folder().end(2, "violated", "x").end(3, "undecided", "y"),
             "1 of 40 trials ended in a violation, and 1 undecided."),
            (Folder().end(3, "undecided", "y"),
             "1 of 40 trials ended undecided, and the other 39 recovered within the proven bound."),
            (over, "1 of 40 trials ended in a violation."),
            (Folder(trials=1).end(1, "violated", "x"), "The one trial ended in a violation."),
            (Folder(trials=0), "No trial finished, so this run shows nothing about recovery."),
        ]:
            with self.subTest(sentence):
                self.assertEqual(self.verdict(self.page(folder)), sentence)

    def test_a_weak_protocol_has_no_bound(self):
        page = self.page(Folder().weak())
        self.assertRegex(self.verdict(page), r"^All 40 trials recovered: [\d.]+ moves on average, where the model expects")
        self.assertNotIn("λ", plain(page))
        self.assertIn("expected steps from the start", self.labels("recovery.svg"))

    def test_an_interrupted_run_says_so(self):
        text = plain(self.page(Folder(trials=1, trials_planned=100, interrupted=True, error="host b was lost")))
        self.assertIn("interrupted after 1 of its 100 trials", text)
        self.assertIn("stopped early: host b was lost.", text)

    def test_a_killed_run_is_read_from_its_table(self):
        folder = Folder(trials=3).end(2, "undecided", 'a "report", lost')
        with (folder.save(self.folder / "run") / "results.csv").open("w", newline="") as file:
            table = csv.DictWriter(file, [*folder.trials[1]])
            table.writeheader()
            table.writerows(folder.trials)
            file.write("4,corrupt:all,8,")
        folder.run.update(trials=[], trials_planned=9, interrupted=True)
        text = plain(self.page(folder))
        self.assertIn("interrupted after 3 of its 9 trials", text)
        self.assertIn('2 undecided a "report", lost corrupt:all', text)

    def test_zero_stands_apart_on_a_logarithmic_axis(self):
        folder = Folder(faults=("corrupt:1", "corrupt:2", "corrupt:all", "kill"))
        self.page(folder)
        for plot in ("seconds.svg", "faults-seconds.svg"):
            labels = self.labels(plot)
            self.assertEqual(labels[labels.index("100\u00a0µs") - 1], "0")
            self.assertIn("time to recover (logarithmic)", labels)

    def test_violations_are_listed_and_drawn_until_they_are_gone(self):
        self.assertIn("7 violated an illegal move", plain(self.page(Folder().end(7, "violated", "an illegal move"))))
        self.assertIn("violated", self.labels("violation-7.svg"))
        self.assertLessEqual({"fault", "recovered"}, set(self.labels("slowest.svg")))
        mine = self.write("run/plots/mine.svg", "<svg/>")
        self.selfstab("report", Folder().save(self.folder / "run"))
        self.assertTrue(mine.exists())
        self.assertFalse((self.folder / "run/plots/violation-7.svg").exists())

    def test_the_diagram_shows_the_trace(self):
        folder = Folder(3, 1)
        folder.trials[0].update({"moves": 2, "lambda": 2})
        folder.events[1:] = [{"event": "trial", "trial": 1, "state": [2, 2, 2]}] + [
            {"event": "move", "trial": 1, "process": p, "set": [value], "round": step}
            for step, p, value in ((5, 0, 1), (5, 2, 0), (6, 0, 0))] + [{"event": "recovered", "trial": 1}]
        self.page(folder)
        cells = [(float(text.get("y")), float(text.get("x")), int(text.text))
                 for text in xml.etree.ElementTree.parse(self.folder / "run/plots/slowest.svg").iter(SVG + "text")
                 if text.get("font-size") == "11"]
        rows, columns = (sorted({cell[k] for cell in cells}) for k in (0, 1))
        self.assertEqual(sorted((rows.index(y), columns.index(x), value) for y, x, value in cells),
                         [(0, 0, 2), (0, 1, 2), (0, 2, 2), (1, 0, 1), (1, 2, 0), (2, 0, 0)])

    def test_sizes_are_compared_within_one_kind_of_fault(self):
        text = plain(self.page(Folder(faults=("corrupt:1", "corrupt:4", "kill+corrupt:2"))))
        self.assertIn("by the size of the fault, for corrupt .", text)
        self.assertIn("kill+corrupt:2", self.labels("faults-seconds.svg"))
        self.assertNotIn("50\u00a0ms", self.labels("sizes-seconds.svg"))
        self.page(Folder(faults=("kill:1", "kill:3", "live:1", "live:2", "pause:1", "pause:2")))
        self.assertEqual(self.labels("sizes-moves.svg")[:3], ["kill", "live", "mean"])

    def test_each_topology_has_all_its_links(self):
        for topology, links in (("ring", 12), ("uniring", 12), ("line", 11), ("star", 11), ("tree", 11), ("torus", 24)):
            self.page(Folder(12, 1, topology=topology))
            self.assertEqual((self.folder / "run/plots/topology.svg").read_text().count("Q"), links, topology)

    def test_large_runs_give_small_pages(self):
        for folder in (Folder(6, 10000), Folder(256, 20, colours=20, lambda_kind="upper")):
            self.assertLess(len(self.page(folder)), 200_000)

    def test_comparison(self):
        folders = [Folder(size, 10, (fault,)).save(self.folder / f"{fault[-1]}-{size}")
                   for size in (16, 4, 8) for fault in ("corrupt:2", "corrupt:all")]
        self.assertEqual(self.json("report", *folders)["report"], "comparison/report.html")
        self.assertEqual(self.verdict(self.read("comparison")),
                         "In 6 runs, all 60 trials recovered within the proven bound.")
        self.assertIn("In every run: protocol greedy, topology ring, timing asynchronous, stabilization strong, schedule free.",
                      self.read("comparison"))
        self.assertLessEqual({"corrupt:2", "corrupt:all", "λ", "processes"},
                             set(self.labels("processes-moves.svg", "comparison")))
        self.assertEqual([label for label in self.labels("runs-moves.svg", "comparison") if "-" in label],
                         ["2-4", "l-4", "2-8", "l-8", "2-16", "l-16"])
        folders = [Folder(trials=0).save(self.folder / "empty"), Folder().weak().save(self.folder / "weak")]
        self.selfstab("report", *folders, "--out", "other")
        self.assertEqual(self.verdict(self.read("other")), "In 2 runs, all 40 trials recovered.")

    def test_comparison_keeps_the_bound_for_all_sizes_apart_from_lambda(self):
        def labels(*constants):
            folders = [Folder(size, 10, lambda_kind="exact" if size < 20 else "upper") for size in (4, 16, 64)]
            for folder, constant in zip(folders, constants):
                folder.protocol["all_sizes"] = {"from": 3, "moves_per_process": 2, "moves_constant": constant}
            self.selfstab("report", *(folder.save(self.folder / str(k)) for k, folder in enumerate(folders)))
            return set(self.labels("processes-moves.svg", "comparison"))

        self.assertLessEqual({"λ", "proven: λ ≤ 2N − 1", "processes (logarithmic)", "4", "16", "64"}, labels(-1, -1, -1))
        self.assertIn("proven bound", labels(-1, -1, 0))
        self.assertIn("proven bound", labels(-1, -1))

    def test_text_stays_text(self):
        folder = Folder(faults=(HOSTILE,), hosts=[HOSTILE], command=["selfstab", HOSTILE], error=HOSTILE)
        folder.source = folder.protocol["name"] = HOSTILE
        folder.protocol["variables"][0].update(name=HOSTILE + "[0]", labels=[HOSTILE] * 3)
        self.assertIn(HOSTILE[:-1], html.unescape(self.page(folder.end(1, "violated", HOSTILE), "<script>")))
        self.selfstab("report", "<script>", folder.save(self.folder / "caf\udce9"))
        self.read("comparison")

    def test_a_users_own_page_is_not_replaced(self):
        Folder().save(self.folder / "run")
        mine = self.write("run/report.html", "mine")
        self.assertIn("was not written by selfstab", self.selfstab("report", "run", status=2).stderr)
        self.assertEqual(mine.read_text(), "mine")

    def test_damaged_folders(self):
        def changed(**fields):
            return lambda text: json.dumps({**json.loads(text), **fields})

        for name, damage, message in [
            ("run.json", None, "run.json is missing"),
            ("trace.jsonl", None, "cannot read run/trace.jsonl"),
            ("run.json", lambda text: text[:200], "run.json is damaged at line 1"),
            ("run.json", changed(version=2), "has version 2"),
            ("run.json", changed(trials=[{"trial": 1, "outcome": "fine"}]), '"outcome" of trial 1'),
            ("run.json", lambda text: text.replace('"moves": ', '"moves": -1', 1), '"moves" of trial 1'),
            ("protocol.json", changed(format="other"), "is not a selfstab-protocol document"),
            ("protocol.json", changed(processes=[{"reads": [99], "writes": []}] * 8), "variable that does not exist"),
            ("trace.jsonl", lambda text: text[:text.index("\n") + 1], "cut short"),
            ("trace.jsonl", lambda text: text.replace('"process": ', '"process": 9'), "names no process"),
            ("trace.jsonl", lambda text: "garbage\n" + text, "damaged at line 1"),
        ]:
            with self.subTest(message):
                path = Folder().save(self.folder / "run") / name
                if damage:
                    path.write_text(damage(path.read_text()))
                else:
                    path.unlink()
                self.assertIn(message, self.selfstab("report", "run", status=2).stderr)
                self.assertFalse((self.folder / "run/report.html").exists())


if __name__ == "__main__":
    harness.main()
