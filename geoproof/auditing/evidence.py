"""An implementation's answers beside the questions, gathered by running it or from a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geoproof.auditing.answers import Answer, Breakdown, Implementation, Runner
from geoproof.auditing.findings import FORWARD, REVERSE, ROUND_TRIP, Problem
from geoproof.auditing.points import SEEDED, Point
from geoproof.registry.uniform import route_of
from geoproof.runtime.operation import Operation


@dataclass
class Leg:
    """Arrays of points have a row for each axis."""

    name: str
    where: np.ndarray  # a text for each point
    start: np.ndarray  # what the implementation was given; for a round trip, at its beginning
    given: dict[str, Any]  # an array for each keyword input
    answer: Answer
    position: np.ndarray  # the point in the operation's inputs
    start_digits: np.ndarray | None = None  # if the start was read from a file
    halfway: Answer | None = None  # of a round trip

    def take(self, index: np.ndarray) -> "Leg":
        def part(answer: Answer) -> Answer:
            return Answer(answer.values[:, index], answer.digits[:, index], answer.remark)

        return Leg(
            self.name,
            self.where[index],
            self.start[:, index],
            {name: x[index] for name, x in self.given.items()},
            part(self.answer),
            self.position[:, index],
            None if self.start_digits is None else self.start_digits[:, index],
            self.halfway and part(self.halfway),
        )


@dataclass
class Evidence:
    legs: list[Leg] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def gather(
    op: Operation,
    implementation: Implementation,
    points: Sequence[Point],
    given: Mapping[str, Any],
    round_trip: bool = True,
) -> Evidence:
    """The reverse starts from the right results, so that a fault of the forward does not show in it."""
    route, found = route_of(op), Evidence()
    inputs = np.array([point.inputs for point in points], float).T
    where = np.array([f"{x.place} point {n}" if x.place == SEEDED else x.place for n, x in enumerate(points, 1)])
    every = np.arange(len(points))

    def run(name: str, runner: Runner | None, asked: np.ndarray, index: np.ndarray) -> Leg | None:
        if runner is None or not index.size:
            return None
        try:
            answer = runner(asked[:, index], given, route.outputs if name == FORWARD else route.inputs)
        except Breakdown as fault:
            found.problems.append(Problem(fault.kind, name, str(fault)))
            return None
        keywords = {key: np.full(index.size, x) for key, x in given.items()}
        start = asked if name == REVERSE else inputs
        found.legs.append(Leg(name, where[index], start[:, index], keywords, answer, inputs[:, index]))
        return found.legs[-1]

    forward = run(FORWARD, implementation.forward, inputs, every)
    reverse = run(REVERSE, implementation.reverse, np.array(op.forward(*inputs, errors="nan", **given)), every)
    if forward and reverse and round_trip:
        index = np.flatnonzero(np.isfinite(forward.answer.values[0]))
        if trip := run(ROUND_TRIP, implementation.reverse, forward.answer.values, index):
            trip.halfway = forward.take(index).answer
    return found
