"""However a run ends, no node is left and no finished trial is lost."""

import json
import os
import pathlib
import signal
import subprocess

import harness
from harness import EXAMPLES, SELFSTAB
from outside import RunCase, one_token
from waiting import wait_for


class Endings(RunCase):
    def start(self, *words):
        self.scratch = self.folder / "scratch"
        self.scratch.mkdir()
        self.daemon = subprocess.Popen(
            [SELFSTAB, "run", EXAMPLES / "k_state.stab", "--trials", "1000000", "--out", self.out, "--json", *words],
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True,
            env={**os.environ, "TMPDIR": str(self.scratch)})
        self.addCleanup(self.daemon.communicate)
        self.addCleanup(self.daemon.kill)
        self.await_trials(3)

    def outcomes(self):
        table = self.out / "results.csv"
        return [row.split(",")[3] for row in table.read_text().split("\n")[1:-1]] if table.exists() else []

    def await_trials(self, count):
        count += len(self.outcomes())
        wait_for(lambda: len(self.outcomes()) >= count, f"{count} trials")

    def programs(self):
        """The processes that run from this test's temporary folder, by name."""
        found = {}
        for link in pathlib.Path("/proc").glob("[0-9]*"):
            try:
                program = pathlib.Path(os.readlink(link / "exe"))
            except OSError:
                continue
            if self.scratch.resolve() in program.parents:
                found[program.name] = int(link.name)
        return found

    def finish(self, status):
        output, notes = self.daemon.communicate(timeout=120)
        self.assertEqual(self.daemon.returncode, status, notes)
        self.assertEqual((self.programs(), os.listdir(self.scratch)), ({}, []))
        return json.loads(output)

    def interrupt(self):
        os.killpg(self.daemon.pid, signal.SIGINT)
        return self.finish(3)

    def test_ctrl_c_keeps_the_finished_trials(self):
        self.start("--fault", "corrupt:all", "--fault", "kill")
        run = self.interrupt()
        self.assertTrue(run["interrupted"])
        self.assertGreaterEqual(len(run["trials"]), 3)
        self.check_folder(run, one_token)
        self.assertTrue((self.out / "report.html").exists())

    def test_a_second_run_keeps_out_of_the_folder(self):
        self.start()
        refusal = self.selfstab("run", EXAMPLES / "unison.stab", "--out", self.out, status=2)
        self.assertIn("another run is still writing", refusal.stderr)
        self.check_folder(self.interrupt(), one_token)

    def test_sigterm_ends_a_long_pause(self):
        self.start(*["--fault", "corrupt:all"] * 3, "--fault", "pause:600000")

        def is_stopped(pid):
            return pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "T"

        wait_for(lambda: any(map(is_stopped, self.programs().values())), "a stopped node")
        self.daemon.terminate()
        self.assertEqual(len(self.finish(3)["trials"]), 3)

    def test_kill_9_leaves_no_node_and_a_trace_that_replays(self):
        self.start()
        self.assertLessEqual({f"k_state_{p}" for p in range(5)}, self.programs().keys())
        self.daemon.kill()
        wait_for(lambda: not self.programs() and not os.listdir(self.scratch), "the nodes to end")
        self.assertGreaterEqual(len(self.json("replay", self.out)["trials"]), len(self.outcomes()))

    def test_a_node_that_crashes_costs_a_trial_and_is_started_again(self):
        self.start()
        os.kill(self.programs()["k_state_2"], signal.SIGKILL)
        wait_for(lambda: "undecided" in self.outcomes(), "an undecided trial")
        self.await_trials(3)
        failed = [trial for trial in self.interrupt()["trials"] if not trial["recovered"]]
        self.assertEqual([trial["outcome"] for trial in failed], ["undecided"])
        self.assertIn("node 2 on localhost", failed[0]["reason"])

    def test_a_slow_node_is_no_violation(self):
        self.start("--fault", "corrupt:all", "--fault", "scramble+live")
        for p in range(5):
            node = self.programs()[f"k_state_{p}"]
            os.kill(node, signal.SIGSTOP)
            with self.assertRaises(subprocess.TimeoutExpired):
                self.daemon.wait(0.1)
            os.kill(node, signal.SIGCONT)
            self.await_trials(2)
        self.check_folder(self.interrupt(), one_token)

    def test_a_node_that_never_answers_ends_the_run_by_name(self):
        self.start("--trial-timeout", "2")
        os.kill(self.programs()["k_state_3"], signal.SIGSTOP)
        run = self.finish(3)
        self.assertIn("node 3 on localhost", run["error"])
        self.assertEqual(run["trials"][-1]["outcome"], "undecided")
        self.assertIn("node 3 on localhost", run["trials"][-1]["reason"])
        self.assertEqual(self.json("replay", self.out, status=3)["trials"][-1]["reason"], run["trials"][-1]["reason"])

    def test_a_lost_host_ends_the_run_by_name(self):
        self.start()
        (keeper,) = [pid for name, pid in self.programs().items() if not name.startswith("k_state")]
        os.kill(keeper, signal.SIGKILL)
        self.daemon.wait(120)
        wait_for(lambda: not self.programs(), "the nodes to end")
        run = self.finish(3)
        self.assertIn("localhost", run["error"])
        self.assertGreaterEqual(sum(trial["recovered"] for trial in run["trials"]), 3)


if __name__ == "__main__":
    harness.main()
