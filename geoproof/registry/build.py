"""From the definition of a CRS or an operation to a route."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from geoproof.errors import GeoproofError
from geoproof.registry import database
from geoproof.registry.axes import GEOCENTRIC, GEOGRAPHIC, HEIGHT, LATITUDE, LONGITUDE, MINUS, PLANE, Axis, method_axes
from geoproof.registry.database import Json, epsg_code
from geoproof.registry.frames import GREENWICH, Frame, frame_of, unbound
from geoproof.registry.legs import Leg, leg_of, method_of
from geoproof.registry.route import Area, Route, Step
from geoproof.runtime import catalogue
from geoproof.runtime.binding import bind
from geoproof.runtime.ellipsoid import Ellipsoid, find_ellipsoid


def crs_route(definition: Json) -> Route:
    whole = unbound(definition)
    crs, *others = map(unbound, whole.get("components", [whole]))
    if "base_crs" not in crs:
        kind = crs["type"].removesuffix("CRS").lower()
        raise GeoproofError(f"it is a {kind} CRS, and a projected one is expected.")
    legs: list[Leg] = []
    area = _area(whole) or _area(crs)
    while "base_crs" in crs and not (legs and set(GEOGRAPHIC) <= set(legs[0].source.roles)):
        legs.insert(0, leg_of(crs["conversion"], frame_of(crs["base_crs"]), frame_of(crs)))
        crs = crs["base_crs"]
    vertical = tuple(axis for other in others for axis in frame_of(other).axes)
    source = replace(legs[0].source, axes=legs[0].source.axes + vertical)
    route = _joined(whole["name"], source, frame_of(whole), legs)
    return replace(route, area=area, code=epsg_code(whole), origin="crs")


def operation_route(definition: Json, grids: Path | None, ellipsoid: Any = None) -> Route:
    source, target = _ends(definition, ellipsoid)
    parts, legs = definition.get("steps", [definition]), list[Leg]()
    for place, part in enumerate(parts):
        before = legs[-1].target if legs else source
        after = next((frame_of(x["source_crs"]) for x in parts[place + 1 :] if "source_crs" in x), target)
        if place + 1 < len(parts) and "source_crs" not in parts[place + 1]:
            after = _between(part, before, after)
        legs.append(leg_of(part, before, after, grids))
    route = _joined(definition["name"], source, target, legs)
    return replace(
        route,
        area=_area(definition) or _overlap(*(_area(definition.get(x, {})) for x in ("source_crs", "target_crs"))),
        code=epsg_code(definition),
        origin="operation",
        source_crs=definition.get("interpolation_crs" if source.roles == ["height"] else "source_crs"),
    )


def _ends(definition: Json, ellipsoid: Any) -> tuple[Frame, Frame]:
    unknown = definition.get("unknown_crs", {})
    if "source_crs" not in definition and not unknown:
        return (Frame(ellipsoid=_conversion_ellipsoid(definition, ellipsoid)),) * 2
    shaped = ("source_crs", "target_crs")[: method_of(definition).ellipsoids if unknown else 0]
    needed = [member for member in shaped if member in unknown]
    if ellipsoid is not None and not needed:
        raise GeoproofError("its CRSs give the ellipsoid, so it takes no other.")
    if needed and ellipsoid is None:
        raise GeoproofError(
            f"it needs the ellipsoid of EPSG:{unknown[needed[0]]}, a CRS that pyproj's copy of the EPSG dataset "
            f"({database.epsg_version()}) lacks. Give ellipsoid= (--ellipsoid), or use a later pyproj."
        )
    stand_in = Frame(ellipsoid=find_ellipsoid(ellipsoid) if needed else None)
    source = stand_in if "source_crs" in unknown else frame_of(definition["source_crs"])
    if "target_crs" in unknown:
        return source, stand_in
    return source, frame_of(definition["target_crs"]) if "target_crs" in definition else source


def _between(first: Json, before: Frame, after: Frame) -> Frame:
    """The CRS between two conversions, which the definition does not give. A height changes its unit or its sense."""
    if not before.roles == after.roles == ["height"]:
        return replace(before, axes=())
    old, new = before.axes[0], after.axes[0]
    size, sense = (new, old) if method_of(first).parameters else (old, new)
    factor = size.factor if size.reversed == sense.reversed else size.factor * MINUS
    return replace(before, axes=(replace(size, name=sense.name, factor=factor),))


def _conversion_ellipsoid(definition: Json, given: Any) -> Ellipsoid | None:
    """A conversion names no CRS. Its ellipsoid is the user's, or the only one that EPSG uses it with."""
    if given is not None:
        return find_ellipsoid(given)
    if not method_of(definition).ellipsoids:
        return None
    code = epsg_code(definition)
    used = [find_ellipsoid(x) for x in database.ellipsoids_used_with(code)] if code else []
    if len(set(used)) == 1:
        return used[0]
    raise GeoproofError(
        f"a conversion has no ellipsoid of its own{f', and EPSG uses this one with {len(used)}' if used else ''}. "
        "Give ellipsoid= (--ellipsoid), or name a projected CRS."
    )


