"""Hosts in namespaces of their own, joined by a private bridge, with real sshd and Slurm.

Each host has its own network, mounts, name, process numbers and monotonic clock. Its first process reads a pipe
from the test, so the host and all on it end when the test does, however that happens. Nothing of the machine's is
changed, no route leads out, and names are looked up only in a file.
"""

import glob
import os
import pathlib
import shutil
import subprocess
import tempfile

from harness import skip_module
from running import NODE_PREFIX, Run, programs
from waiting import wait_for

os.environ["PATH"] += ":/usr/sbin:/sbin"
NAMESPACES = ["--net", "--mount", "--uts", "--pid"]
HAS_CLOCKS = os.path.exists("/proc/self/ns/time")


def obstacle(tools):
    missing = [program for program in ("ip", "nft", "unshare", *tools) if not shutil.which(program)]
    if missing:
        return f"{', '.join(missing)} not installed; .ci/run lists the packages"
    trial = subprocess.run(["unshare", *NAMESPACES, "--fork", "--mount-proc", "true"], capture_output=True,
                           text=True, check=False)
    return trial.returncode and f"root may not make namespaces here: {trial.stderr.strip()}"


def require(*tools):
    """Skips the module unless hosts can be made here. Under .ci/run, root may not skip."""
    if os.geteuid() != 0:
        skip_module("making network namespaces needs root")
    if reason := obstacle(tools):
        assert not os.environ.get("SELFSTAB_NO_SKIPS"), reason
        skip_module(reason)


