"""Suspects that compute another thing: the other rotation convention, another ellipsoid, or a sibling method."""

import math
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cache, partial
from typing import Any

from geoproof import epsg, units
from geoproof.auditing.coding_faults import rescaled
from geoproof.auditing.trial import Suspect
from geoproof.registry.axes import method_axes
from geoproof.registry.uniform import changed, route_of
from geoproof.runtime import catalogue
from geoproof.runtime.binding import Binding
from geoproof.runtime.catalogue import MethodInfo
from geoproof.runtime.ellipsoid import Ellipsoid, find_ellipsoid
from geoproof.runtime.operation import Operation

SIDES = "ellipsoid", "target_ellipsoid"


def rotation_convention(op: Operation) -> Iterator[Suspect]:
    methods = [step.binding.method for step in route_of(op).stated]
    if turning := [x for x in methods if any(parameter.kind == units.ROTATION for parameter in x.parameters)]:
        text = (
            "Position vector against coordinate frame: it gives the rotations the opposite sign to that of "
            f"{turning[0]}."
        )
        yield Suspect("rotation convention", text, partial(rescaled, op, -1, [units.ROTATION, units.ROTATION_RATE]))


@cache
def _known_ellipsoids() -> list[Ellipsoid]:
    rows = sorted(epsg.table("ellipsoids"), key=lambda row: row["DEPRECATED"])
    return list(dict.fromkeys(find_ellipsoid(row["ELLIPSOID_CODE"]) for row in rows))


def _spheres(shape: Ellipsoid) -> dict[str, Any]:
    a, b, e = float(shape.a), float(shape.b), math.sqrt(shape.e2)
    return {
        "the semi-major axis": shape.a,
        "the semi-minor axis": shape.b,
        "the mean radius": (2 * shape.a + shape.b) / 3,
        "the authalic radius": math.sqrt((a * a + b * b * math.atanh(e) / e) / 2),
    }


def shape_name(shape: Ellipsoid) -> str:
    size = (
        f"a = {float(shape.a):.11g} m, 1/f = {float(1 / shape.f):.12g}" if shape.f else f"R = {float(shape.a):.11g} m"
    )
    return f"{shape.name} ({size})" if shape.name else size


def shape_fault(right: Ellipsoid, wrong: Ellipsoid, side: str = "") -> tuple[str, str]:
    """The cause and its text."""
    instead = f"it uses {shape_name(wrong)}{side} in place of {shape_name(right)}."
    if right.f and not wrong.f:
        return "sphere", f"A sphere for an ellipsoid: {instead}"
    return "ellipsoid", f"A wrong ellipsoid: {instead}"


def sides_of(binding: Binding) -> list[tuple[str, Ellipsoid, str]]:
    """Each ellipsoid, with its keyword and the words that tell it from the other."""
    words = [""] if len(binding.ellipsoids) == 1 else [" for the source", " for the target"]
    return list(zip(SIDES, binding.ellipsoids, words, strict=False))


def reshaped(op: Operation, place: int, keyword: str, shape: Ellipsoid) -> Operation:
    shapes: dict[str, Any] = {keyword: shape}
    return changed(op, step=place, **shapes)


def ellipsoids(op: Operation) -> Iterator[Suspect]:
    for place, step in enumerate(route_of(op).stated):
        shapes = step.binding.ellipsoids
        for keyword, right, side in sides_of(step.binding):
            spheres = [Ellipsoid(x, name=name) for name, x in _spheres(right).items()] if right.f else []
            # Of two that fit alike, such as GRS 1980 and a copy of it, the first is named.
            usual = [find_ellipsoid(name) for name in ("WGS 84", "GRS 1980")]
            for wrong in dict.fromkeys([*spheres, *usual, *_known_ellipsoids()]):
                if wrong != right:
                    make = partial(reshaped, op, place, keyword, wrong)
                    yield Suspect(*shape_fault(right, wrong, side), make)
        if len(set(shapes)) == 2:
            text = "A wrong ellipsoid: it has those of the source and the target exchanged."
            make = partial(changed, op, step=place, ellipsoid=shapes[1], target_ellipsoid=shapes[0])
            yield Suspect("ellipsoid", text, make)
        for wrong in _known_ellipsoids() if len(shapes) == 2 else ():
            make = partial(changed, op, step=place, ellipsoid=wrong, target_ellipsoid=wrong)
            yield Suspect(*shape_fault(shapes[0], wrong, " at both ends"), make)


def siblings(op: Operation) -> Iterator[Suspect]:
    """Every method with the same coordinates that the parameters can be given to, those of a like name first."""
    for place, step in enumerate(route_of(op).stated):
        own, seen = step.binding.method, {step.binding.method.formula_hash}
        alike = [
            x for x in catalogue.methods() if not x.undefined and _roles(x) == _roles(own) and x.given == own.given
        ]
        for other in sorted(alike, key=lambda x: (x.deprecated, -SequenceMatcher(None, own.name, x.name).ratio())):
            if other.formula_hash not in seen and (values := _handed_over(step.binding, other)) is not None:
                seen.add(other.formula_hash)
                shapes = dict(zip(SIDES, step.binding.ellipsoids[:1] * other.ellipsoids, strict=False))
                shapes = shapes if len(step.binding.ellipsoids) < other.ellipsoids else {}
                text = f"A sibling variant: it computes {other} in place of {own}."
                yield Suspect("sibling variant", text, partial(changed, op, values, method=other, step=place, **shapes))


def _roles(method: MethodInfo) -> list[set[str]]:
    return [{axis.role for axis in method_axes(axes)} for axes in (method.inputs, method.outputs)]


def _handed_over(binding: Binding, other: MethodInfo) -> dict[Any, Any] | None:
    """Values for the parameters that the other method does not share: the spare ones of the same kind, in order."""
    shared = {p.code for p in other.parameters} & {p.code for p in binding.method.parameters} - {None}
    spare = [
        (p.kind, x) for p, x in zip(binding.method.parameters, binding.values, strict=True) if p.code not in shared
    ]
    values = {}
    for parameter in other.parameters:
        if parameter.code in shared or parameter.kind.dimension == "label":
            continue
        if found := next((pair for pair in spare if pair[0] == parameter.kind), None):
            spare.remove(found)
        elif parameter.kind != units.SCALE:
            return None
        values[parameter.code or parameter.name] = found[1] if found else 1
    return values
