"""Times grid models that are wide, slow to mix or huge, in units of Storm's solve of the pendulum in the same run."""

import re
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any

import yaml

from bench_peers import PENDULUM, Bench
from common import ROOT, TIMINGS, run, runs, safeset

TRIES = 7

RIVER = yaml.safe_load((ROOT / "experiments/trade-off.yaml").read_text())
RIVER_SETTINGS = {
    "specification": RIVER["specification"],
    "methods": RIVER["methods"],
    # The levels are to share their work.
    "isolate": False,
    **RIVER["cases"]["100 lucky draws"],
}


@dataclass
class Row:
    work: str
    system: str | dict[str, Any]
    target: str
    settings: dict[str, Any] = field(default_factory=dict)


def own(name: str, target: str) -> Row:
    return Row(f"`{name}`", str(ROOT / "experiments/systems" / f"{name}.yaml"), target)


def into_a_box(points: int) -> Row:
    system = {"extends": "double-integrator", "target": {"box": {"x": [1.8, 2.2], "v": [-0.3, 0.3]}}}
    settings = {"specification": {"kind": "reach-avoid"}, "sweep": {"grid": points}}
    return Row(f"The same into a box, {points}²", system, "", settings)


ROWS = [
    own("well", "4, within its estimate"),
    own("walk", "4"),
    own("two-rooms", "12"),
    own("ruin", "1"),
    own("ladder", "1"),
    own("syscore-parking", "2"),
    own("od-linear6", "4"),
    own("od-linear7", "24"),
    own("impact-bas7", "10"),
    Row("`cart-pole`", "cart-pole", "12"),
    Row("`following`", "following", "8"),
    Row("The river, 13 levels of safety", RIVER["system"], "12", RIVER_SETTINGS),
    Row("Double integrator, 2001²", "double-integrator", "", {"sweep": {"grid": 2001}}),
    into_a_box(1001),
    into_a_box(3001),
    Row("`air3d`, 161³", "air3d", "", {"sweep": {"grid": 161}}),
    Row("`air3d`, 257³", "air3d", "", {"sweep": {"grid": 257}}),
    Row("`dubins-track`, 161³", "dubins-track", "", {"sweep": {"grid": 161}}),
    Row("`dubins-track`, 321³", "dubins-track", "", {"sweep": {"grid": 321}}),
    Row("`air3d-pursuit`, 81³", "air3d-pursuit", "", {"sweep": {"grid": 81}}),
    Row("`air3d-pursuit`, 161³", "air3d-pursuit", "", {"sweep": {"grid": 161}}),
    Row("`power-limit`, 1001²", str(ROOT / "experiments/systems/power-limit.yaml"), "", {"sweep": {"grid": 1001}}),
    Row("`patrol`, 351²", "patrol", "", {"sweep": {"grid": 351}}),
    Row("`van-der-pol`, 801²", "van-der-pol", "", {"sweep": {"grid": 801}}),
    Row("`packet-loss`, 401²", "packet-loss", "", {"sweep": {"grid": 401}}),
    Row(
        "Pendulum, `exact`, 401²", PENDULUM, "1, in 300 MiB", {"abstraction": {"kind": "exact"}, "sweep": {"grid": 401}}
    ),
    Row("Pendulum, 3163²", PENDULUM, "5", {"sweep": {"grid": 3163}}),
    Row("Pendulum, 10001²", PENDULUM, "120, in 8 GiB", {"sweep": {"grid": 10001}}),
]


def time_row(folder: Path, row: Row, unit: float) -> None:
    finished = run(folder, {"system": row.system, "isolate": True, **row.settings}, "--threads", 2)
    result = runs(folder)[0]
    estimate = re.findall(r"memory about (.*)", safeset("check", folder.with_suffix(".yaml")).output)[0]
    shutil.rmtree(folder)
    print(
        f"| {row.work} | {result['states']:,} | {result['error_bound']:.0e} | {finished.seconds:.3g} s "
        f"| {finished.seconds / unit:.2g} | {row.target} | {result['policy_seconds'] / result['solve_seconds']:.2f} "
        f"| {finished.peak_bytes / 2**20:.0f} MiB | {estimate} |",
        flush=True,
    )


def time_threads(scratch: Path) -> None:
    """What a second thread gains, beside what a second process does. The ways take turns, as the machine drifts."""
    manifest = {"system": PENDULUM, "isolate": True, "sweep": {"grid": 1501}}

    def once(name: str, threads: int) -> tuple[float, float]:
        finished = run(scratch / name, manifest, "--threads", threads)
        return finished.seconds, sum(runs(scratch / name)[0][part] for part in TIMINGS)

    one, two, pair = [], [], []
    for _ in range(TRIES):
        one.append(once("first", 1))
        two.append(once("first", 2))
        with ThreadPoolExecutor(2) as pool:
            first, second = pool.map(once, ["first", "second"], [1, 1])
        pair.append((max(first[0], second[0]), max(first[1], second[1])))
    print("\n| Pendulum, 1501² | Two threads gain | Two processes gain | Share | Target |\n|---|---|---|---|---|")
    for part, name in [(1, "Build, solve and policy"), (0, "The whole command")]:
        threads = median(alone[part] / own[part] for alone, own in zip(one, two, strict=True))
        processes = median(2 * alone[part] / own[part] for alone, own in zip(one, pair, strict=True))
        print(f"| {name} | {threads:.2f} | {processes:.2f} | {threads / processes:.0%} | 90% |")


def main(scratch: Path, wanted: list[str]) -> None:
    """With some `wanted` words, only the rows that have one of them."""
    bench = Bench(scratch)
    bench.ours({"system": PENDULUM}, repeats=1)
    unit = bench.storm()
    print(f"S = {unit:.3g} s\n")
    print("| Work | States | Error | Time | In S | Target | Policy ÷ solve | Memory | Estimate |\n" + "|---" * 9 + "|")
    for row in ROWS:
        if not wanted or any(word in row.work for word in wanted):
            time_row(scratch / "row", row, unit)
    if not wanted or "threads" in wanted:
        time_threads(scratch)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory), sys.argv[1:])
