"""Times safeset beside Storm, on the same models in one run, and prints the ratios."""

import tempfile
import time
from pathlib import Path
from typing import Any

import stormpy
from stormpy.environments import MinMaxMethod

from common import run, runs, safeset

TOLERANCE = 1e-6
REPEATS = 5
PENDULUM = "inverted-pendulum"
METHODS = ["value_iteration", "topological", "optimistic_value_iteration", "sound_value_iteration"]

# Neither of these was looked at while tuning. The second has its noise on the first axis.
TRIPLE_INTEGRATOR = {
    "name": "triple-integrator",
    "dt": 0.2,
    "states": {name: {"range": [-1, 1], "points": 41} for name in ["x", "v", "a"]},
    "inputs": {"u": {"range": [-2, 2], "points": 21}},
    "noise": {"w": {"normal": {"std": 1}, "clamp": [-1, 1]}},
    "next": {"x": "x + v*dt", "v": "v + a*dt", "a": "a + (u + w)*dt"},
    "constraint": {"ball": {"center": {"x": 0, "v": 0, "a": 0}, "radius": 1}},
}
DUFFING = {
    "name": "duffing",
    "dt": 0.1,
    "states": {name: {"range": [-2, 2], "points": 161} for name in ["v", "x"]},
    "inputs": {"u": {"range": [-1.5, 1.5], "points": 41}},
    "noise": {"w": {"uniform": {"low": -0.8, "high": 0.8}}},
    "next": {"x": "x + v*dt", "v": "v + (x^3 - 0.2*v + (1 + 0.2*cos(x))*u + w)*dt"},
    "constraint": {"box": {"x": [-1.5, 1.5], "v": [-1.5, 1.5]}},
}


class Bench:
    def __init__(self, scratch: Path) -> None:
        self.folder = scratch / "results"
        self.export = scratch / "model.drn"
        self.command = 0.0
        self.peak = 0

    def ours(self, manifest: dict[str, Any], *flags: object, repeats: int = REPEATS, build: bool = True) -> float:
        """The best of a few times to build and solve; the slowest run, if there are several."""
        full = {"isolate": True, "methods": {"avr": {"tolerance": TOLERANCE}}, **manifest}
        times, commands = [], []
        for _ in range(repeats):
            finished = run(self.folder, full, *flags)
            times.append([row["solve_seconds"] + build * row["build_seconds"] for row in runs(self.folder)])
            commands.append(finished.seconds)
        self.command, self.peak = min(commands), finished.peak_bytes
        return float(max(min(own) for own in zip(*times, strict=True)))

    def storm(self) -> float:
        """The solve alone of Storm's fastest method, on the export of the last run."""
        safeset("export", self.folder, "--format", "drn", "--to", self.export)
        model = stormpy.build_model_from_drn(str(self.export))
        formula = stormpy.parse_properties('Pmin=? [F "unsafe"]')[0]

        def solve(method: str) -> float:
            environment = stormpy.Environment()
            environment.solver().min_max().method = getattr(MinMaxMethod, method.upper())
            start = time.perf_counter()
            stormpy.model_checking(model, formula, environment=environment)
            return time.perf_counter() - start

        first, method = min((solve(method), method) for method in METHODS)
        return min(first, solve(method), solve(method))


def line(work: str, ours: float, other: float, target: str, peak: int = 0) -> None:
    memory = f", {peak / 2**20:.0f} MiB" if peak else ""
    print(f"| {work} | {ours:.3g} s{memory} | {other:.3g} s | {other / ours:.3g} | {target} |", flush=True)


def main(bench: Bench) -> None:
    print("| Work | Ours | Against | Times faster | Target |\n|---|---|---|---|---|")
    auto = bench.ours({"system": PENDULUM})
    command, storm = bench.command, bench.storm()
    line("Pendulum, 201²", auto, storm, "25")
    line("The whole command", command, storm, "5")
    imported = {"model": {"file": str(bench.export), "unsafe": "unsafe"}}
    line("Its DRN imported, solve alone", bench.ours(imported, repeats=2, build=False), storm, "1")
    lp = {"system": PENDULUM, "methods": {"avr": {"solver": "lp", "tolerance": TOLERANCE}}}
    line("`lp`", bench.ours(lp, repeats=2), storm, "1")
    mdr = {"system": PENDULUM, "methods": {"mdr": {"lambda": [0, 0.1, 0.2, 0.3]}}}
    line("MDR's slowest lambda, against `auto`", bench.ours(mdr), auto, "0.5")
    million = {"system": PENDULUM, "sweep": {"grid": 1001}}
    both = bench.ours(million, "--threads", 2)
    line("Pendulum, 1001², against Storm at 201²", both, storm, "0.5, in 1 GiB", bench.peak)
    line("Two threads against one, at 1001²", both, bench.ours(million, "--threads", 1), "1.6")
    largest = bench.ours({"system": PENDULUM, "sweep": {"grid": 3163}}, repeats=1)
    line("Pendulum, 3163², against Storm at 201²", largest, storm, "0.02, in 4 GiB", bench.peak)
    rooms = bench.ours({"system": "room-heating"}, repeats=2)
    line("`room-heating`, against Storm at 201²", rooms, storm, "0.33, in 1 GiB", bench.peak)
    line("Double integrator, 161²", bench.ours({"system": "double-integrator"}), bench.storm(), "4")
    per_pair = {"system": PENDULUM, "abstraction": {"sharing": "per-pair"}}
    line("`per-pair` draws, solve alone", bench.ours(per_pair, repeats=1, build=False), bench.storm(), "1")
    update = "omega + (10*sin(theta) + u/2 + sin(d + omega))*dt"
    bent = {"system": {"extends": PENDULUM, "next": {"omega": update}}}
    line("A noise that is not affine, solve alone", bench.ours(bent, repeats=1, build=False), bench.storm(), "1")
    line("Triple integrator, 41³", bench.ours({"system": TRIPLE_INTEGRATOR}), bench.storm(), "")
    line("Duffing oscillator, 161²", bench.ours({"system": DUFFING}), bench.storm(), "")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Bench(Path(directory)))
