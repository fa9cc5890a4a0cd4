"""`selfstab faultd`, on nodes that were generated, built and started without it."""

import json
import pathlib
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading

import harness
from harness import EXAMPLES, ROOT, SELFSTAB
from outside import RunCase, named, one_token, read_trace
from waiting import wait_for

sys.path.append(str(ROOT / "tests" / "codegen" / "c"))
import deployed  # noqa: E402

# Process 2, which turns its knob at every fifth move, to 1 and 3 by turns.
APPLICATION = r"""
#include "protocol.h"

static void work(SelfstabNode *node, void *context) {
    (void)context;
    uint64_t moves = selfstab_node_count(node, SELFSTAB_MOVES);
    if (moves % 5 == 4)
        selfstab_node_set_input(node, "knob", moves / 5 % 2 ? 1 : 3);
}

int main(void) {
    SelfstabOptions options = {.opens_fault_channel = true, .pace = 0.001, .on_critical_section = work};
    SelfstabNode *node = selfstab_node_new(protocol_program_new(2), &options, NULL);
    while (node)
        selfstab_node_poll(node, -1);
    return 1;
}
"""


class Relay:
    """Passes connections on to a port, until it is told to break them."""

    def __init__(self, port):
        self.listener, self.port, self.ends = socket.create_server(("127.0.0.1", 0)), port, []
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self):
        try:
            while True:
                pair = self.listener.accept()[0], socket.create_connection(("127.0.0.1", self.port))
                self.ends += pair
                for source, sink in (pair, pair[::-1]):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self.copy, args=(source, sink), daemon=True).start()
        except OSError:
            pass

    @staticmethod
    def copy(source, sink):
        try:
            while data := source.recv(1 << 16):
                sink.sendall(data)
        except OSError:
            pass

    def cut(self):
        ends, self.ends = self.ends, []
        for end in ends:
            with end:
                try:
                    end.shutdown(socket.SHUT_RDWR)
                except OSError:
                    pass


