"""Trying a cause: does an implementation that had this fault give the results that were seen?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoproof.auditing.evidence import Leg
from geoproof.auditing.findings import FORWARD
from geoproof.auditing.judge import Verdict, apart, follow, reverses, rms
from geoproof.errors import GeoproofError
from geoproof.registry.uniform import route_of
from geoproof.runtime.operation import Operation

SAMPLE = 40
_FLOOR = 1e-7  # metres that float64 may leave
_FITS = 0.05  # the share of the largest error that a cause may leave, within the tolerance
_NEARLY = 1e-3  # the share that it may leave beyond the tolerance, which is then said

Recode = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Coding:
    """How an implementation's numbers become the operation's, and back."""

    read: Recode = lambda points: points
    write: Recode = lambda points: points


@dataclass(frozen=True)
class Suspect:
    """An implementation with one fault. `make` gives its operation, or raises GeoproofError if there is none."""

    cause: str
    text: str
    make: Callable[[], Operation]
    inputs: Coding = Coding()
    outputs: Coding = Coding()

    def results(self, leg: Leg) -> list[np.ndarray]:
        """One for each reverse that it may follow."""
        op, (start, end) = self.make(), (self.inputs, self.outputs)[:: 1 if leg.name == FORWARD else -1]
        kinds = [False] if leg.name == FORWARD else reverses(route_of(op))
        return [end.write(np.array(follow(op, leg.name, list(start.read(leg.start)), leg.given, x))) for x in kinds]


@dataclass(frozen=True)
class Explanation:
    cause: str
    text: str
    left: float  # the largest residual, in metres
    size: float  # their RMS
    whole: bool  # whether that is within the tolerance


class Trial:
    """A direction that has failed, at the points where the implementation has a result."""

    def __init__(self, op: Operation, verdict: Verdict, index: np.ndarray | None = None) -> None:
        self.op, self.verdict, self.axes = op, verdict, verdict.axes
        self._index = np.flatnonzero(np.isfinite(verdict.leg.answer.values[0])) if index is None else index
        self.leg, self.errors = verdict.leg.take(self._index), verdict.errors[self._index]
        self.wrong, self.allowance = verdict.wrong[self._index], verdict.allowance[self._index]
        self.largest = float(self.errors[np.isfinite(self.errors)].max(initial=0)) or np.inf

    def sample(self, count: int = SAMPLE) -> "Trial":
        """The worst points, and others spread over the rest."""
        worst = np.argsort(-self.errors, kind="stable")[: count // 4]
        spread = np.linspace(0, self._index.size - 1, count - count // 4).astype(int)
        return Trial(self.op, self.verdict, self._index[np.union1d(worst, spread)])

    def explains(self, cause: str, text: str, candidates: Sequence[np.ndarray]) -> Explanation | None:
        found = filter(None, (self._judged(cause, text, results) for results in candidates))
        return min(found, key=lambda x: (not x.whole, x.size), default=None)

    def tries(self, suspect: Suspect) -> Explanation | None:
        """On a sample first, since most suspects fail there."""
        try:
            with np.errstate(all="ignore"):
                for trial in [self.sample(), self][self._index.size <= SAMPLE :]:
                    if not (found := trial.explains(suspect.cause, suspect.text, suspect.results(trial.leg))):
                        return None
        except GeoproofError:
            return None
        return found

    def _judged(self, cause: str, text: str, results: Any) -> Explanation | None:
        # A fault may take a point out of the domain, where other software still gives a number.
        known = np.isfinite(results).all(axis=0)
        if 2 * (known & self.wrong).sum() < max(self.wrong.sum(), 1) or (~known & ~self.wrong).any():
            return None
        left = apart(self.axes, results, self.leg.answer.values)[known]
        beyond = float((left - self.allowance[known]).max())
        whole = beyond <= min(self.verdict.tolerance, _FITS * self.largest) + _FLOOR
        if not whole and not left.max() <= _NEARLY * self.errors[known & np.isfinite(self.errors)].max(initial=0):
            return None
        return Explanation(cause, text, float(left.max()), rms(left) or 0.0, whole)
