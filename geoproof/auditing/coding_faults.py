"""Suspects that compute the right thing from coordinates that they misread or miswrite: order, units, meridian."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import permutations

import numpy as np

from geoproof import units
from geoproof.auditing.trial import Coding, Suspect
from geoproof.registry.axes import Axis
from geoproof.registry.uniform import changed, route_of
from geoproof.runtime.operation import Operation
from geoproof.runtime.quantities import exact
from geoproof.units import Exact, Kind

_FOOT, _SURVEY_FOOT = Fraction("0.3048"), Fraction(1200, 3937)
_LENGTHS = {"metres": Fraction(1), "international feet": _FOOT, "US survey feet": _SURVEY_FOOT}
_ANGLES = {"degrees": 1.0, "grads": 0.9, "radians": 180 / math.pi}
_ROTATIONS = {"microradians": 0.648 / math.pi, "milliarc-seconds": 1e-3, "degrees": 3600.0, "radians": 648e3 / math.pi}
# From the EPSG dataset.
_MERIDIANS = {
    "Greenwich": "0",
    "Athens": "23°42'58.815\"",
    "Bern": "7°26'22.5\"",
    "Bogota": "-74°04'51.3\"",
    "Brussels": "4°22'04.71\"",
    "Copenhagen": "12°34'39.9\"",
    "Ferro": "-17°40'",
    "Jakarta": "106°48'27.79\"",
    "Lisbon": "-9°07'54.862\"",
    "Madrid": "-3°41'14.55\"",
    "Oslo": "10°43'22.5\"",
    "Paris": "2.5969213 grad",
    "Paris RGS": "2°20'13.95\"",
    "Rome": "12°27'08.4\"",
    "Stockholm": "18°03'29.8\"",
}


def _linear(scales: Sequence[float], shifts: Sequence[float] = (0,)) -> Coding:
    scale, shift = (np.array(x, float)[:, None] for x in (scales, shifts))
    return Coding(lambda points: points * scale + shift, lambda points: (points - shift) / scale)


def _on_each_side(
    op: Operation,
    cause: str,
    text: str,
    coding: Callable[[Sequence[Axis]], Coding | None],
    make: Callable[[], Operation] | None = None,
) -> Iterator[Suspect]:
    """`text` has a {} for the coordinates that are affected."""
    route, make = route_of(op), make or (lambda: op)
    inputs, outputs = coding(route.inputs), coding(route.outputs)
    if inputs:
        yield Suspect(cause, text.format("source coordinates"), make, inputs=inputs)
    if outputs:
        yield Suspect(cause, text.format("target coordinates"), make, outputs=outputs)
    if inputs and outputs:
        yield Suspect(cause, text.format("source and target coordinates"), make, inputs, outputs)


def rescaled(op: Operation, factor: Fraction | float, kinds: Sequence[Kind]) -> Operation:
    """With every parameter of these kinds multiplied."""
    for place, step in enumerate(route_of(op).stated):
        pairs = zip(step.binding.method.parameters, step.binding.values, strict=True)
        values = {p.code or p.name: x * Exact(Fraction(factor)) for p, x in pairs if p.kind in kinds}
        op = changed(op, values, step=place) if values else op
    return op


def swapped_axes(op: Operation) -> Iterator[Suspect]:
    def swap(axes: Sequence[Axis]) -> Coding | None:
        order = [1, 0, *range(2, len(axes))]
        return Coding(lambda points: points[order], lambda points: points[order]) if len(axes) > 1 else None

    route = route_of(op)
    orders = [", ".join(axis.name for axis in axes) for axes in (route.inputs, route.outputs)]
    wanted = " to ".join(f"({order})" for order in orders).replace("{", "(").replace("}", ")")
    text = f"Swapped axes: it has the first two {{}} in the other order. The operation is from {wanted}."
    yield from _on_each_side(op, "swapped axes", text, swap)
    for side, axes in (("inputs", route.inputs), ("outputs", route.outputs)):
        for flipped in [*([axis] for axis in axes), axes[:2]]:
            coding = {side: _linear([-1 if axis in flipped else 1 for axis in axes])}
            text = f"A reversed axis: it gives the {' and '.join(axis.name for axis in flipped)} the opposite sign."
            yield Suspect("reversed axis", text, lambda: op, **coding)


def length_units(op: Operation) -> Iterator[Suspect]:
    def scale(right: Fraction | None, factor: Fraction, axes: Sequence[Axis]) -> Coding | None:
        hit = [x.kind.dimension == "length" and right in (None, abs(x.factor.ratio)) for x in axes]
        return _linear([float(factor) if x else 1 for x in hit]) if any(hit) else None

    for (right, size), (wrong, other) in permutations(_LENGTHS.items(), 2):
        feet, factor = 1 not in (size, other), other / size
        cause, title = ("foot", "US survey against international foot") if feet else ("length unit", "Feet and metres")
        text, misread = (
            f"{title}: it has the {{}} in {wrong}, not in {right}",
            partial(rescaled, op, factor, [units.LENGTH]),
        )
        yield from _on_each_side(op, cause, f"{text}.", partial(scale, size, factor))
        both = f"{text}, and the lengths among the parameters too."
        yield from _on_each_side(op, cause, both, partial(scale, size, factor), misread)
        yield Suspect(cause, f"{title}: it takes the parameters that are in {right} as {wrong}.", misread)
        if feet:
            text = f"{title}: it converts the {{}} between metres and feet with one foot, and back with the other."
            yield from _on_each_side(op, cause, text, partial(scale, Fraction(1), factor))


def angle_units(op: Operation) -> Iterator[Suspect]:
    def scale(right: float, wrong: float, axes: Sequence[Axis]) -> Coding | None:
        hit = [x.kind.dimension == "angle" and math.isclose(abs(float(x.factor)), right) for x in axes]
        coding = _linear([wrong / right if x else 1 for x in hit])
        return Coding(lambda points: _over_the_pole(axes, coding.read(points)), coding.write) if any(hit) else None

    cause, title, kinds = "angle unit", "Degrees, grads or radians", [units.LATITUDE, units.LONGITUDE, units.ANGLE]
    for (right, size), (wrong, other) in permutations(_ANGLES.items(), 2):
        text, misread = (
            f"{title}: it has the {{}} in {wrong}, not in {right}",
            partial(rescaled, op, other / size, kinds),
        )
        yield from _on_each_side(op, cause, f"{text}.", partial(scale, size, other))
        both = f"{text}, and the angles among the parameters too."
        yield from _on_each_side(op, cause, both, partial(scale, size, other), misread)
        yield Suspect(cause, f"{title}: it takes the parameters that are in {right} as {wrong}.", misread)
    for name, size in _ROTATIONS.items():
        for right, wrong, factor in (("arc-seconds", name, size), (name, "arc-seconds", 1 / size)):
            text = f"The unit of the rotations: it takes their values in {right} as {wrong}."
            yield Suspect(cause, text, partial(rescaled, op, factor, [units.ROTATION, units.ROTATION_RATE]))


def _over_the_pole(axes: Sequence[Axis], points: np.ndarray) -> np.ndarray:
    """Where sines and cosines put a latitude beyond 90 degrees."""
    roles = [axis.role for axis in axes]
    if not {"latitude", "longitude"} <= set(roles):
        return points
    lat, lon = roles.index("latitude"), roles.index("longitude")
    degrees, points = (points[lat] * float(axes[lat].factor) + 90) % 360 - 90, points.copy()
    points[lat] = np.where(degrees > 90, 180 - degrees, degrees) / float(axes[lat].factor)
    points[lon] += np.where(degrees > 90, 180, 0) / float(axes[lon].factor)
    return points


def prime_meridians(op: Operation) -> Iterator[Suspect]:
    def shift(degrees: float, axes: Sequence[Axis]) -> Coding | None:
        shifts = [degrees / float(axis.factor) * (axis.role == "longitude") for axis in axes]
        return _linear([1], shifts) if any(shifts) else None

    own = float(route_of(op).prime_meridian)
    meridians = {name: float(exact(text, units.LONGITUDE)) for name, text in _MERIDIANS.items()}
    right = next((name for name, x in meridians.items() if abs(x - own) < 1e-11), f"{own:.9g}°")
    for name, degrees in meridians.items():
        if abs(degrees - own) > 1e-11:
            text = f"A prime meridian: it counts the longitudes of the {{}} from {name}, not from {right}."
            yield from _on_each_side(op, "prime meridian", text, partial(shift, degrees - own))
    for name, degrees in meridians.items():
        text = f"A prime meridian: it takes that of {name} ({degrees:.9g}°) from the longitudes of the {{}}."
        yield from _on_each_side(op, "prime meridian", text, partial(shift, -degrees))
