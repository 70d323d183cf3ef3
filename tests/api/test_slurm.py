"""The Slurm executor, on a real cluster of one node."""

import contextlib
import math
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from daemon import HYBEM, PATIENCE, until
from samples import PLATE, endless, quick
from slurm_cluster import Unavailable, running_cluster
from test_study import states, study

SHEET = {"kind": "quadrature", "geometry": {"shape": "sheet", "level": 0},
         "scheme": {"name": "DGr", "n0": 3}}
# Needs little memory, so it is grouped; but it takes minutes.
SLOW = {"shape": "sphere", "patches": 6, "level": 4}


@pytest.fixture(scope="module")
def cluster(contract):
    with contextlib.ExitStack() as stack:
        try:
            started = stack.enter_context(running_cluster())
        except Unavailable as reason:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(str(reason))
        yield started


@pytest.fixture
def shared(tmp_path):
    return tmp_path / "a b'\"$(exit 1);%j\\é"


@pytest.fixture
def submitted(cluster):
    """Call it for the Slurm jobs of this test."""
    before = len(cluster.jobs())
    yield lambda: cluster.jobs()[before:]
    cluster.clear()


@pytest.fixture
def serve(submitted, start_daemon, shared):
    return lambda *flags: start_daemon("--executor", "slurm", "--slurm-folder", shared,
                                       "--slurm-poll", "1", "--slurm-cores", "1", *flags)


def failure(daemon, job):
    job = daemon.job(job, PATIENCE)
    assert job["state"] == "failed", job
    return job["error"]["detail"]


def stage(daemon, job):
    return daemon.job(job)["progress"]["stage"]


def computing(daemon, job):
    until(lambda: not stage(daemon, job).startswith(("queued", "starting", "waiting")), "progress")
    assert daemon.job(job)["state"] == "running"
    return job


def workers(shared):
    """The ids of the processes that work on a case in this folder."""
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with contextlib.suppress(OSError):
            if path.read_bytes().startswith(b"hybem\0worker\0" + bytes(shared)):
                found.append(int(path.parent.name))
    return found


def batches(shared):
    return list((shared / "hybem-slurm").glob("hybem-*"))


def slow_first(daemon):
    """A study in one Slurm job, whose first case holds up two quick ones."""
    sheets = [{"shape": "sheet", "level": 0, "size": size} for size in (1, 2)]
    job = daemon.submit(study({**SHEET, "scheme": {"name": "DGr", "n0": 32}},
                              {"geometry": [SLOW, *sheets]}))
    return job, {"id": daemon.job(job)["result"]["cases"][0]["job"]}


def test_jobs_go_out_with_their_resources_and_come_back(serve, start_daemon, submitted, shared):
    daemon = serve("--slurm-cores", "2", "--slurm-account", "lab", "--job-time", "600",
                   "--job-memory", "2G")
    local = start_daemon()
    plate = {**SHEET, "geometry": {"mesh": daemon.upload(PLATE)["id"]}}
    local.upload(PLATE)
    jobs = [daemon.submit(request) for request in (quick(), plate)]
    sphere, plate_job = [daemon.finish(job) for job in jobs]
    drag = -sphere["result"]["bodies"][0]["force"][2]
    assert drag == pytest.approx(6 * math.pi, rel=1e-2)  # Stokes' law
    surface = "/jobs/{}/files/surface.vtu"
    assert (daemon.get(surface.format(plate_job["id"])).body
            == local.get(surface.format(local.run(plate)["id"])).body)
    for job in submitted():
        assert (job["cores"], job["time"], job["account"]) == ("2", "10:00", "lab")
        assert 200 < int(job["memory"].removesuffix("M")) < 600
    daemon.run({"kind": "solve", "geometry": {"shape": "sphere"}, "tolerance": 1e-2,
                "boundary": {"velocity": [0, 0, 1]}})
    assert submitted()[-1]["memory"] == "2G"
    until(lambda: not batches(shared), "a tidy shared folder")


def test_a_study_is_grouped(serve, submitted):
    daemon = serve("--slurm-jobs", "2")
    job = daemon.run(study(SHEET, {"geometry.size": list(range(1, 41))}))
    assert states(job["result"]) == ["done"] * 40
    assert 3 <= len(submitted()) <= 5


def test_cancelling_a_case_spares_its_group(serve, submitted):
    daemon = serve()
    job, slow = slow_first(daemon)
    computing(daemon, slow)
    assert daemon.post(f"/jobs/{slow['id']}/cancel").status == 200
    assert states(daemon.finish(job)["result"]) == ["cancelled", "done", "done"]
    assert len(submitted()) == 1


