"""Record PROJ's output for every method that it implements: python tools/record_proj.py [CODE...]

PROJ is given EPSG's method and parameter codes, and chooses its own pipeline. Nothing is chosen by whether it agrees:

- the parameter sets are the method's declared cases, and the first two of them again with every parameter moved
  by a different amount, so that none is zero and no two are equal. One stays if the method or PROJ refuses the
  move, or if PROJ's output takes no notice of it;
- the points are each set's seeded points;
- a grid is that of the declared case, written as GeoTIFF. Methods that share such a formula share its recording.

A set on which PROJ differs needs a reason in proj_differences.toml. Without one, the method is not recorded.
"""

import json
import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from fractions import Fraction
from typing import Any

import pyproj
from proj_definitions import KNOWN, run_proj
from pyproj.exceptions import ProjError

from geoproof import GeoproofError, Operation, units
from geoproof.formulas.catalogue import definitions
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.units import Exact
from geoproof.verify import proj_points
from geoproof.verify.proj_points import Recording
from geoproof.verify.subject import Subject, Trial, bind_values

MOVED_SETS = 2
# By kind, in the unit of a bare number. Small enough to keep a case's area in the domain, and to matter at 1 mm.
MOVES = {
    **dict.fromkeys((units.LATITUDE, units.LONGITUDE, units.ANGLE), "0.013"),
    **dict.fromkeys((units.LENGTH, units.ORDINATE), "3.7"),
    **dict.fromkeys((units.SCALE, units.COEFFICIENT), "0.000023"),
    **dict.fromkeys((units.ROTATION, units.SCALE_DIFFERENCE, units.EPOCH), "0.11"),
    **dict.fromkeys((units.VELOCITY, units.ROTATION_RATE, units.SCALE_RATE), "0.0017"),
}


def moved(trial: Trial) -> Trial:
    binding, point = trial.binding, trial.points[:1]
    for place, parameter in enumerate(binding.method.parameters):
        if parameter.kind not in MOVES:
            continue
        values = list(binding.values)
        values[place] = Exact(Fraction(repr(float(values[place]))) + Fraction(MOVES[parameter.kind]) * (place + 1))
        with suppress(GeoproofError, ProjError):
            attempt = bind_values(binding.method, values, binding.ellipsoids)
            Operation(attempt)
            if run_proj(attempt, point)[1] != run_proj(binding, point)[1]:
                binding = attempt
    return Trial(replace(trial.case, name=f"{trial.case.name}, moved"), binding, trial.formula)


def trials(subject: Subject) -> Iterator[Trial]:
    yield from subject.trials
    yield from (x for trial in subject.trials[:MOVED_SETS] if (x := moved(trial)).binding != trial.binding)


def shape(ellipsoid: Ellipsoid) -> dict[str, str]:
    return {"a": repr(float(ellipsoid.a))} | ({"rf": repr(float(1 / ellipsoid.f))} if ellipsoid.f else {})


def record(trial: Trial) -> Recording | None:
    binding = trial.binding
    points = [[round(x, 6) for x in point] for point in trial.points]
    try:
        pipeline, outputs = run_proj(binding, points)
    except ProjError:
        return None
    values = zip(binding.method.parameters, binding.values, strict=True)
    parameters = {str(p.code): repr(float(x)) for p, x in values if p.kind.numeric}
    return Recording(trial.case.name, parameters, pipeline, points, outputs, *map(shape, binding.ellipsoids))


def judged(subject: Subject, recording: Recording) -> Recording | None:
    """With the reason why PROJ differs, if it does. None if there is no reason on record."""
    size, where = max(proj_points.gaps(subject, recording))
    for known in KNOWN["difference"]:
        if subject.method.code not in known["methods"]:
            continue
        named = recording.name in known.get("sets", ())
        if "sets" not in known or (named and size > proj_points.LIMIT):
            return replace(recording, difference=" ".join(known["reason"].split()))
    if size > proj_points.LIMIT:
        print(f"{subject.method}: unexplained: {size:.3g} m, {where}\n    {recording.pipeline}", file=sys.stderr)
        return None
    return recording


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(x)}" for key, x in value.items()) + " }" if value else "{}"
    if isinstance(value, list) and isinstance(value[0], list):
        return "[\n" + "".join(f"    [{', '.join(map(as_toml, row))}],\n" for row in value) + "]"
    return (
        repr(value) if isinstance(value, float) and not math.isfinite(value) else json.dumps(value, ensure_ascii=False)
    )


def write(subject: Subject, recordings: list[Recording]) -> None:
    lines = [
        f"# {subject.method}: PROJ's output, recorded by tools/record_proj.py. Do not edit.",
        f"format = {proj_points.FORMAT}",
        f'proj = "{pyproj.proj_version_str}"',
    ]
    for recording in recordings:
        lines += ["", "[[set]]", *(f"{k} = {as_toml(x)}" for k, x in asdict(recording).items() if x not in (None, ""))]
    proj_points.FOLDER.mkdir(exist_ok=True)
    (proj_points.FOLDER / f"{subject.method.code}.toml").write_text("\n".join(lines) + "\n", encoding="utf-8")


def main(codes: list[int]) -> int:
    lacking, unexplained = [], []
    for code in codes or definitions():
        method = definitions()[code]
        differs = any(code in known["methods"] for known in KNOWN["difference"])
        if method.undefined or (method.parent and proj_points.has_files(method) and not differs):
            continue
        subject = Subject(method)
        recordings = [judged(subject, x) for trial in trials(subject) if (x := record(trial))]
        if not recordings:
            lacking.append(code)
        elif None in recordings:
            unexplained.append(code)
        else:
            write(subject, [x for x in recordings if x])
    print(f"PROJ {pyproj.proj_version_str} has no pipeline for: {' '.join(map(str, lacking)) or 'none'}")
    return int(bool(unexplained))


if __name__ == "__main__":
    sys.exit(main([int(code) for code in sys.argv[1:]]))
