"""A sweep through a real Slurm, on loopback, equals an undisturbed one."""

import contextlib
import json
import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import polars as pl

from common import TIMINGS, require, safeset

MANIFEST = {
    "name": "$(touch injected)'\n#SBATCH --invalid",
    "system": "inverted-pendulum",
    "sweep": {"grid": [31, 51], "seed": {"from": 1, "to": 5}},
    "methods": {"avr": {}, "mdr": {"lambda": 0.2}},
}


def configuration(scratch: Path) -> str:
    host = socket.gethostname().split(".")[0]
    settings = {
        "ClusterName": "local",
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "SlurmctldPort": 16817,
        "SlurmdPort": 16818,
        "SlurmUser": "root",
        "AuthInfo": f"socket={scratch}/munge.sock",
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        "ProctrackType": "proctrack/linuxproc",
        "TaskPlugin": "task/none",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SlurmdParameters": "config_overrides",
        "StateSaveLocation": scratch / "state",
        "SlurmdSpoolDir": scratch / "spool",
        "SlurmctldPidFile": scratch / "controller.pid",
        "SlurmdPidFile": scratch / "node.pid",
        "ReturnToService": 2,
        "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs=2",
        "PartitionName": "main Nodes=ALL Default=YES State=UP",
    }
    return "".join(f"{key}={value}\n" for key, value in settings.items())


def wait_until(holds: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + 180
    while not holds():
        require(time.monotonic() < deadline, f"gave up waiting for {what}")
        time.sleep(0.3)


def ask(*command: str) -> str | None:
    answer = subprocess.run(command, capture_output=True, text=True, check=False)
    return answer.stdout.strip() if answer.returncode == 0 else None


@contextlib.contextmanager
def cluster(scratch: Path) -> Iterator[None]:
    for folder in ["state", "spool"]:
        (scratch / folder).mkdir()
    (scratch / "slurm.conf").write_text(configuration(scratch))
    os.environ["SLURM_CONF"] = str(scratch / "slurm.conf")
    subprocess.run(["mungekey", "--create", "--keyfile", scratch / "munge.key"], check=True)
    files = [f"--{kind}-file={scratch}/munge.{kind}" for kind in ["key", "pid", "log", "seed"]]
    daemons: list[subprocess.Popen[bytes]] = []
    try:
        for command in [
            ["munged", "-F", "-f", f"--socket={scratch}/munge.sock", *files],
            ["slurmctld", "-D"],
            ["slurmd", "-D"],
        ]:
            daemons.append(subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
            wait_until((scratch / "munge.sock").exists, "munge")
        wait_until(lambda: ask("sinfo", "--noheader", "--format=%t") == "idle", "the node")
        yield
    finally:
        for daemon in reversed(daemons):
            daemon.terminate()
            daemon.wait()


def contents(folder: Path) -> dict[Path, bytes]:
    paths = [*folder.glob("runs/*/*.parquet"), *folder.glob("figures/*"), folder / "levels.parquet"]
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def main(scratch: Path) -> None:
    manifest, plain, shared = scratch / "m.yaml", scratch / "plain", scratch / "it's $(touch injected) `shared`"
    manifest.write_text(json.dumps(MANIFEST))
    safeset("run", manifest, "--out", plain)
    with cluster(scratch):
        safeset("run", manifest, "--out", shared, "--slurm", 4, "--throttle", 1, "--", "--time=5", "--chdir=/")
        wait_until(lambda: ask("squeue", "--noheader") == "", "the jobs")
    logs = [log.read_text() for log in shared.glob("slurm/*.log")]
    require(len(logs) == 5 and all("computed" in log for log in logs), f"not every job ran: {logs}")
    require(contents(shared) == contents(plain), "the runs or the figures differ")
    tables = [pl.read_parquet(folder / "runs.parquet").drop(TIMINGS) for folder in [plain, shared]]
    require(tables[0].equals(tables[1]), "the tables differ")
    require(not list(scratch.rglob("injected")), "a name ran as a command")
    print("ok: a sweep through Slurm")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))