def test_the_time_limit_is_for_each_case(serve, shared):
    daemon = serve("--job-time", "4")
    job, slow = slow_first(daemon)
    assert "time limit of 4 s" in failure(daemon, slow)
    assert states(daemon.finish(job)["result"]) == ["failed", "done", "done"]
    until(lambda: not workers(shared), "the last worker's end")


def test_a_pending_job_says_why_and_is_cancelled(serve, cluster, submitted):
    cluster.run("scontrol", "update", "PartitionName=main", "State=DOWN")
    try:
        daemon = serve()
        job = daemon.submit(SHEET)
        until(lambda: stage(daemon, job) == "waiting for Slurm (PartitionDown)", "the reason")
        daemon.post(f"/jobs/{job['id']}/cancel")
        until(cluster.is_empty, "scancel")
        assert [job["state"] for job in submitted()] == ["CANCELLED"]
    finally:
        cluster.run("scontrol", "update", "PartitionName=main", "State=UP")


@pytest.mark.parametrize("flags, reason", [
    (["--slurm-partition", "nowhere"], "nvalid partition"),
    # Slurm says PartitionConfig at first, and PartitionTimeLimit once its scheduler has looked.
    (["--slurm-partition", "brief", "--job-time", "600"], "never start the job (Partition"),
])
def test_a_job_that_cannot_run_fails_with_the_reason(serve, cluster, flags, reason):
    daemon = serve(*flags)
    assert reason in failure(daemon, daemon.submit(SHEET))
    until(cluster.is_empty, "an empty queue")


def test_a_job_may_have_all_the_time_of_its_partition(serve, submitted):
    serve("--slurm-partition", "brief", "--job-time", "1m").run(SHEET)
    assert [job["time"] for job in submitted()] == ["1:00"]


@pytest.fixture
def wrap(cluster, tmp_path, monkeypatch):
    """wrap(name, script) stands between the daemon and a command of Slurm, which is $real."""
    folder = tmp_path / "bin"
    folder.mkdir()
    path = os.environ["PATH"]
    monkeypatch.setenv("PATH", f"{folder}:{path}")

    def write(name, script):
        (folder / "new").write_text(f"""#!/bin/bash
            real={shutil.which(name, path=path)}
            grep -q slurm-relay /proc/$PPID/cmdline || exec $real "$@"
            {script}""")
        (folder / "new").chmod(0o755)
        (folder / "new").rename(folder / name)
    return write


def sheet(size):
    return {**SHEET, "geometry": {**SHEET["geometry"], "size": size}}


def test_lasting_reasons_fail_and_passing_ones_wait(serve, cluster, submitted, wrap, tmp_path):
    """The reasons are spelt as in Slurm's job_state_reason.c and partition_mgr.c."""
    lasting = ["QOSMinCpuNotSatisfied", "QOSMaxMemoryPerNode",
               "Job's QOS not permitted to use this partition (main allows long not normal)"]
    passing = ["QOSMaxCpuPerUserLimit", "InvalidAccount", "InvalidQOS"]
    reasons, tests = tmp_path / "reasons", tmp_path / "tests"
    reasons.touch()
    wrap("squeue", f'$real "$@" | sed -f {reasons}')
    wrap("sbatch", f"""[[ $* != *--test-only* ]] && exec $real --hold "$@"
        echo "$*" >>{tests}
        grep -qxf {tmp_path}/revoked < <(printf '%s\\n' "$@") || exec $real "$@"
        echo 'allocation failure: Invalid qos specification' >&2; exit 1""")
    daemon, jobs = serve(), {}
    for count, reason in enumerate(passing[::-1] + lasting, 1):
        jobs[reason] = daemon.submit(sheet(count))
        number = until(lambda: submitted()[count - 1:], "the submission")[0]["id"]
        if reason == "InvalidQOS":
            (tmp_path / "revoked").write_text(cluster.run("squeue", "-h", "-j", number, "-o%j"))
        with open(reasons, "a") as rules:
            print(f"s/|{number}|PENDING|.*/|{number}|PENDING|{reason}/", file=rules)
    for reason in *lasting, "InvalidQOS":
        assert f"never start the job ({reason})" in failure(daemon, jobs.pop(reason))
    until(lambda: len(tests.read_text().splitlines()) >= 2, "the test of the account")
    for reason, job in jobs.items():
        assert stage(daemon, job) == f"waiting for Slurm ({reason})"
    for job in submitted()[1:3]:
        cluster.run("scontrol", "release", job["id"])
    for job in jobs.values():
        daemon.finish(job)
    until(cluster.is_empty, "scancel")
    assert len(submitted()) == 6


