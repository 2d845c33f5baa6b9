"""Checking recorded errata: each must still show, and its correction must pass."""

import math
from collections.abc import Iterator, Sequence

from geoproof.findings import ERRATUM, MISMATCH, Check, Erratum
from geoproof.formulas.language.symbols import FormulaError
from geoproof.verify import ground
from geoproof.verify.consistency import EXACT
from geoproof.verify.example_file import Claim, read_printed
from geoproof.verify.machine import Machine
from geoproof.verify.subject import DIGITS, Subject
from geoproof.verify.verdicts import Judged
from geoproof.verify.worked import Slot

_SLIP = 5  # units of the last digit


def _keys(claim: Claim) -> list[str]:
    return [key if key[:1].isdigit() else f"1.{key}" for key in claim.values]


def doubted(claims: Sequence[Claim], number: int) -> set[Slot]:
    """The slots of one example that errata name."""
    parts = [key.split(".", 2) for claim in claims for key in _keys(claim)]
    return {(part[1], part[-1]) for part in parts if part[0] == str(number)}


def check_errata(
    subject: Subject, claims: Sequence[Claim], judged: Sequence[Judged]
) -> tuple[list[Erratum], list[Check]]:
    """Also turns the mismatches that an erratum accounts for into that verdict."""
    errata = []
    faults: list[str] = []
    for claim in claims:
        erratum = Erratum(
            claim.kind,
            claim.printed,
            claim.correct,
            claim.evidence,
            claim.basis,
            claim.source,
            claim.in_12057,
            claim.where,
        )
        if claim.values:
            faults += _of_example(claim, erratum, judged)
        if claim.key:
            faults += _of_formula(subject, claim.key, erratum)
        errata.append(erratum)
    if not subject.method.parent:
        own = {
            key
            for key in subject.formula.misprints
            if key.startswith(f"{subject.method.code} ") or not key[:1].isdigit()
        }
        faults += [f"the misprint {key!r} has no erratum" for key in sorted(own - {claim.key for claim in claims})]
    checks = [Check("errata hold", not faults, len(faults), 0, "faults", "; ".join(faults))] if claims or faults else []
    return errata, checks


def _of_example(claim: Claim, erratum: Erratum, judged: Sequence[Judged]) -> Iterator[str]:
    cause = None
    for key in _keys(claim):
        wrong = [x for x in judged if x.key == key and x.value.verdict in (MISMATCH, ERRATUM)]
        if not wrong:
            yield f"{key} is under an erratum, but no such value disagrees"
        for x in wrong:
            x.value.verdict, x.value.explanation = ERRATUM, f"{claim.printed} should be {claim.correct}"
            cause = cause or (x if x.value.printed == claim.printed else None)
    if claim.kind == "formula":
        return  # these values were computed from the misprinted formula
    if cause is None or not cause.supports(claim.correct):
        yield f"{claim.printed} is not among its values, or {claim.correct} is not what we compute"
        return
    value, reading = cause.value, read_printed(claim.printed)
    error = abs(value.off_by * float(reading.last_digit))
    erratum.where = erratum.where or f"{value.direction} {value.symbol}"
    erratum.size = (
        f"{error:.3g} {reading.unit.name if reading.unit else ''}".strip()
        + f" ({abs(value.off_by):.3g} in the last digit)"
    )
    erratum.last_digit, erratum.reproduced = abs(value.off_by) <= _SLIP, True
    if reading.unit and reading.unit.dimension in ("length", "angle"):
        metres = float(reading.unit.size) * (ground.EARTH_RADIUS if reading.unit.dimension == "angle" else 1)
        erratum.effect_m = float(f"{error * metres:.3g}")


def _of_formula(subject: Subject, key: str, erratum: Erratum) -> Iterator[str]:
    """Follow the misprint on every parameter set, and find where it matters most."""
    if key not in subject.formula.misprints:
        yield f"the formula has no misprint {key!r}"
        return
    try:
        wrong, effects = subject.method.as_printed(key), []
    except FormulaError as error:
        yield f"the misprint {key!r} cannot be followed: {error}"
        return
    for trial in subject.trials:
        machine = Machine(wrong, trial.binding.arguments, DIGITS)
        for point, image in zip(trial.points[:6], trial.images, strict=False):
            effect = trial.target_distance(image, machine.run("forward", point))
            if effect <= EXACT and subject.info.has_published_reverse:
                both = [x.run("published_reverse", image) for x in (trial.machine, machine)]
                effect = trial.source_distance(*both) if math.isfinite(both[0][0]) else 0
            effects.append((effect, trial.at(point)))
    finite = [pair for pair in effects if EXACT < pair[0] < math.inf]
    effect, where = max(finite or effects, default=(0, ""))
    if effect <= EXACT:
        yield f"the misprint {key!r} changes no result on any parameter set"
        return
    erratum.reproduced = True
    erratum.effect_m = float(f"{effect:.3g}") if finite else None
    erratum.size = f"{effect:.3g} m: {where}" if finite else f"no result: {where}"
