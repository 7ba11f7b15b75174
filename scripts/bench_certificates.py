"""Times the certificates that are refined to a gap, in units of Storm's solve of the pendulum in the same run."""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

from bench_peers import PENDULUM, Bench
from common import ROOT, run, runs, safeset, values


@dataclass
class Row:
    system: str
    gap: float
    target: float


ROWS = [
    Row("od-parking", 0.005, 0.5),
    Row("od-robot-reach", 0.005, 1),
    Row("od-van-der-pol", 0.005, 1.5),
    Row("od-switched", 0.01, 2),
    Row("od-bas4", 0.1, 8),
    Row("room-heating", 0.02, 12),
    Row("van-der-pol", 0.01, 4),
    Row("river-crossing", 0.05, 40),
    Row("inverted-pendulum", 0.03, 24),
    Row("double-integrator", 0.02, 10),
]


def main(bench: Bench) -> None:
    bench.ours({"system": PENDULUM}, repeats=1)
    unit = bench.storm()
    print(f"S = {unit:.3g} s\n")
    print("| System | `gap` | Reached | Mesh | Time | In S | Target | Memory | A `query` |\n" + "|---" * 9 + "|")
    for row in ROWS:
        file = ROOT / "experiments/systems" / f"{row.system}.yaml"
        system = str(file) if file.exists() else row.system
        manifest = {"system": system, "abstraction": {"kind": "certified", "gap": row.gap}, "isolate": True}
        finished = run(bench.folder, manifest, "--threads", 2)
        result = runs(bench.folder)[0]
        record = json.loads((bench.folder / "runs" / result["run_id"] / "record.json").read_text())
        mesh = record["outcome"]["mesh"].replace("x", "×")
        nodes = values(bench.folder, result)
        node = nodes.sort((nodes["node_lower"] - 0.5).abs()).row(0, named=True)
        point = ",".join(f"{name.removeprefix('state_')}={x}" for name, x in node.items() if name.startswith("state_"))
        query = safeset("query", bench.folder, "--at", point)
        print(
            f"| `{row.system}` | {row.gap} | {result['mean_gap']:.2g} | {mesh} | {finished.seconds:.2g} s "
            f"| {finished.seconds / unit:.2g} | {row.target} | {finished.peak_bytes / 2**20:.0f} MiB "
            f"| {query.seconds:.2f} s |",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Bench(Path(directory)))
