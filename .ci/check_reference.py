"""Replays the draws and the published maps of Omidi and co-authors, which have no licence to be kept here."""

import tempfile
from pathlib import Path
from typing import Any

import polars as pl

from common import ROOT, require_close, run, runs, values

REFERENCE = ROOT.parent / "shared/reference"
PENDULUM_LAMBDAS = [0, 0.1, 0.2, 0.3]

# The clamp, the lambdas, |C|, the sizes at four levels, the mean gain, and MDR's sizes and means.
TABLE = {
    "double-integrator": (
        1.0,
        [0, 0.01, 0.015, 0.02],
        [10379, 7023, 7643, 7911, 8314, 0.317740956],
        [7023, 7524, 8120, 8529, -0.331756065, -0.328399231, -0.326785341, -0.325199089],
    ),
    "inverted-pendulum": (
        0.75,
        PENDULUM_LAMBDAS,
        [14641, 3754, 5026, 5943, 7474, 0.178104731],
        [3754, 3754, 4132, 5461, -0.133665155, -0.125209242, -0.117360514, -0.110160243],
    ),
}


def with_their_draws(system: str, clamp: float) -> dict[str, Any]:
    return {"extends": system, "noise": {"d": {"data": str(REFERENCE / "authors-draws.csv"), "clamp": [-clamp, clamp]}}}


def check_table(folder: Path) -> None:
    for name, (clamp, lambdas, expected, baseline) in TABLE.items():
        methods = {"avr": {}, "mdr": {"lambda": lambdas}}
        run(folder, {"system": with_their_draws(name, clamp), "methods": methods, "alphas": [1, 0.99, 0.9, 0.4]})
        avr, *mdr = runs(folder)
        sizes = pl.read_parquet(folder / "levels.parquet")["size"].to_list()
        require_close([avr["constraint_states"], *sizes, avr["mean_value"]], expected, 1e-9, f"the gain of the {name}")
        found = [row[column] for column in ["safe_states", "mean_value"] for row in mdr]
        require_close(found, baseline, 1e-9, f"MDR on the {name}")


def check_maps(folder: Path) -> None:
    # Their rounding leaves the nodes on the edge of the box outside it.
    box = {"theta": [-0.3 + 1e-7, 0.3 - 1e-7], "omega": [-0.6 + 1e-7, 0.6 - 1e-7]}
    system = {**with_their_draws("inverted-pendulum", 0.75), "constraint": {"box": box}}
    for points in [21, 51, 101]:
        methods = {"avr": {}, "mdr": {"lambda": PENDULUM_LAMBDAS}}
        run(folder, {"system": system, "methods": methods, "sweep": {"grid": points}})
        theirs = pl.read_csv(REFERENCE / f"authors-pendulum-{points}.csv", infer_schema_length=None)
        for row, column in zip(runs(folder), ["gain", *(f"z_{rate}" for rate in PENDULUM_LAMBDAS)], strict=True):
            found, tolerance = values(folder, row)["value"].to_list(), 1e-7 if column == "gain" else 2e-7
            require_close(found, theirs[column].to_list(), tolerance, f"their {column} at every node of {points}²")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        check_table(Path(directory) / "table")
        check_maps(Path(directory) / "maps")