class Deployed(RunCase):
    """A ring of four, each with an input that no guard reads."""

    timing = "asynchronous"

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="selfstab-test-")
        cls.addClassCleanup(scratch.cleanup)
        cls.project = pathlib.Path(scratch.name)
        subprocess.run([SELFSTAB, "gen", "-", "-D", "N=4", "-D", "K=4", "--timing", cls.timing, "-o", cls.project],
                       input=(EXAMPLES / "k_state.stab").read_text() + "input knob[i] : 0..3 read by {}\n",
                       check=True, capture_output=True, text=True)
        (cls.project / "application.c").write_text(APPLICATION)
        with open(cls.project / "CMakeLists.txt", "a", encoding="utf-8") as rules:
            rules.write("add_executable(application application.c)\n"
                        "target_link_libraries(application PRIVATE selfstab::protocol)\n")
        deployed.build(cls.project, "-DCMAKE_BUILD_TYPE=Debug")

    def setUp(self):
        super().setUp()
        self.ring = self.folder / "ring"
        shutil.copytree(self.project, self.ring, ignore=shutil.ignore_patterns("build", "runtime"))
        deployed.use_free_ports(self.ring / "selfstab.conf", self.addCleanup)
        self.nodes = {}

    def start_node(self, p, *words):
        with open(self.folder / f"{p}.out", "a", encoding="utf-8") as output:
            self.nodes[p] = deployed.start([self.project / f"build/bin/k_state_{p}", "--faults", "--pace", 1, *words],
                                           self.addCleanup, cwd=self.ring, stdout=output, stderr=subprocess.DEVNULL)

    def start_nodes(self):
        for p in range(4):
            self.start_node(p, "--state", f"0,{p}")

    def start_daemon(self, *words):
        return deployed.start([SELFSTAB, "faultd", self.ring, *words], self.addCleanup, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def await_rows(self, text, count=1):
        table = self.out / "results.csv"
        wait_for(lambda: table.exists() and table.read_text().count(text) >= count, f"{count} rows with {text}")

    def assert_token_goes_round(self):
        for p in range(4):
            output = self.folder / f"{p}.out"
            lines = output.read_text().count("\n")
            wait_for(lambda: output.read_text().count("\n") > lines + 5, f"node {p} to move")

    def last_state(self, p):
        return json.loads((self.folder / f"{p}.out").read_text().split("\n")[-2])["state"]

    def experiment_beside_an_application(self):
        for p in (0, 1, 3):
            self.start_node(p)
        deployed.start([self.project / "build/application"], self.addCleanup, cwd=self.ring)
        run = self.json("faultd", self.ring, "--trials", 20, "--trial-timeout", 60, "-o", self.out)
        self.check_folder(run, one_token)
        faults = [event for events in read_trace(self.out).values() for event in named(events, "fault")]
        self.assertEqual({(event["process"], event["values"][1]) for event in faults if event["cause"] == "input"},
                         {(2, 1), (2, 3)})

    def watch_a_corruption(self):
        self.start_nodes()
        watcher = self.start_daemon("--watch", "--json")
        self.assertRegex(watcher.stderr.readline(), r"\d  legitimate: x = ")
        self.selfstab("faultd", self.ring, "--state", "0,0, 1,1, 0,2, 1,3", "--trials", 1)
        self.assertRegex(watcher.stderr.readline(), r"departed \(corrupt at process \d\): x = ")
        self.assertRegex(watcher.stderr.readline(), r"returned after \d+ moves? \(λ = \d+\)")
        return watcher

    def end_watch(self, watcher):
        watcher.send_signal(signal.SIGINT)
        watch = json.load(watcher.stdout)
        self.assertEqual((watcher.wait(), watch["format"], watch["outcome"]), (0, "selfstab-watch", None))
        changes = named(watch["events"], "departure", "return")
        self.assertEqual([event["legitimate"] for event in changes], [i % 2 == 1 for i in range(len(changes))])
        for event in named(changes, "return"):
            self.assertLessEqual(event["moves"], event["lambda"])


class InRounds(Deployed):
    timing = "synchronous"

    def test_an_input_during_a_trial_is_a_fault(self):
        self.experiment_beside_an_application()

    def test_a_watcher_follows_another_daemons_trials(self):
        watcher = self.watch_a_corruption()
        run = self.json("faultd", self.ring, "--fault", "scramble+live", "--trials", 4, "-o", self.out)
        self.check_folder(run, one_token)
        self.assert_token_goes_round()
        self.end_watch(watcher)


class UnderTheLock(Deployed):
    def test_it_experiments_and_leaves(self):
        self.start_nodes()
        faults = ["corrupt:1", "worst", "live", "second", "scramble", "pause:5", "partition:5", "corrupt:all+drop:0.1"]
        run = self.json("faultd", self.ring, *[f"--fault={fault}" for fault in faults], "--trials", 16, "-o", self.out)
        self.check_folder(run, one_token)
        self.assert_token_goes_round()
        run = self.json("faultd", self.ring, "--fault", "worst", "--schedule", "worst", "--trials", 1)
        self.assertEqual(run["trials"][0]["moves"], 13)
        self.assert_token_goes_round()
        self.assertEqual([self.last_state(p)["knob"] for p in range(4)], [0, 1, 2, 3])

    def test_an_input_during_a_trial_is_a_fault(self):
        self.experiment_beside_an_application()

    def test_nodes_and_daemon_meet_over_ipv6(self):
        configuration = self.ring / "selfstab.conf"
        try:
            holders = [socket.socket(socket.AF_INET6) for _ in range(8)]
            for holder in holders:
                self.addCleanup(holder.close)
                holder.bind(("::1", 0))
                holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        except OSError:
            self.skipTest("this machine has no IPv6 loopback")
        configuration.write_text(re.sub(r"=127\.0\.0\.1:\d+", lambda _: f"=[::1]:{holders.pop().getsockname()[1]}",
                                        configuration.read_text()))
        self.start_nodes()
        run = self.json("faultd", self.ring, "--trials", 3, "--trial-timeout", 60, "-o", self.out)
        self.assertEqual((run["hosts"], holders), (["[::1]"], []))
        self.check_folder(run, one_token)

    def test_too_few_trials_for_the_faults_are_pointed_out(self):
        self.start_nodes()
        done = self.selfstab("faultd", self.ring, "--fault", "worst", "--fault", "live:2", "--trials", 1)
        self.assertIn("--trials 2 to try them all; live:2 is the first left out", done.stderr)

    def test_pause_stops_a_node_for_its_time(self):
        self.start_nodes()
        run = self.json("faultd", self.ring, "--fault", "corrupt:0+pause:150", "--trials", 1, "--watch-steps", 4)
        (victim,) = run["trials"][0]["processes"]
        self.assert_token_goes_round()
        times = [json.loads(line)["time"] for line in (self.folder / f"{victim}.out").read_text().split("\n")[:-1]]
        self.assertGreater(max(later - time for time, later in zip(times, times[1:])), 0.149)

    def test_kill_is_a_real_sigkill(self):
        self.start_nodes()
        daemon = self.start_daemon("--fault", "kill", "--trials", 4, "--json", "-o", self.out)
        killed = []

        def supervise():
            for p, node in list(self.nodes.items()):
                if node.poll() is not None:
                    killed.append((p, node.returncode))
                    self.start_node(p)
            return daemon.poll() is not None

        wait_for(supervise, "the trials")
        self.assertEqual(daemon.returncode, 0, daemon.stderr.read())
        self.check_folder(json.load(daemon.stdout), one_token)
        restarts = [event for events in read_trace(self.out).values() for event in named(events, "fault")]
        self.assertEqual([(event["process"], -signal.SIGKILL) for event in restarts], killed)
        self.assertEqual(len(killed), 4)

    def test_a_partition_outlasts_the_restart_of_every_node(self):
        self.start_nodes()
        daemon = self.start_daemon("--fault", "kill:all+partition:600000", "-o", self.out)
        for p in range(4):
            self.assertEqual(self.nodes[p].wait(120), -signal.SIGKILL)
            (self.folder / f"{p}.out").unlink()
        self.start_nodes()

        def is_still():
            before = [(self.folder / f"{p}.out").stat().st_size for p in range(4)]
            with self.assertRaises(subprocess.TimeoutExpired):
                daemon.wait(0.4)
            return all(before) and before == [(self.folder / f"{p}.out").stat().st_size for p in range(4)]

        wait_for(is_still, "the token to stop at the cut")
        daemon.terminate()
        self.assert_token_goes_round()

    def test_a_node_that_never_returns_leaves_its_trial_undecided(self):
        self.start_nodes()
        self.assert_token_goes_round()
        run = self.json("faultd", self.ring, "--fault", "kill", "--trial-timeout", 2, status=3)
        (trial,) = run["trials"]
        self.assertEqual(trial["outcome"], "undecided")
        self.assertIn(f"node {trial['processes'][0]} on 127.0.0.1", trial["reason"])

    def test_the_nodes_go_on_if_the_daemon_dies(self):
        self.start_nodes()
        daemon = self.start_daemon("--state", "0,3, 0,3, 0,3, 0,0", "--fault", "state", "--fault", "partition:600000",
                                   "-o", self.out)
        self.await_rows("recovered,true")
        self.assertIn("taken by another fault daemon", self.selfstab("faultd", self.ring, status=3).stderr)
        daemon.kill()
        self.assert_token_goes_round()
        wait_for(lambda: [self.last_state(p)["knob"] for p in range(4)] == [0, 1, 2, 3], "the inputs to be put back")

    def test_a_broken_connection_costs_a_trial_and_no_more(self):
        self.start_nodes()
        self.assert_token_goes_round()
        configuration = self.ring / "selfstab.conf"
        port = re.search(r"^node 1 .*faults=[\d.]+:(\d+)", configuration.read_text(), re.MULTILINE)[1]
        relay = Relay(int(port))
        self.addCleanup(relay.listener.close)
        self.addCleanup(relay.cut)
        configuration.write_text(configuration.read_text().replace(f":{port} ", f":{relay.listener.getsockname()[1]} "))
        daemon = self.start_daemon("--trials", 100000, "--json", "-o", self.out)
        self.await_rows("recovered,true")
        relay.cut()
        self.await_rows("undecided")
        self.await_rows("recovered,true", (self.out / "results.csv").read_text().count("recovered,true") + 2)
        daemon.terminate()
        failed = [trial for trial in json.load(daemon.stdout)["trials"] if not trial["recovered"]]
        self.assertEqual([trial["outcome"] for trial in failed], ["undecided"])
        self.assertIn("node 1", failed[0]["reason"])
        self.assert_token_goes_round()

    def test_watching_reports_each_departure_and_return(self):
        watcher = self.watch_a_corruption()
        self.nodes[2].kill()
        while "node 2 on 127.0.0.1" not in (line := watcher.stderr.readline()):
            self.assertTrue(line)
        self.assertIn("is silent", line)
        odd_one = min({0, 1, 2, 3} - {self.last_state(p)["x"] for p in (1, 3)})
        self.start_node(2, "--state", f"{odd_one},0")
        lines = [watcher.stderr.readline() for _ in range(3)]
        self.assertRegex("".join(lines), r"(?s)departed \(restart at process 2\).*returned")
        self.end_watch(watcher)
        self.assertIn("0 departures", self.selfstab("faultd", self.ring, "--watch", "--duration", 0.1).stdout)

    def test_what_cannot_be_attached_to_is_explained(self):
        def refusal(status, *words):
            return self.selfstab("faultd", self.ring, *words, status=status).stderr

        self.assertRegex(refusal(3, "--trial-timeout", 0.2), r"node 0 on 127.0.0.1:\d+ .* with --faults")
        self.assertIn("takes no --fault", refusal(2, "--watch", "--fault", "kill"))
        self.assertIn("--duration is for --watch", refusal(2, "--duration", 1))
        self.start_nodes()
        self.assertIn("another protocol", refusal(2, "-D", "K=5"))
        (self.ring / "keys" / "daemon.key").unlink()
        self.assertIn("daemon.key", refusal(2))
        (self.ring / "selfstab.conf").unlink()
        self.assertIn("that 'selfstab gen' wrote", refusal(2))
        self.assertFalse((self.folder / "selfstab-out").exists())


if __name__ == "__main__":
    harness.main()
