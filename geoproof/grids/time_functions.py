"""How the components of a deformation model grow with time. Epochs are decimal years."""

import calendar
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.json_files import Json, choice, member, number

TimeFunction = Callable[[np.ndarray], Any]

_BEYOND = "zero", "constant", "linear"


def epoch(owner: Any, name: str) -> float:
    """A date and time in UTC, as its year and the share of that year that has passed."""
    text = member(owner, name, str)
    try:
        moment = datetime.fromisoformat(text.removesuffix("Z"))
        days = (moment - datetime(moment.year, 1, 1)).total_seconds() / 86400
    except (ValueError, TypeError):
        raise GeoproofError(f"{name} must be such as 2000-01-01T00:00:00Z, not {text!r:.40}") from None
    return moment.year + days / (365 + calendar.isleap(moment.year))


def steps(before: float, after: float, start: float, t: np.ndarray) -> Any:
    return np.where(t < start, before, after)


def _piecewise(epochs: np.ndarray, factors: np.ndarray, first: str, last: str, t: np.ndarray) -> Any:
    """Two points at one epoch make a step, and the second holds from that epoch on."""
    piece = np.clip(np.searchsorted(epochs, t, side="right") - 1, 0, len(epochs) - 2)
    span, rise = np.diff(epochs)[piece], np.diff(factors)[piece]
    share = np.where(span > 0, (t - epochs[piece]) / np.where(span > 0, span, 1), t >= epochs[piece])
    found = factors[piece] + rise * share
    for rule, beyond, end in ((first, t < epochs[0], factors[0]), (last, t > epochs[-1], factors[-1])):
        if rule != "linear":
            found = np.where(beyond, end if rule == "constant" else 0, found)
    return found


def _exponential(start: float, end: float, years: float, before: float, initial: float, final: float, t: Any) -> Any:
    return np.where(t < start, before, initial - (final - initial) * np.expm1((start - t.clip(start, end)) / years))


def time_function(definition: Json) -> tuple[float | None, TimeFunction | None]:
    """For a velocity, the epoch from which it counts; for anything else, the function."""
    kind = choice(definition, "type", "constant", "velocity", "step", "reverse_step", "piecewise", "exponential")
    if kind == "constant":
        return None, partial(steps, 1, 1, 0)
    given = member(definition, "parameters", Mapping)
    if kind == "velocity":
        return epoch(given, "reference_epoch"), None
    if kind == "piecewise":
        points = member(given, "model", list)
        epochs, factors = (
            np.array([get(x, k) for x in points]) for get, k in ((epoch, "epoch"), (number, "scale_factor"))
        )
        if len(points) < 2 or (np.diff(epochs) < 0).any():
            raise GeoproofError("a piecewise time function needs two or more points, in order of time")
        first, last = (choice(given, name, *_BEYOND) for name in ("before_first", "after_last"))
        return None, partial(_piecewise, epochs, factors, first, last)
    if kind == "exponential":
        start, years = epoch(given, "reference_epoch"), number(given, "relaxation_constant")
        end = epoch(given, "end_epoch") if given.get("end_epoch") else np.inf
        if years <= 0 or end < start:
            raise GeoproofError("an exponential time function needs a positive relaxation, and an end after its start")
        scales = (number(given, f"{name}_scale_factor") for name in ("before", "initial", "final"))
        return None, partial(_exponential, start, end, years, *scales)
    return None, partial(steps, *((0, 1) if kind == "step" else (-1, 0)), epoch(given, "step_epoch"))
