"""Claimed properties, measured with the derived Jacobian at 50 digits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from sympy import S, cos

from geoproof import units
from geoproof.findings import PROVED, Check
from geoproof.formulas.geodesy import meridian_radius, prime_vertical_radius
from geoproof.formulas.language.claims import COMPASS, DERIVATIVES, RESULTS, SLOPES, Property
from geoproof.formulas.language.method import Formula
from geoproof.formulas.language.symbols import Expr, FormulaError
from geoproof.verify import ground
from geoproof.verify.arithmetic import Number
from geoproof.verify.claims import Setting, claims_of, judged, settings
from geoproof.verify.proof.prover import proved_form
from geoproof.verify.subject import DIGITS, POINTS, Subject, Trial

EXACT = 1e-35  # relative, or metres
_OFF_THE_POLE = "1e-38"  # radians: north has no meaning at the pole itself, so the limit is taken


def claimed_properties(subject: Subject) -> Iterator[Check]:
    claims = claims_of(subject.method, Property)
    plain = [(trial, Setting.of(trial, subject.formula)) for trial in subject.trials] if claims else []
    for claim in claims:
        chosen = list(settings(claim, plain))
        sizes = [x for trial, setting in chosen for x in _departures(claim, trial, setting)]
        check = judged(claim, "property", EXACT, sizes, claim.unit)
        if claim.bound:
            check = replace(check, name=f"departure from: {claim.name}")
        elif check.passed and subject.formula is subject.method.formula:  # a proof changes no mutant's fate
            witnesses = [(setting, setting.placed(claim, trial.points[0])) for trial, setting in chosen]
            if form := proved_form(claim, stated(claim, subject.formula)[0], witnesses):
                check = replace(check, basis=PROVED, detail=f"Proved for the {form} form of the steps. {check.detail}")
        yield check


def _departures(claim: Property, trial: Trial, setting: Setting) -> Iterator[tuple[float, str]]:
    formula = setting.formula
    residuals, size = stated(claim, formula)
    sloped = any(x.has(*DERIVATIVES) for x in residuals)
    fixed = sum(x is not None for x in claim.place)
    count = 1 if fixed == len(formula.source) else POINTS if claim.bound else 2 if fixed else 4
    for sample in trial.points[:count]:
        here, point = setting, setting.placed(claim, sample)
        if sloped and abs(abs(point[0]) - here.arithmetic.pi / 2) <= here.arithmetic.noise:
            here = Setting.of(trial, formula, 2 * DIGITS).changed(claim.setting)
            point = here.placed(claim, sample)
            point[0] *= 1 - here.arithmetic.mp.mpf(_OFF_THE_POLE)
        known = dict(zip((axis.label for axis in formula.source), point, strict=False))
        if any(x.has(*RESULTS) for x in residuals):
            known |= zip(map(str, RESULTS), here.forward(point), strict=False)
        if sloped:
            known |= zip(map(str, DERIVATIVES), _derivatives(here, point), strict=True)
        mp, scale = here.arithmetic.mp, abs(here.value(size, known))
        length = mp.norm([here.value(x, known) for x in residuals])
        yield float(length / scale if scale else mp.inf), trial.at(here.bare(point))


def _derivatives(setting: Setting, point: Sequence[Number]) -> list[Number]:
    """Of the first two results by latitude and longitude, in metres a radian."""
    matrix, columns = setting.machine.run("jacobian", setting.bare(point)), len(setting.formula.source)
    degree = setting.arithmetic.number(units.LATITUDE.size)
    return [matrix[row * columns + column] / degree for row in (0, 1) for column in (0, 1)]


def stated(claim: Property, formula: Formula) -> tuple[tuple[Expr, ...], Expr]:
    """The residuals and their size, in terms of the results and their derivatives by latitude and longitude."""
    return _stated(claim, formula.source, formula.target, bool(formula.ellipsoids))


@cache
def _stated(claim: Property, source: tuple, target: tuple, on_ellipsoid: bool) -> tuple[tuple[Expr, ...], Expr]:
    if any(x.has(*RESULTS[len(target) :]) for x in claim.residuals):
        raise FormulaError(f"The claim {claim.name!r} names more results than the method has.")
    if not any(x.has(*SLOPES) for x in claim.residuals):
        angles = [x for x, axis in zip(RESULTS, target, strict=False) if axis.kind.dimension == "angle"]
        return tuple(x * (int(ground.EARTH_RADIUS) if x.has(*angles) else 1) for x in claim.residuals), claim.size
    geographic = [axis.kind for axis in source[:2]] == [units.LATITUDE, units.LONGITUDE]
    if not (geographic and on_ellipsoid and [axis.kind for axis in target[:2]] == [units.LENGTH] * 2):
        raise FormulaError(f"The claim {claim.name!r} is for a projection: from an ellipsoid to two lengths.")
    # Axes with other names are taken to point east and north.
    first, second = (ground.COMPASS.get(x.name, usual) for x, usual in zip(target, ((1, 0), (0, 1)), strict=False))
    lat, (p_lat, p_lon, q_lat, q_lon) = source[0].symbol, DERIVATIVES
    by = (p_lat, q_lat, meridian_radius(lat)), (p_lon, q_lon, prime_vertical_radius(lat) * cos(lat))
    slopes = [(first[way] * p + second[way] * q) / metres for way in (0, 1) for p, q, metres in by]
    compass = [S(axis[way]) for way in (0, 1) for axis in (first, second)]
    meaning = dict(zip(SLOPES + COMPASS, slopes + compass, strict=True))
    return tuple(x.xreplace(meaning) for x in claim.residuals), claim.size.xreplace(meaning)
