"""Checks of generated float64 code against the reference."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from geoproof.findings import Check
from geoproof.runtime.backends import c_kernel, numpy_kernel
from geoproof.runtime.binding import Binding
from geoproof.runtime.execute import Kernel, run
from geoproof.verify import ground
from geoproof.verify.subject import Point, Subject, Trial, worst

GROUND = 20e-9  # metres
# Where a map squeezes the ground so much that this many units in the last place of its coordinates are more than
# GROUND, no float64 code can meet GROUND. There the error is held to that many units on the map.
LAST_PLACES = 8
SLOPES = 1e-9  # relative to a column of the Jacobian

KernelMaker = Callable[[Binding, str], Kernel]


@dataclass
class _Error:
    size: float
    where: str
    conditioned: bool = False  # beyond GROUND, but within what the Jacobian allows


def _computed(kernel: Kernel, points: Sequence[Sequence[float]], count: int, whole: bool = True) -> list[Point]:
    return list(zip(*(x.tolist() for x in run(kernel, list(np.array(points).T), count, "nan", whole)), strict=True))


def _jacobian(trial: Trial, point: Point) -> np.ndarray:
    """From metres on the ground to the map."""
    matrix = np.array([float(x) for x in trial.machine.run("jacobian", point)]).reshape(len(trial.formula.target), -1)
    with np.errstate(all="ignore"):
        return matrix / ground.weights(trial.source, point, trial.radius)


def _maps_the_ground(trial: Trial) -> bool:
    formula = trial.formula
    same_size = len(formula.source) == len(formula.target)
    return same_size and ground.is_geographic(formula.source) and not ground.is_geographic(formula.target)


def _resolution(trial: Trial, image: Sequence[float]) -> float:
    return LAST_PLACES * math.ulp(max(trial.radius, *(abs(float(x)) for x in image)))


def allowance(trial: Trial, name: str, point: Point, image: Sequence[float]) -> float:
    """The limit at one point as a plain distance between results, for a test that has no Jacobian."""
    if not _maps_the_ground(trial):
        return GROUND
    scales, resolution = np.linalg.svd(_jacobian(trial, point), compute_uv=False), _resolution(trial, image)
    return max(GROUND * scales[0], resolution) if name == "forward" else max(GROUND, resolution / scales[-1])


def _forward_error(trial: Trial, point: Point, image: Sequence[float], found: Point) -> _Error:
    size = on_map = trial.target_distance(image, found)
    if _maps_the_ground(trial) and math.isfinite(on_map):
        matrix = _jacobian(trial, point)
        if np.isfinite(matrix).all() and np.linalg.det(matrix):  # a pole has no Jacobian, and is judged on the map
            size = math.hypot(*np.linalg.solve(matrix, ground.differences(trial.formula.target, image, found)))
    return _Error(size, trial.at(point), size > GROUND and on_map <= _resolution(trial, image))


def _reverse_error(trial: Trial, name: str, point: Point, image: Point, found: Point) -> _Error:
    exact = trial.machine.run(name, image)
    if math.isnan(exact[0]) and name == "reverse":
        exact = [trial.machine.mp.mpf(x) for x in point]  # rounding to float64 took a corner off the map
    size = trial.source_distance(exact, found)
    if not (GROUND < size < math.inf and _maps_the_ground(trial)):
        return _Error(size, trial.at(point))
    extra = point[len(found) :]
    on_map = trial.target_distance(
        trial.machine.run("forward", [*exact, *extra]), trial.machine.run("forward", [*found, *extra])
    )
    return _Error(size, trial.at(point), on_map <= _resolution(trial, image))


def _errors(trial: Trial, name: str, make: KernelMaker) -> Iterator[_Error]:
    kernel, formula = make(trial.binding, name), trial.formula
    points, images = trial.points, trial.images
    if name != "published_reverse":  # as published, a reverse need not hold at the very edge
        points, images = points + trial.corners, images + [trial.image(corner) for corner in trial.corners]
    if name == "forward":
        found = _computed(kernel, points, len(formula.target))
        yield from map(partial(_forward_error, trial), points, images, found)
    else:
        rounded = [tuple(map(float, image)) for image in images]
        found = _computed(kernel, rounded, len(formula.source))
        yield from map(partial(_reverse_error, trial, name), points, rounded, found)


def _slope_errors(trial: Trial, name: str, make: KernelMaker) -> Iterator[tuple[float, str]]:
    points, axes = trial.points[:3], trial.target
    exact = np.array([[float(x) for x in trial.machine.run(name, point)] for point in points])
    if not exact.size:
        return
    found = np.array(_computed(make(trial.binding, name), points, exact.shape[1], whole=False))
    for point, image, one, other in zip(points, trial.images, exact, found, strict=False):
        weights = np.array(ground.weights(axes, image, trial.radius))[:, None]
        with np.errstate(all="ignore"):
            one, other = (x.reshape(len(axes), -1) * weights for x in (one, other))
            sizes = np.abs(one).max(axis=0)
            # A column that vanishes is judged against a metre per unit. One that has no value is not judged.
            errors = (np.abs(one - other).max(axis=0) / np.maximum(sizes, 1))[sizes < 1e30]
        yield float(errors.max(initial=0)), trial.at(point)


def directions(subject: Subject) -> list[str]:
    present = {"reverse": not subject.method.irreversible, "published_reverse": subject.info.has_published_reverse}
    return ["forward", *filter(present.get, present)]


def against_reference(subject: Subject, make: KernelMaker, label: str) -> Iterator[Check]:
    """Every kernel that `make` gives, over each parameter set's area."""
    return (replace(check, group="code") for check in _kernel_checks(subject, make, label))


def _kernel_checks(subject: Subject, make: KernelMaker, label: str) -> Iterator[Check]:
    for name in directions(subject):
        errors = [error for trial in subject.trials for error in _errors(trial, name, make)]
        note = ""
        if excused := [error for error in errors if error.conditioned]:
            largest = max(excused, key=lambda error: error.size)
            note = (
                f" At {len(excused)} more points float64 cannot hold the limit, and the error on the map is within"
                f" {LAST_PLACES} units in the last place; on the ground it reaches {largest.size:.2g} m"
                f" ({largest.where})."
            )
        judged = ((error.size, error.where) for error in errors if not error.conditioned)
        yield worst(f"{label} {name.replace('_', ' ')}", GROUND, judged, note=note)
    for name in ("jacobian", "parameter_jacobian"):
        if found := [x for trial in subject.trials for x in _slope_errors(trial, name, make)]:
            yield worst(f"{label} {name.replace('_', ' ')}", SLOPES, found, "relative")


def numpy_code(subject: Subject) -> Iterator[Check]:
    try:
        current = f"Formula hash: {subject.formula.hash}" in (subject.module.__doc__ or "")
    except ModuleNotFoundError:
        current = False
    detail = "" if current else "It is missing or was made from another formula: run `geoproof generate`."
    yield Check("generated code is of this formula", current, None, None, "", detail, "code")
    if current:
        yield from against_reference(subject, partial(numpy_kernel, module=subject.module), "generated")


def c_code(subject: Subject) -> Iterator[Check]:
    """A method that reads a grid has no C code, and so no such checks."""
    from geoproof.runtime.compiled import obstacle

    if not obstacle(subject.info):
        yield from against_reference(subject, partial(c_kernel, definition=subject.method), "C")