def test_a_limit_on_submitted_jobs_is_waited_out(serve, submitted, wrap):
    def refuse(reason):
        wrap("sbatch", f"""echo 'sbatch: error: {reason}
sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, \
user'"'"'s size and/or time limits)' >&2; exit 1""")

    refuse("QOSMaxWallDurationPerJobLimit")
    daemon = serve()
    assert "refused the job (QOSMaxWall" in failure(daemon, daemon.submit(sheet(1)))
    job = None
    for reason in "AssocGrpSubmitJobsLimit", "QOSGrpSubmitJobsLimit":
        refuse(reason)
        job = job or daemon.submit(sheet(2))
        until(lambda: reason in stage(daemon, job), "the reason")
    wrap("sbatch", 'exec $real "$@"')
    daemon.finish(job)
    assert len(submitted()) == 1


def test_a_job_on_another_cluster_is_watched_and_cancelled_there(serve, cluster, submitted, wrap):
    wrap("sbatch", 'echo "$($real --hold "$@");far"; echo "sbatch: 3 warnings" >&2')
    for name in "squeue", "scancel":
        wrap(name, '[[ ${@: -1} != --clusters=far ]] || exec $real "${@:1:$#-1}"')
    daemon = serve()
    job = daemon.submit(SHEET)
    for _ in range(2):
        until(lambda: "JobHeld" in stage(daemon, job), "the other cluster's reason")
        daemon.restart()
    daemon.post(f"/jobs/{job['id']}/cancel")
    until(cluster.is_empty, "scancel")
    assert [job["state"] for job in submitted()] == ["CANCELLED"]


def test_restarts_adopt_the_running_job(serve, cluster, submitted, shared):
    daemon = serve()
    job, slow = slow_first(daemon)
    computing(daemon, slow)
    worker, = workers(shared)
    for how in (signal.SIGTERM, signal.SIGKILL):
        daemon.stop(how)
        daemon.start()
        computing(daemon, slow)
        assert workers(shared) == [worker]

    relay, = daemon.children()
    os.kill(relay, signal.SIGKILL)
    until(lambda: daemon.children() not in ([], [relay]), "a new relay")

    # What ends while no daemon runs is collected by the next.
    daemon.stop(signal.SIGKILL)
    os.kill(worker, signal.SIGKILL)
    until(cluster.is_empty, "the end of the Slurm job")
    daemon.start()
    assert "killed by signal 9" in failure(daemon, slow)
    assert states(daemon.finish(job)["result"]) == ["failed", "done", "done"]
    assert len(submitted()) == 1


def test_a_lost_node_is_survived_but_scancel_is_obeyed(serve, cluster, submitted, shared):
    daemon = serve()
    job = computing(daemon, daemon.submit(endless()))
    before = workers(shared)
    cluster.run("scontrol", "update", "NodeName=node", "State=DOWN", "Reason=test")
    cluster.resume_node()
    until(lambda: workers(shared) not in ([], before), "a second run")
    until(lambda: submitted()[0]["state"] != "COMPLETING", "the first run's end")
    lost, again = submitted()
    assert (lost["state"], daemon.job(job)["state"]) == ("NODE_FAIL", "running")
    cluster.run("scancel", again["id"])
    assert f"Slurm job {again['id']} ended as CANCELLED" in failure(daemon, job)


def test_jobs_wait_for_a_controller_that_is_down(serve, cluster, submitted):
    daemon = serve()
    cluster.stop("slurmctld")
    try:
        job = daemon.submit(SHEET)
        until(lambda: "takes no jobs" in stage(daemon, job), "the failed sbatch")
    finally:
        cluster.start("slurmctld")
    daemon.finish(job)
    assert len(submitted()) == 1


def test_a_start_without_a_folder_of_its_own_is_refused(serve, shared, tmp_path):
    serve()
    command = [HYBEM, "serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "data",
               "--executor", "slurm"]
    for flags, reason in (([], "needs --slurm-folder"),
                          (["--slurm-folder", shared], "Another daemon")):
        done = subprocess.run(command + flags, capture_output=True, text=True, timeout=PATIENCE)
        assert done.returncode != 0 and reason in done.stderr
