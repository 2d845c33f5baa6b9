"""Ways of reversing a Helmert transformation that are neither its exact inverse nor EPSG's change of signs."""

from collections.abc import Iterator
from difflib import SequenceMatcher

import numpy as np

from geoproof import units
from geoproof.auditing.findings import REVERSE
from geoproof.auditing.trial import Explanation, Trial
from geoproof.registry.axes import GEOCENTRIC, by_role, method_axes
from geoproof.registry.uniform import route_of
from geoproof.runtime import catalogue
from geoproof.runtime.binding import Binding
from geoproof.runtime.operation import Operation, operation


def _geocentric_form(binding: Binding) -> Operation | None:
    """The method of the likest name that takes the same parameters from X, Y, Z to X, Y, Z."""
    own = binding.method
    forms = [
        x
        for x in catalogue.methods()
        if x.parameters == own.parameters and tuple(axis.role for axis in method_axes(x.inputs)) == GEOCENTRIC
    ]
    form = max(forms, key=lambda x: SequenceMatcher(None, own.name, x.name).ratio(), default=None)
    return Operation(Binding(form, binding.values, ())) if form and not form.ellipsoids else None


def other_reverses(trial: Trial) -> Iterator[Explanation]:
    route, leg = route_of(trial.op), trial.leg
    step, binding = route.steps[0], route.steps[0].binding
    if leg.name != REVERSE or len(route.steps) > 1 or step.inverse or binding.given != binding.method.given:
        return
    if not any(x.kind == units.ROTATION for x in binding.method.parameters) or not (form := _geocentric_form(binding)):
        return
    ends = [operation("Geographic/geocentric conversions", ellipsoid=shape) for shape in binding.ellipsoids]
    point, flat = by_role(route.outputs, list(leg.start)), len(step.outputs) == 2
    if ends:
        target = ends[1].forward(point["latitude"], point["longitude"], 0.0 if flat else point["height"])
    else:
        target = tuple(point[role] for role in GEOCENTRIC)
    values = zip(binding.method.parameters, binding.values, strict=True)
    pivot = (
        np.zeros_like(target) + np.array([float(x) for p, x in values if "evaluation point" in p.name] or [0])[:, None]
    )
    matrix, moved = form.jacobian(*pivot, **leg.given), np.array(target) - form.forward(*pivot, **leg.given)
    scale = np.trace(matrix, axis1=1, axis2=2) / 3
    transposed = "undoes the rotation by the transposed matrix, which for small angles is only nearly its inverse"
    height = "starts from a height of 0 in the target CRS, where the forward does not end"
    sources = {
        f"{transposed}; and it {height}" if flat else transposed: pivot
        + np.einsum("nji,jn->in", matrix, moved) / scale**2
    }
    if flat:
        sources = {height: np.array(form.reverse(*target, **leg.given))} | sources
    for text, source in sources.items():
        roles = ("latitude", "longitude", "height")[: 3 - flat] if ends else GEOCENTRIC
        found = point | dict(zip(roles, ends[0].reverse(*source) if ends else source, strict=False))
        results = np.array([found[axis.role] / float(axis.factor) for axis in route.inputs])
        if explanation := trial.explains("another reverse", f"Another reverse: it {text}.", [results]):
            yield explanation
