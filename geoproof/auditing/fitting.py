"""Fitting one wrong parameter through the parameter Jacobian, or an ellipsoid that no table has."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from geoproof import units
from geoproof.auditing.findings import FORWARD
from geoproof.auditing.model_faults import reshaped, shape_fault, sides_of
from geoproof.auditing.trial import Explanation, Suspect, Trial
from geoproof.errors import GeoproofError
from geoproof.registry.uniform import changed, distance, route_of
from geoproof.runtime.catalogue import ParameterInfo
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.runtime.operation import Operation

FEWEST_POINTS = 3  # with fewer, something always fits
_PASSES = 15
_MOST_CANDIDATES = 16

Model = Callable[[np.ndarray], Operation]


class _Pairs:
    """Inputs and outputs that the implementation puts together, in whichever direction it went."""

    def __init__(self, trial: Trial) -> None:
        leg, self.axes = trial.sample().leg, route_of(trial.op).outputs
        self.inputs, self.outputs = (leg.start, leg.answer.values)[:: 1 if leg.name == FORWARD else -1]
        self.given = leg.given
        steps = 1e-3 * np.eye(len(self.axes))[:, :, None]
        self.weights = np.array([distance(self.axes, list(self.outputs), list(self.outputs + x)) for x in steps]) * 1e3

    def residuals(self, op: Operation) -> np.ndarray:
        """In metres, flat."""
        left = self.outputs - np.array(op.forward(*self.inputs, errors="nan", **self.given))
        for row, axis in zip(left, self.axes, strict=True):
            if axis.kind == units.LONGITUDE:
                turn = 360 / abs(float(axis.factor))
                row -= turn * np.rint(row / turn)
        return (left * self.weights).ravel()

    def slopes(self, op: Operation) -> np.ndarray:
        """The residuals' rows by the parameters' columns."""
        matrix = op.parameter_jacobian(*self.inputs, errors="nan", **self.given)
        return (matrix.transpose(1, 0, 2) * self.weights[:, :, None]).reshape(self.weights.size, -1)


def _step(slopes: np.ndarray, residuals: np.ndarray) -> tuple[np.ndarray, float]:
    """The least-squares step, and the square sum that it should leave."""
    good = np.isfinite(residuals) & np.isfinite(slopes).all(axis=1)
    sizes = np.linalg.norm(slopes[good], axis=0)
    if 2 * good.sum() < good.size or not (np.isfinite(sizes) & (sizes > 0)).all():
        return np.full(slopes.shape[1], np.nan), np.inf
    step = np.linalg.lstsq(slopes[good] / sizes, residuals[good], rcond=None)[0] / sizes
    return step, float(np.sum((residuals[good] - slopes[good] @ step) ** 2))


def _solve(
    pairs: _Pairs, model: Model, slopes: Callable[[np.ndarray], np.ndarray], start: list[float]
) -> np.ndarray | None:
    """Gauss-Newton. A step that leads to impossible values is halved."""
    values, step = np.array(start), np.zeros(len(start))
    for _ in range(_PASSES):
        try:
            matrix = slopes(values + step)
            further, _ = _step(matrix, pairs.residuals(model(values + step)))
        except GeoproofError:
            further = np.full(len(start), np.nan)
        if not np.isfinite(further).all():
            if not step.any():
                return None
            step = step / 2
            continue
        values, step = values + step, further
        if np.nanmax(np.abs(matrix @ step)) < 1e-8:
            break
    return values + step


def _shortest(
    trial: Trial, values: np.ndarray, suspect: Callable[[list[float]], Suspect]
) -> tuple[int, Explanation] | None:
    """The fit, with the fewest significant digits that fit about as well as all of them."""

    def tried(digits: int) -> Explanation | None:
        try:
            return trial.tries(suspect([float(f"{x:.{digits}g}") if digits else 0.0 for x in values]))
        except GeoproofError:
            return None

    if not (best := tried(15)):
        return None
    for digits in range(15):
        if (found := tried(digits)) and found.whole >= best.whole and found.size <= 1.5 * best.size + 1e-7:
            return digits, found
    return 15, best


def wrong_parameter(trial: Trial) -> list[Explanation]:
    """Those that fit, the one with the roundest value first."""
    op, pairs = trial.op, _Pairs(trial)
    columns = [
        (place, parameter, float(value))
        for place, step in enumerate(route_of(op).stated)
        for parameter, value in zip(step.binding.method.parameters, step.binding.values, strict=True)
        if parameter.kind.numeric
    ]
    if not columns:
        return []
    slopes, residuals = pairs.slopes(op), pairs.residuals(op)
    promise = [_step(slopes[:, [column]], residuals)[1] for column in range(len(columns))]
    fits = [_fit_one(trial, pairs, x, *columns[x]) for x in np.argsort(promise, kind="stable")[:_MOST_CANDIDATES]]
    return [found for _, found in sorted(filter(None, fits), key=lambda fit: fit[0])]


def _fit_one(
    trial: Trial, pairs: _Pairs, column: int, place: int, parameter: ParameterInfo, right: float
) -> tuple[int, Explanation] | None:
    route = route_of(trial.op)
    of = f" of step {place + 1}" if len(route.stated) > 1 else ""

    def model(values: np.ndarray | list[float]) -> Operation:
        return changed(trial.op, {parameter.code or parameter.name: float(values[0])}, step=place)

    def shown(value: float) -> str:
        text = f"{value:.12g}" + f" {parameter.unit}" * (
            parameter.kind.dimension != "any" and parameter.unit != "unity"
        )
        axis = route.outputs[0]
        if parameter.kind == axis.kind == units.LENGTH and (size := abs(float(axis.factor))) != 1:
            text += f" ({value / size:.10g} {axis.unit})"
        return text

    def suspect(values: list[float]) -> Suspect:
        text = f"One wrong parameter: {parameter}{of} fits as {shown(values[0])}, and should be {shown(right)}."
        return Suspect("parameter", text, partial(model, values))

    for start in dict.fromkeys([right, -right]):
        values = _solve(pairs, model, lambda x: pairs.slopes(model(x))[:, [column]], [start])
        if values is not None and (fit := _shortest(trial, values, suspect)):
            return fit
    return None


def unknown_shape(trial: Trial) -> Iterator[Explanation]:
    """A sphere of any radius, or an ellipsoid with any axis and flattening."""
    pairs = _Pairs(trial)
    for place, step in enumerate(route_of(trial.op).stated):
        for keyword, right, side in sides_of(step.binding):
            a = float(right.a)
            for start in ([a], [a, float(1 / right.f) if right.f else 300.0]):
                if fit := _fit_shape(trial, pairs, place, keyword, right, side, start):
                    yield fit[1]


def _fit_shape(
    trial: Trial, pairs: _Pairs, place: int, keyword: str, right: Ellipsoid, side: str, start: list[float]
) -> tuple[int, Explanation] | None:
    def model(values: np.ndarray | list[float]) -> Operation:
        return reshaped(trial.op, place, keyword, Ellipsoid(*map(float, values)))

    def slopes(values: np.ndarray) -> np.ndarray:
        steps = np.diag(values * 1e-5)
        changes = [pairs.residuals(model(values - x)) - pairs.residuals(model(values + x)) for x in steps]
        return np.array(changes).T / (2 * steps.diagonal())

    def suspect(values: list[float]) -> Suspect:
        return Suspect(*shape_fault(right, Ellipsoid(*values), side), partial(model, values))

    values = _solve(pairs, model, slopes, start)
    return None if values is None else _shortest(trial, values, suspect)