class Host:
    def __init__(self, name, address, folder):
        self.name, self.address, self.folder = name, address, folder
        self.daemons = []
        clock = ["--time", f"--monotonic={address.split('.')[-1]}0000"] if HAS_CLOCKS else []
        self.holder = subprocess.Popen(
            ["unshare", *NAMESPACES, *clock, "--fork", "--mount-proc", "--kill-child", "sh", "-c", "echo; cat; :"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.holder.stdout.readline()
        spaces = f"/proc/{self.holder.pid}/ns"
        self.network = os.readlink(f"{spaces}/net")
        self.enter = ["nsenter", f"--net={spaces}/net", f"--mount={spaces}/mnt", f"--uts={spaces}/uts",
                      f"--pid={spaces}/pid_for_children", f"--wdns={folder}"]
        self.enter += [f"--time={spaces}/time_for_children"] if HAS_CLOCKS else []
        # The temporary folder as seen from outside.
        self.temporary = pathlib.Path(f"/proc/{self.holder.pid}/root{folder}/tmp")
        self.shell(f"""echo {name} >/proc/sys/kernel/hostname; ip link set lo up
                       mount -t tmpfs none tmp; mount -t tmpfs -o mode=755 none /run; mkdir /run/sshd
                       mount --bind etc-hosts /etc/hosts; mount --bind etc-nsswitch /etc/nsswitch.conf""")

    def shell(self, script):
        done = subprocess.run([*self.enter, "sh", "-ec", script], capture_output=True, text=True, timeout=120,
                              check=False)
        assert done.returncode == 0, f"{self.name}: {script}\n{done.stderr}"
        return done.stdout

    def start(self, *words):
        with open(self.folder / f"{self.name}.log", "ab") as log:
            self.daemons.append(subprocess.Popen([*self.enter, *map(str, words)], stdin=subprocess.DEVNULL,
                                                 stdout=log, stderr=log))

    def programs(self):
        return programs(lambda entry: os.readlink(entry / "ns/net") == self.network)

    def nodes(self):
        return sorted(name for name in self.programs() if name.startswith(NODE_PREFIX))

    def is_clean(self):
        return not self.nodes() and "keeper" not in self.programs() and not any(self.temporary.iterdir())

    def block(self, condition, verdict="drop"):
        """Drops, with nftables, the arriving packets that meet the condition."""
        self.shell(f"""nft 'add table inet test; add chain inet test input {{ type filter hook input priority 0; }}
                            add rule inet test input {condition} counter {verdict}'""")

    def dropped(self):
        words = self.shell("nft list table inet test").split()
        return sum(int(words[k + 1]) for k, word in enumerate(words) if word == "packets")

    def heal(self):
        self.shell("nft 'add table inet test; delete table inet test'")

    def power_off(self):
        self.holder.communicate(timeout=120)
        for daemon in self.daemons:
            daemon.wait(timeout=120)


class Cluster:
    """A head, where selfstab runs, and hosts that have no ZeroMQ and see none of the head's temporary files."""

    def __init__(self, names):
        self.scratch = tempfile.TemporaryDirectory(prefix="selfstab-cluster-")
        self.folder = pathlib.Path(self.scratch.name)
        (self.folder / "tmp").mkdir()
        addresses = {name: f"10.77.0.{k + 1}" for k, name in enumerate(["head", *names])}
        lines = [f"{address} {name}\n" for name, address in {"localhost": "127.0.0.1", **addresses}.items()]
        (self.folder / "etc-hosts").write_text("".join(lines))
        (self.folder / "etc-nsswitch").write_text("passwd: files\ngroup: files\nhosts: files\n")
        self.head, *self.hosts = (Host(name, address, self.folder) for name, address in addresses.items())
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("SLURM_")}
        self.environment.update(TMPDIR=str(self.folder / "tmp"), HOME=str(self.folder),
                                SLURM_CONF=str(self.folder / "slurm.conf"))
        self.head.shell(f"ip link add hub up type bridge; ip address add {self.head.address}/24 dev hub")
        for host in self.hosts:
            self.connect(host)

    def connect(self, host):
        subprocess.run(["nsenter", self.head.enter[1], "ip", "link", "add", host.name, "up", "master", "hub",
                        "type", "veth", "peer", "name", "eth0", "netns", str(host.holder.pid)], check=True)
        host.shell(f"ip address add {host.address}/24 dev eth0; ip link set eth0 up")
        for pattern in ("/usr/lib/*/libzmq.so.*", "/usr/lib/*/libsodium.so.*", "/usr/lib/*/libmsgpack*.so.*"):
            for library in {os.path.realpath(path) for path in glob.glob(pattern)}:
                host.shell(f"mount --bind /dev/null {library}")

    def close(self):
        for host in (self.head, *self.hosts):
            if host.holder.poll() is None:
                host.power_off()
        self.scratch.cleanup()

    def run(self, case, *words, before=()):
        """Starts `selfstab run` on the head, within the command `before` if there is one."""
        return Run(case, *words, before=[*self.head.enter, *before], env=self.environment)

    def signal_run(self, number):
        os.kill(self.head.programs()["selfstab"], number)

    def await_clean(self, hosts=None):
        for host in hosts or (self.head, *self.hosts):
            wait_for(host.is_clean, f"nothing to be left on {host.name}")

    def start_sshd(self, ports):
        """Returns a client configuration that knows every host's key."""
        folder = self.folder
        for key in ("host_key", "user_key"):
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True)
        (folder / "sshd_config").write_text(f"""
            HostKey {folder}/host_key
            AuthorizedKeysFile {folder}/user_key.pub
            PidFile none
            StrictModes no
            UsePAM no
            PermitUserRC no
            PasswordAuthentication no
            KexAlgorithms curve25519-sha256
            SetEnv TMPDIR={folder}/tmp HOME={folder}
            """)
        # A login script that prints must do no harm.
        (folder / ".bashrc").write_text("echo Welcome; printf 'no line end'\n")
        known = ""
        for host, port in zip(self.hosts, ports):
            host.start(shutil.which("sshd"), "-D", "-e", "-f", folder / "sshd_config", "-p", port)
            names = [name if port == 22 else f"[{name}]:{port}" for name in (host.name, host.address)]
            known += f"{','.join(names)} {(folder / 'host_key.pub').read_text()}"
        (folder / "known_hosts").write_text(known)
        for host in self.hosts:
            wait_for(lambda host=host: host.shell("ss -Hltn"), f"sshd on {host.name}")
        return f"""
            Host *
            IdentityFile {folder}/user_key
            IdentitiesOnly yes
            IdentityAgent none
            UserKnownHostsFile {folder}/known_hosts
            GlobalKnownHostsFile /dev/null
            """

    def start_slurm(self):
        """Slurm's names for the hosts, n1, n2 and so on, are in no resolver, so NodeAddr must be used."""
        folder = self.folder
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
        nodes = "\n".join(f"NodeName=n{k + 1} NodeHostname={host.name} NodeAddr={host.address} CPUs=4 RealMemory=1000"
                          for k, host in enumerate(self.hosts))
        (folder / "slurm.conf").write_text(f"""
            ClusterName=test
            SlurmctldHost=head({self.head.address})
            SlurmUser=root
            AuthInfo=socket={folder}/munge.socket
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU_Memory
            SlurmdParameters=config_overrides
            MailProg=/bin/true
            StateSaveLocation={folder}/state
            SlurmdSpoolDir={folder}/spool-%n
            SlurmctldPidFile=/run/slurmctld.pid
            SlurmdPidFile=/run/slurmd.pid
            {nodes}
            PartitionName=main Nodes=ALL Default=YES State=UP
            PartitionName=small Nodes=n2 State=UP
            """)
        self.head.start("munged", "--foreground", "--force", f"--key-file={folder}/munge.key",
                        f"--socket={folder}/munge.socket", "--pid-file=/run/munged.pid", "--seed-file=/run/seed")
        wait_for((folder / "munge.socket").exists, "munged")
        setting = f"SLURM_CONF={folder}/slurm.conf"
        self.head.start("env", setting, "slurmctld", "-D")
        wait_for(lambda: self.head.shell("ss -Hltn"), "slurmctld")
        for k, host in enumerate(self.hosts):
            host.start("env", setting, "slurmd", "-D", "-N", f"n{k + 1}")
        wait_for(lambda: self.slurm("sinfo -h -p main -o %t").split() == ["idle"], "idle Slurm nodes")

    def slurm(self, command):
        return self.head.shell(f"SLURM_CONF={self.folder}/slurm.conf {command}")
