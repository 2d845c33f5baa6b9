"""A projection that is a series, against the exact map that it stands for."""

import math
from collections.abc import Iterator
from dataclasses import replace

from geoproof import units
from geoproof.findings import SAMPLED, Check
from geoproof.formulas.language.quoted import Truncation
from geoproof.formulas.language.symbols import FormulaError
from geoproof.verify import exact_functions as exact
from geoproof.verify import ground
from geoproof.verify.claims import Setting, claims_of
from geoproof.verify.subject import Subject, worst

_FEET = 10  # latitudes on the central meridian from which the samples go east and west by turns


def truncated_maps(subject: Subject) -> Iterator[Check]:
    formula = subject.formula
    for claim in claims_of(subject.method, Truncation):
        kinds = [axis.kind for axis in formula.source[:2] + formula.target[:2]]
        if kinds != [units.LATITUDE, units.LONGITUDE, units.LENGTH, units.LENGTH] or not formula.ellipsoids:
            raise FormulaError(f"{subject.method} is no projection, so it cannot truncate {claim.name}.")
        if claim.published and not subject.info.has_published_reverse:
            raise FormulaError(f"{subject.method} has no published reverse to compare with {claim.name}.")
        for limit, distance in claim.reach if subject.trials else ():
            what = "published reverse" if claim.published else "forward"
            name = f"{what} against the exact {claim.name}, to {distance:g} km from the central meridian"
            note = f" The lines sampled leave that meridian at latitudes up to {claim.latitudes}°."
            check = worst(name, limit, errors(subject, claim, distance), note=note)
            yield replace(check, group="series", basis=SAMPLED)


def errors(subject: Subject, claim: Truncation, distance: float) -> Iterator[tuple[float, str]]:
    """On the ground, with the first parameter set moved to WGS 84. They are sampled at the distance and half way."""
    formula, trial = subject.formula, subject.trials[0]
    given = Setting.of(trial, formula, exact.DIGITS).changed(claim.setting)
    setting = Setting(formula, given.values | {"a": exact.A, "f": exact.F}, exact.DIGITS)
    (lat0, lon0), scale = map(setting.value, claim.origin), setting.value(claim.scale)
    others, mp = setting.point(trial.points[0])[2:], setting.arithmetic.mp
    at_origin, below = setting.forward([lat0, lon0, *others]), exact.A * exact.arc(lat0)
    usual = (1, 0), (0, 1)
    compass = [ground.COMPASS.get(axis.name, way) for axis, way in zip(formula.target, usual, strict=False)]
    for step in range(_FEET + 1):
        for share in (1, 0.5)[: 1 + step % 2]:
            lat, dlon, x, y = exact.MAPS[claim.name](claim.latitudes * step / _FEET, distance * share)
            east, north = (-1) ** step, (-1) ** (step // 2)
            point = [north * lat, lon0 + east * dlon, *others]
            offsets = [scale * (p * east * x + q * (north * y - below)) for p, q in compass]
            image = [start + offset for start, offset in zip(at_origin, offsets, strict=False)] + at_origin[2:]
            if claim.published:
                back = setting.machine.run("published_reverse", setting.bare(image, formula.target))
                size = ground.distance(formula.source, setting.bare(point), back)
            else:
                # Near the central meridian a map's metre is the ground's; further out it is less, so this errs high.
                size = float(mp.norm([p - q for p, q in zip(image, setting.forward(point), strict=True)]) / scale)
            yield size, f"WGS 84, at latitude {math.degrees(point[0]):.1f}, {distance * share:g} km from the meridian"
