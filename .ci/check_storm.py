"""Storm loads our exports and agrees at every state, and we read what Storm writes."""

import tempfile
from pathlib import Path
from typing import Any

import stormpy

from common import require_close, run, runs, safeset, values

PENDULUM = {"system": "inverted-pendulum", "sweep": {"grid": 61}}
RIVER = {"system": "river-crossing", "sweep": {"grid": {"x": 51, "y": 26, "u": 7}}, "abstraction": {"kind": "sampled"}}
ROOMS = {"system": "room-heating", "sweep": {"grid": {"a": 5, "b": 5, "c": 5, "u1": 2, "u2": 3}}}
AIR = {"system": "air3d", "sweep": {"grid": 15}}

# A manifest, its question for Storm, and whether the answer is the chance of failure.
CASES: list[tuple[dict[str, Any], str, bool]] = [
    (PENDULUM, 'Pmin=? [F "unsafe"]', True),
    ({"system": "double-integrator"}, 'Pmin=? [F "unsafe"]', True),
    (AIR, 'Pmin=? [F "unsafe"]', True),
    (ROOMS, 'Pmin=? [F<=10 "unsafe"]', True),
    (RIVER, 'Pmax=? [!"unsafe" U "target"]', False),
    ({**RIVER, "specification": {"horizon": 60}}, 'Pmax=? [!"unsafe" U<=60 "target"]', False),
]

# Named actions, rewards and an end component, as a model that starts its life in PRISM has.
PROGRAM = """mdp
module walk
  x : [0..12] init 5;
  [bold] x > 0 & x < 11 -> 1/3 : (x'=x+2) + 2/3 : (x'=x-1);
  [timid] x > 0 & x < 12 -> 0.45 : (x'=x+1) + 0.55 : (x'=x-1);
  [wait] true -> true;
endmodule
rewards "steps" [bold] true : 2; x > 3 : 1; endrewards
label "ruin" = x = 0;
label "rich" = x = 12;
"""


def storm(model: Any, question: str, failure: bool) -> list[float]:
    environment = stormpy.environments.sound()
    result = stormpy.model_checking(model, stormpy.parse_properties(question)[0], environment=environment)
    return [abs(failure - result.get_value(state)) for state in range(model.nr_states)]


def ours(folder: Path, manifest: dict[str, Any]) -> list[float]:
    run(folder, manifest)
    return values(folder, runs(folder)[0])["value"].to_list()


def main(scratch: Path) -> None:
    folder, drn, tra = scratch / "results", scratch / "model.drn", scratch / "model.tra"
    for manifest, question, failure in CASES:
        found = ours(folder, manifest)
        safeset("export", folder, "--format", "drn", "--to", drn)
        expected = storm(stormpy.build_model_from_drn(str(drn)), question, failure)
        require_close(found, expected[: len(found)], 2e-6, f"{manifest['system']} against Storm's {question}")

    found = ours(folder, PENDULUM)
    safeset("export", folder, "--format", "prism", "--to", tra)
    # Storm's reader of these files wants its own first line, and labels by name.
    tra.write_text("mdp\n" + tra.read_text().split("\n", 1)[1])
    header, *lines = tra.with_suffix(".lab").read_text().splitlines()
    names = dict(entry.replace('"', "").split("=") for entry in header.split())
    labelled = [" ".join([state.rstrip(":"), *map(names.__getitem__, own)]) for state, *own in map(str.split, lines)]
    tra.with_suffix(".lab").write_text("\n".join(["#DECLARATION", " ".join(names.values()), "#END", *labelled, ""]))
    model = stormpy.build_model_from_explicit(tra, tra.with_suffix(".lab"))
    require_close(found, storm(model, 'Pmin=? [F "unsafe"]', True), 2e-6, "the explicit export in Storm")
    require_close(ours(folder, {"model": {"file": str(tra)}}), found, 1e-8, "Storm's explicit variant, read back")

    (scratch / "walk.prism").write_text(PROGRAM)
    options = stormpy.BuilderOptions(build_full=True)
    model = stormpy.build_model(stormpy.parse_prism_program(str(scratch / "walk.prism")), options=options)
    stormpy.io.export_to_drn(model, drn)
    reach = {"model": {"file": str(drn), "unsafe": "ruin", "target": "rich"}, "specification": {"kind": "reach-avoid"}}
    require_close(ours(folder, reach), storm(model, 'Pmax=? [!"ruin" U "rich"]', False), 2e-6, "a DRN that Storm wrote")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(Path(directory))
