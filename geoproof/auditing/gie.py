"""Vectors as a test file for PROJ's `gie`.

gie measures in metres only between longitudes and latitudes that a pipeline gives in radians; any other coordinates
it compares as plain numbers, so that 1 mm would pass 0.001 degrees. So geographic ends are put in that form.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from typing import TYPE_CHECKING

import mpmath
import numpy as np

from geoproof.auditing.points import OUTSIDE
from geoproof.auditing.proj import Proj
from geoproof.registry.axes import Axis
from geoproof.registry.uniform import distance, route_of
from geoproof.units import ONE

if TYPE_CHECKING:
    from geoproof.auditing.vector_set import Vectors

_TOLERANCE = 1e-3  # metres
_UNITS = {"degree": "deg", "grad": "grad", "radian": "rad"}
_SWAP = "proj=axisswap order=2,1"


def lines(vectors: Vectors) -> Iterator[str]:
    route, proj = route_of(vectors.operation), Proj(vectors.operation)
    inputs, outputs = (
        [axes[place] for place in order] for axes, order in zip((route.inputs, route.outputs), proj.orders, strict=True)
    )
    points = [
        (x.place, _written(route.inputs, x.inputs, proj.orders[0]), _written(route.outputs, x.outputs, proj.orders[1]))
        for x in vectors
    ]
    epoch = vectors.given.get("epoch")

    def cases(backwards: bool, axes: Sequence[Axis], tolerances: Sequence[float]) -> Iterator[str]:
        unit, last = min(abs(float(x.factor)) if x.kind.dimension == "length" else 1 for x in axes), None
        for (place, *ends), tolerance in zip(points, tolerances, strict=True):
            if (text := f"{1000 * tolerance / unit:.4g}") != last:
                yield f"tolerance {(last := text)} mm"
            yield f"\n# {place}"
            for verb, cells in zip(("accept", "expect"), ends[:: -1 if backwards else 1], strict=True):
                # With only two coordinates, gie 9.1 loses the latitude of a datum shift.
                cells = [*cells, "0"][:3] + [repr(epoch)] * (epoch is not None)
                yield "# " * place.endswith(OUTSIDE) + f"{verb} {' '.join(cells)}"

    yield "# Geographic coordinates are longitude and latitude in degrees. Points outside the area are commented out."
    yield "<gie>"
    yield f"operation {_pipeline(proj.pipeline, inputs, outputs)}"
    yield from cases(False, outputs, [_TOLERANCE] * len(points))
    if proj.has_reverse and not any(step.binding.method.irreversible for step in route.steps):
        yield "\ndirection inverse"
        yield from cases(True, inputs, [_TOLERANCE + gap for gap in _published_gaps(vectors)])
    yield "</gie>"


def _published_gaps(vectors: Vectors) -> list[float]:
    """How far EPSG's own reverse is from the exact one at each point. Either must pass."""
    op, route, given = vectors.operation, route_of(vectors.operation), dict[str, object](vectors.given)
    if not all(step.binding.method.has_published_reverse for step in route.stated):
        return [0.0] * len(vectors)
    inputs, outputs = (list(np.array([x[side] for x in vectors], float).T) for side in (0, 1))
    gaps = distance(route.inputs, inputs, op.reverse(*outputs, published=True, errors="nan", **given))
    return list(np.where(np.isfinite(gaps), np.round(gaps, 4), 0))


def _is_geographic(axes: Sequence[Axis]) -> bool:
    return {axis.role for axis in axes[:2]} == {"latitude", "longitude"}


def _written(axes: Sequence[Axis], cells: Sequence[str], order: Sequence[int]) -> list[str]:
    if len(axes) == 1:
        return ["0", "0", cells[0]]
    if not _is_geographic(axes):
        return [cells[place] for place in order]
    by_role = {axis.role: _in_degrees(cell, axis) for axis, cell in zip(axes[:2], cells, strict=False)}
    return [by_role["longitude"], by_role["latitude"], *cells[2:]]


def _in_degrees(cell: str, axis: Axis) -> str:
    if axis.factor == ONE:
        return cell
    with mpmath.workdps(50):
        ratio = axis.factor.ratio
        value = mpmath.mpf(cell) * ratio.numerator / ratio.denominator * mpmath.pi**axis.factor.pi_power
        return f"{Decimal(mpmath.nstr(value, 40)).normalize(Context(prec=40)):f}"


def _pipeline(text: str, inputs: Sequence[Axis], outputs: Sequence[Axis]) -> str:
    steps = [" ".join(word.removeprefix("+") for word in step.split(" +")).strip() for step in text.split(" +step")]
    steps = steps[1:] if steps[0] == "proj=pipeline" else steps
    if _is_geographic(inputs):
        if inputs[0].role == "latitude":
            steps = steps[1:] if steps[0] == _SWAP else [_SWAP, *steps]
        steps = _in_radians(steps, inputs[0], "xy_in={} xy_out=rad", "xy_in=rad xy_out={}")
    if _is_geographic(outputs):
        steps.reverse()
        if outputs[0].role == "latitude":
            steps = steps[1:] if steps[:1] == [_SWAP] else [_SWAP, *steps]
        steps = _in_radians(steps, outputs[0], "xy_in=rad xy_out={}", "xy_in={} xy_out=rad")[::-1]
    return "proj=pipeline" + "".join(f"\n    step {step}" for step in steps or ["proj=noop"])


def _in_radians(steps: list[str], axis: Axis, conversion: str, undoing: str) -> list[str]:
    """Take the conversion from the front of the steps if it is there, and otherwise undo it."""
    unit = _UNITS.get(axis.unit) or repr(float(axis.own_kind.size))
    if steps[:1] == [f"proj=unitconvert {conversion.format(unit)}"]:
        return steps[1:]
    return [f"proj=unitconvert {undoing.format(unit)}", *steps]
