"""The reference against PROJ's own output, recorded by tools/record_proj.py. It needs no pyproj.

A parameter set on which PROJ is known to differ is no evidence. It carries the reason, and must go on differing.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.findings import Check, MethodFindings
from geoproof.formulas.catalogue import definitions
from geoproof.formulas.language.method import Case, Method
from geoproof.verify import example_file
from geoproof.verify.subject import Subject, Trial, bind_values, worst

FORMAT = 1
FOLDER = example_file.FOLDER / "proj"
LIMIT = 1e-3  # metres, for every method
AGREEMENT = "agreement with PROJ"


@dataclass(frozen=True)
class Recording:
    """One parameter set. Points are in the method's own coordinates, with keyword inputs last."""

    name: str
    parameters: dict[str, str]  # by EPSG code
    pipeline: str
    inputs: list[list[float]]
    outputs: list[list[float]]
    ellipsoid: dict[str, str] | None = None
    target_ellipsoid: dict[str, str] | None = None
    difference: str = ""


def path_of(method: Method) -> Path | None:
    """The method's recording, or that of the method whose formula it shares. A user's own method has none."""
    if method.examples or method.code not in definitions():
        return None
    paths = (FOLDER / f"{x.code}.toml" for x in (method, method.parent) if x)
    return next((path for path in paths if path.exists()), None)


def load(path: Path) -> tuple[str, list[Recording]]:
    """PROJ's version, and what it gave."""
    try:
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        if data.get("format") != FORMAT:
            raise GeoproofError(f"it must open with `format = {FORMAT}`, the format that this version reads.")
        return data["proj"], [Recording(**table) for table in data["set"]]
    except (ValueError, TypeError, KeyError, OSError) as error:
        raise GeoproofError(f"proj/{path.name}: {error}") from None


def has_files(method: Method) -> bool:
    return any(parameter.kind == units.FILE for parameter in method.parameters)


def trial_of(subject: Subject, recording: Recording) -> Trial:
    if has_files(subject.method):  # PROJ was given the grids of the declared parameter set of that name
        for trial in (x for x in subject.trials if x.case.name == recording.name):
            return trial
        raise GeoproofError(f"{subject.method} has no parameter set {recording.name!r}: record PROJ's points again.")
    values: list[Any] = [recording.parameters.get(str(parameter.code)) for parameter in subject.info.parameters]
    binding = bind_values(subject.info, values, (recording.ellipsoid, recording.target_ellipsoid))
    return Trial(Case(recording.name, values, ()), binding, subject.formula)


def gaps(subject: Subject, recording: Recording) -> list[tuple[float, str]]:
    """Metres from the reference to PROJ at each point, and where."""
    trial = trial_of(subject, recording)
    return [
        (trial.target_distance(trial.machine.run("forward", point), theirs), trial.at(point))
        for point, theirs in zip(recording.inputs, recording.outputs, strict=True)
    ]


def agreement(subject: Subject) -> Iterator[Check]:
    if not (path := path_of(subject.method)):
        return
    version, recordings = load(path)
    if agreeing := [x for x in recordings if not x.difference]:
        yield worst(AGREEMENT, LIMIT, (gap for x in agreeing for gap in gaps(subject, x)), note=f" PROJ {version}.")
    for reason in dict.fromkeys(x.difference for x in recordings if x.difference):
        size, where = max(gap for x in recordings if x.difference == reason for gap in gaps(subject, x))
        detail = f"PROJ {version} differs; most at {where}. {reason}"
        yield Check("known difference from PROJ", size > LIMIT, float(f"{size:.3g}"), None, "m", detail)


def credit(method: Method, found: MethodFindings) -> None:
    """Enter the agreement as evidence, once its check has passed."""
    if (path := path_of(method)) and any(check.name == AGREEMENT and check.passed for check in found.checks):
        version, recordings = load(path)
        agreeing = [x for x in recordings if not x.difference]
        points, others = sum(len(x.inputs) for x in agreeing), len(recordings) - len(agreeing)
        found.evidence.append(
            f"{AGREEMENT}: {points} points recorded from PROJ {version}, within 1 mm"
            + ("" if path.stem == str(method.code) else f", of method {path.stem}, whose formula it shares")
            + (f" (it differs on {others} of {len(recordings)} parameter sets)" if others else "")
        )
