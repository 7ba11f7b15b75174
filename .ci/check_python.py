"""The manual's Python loads the tables, the statistics are SciPy's, and the schemas accept our files."""

import contextlib
import json
import re
import runpy
import tempfile
from pathlib import Path

import jsonschema
import polars as pl
import yaml
from scipy import stats

from common import ROOT, require, require_close, run, runs, safeset


def check_manual(scratch: Path) -> None:
    page = (ROOT / "docs/manifests.md").read_text()
    (scratch / "masses.yaml").write_text(re.findall(r"```yaml\n(# masses\.yaml\n.*?)```", page, re.DOTALL)[0])
    (scratch / "load.py").write_text(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0])
    with contextlib.chdir(scratch):
        safeset("run", "masses.yaml", "--no-figures")
        names = runpy.run_path("load.py")
    first = names["runs"].row(0, named=True)
    require_close([names["gain"].mean()], [first["mean_value"]], 1e-12, "the manual's Python")
    for table in (scratch / "results").rglob("*.parquet"):
        require(pl.read_parquet_metadata(table)["safeset_format_version"] == "1", f"{table} has no version")


def check_statistics(folder: Path) -> None:
    sweep = {"grid": 41, "seed": {"from": 1, "to": 7}, "parameters": {"m": [1.9, 2]}}
    run(folder, {"system": "inverted-pendulum", "sweep": sweep})
    light, heavy = ([row["mean_value"] for row in runs(folder) if row["param_m"] == m] for m in [1.9, 2])
    summary = pl.read_parquet(folder / "summary.parquet").filter(metric="mean_value", param_m=2).row(0, named=True)
    expected = stats.ttest_1samp(heavy, 0).confidence_interval()
    require_close([summary["ci_low"], summary["ci_high"]], list(expected), 1e-12, "the summary against SciPy")
    [row], test = (
        json.loads(safeset("compare", folder, "--by", "param_m", "--json").output),
        stats.ttest_rel(heavy, light),
    )
    found = [row["ci_low"], row["ci_high"], row["p_value"] / test.pvalue]
    require_close(found, [*test.confidence_interval(), 1], 1e-9, "the comparison against SciPy")


def check_schemas() -> None:
    for kind, folder in [("system", "crates/manifest/systems"), ("manifest", "experiments")]:
        validator = jsonschema.Draft202012Validator(json.loads((ROOT / f"docs/{kind}.schema.json").read_text()))
        for path in (ROOT / folder).glob("*.yaml"):
            validator.validate(yaml.safe_load(path.read_text()))
        require(not validator.is_valid({"misspelt": 1}), f"the schema of a {kind} accepts anything")
    print("ok: the schemas")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        check_manual(Path(directory))
        check_statistics(Path(directory) / "statistics")
        check_schemas()
