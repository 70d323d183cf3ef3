"""A real Slurm with one node. It has no authentication, so it runs only in a network namespace of
its own, which this thread and all that it starts share until the cluster stops."""

import contextlib
import ctypes
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from unittest import mock

from daemon import PATIENCE, until

CLONE_NEWNET = 0x40000000
PATH = os.environ["PATH"] + ":/usr/sbin:/sbin"
CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
MessageTimeout=2
ReturnToService=2
KillWait=1
MinJobAge=3600
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=1000000
PartitionName=main Nodes=node Default=YES MaxTime=INFINITE State=UP
PartitionName=brief Nodes=node MaxTime=1 State=UP
"""


class Unavailable(Exception):
    """This machine cannot run the cluster."""


@contextlib.contextmanager
def private_network():
    libc = ctypes.CDLL(None, use_errno=True)
    with open("/proc/thread-self/ns/net") as outside:
        if libc.unshare(CLONE_NEWNET) != 0:
            raise Unavailable(f"no network namespace: {os.strerror(ctypes.get_errno())}")
        try:
            assert os.stat("/proc/thread-self/ns/net").st_ino != os.fstat(outside.fileno()).st_ino
            subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
            # getaddrinfo wants an address besides 127.0.0.1.
            subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
            yield
        finally:
            assert libc.setns(outside.fileno(), CLONE_NEWNET) == 0


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.processes = {}

    def start(self, name, *flags):
        with open(self.folder / f"{name}.log", "ab") as log:
            self.processes[name] = subprocess.Popen([name, "-D", *flags], stdout=log, stderr=log)

    def stop(self, name):
        process = self.processes.pop(name)
        process.terminate()
        process.wait(PATIENCE)

    def run(self, *command):
        done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def is_idle(self):
        time.sleep(0.1)
        for name, process in self.processes.items():
            assert process.poll() is None, (self.folder / f"{name}.log").read_text()
        states = subprocess.run(["sinfo", "-h", "-o", "%T"], capture_output=True, text=True).stdout
        return states.split() == ["idle"]

    def resume_node(self):
        """A node that registers meanwhile is back by itself, and Slurm refuses to resume it."""
        subprocess.run(["scontrol", "update", "NodeName=node", "State=RESUME"],
                       capture_output=True, timeout=PATIENCE)
        until(lambda: "down" not in self.run("sinfo", "-h", "-o", "%T"), "the node's return")

    def jobs(self):
        """All that it has been given, oldest first."""
        names = ["id", "state", "cores", "memory", "time", "partition", "account"]
        lines = self.run("squeue", "-h", "-t", "all", "-S", "i", "-o", "%i %T %C %m %l %P %a")
        return [dict(zip(names, line.split())) for line in lines.splitlines()]

    def is_empty(self):
        time.sleep(0.1)
        return not self.run("squeue", "-h")

    def clear(self):
        """By user and not by id: a job may end between being listed and being cancelled."""
        self.run("scancel", "--user", "root")
        until(self.is_empty, "an empty queue")


@contextlib.contextmanager
def running_cluster():
    if os.geteuid() != 0:
        raise Unavailable("the test cluster needs root")
    for command in ("ip", "slurmctld", "slurmd", "sbatch"):
        if not shutil.which(command, path=PATH):
            raise Unavailable(f"{command} is not installed")
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hybem-slurm-")))
        (folder / "slurm.conf").write_text(
            CONFIGURATION.format(host=socket.gethostname().split(".")[0], folder=folder))
        (folder / "spool").mkdir()
        stack.enter_context(
            mock.patch.dict(os.environ, PATH=PATH, SLURM_CONF=str(folder / "slurm.conf")))
        stack.enter_context(private_network())
        cluster = Cluster(folder)
        stack.callback(lambda: [cluster.stop(name) for name in list(cluster.processes)])
        cluster.start("slurmctld")
        cluster.start("slurmd", "-N", "node")
        until(cluster.is_idle, "the node")
        yield cluster