def _area(definition: Json) -> Area | None:
    boxes = [usage["bbox"] for usage in (definition, *definition.get("usages", [])) if "bbox" in usage]
    if not boxes:
        return None
    south, north, west, east = (
        float(boxes[0][key]) for key in ("south_latitude", "north_latitude", "west_longitude", "east_longitude")
    )
    return Area(south, north, west, east + 360 * (east < west))


def _overlap(first: Area | None, second: Area | None) -> Area | None:
    if not (first and second):
        return first or second
    both = Area(*(choose(x, y) for choose, x, y in zip((max, min, max, min), first, second, strict=True)))
    return both if both.south <= both.north and both.west <= both.east else first


def _joined(name: str, source: Frame, target: Frame, legs: Sequence[Leg]) -> Route:
    inputs = source.axes or legs[0].step.ends()[0]
    outputs = target.axes or legs[-1].step.ends()[1]
    planes = (leg.position.axes for leg in legs if set(leg.position.roles) == set(PLANE))
    path = _Path(inputs, (*next(planes, (LATITUDE, LONGITUDE)), HEIGHT))
    for leg in legs:
        path.reach(leg.step.ends()[0], leg.source)
        if leg.from_greenwich:
            path.rotate(leg.source, inverse=False)
        path.add(leg.step)
        if leg.from_greenwich:
            path.rotate(leg.target, inverse=True)
    path.reach(outputs, target)
    path.borrow(outputs)
    own = {axis.role: axis for axis in inputs}
    left = [own.get(role, axis) for role, axis in path.held.items() if role not in {x.role for x in outputs}]
    return Route(
        name,
        path.widened(inputs, path.borrowed),
        path.widened(outputs, left),
        tuple(path.steps),
        prime_meridian=source.prime_meridian,
    )


class _Path:
    """Steps in the making, with the coordinates that are at hand after them."""

    def __init__(self, inputs: Sequence[Axis], spare: Sequence[Axis]) -> None:
        """`spare` are the position and the height that may be asked for beside the source CRS's coordinates."""
        self.spare = {axis.role: axis for axis in spare}
        self.steps: list[Step] = []
        self.held = {axis.role: axis for axis in inputs}
        self.borrowed: list[Axis] = []  # inputs that the source CRS lacks
        self._seen = set(self.held)

    def borrow(self, axes: Sequence[Axis]) -> None:
        for axis in axes:
            if axis.role in self.held:
                continue
            placed = axis.role != "height" and self._seen - set(self.spare)
            if axis.role not in self.spare or axis.role in self._seen or placed:
                have = ", ".join(x.name for x in self.held.values())
                raise GeoproofError(f"its CRSs do not fit its method: {axis.name} is needed where there is {have}.")
            self.held[axis.role] = self.spare[axis.role]
            self.borrowed.append(self.spare[axis.role])
            self._seen.add(axis.role)

    def widened(self, axes: Sequence[Axis], more: Sequence[Axis]) -> tuple[Axis, ...]:
        """A CRS's axes, after any position and before any height that it lacks and the methods use."""
        extra = {axis.role for axis in more}
        position = [role for role in self.spare if role != "height" and role in extra]
        return *map(self.spare.__getitem__, position), *axes, *(x for x in more if x.role not in position)

    def add(self, step: Step) -> None:
        takes, gives = step.ends()
        self.borrow(takes)
        self.held = {role: x for role, x in self.held.items() if role not in {axis.role for axis in takes}}
        self.held |= {axis.role: axis for axis in gives}
        self._seen |= set(self.held)
        self.steps.append(step)

    def reach(self, axes: Sequence[Axis], frame: Frame) -> None:
        """EPSG leaves out the conversion between a datum's geographic and geocentric CRSs."""
        wanted = {axis.role for axis in axes}
        if wanted >= set(GEOCENTRIC) and "latitude" in self.held:
            self.rotate(frame, inverse=False)
            self._imply("Geographic/geocentric conversions", [], frame.ellipsoid, inverse=False)
        elif "latitude" in wanted and set(self.held) >= set(GEOCENTRIC):
            self._imply("Geographic/geocentric conversions", [], frame.ellipsoid, inverse=True)
            self.rotate(frame, inverse=True)

    def rotate(self, frame: Frame, inverse: bool) -> None:
        """From the frame's prime meridian to Greenwich, or back."""
        if frame.prime_meridian != GREENWICH and "longitude" in self.held:
            self._imply("Longitude rotation", [("Longitude offset", frame.prime_meridian)], None, inverse)

    def _imply(self, name: str, values: Any, ellipsoid: Ellipsoid | None, inverse: bool) -> None:
        method = catalogue.method(name)
        axes = method_axes(method.inputs), method_axes(method.outputs)
        self.add(Step(bind(method, values, ellipsoid), *axes, inverse, implied=True))
