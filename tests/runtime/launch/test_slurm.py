"""`run --slurm` under a real slurmctld and two slurmd."""

import signal

from cluster import Cluster, require
from harness import Case, main
from running import ENDLESS
from waiting import wait_for


class Slurm(Case):
    @classmethod
    def setUpClass(cls):
        cls.cluster = Cluster(["alpha", "beta"])
        cls.addClassCleanup(cls.cluster.close)
        cls.cluster.start_slurm()

    def start(self, *words, **options):
        return self.cluster.run(self, "--slurm", *words, **options)

    def jobs(self):
        return self.cluster.slurm("squeue --noheader --format='%j %T'").splitlines()

    def tearDown(self):
        self.cluster.await_clean()
        wait_for(lambda: not self.jobs(), "an empty queue")

    def assert_recovers(self, run, hosts):
        run.finish()
        self.assertEqual({trial["fault"] for trial in run.assert_trials_kept(4)}, {"corrupt:all", "kill"})
        self.assertEqual(run.document()["hosts"], hosts)

    def test_asking_for_hosts(self):
        self.assert_recovers(self.start("--trials", 4, "--fault=corrupt:all", "--fault=kill"), ["n1", "n2"])

    def test_inside_an_allocation(self):
        # The allocation holds every processor, so a run that asked for one of its own would wait for ever. Its
        # shape reaches srun through the environment, where it must not multiply the nodes.
        allocation = ["salloc", "--nodes=2", "--ntasks-per-node=2", "--cpus-per-task=2", "--mem=500"]
        run = self.start("--trials", 4, "--fault=corrupt:all", "--fault=kill", before=allocation)
        self.assert_recovers(run, ["n1", "n2"])

    def test_options_reach_slurm_and_a_killed_run_leaves_nothing(self):
        run = self.start(*ENDLESS, "--slurm-option=--partition=small", "--slurm-option=--job-name=Ann's ring")
        run.await_trials()
        self.assertEqual(self.jobs(), ["Ann's ring RUNNING"])
        self.assertEqual([len(host.nodes()) for host in self.cluster.hosts], [0, 5])
        self.cluster.signal_run(signal.SIGKILL)

    def test_a_cancelled_job_keeps_the_finished_trials(self):
        run = self.start(*ENDLESS)
        run.await_trials()
        self.cluster.slurm("scancel --name=selfstab")
        self.assertRegex(run.finish(status=3), "error: .*n[12]")
        run.assert_trials_kept(3)

    def test_ctrl_c_takes_a_waiting_job_out_of_the_queue(self):
        run = self.start("--slurm-option=--begin=now+1hour")
        wait_for(lambda: self.jobs() == ["selfstab PENDING"], "a waiting job")
        self.cluster.signal_run(signal.SIGINT)
        run.finish(status=None)

    def test_a_refusal_is_passed_on(self):
        self.assertRegex(self.start("--slurm-option=--partition=absent").finish(status=3),
                         "Slurm gave no hosts: .*[Ii]nvalid partition")


if __name__ == "__main__":
    require("munged", "slurmctld", "slurmd", "srun", "salloc")
    main()
