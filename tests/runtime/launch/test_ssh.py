"""`run --hosts` on three hosts, each with a real sshd and no ZeroMQ."""

import os
import re
import signal
import sys

from cluster import Cluster, require
from harness import Case, main
from running import ENDLESS
from waiting import wait_for

HOSTS = "# a name, a user and a port, and an alias\nalpha\nroot@beta:2222\nthird\n"
ALIAS = "Host third\nHostName gamma\nPort 2200\n"
FAULTS = ["corrupt:2", "corrupt:all", "worst", "live:2", "second:2", "scramble:3", "kill:3", "pause:20", "partition:20",
          "partition:oneway:20", "worst+drop:0.1", "worst+duplicate:0.3", "worst+delay:2"]
# Prints the security mechanism in the greeting of a ZeroMQ socket (RFC 23).
ASK_MECHANISM = """
import socket, sys
link = socket.create_connection((sys.argv[1], int(sys.argv[2])))
link.sendall(bytes([255, *[0] * 8, 127, 3]))
print(link.makefile("rb").read(32)[12:].rstrip(bytes(1)).decode())
"""


class Hosts(Case):
    @classmethod
    def setUpClass(cls):
        cls.cluster = Cluster(["alpha", "beta", "gamma"])
        cls.addClassCleanup(cls.cluster.close)
        cls.alpha, cls.beta, cls.gamma = cls.cluster.hosts
        cls.ssh_config = ALIAS + cls.cluster.start_sshd([22, 2222, 2200])

    def start(self, *words, hosts=HOSTS):
        return self.cluster.run(self, "-D", "N=6", "-D", "K=6", "--hosts", self.write("hosts", hosts),
                                "--ssh-config", self.write("Ann's ssh config", self.ssh_config), *words)

    def block(self, host, condition):
        self.addCleanup(host.heal)
        host.block(condition)

    def refusal(self, *words, **options):
        run = self.start(*words, **options)
        errors = run.finish(status=3)
        self.assertEqual(run.recoveries(), 0)
        return errors

    def tearDown(self):
        self.doCleanups()
        self.cluster.await_clean()

    def test_every_fault_kind(self):
        # Where programs may not run in the temporary folder, the home folder serves.
        for host in (self.cluster.head, self.beta):
            self.addCleanup(host.shell, "mount -o remount,exec tmp")
            host.shell("mount -o remount,noexec tmp")
        run = self.start("--trials", 2 * len(FAULTS), "--seed", 1, *(f"--fault={fault}" for fault in FAULTS))
        run.finish()
        self.assertEqual({trial["fault"] for trial in run.assert_trials_kept(2 * len(FAULTS))}, set(FAULTS))
        self.assertEqual(run.document()["hosts"], ["alpha", "root@beta:2222", "third"])
        self.assertTrue(all(host.is_clean() for host in self.cluster.hosts))
        self.assertEqual(list(self.cluster.folder.glob("selfstab-*")), [])

    def test_hosts_get_their_own_keys_and_speak_curve_until_run_is_killed(self):
        self.start(*ENDLESS, hosts=HOSTS.replace("alpha", "alpha slots=3").replace(":2222", ":2222 slots=2")
                   ).await_trials()
        for host, numbers in zip(self.cluster.hosts, ([0, 1, 2], [3, 4], [5])):
            (folder,) = host.temporary.iterdir()
            self.assertEqual(host.nodes(), [f"k_state_{n}" for n in numbers])
            self.assertEqual(sorted(os.listdir(folder / "keys")), [f"node-{n}.key" for n in numbers])
            line = re.search(rf"^node {numbers[0]} .*", (folder / "selfstab.conf").read_text(), re.M)[0]
            for port in re.search(rf"address={host.address}:(\d+) faults={host.address}:(\d+)", line).groups():
                self.assertEqual(
                    self.cluster.head.shell(f"{sys.executable} -c '{ASK_MECHANISM}' {host.address} {port}"), "CURVE\n")
        self.cluster.signal_run(signal.SIGKILL)

    def test_a_partition_heals(self):
        run = self.start(*ENDLESS)
        run.await_trials()
        self.block(self.beta, f"ip saddr {self.alpha.address}")
        self.block(self.alpha, f"ip saddr {self.beta.address}")
        wait_for(lambda: self.alpha.dropped() + self.beta.dropped() > 10, "packets to be dropped")
        during = run.recoveries()
        dropped = self.alpha.dropped()
        wait_for(lambda: self.alpha.dropped() > dropped, "more packets to be dropped")
        self.assertLessEqual(run.recoveries(), during + 1)
        self.alpha.heal()
        self.beta.heal()
        run.await_trials(10)
        self.cluster.signal_run(signal.SIGINT)
        run.finish(status=None)
        run.assert_trials_kept(during + 10)

    def test_a_host_that_falls_silent_is_named_and_ends_its_own_nodes(self):
        run = self.start(*ENDLESS, "--host-timeout", 4)
        run.await_trials()
        self.block(self.gamma, "iif eth0")
        self.assertIn("lost host third: no answer for 4 s", run.finish(status=3))
        run.assert_trials_kept(3)
        self.cluster.await_clean()  # while it still hears nothing

    def test_hosts_out_of_reach_are_all_named(self):
        errors = self.refusal(hosts="alpha\nbeta:2223\nnobody@third\ndelta\n")
        self.assertRegex(errors, r"3 hosts cannot be used:\n  beta:2223: .*refused\n"
                                 r"  nobody@third: .*denied.*\n  delta: cannot find the address")

    def test_an_unknown_host_key_is_refused(self):
        known = self.write("known", (self.cluster.folder / "known_hosts").read_text().split("\n", 1)[1])
        before = known.read_text()
        self.assertRegex(self.refusal("--ssh-option", f"UserKnownHostsFile={known}"),
                         "cannot use host alpha: .*Host key verification failed")
        self.assertEqual(known.read_text(), before)

    def test_a_firewall_is_named(self):
        for source, cause in ((self.cluster.head, "root@beta:2222: it takes no connection from here"),
                              (self.gamma, "third: cannot connect to root@beta:2222")):
            self.addCleanup(self.beta.heal)
            self.beta.block(f"ip saddr {source.address} tcp flags == syn tcp dport != 2222", "reject with tcp reset")
            self.assertIn(f"cannot use host {cause}", self.refusal())
            self.beta.heal()

    def test_a_host_that_lacks_room_is_named(self):
        self.addCleanup(self.beta.shell, "mount -o remount,size=50% tmp")
        self.beta.shell("mount -o remount,size=300k tmp")
        self.assertRegex(self.refusal(), "cannot use host root@beta:2222: .*No space left")


class PowerCut(Case):
    def test_the_loss_of_a_host_keeps_the_finished_trials(self):
        cluster = Cluster(["alpha", "beta"])
        self.addCleanup(cluster.close)
        run = cluster.run(self, *ENDLESS, "--hosts", self.write("hosts", "alpha\nbeta"),
                          "--ssh-config", self.write("config", cluster.start_sshd([22, 22])))
        run.await_trials()
        cluster.hosts[1].power_off()
        self.assertRegex(run.finish(status=3), "error: .*beta")
        run.assert_trials_kept(3)
        cluster.await_clean([cluster.head, cluster.hosts[0]])


if __name__ == "__main__":
    require("ssh", "sshd")
    main()
