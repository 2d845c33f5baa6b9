"""Causes that lose digits: single precision, and inputs that were rounded after they were used."""

from collections.abc import Iterator

import numpy as np

from geoproof.auditing.judge import carried
from geoproof.auditing.trial import Coding, Explanation, Suspect, Trial
from geoproof.runtime.operation import Operation

CAUSE = "single precision"
_MOST_ERROR = 100.0  # metres: some hundreds of float32's steps at the size of the Earth
_CHANCE = 1e-6  # that numbers in double precision would all look like single ones


def _single(points: np.ndarray) -> np.ndarray:
    return points.astype(np.float32).astype(np.float64)


def single_storage(op: Operation) -> Iterator[Suspect]:
    reading, both = Coding(read=_single), Coding(_single, _single)
    text = "Single precision: it holds {} as 32-bit floats."
    yield Suspect(CAUSE, text.format("the coordinates that it is given"), lambda: op, reading, reading)
    yield Suspect(CAUSE, text.format("its results"), lambda: op, Coding(write=_single), Coding(write=_single))
    yield Suspect(CAUSE, text.format("its coordinates"), lambda: op, both, both)


def single_arithmetic(trial: Trial) -> Explanation | None:
    """Its roundings cannot be repeated, but every result is a 32-bit float, and the errors are of that size."""
    values, digits = trial.leg.answer.values, trial.leg.answer.digits
    if trial.largest > _MOST_ERROR:
        return None
    blur = np.maximum(digits, 4 * np.spacing(np.abs(values)))
    steps = np.spacing(np.abs(values).astype(np.float32)).astype(np.float64)
    # Whole numbers are floats of any length, so results that were rounded to them show nothing.
    chances = np.where(values == np.rint(values), 1, np.minimum(blur / steps, 1))
    if np.log(chances).sum() > np.log(_CHANCE) or (np.abs(values - _single(values)) > 0.51 * blur).any():
        return None
    text = (
        "Single precision: every result is a 32-bit float, and the errors are of the size that such arithmetic leaves."
    )
    return Explanation(CAUSE, text, 0.0, 0.0, True)


def rounded_start(trial: Trial) -> Explanation | None:
    leg = trial.leg
    if leg.start_digits is None or leg.start.shape[1] < 3:
        return None
    moved = carried(trial.op, leg.name, leg.start, leg.start_digits, leg.given)
    if (trial.errors > trial.verdict.tolerance + trial.allowance + moved).any() or trial.wrong.mean() < 0.1:
        return None
    text = (
        "Rounded inputs may be the cause: the errors are within what their last digit can do, and an audit takes them"
        " as exact. Write them with more digits; or, if they are the results, use --reverse."
    )
    return Explanation("rounded inputs", text, 0.0, 0.0, True)
