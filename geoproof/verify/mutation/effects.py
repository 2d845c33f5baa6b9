"""What a fault does over the declared parameter sets, and whether the published reverse then misses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from geoproof.formulas.language.steps import split_constants, writes
from geoproof.verify import consistency
from geoproof.verify.arithmetic import Number
from geoproof.verify.machine import Machine
from geoproof.verify.mutation.common import Common
from geoproof.verify.mutation.mutants import Mutant
from geoproof.verify.mutation.replay import DIGITS, Replay
from geoproof.verify.subject import Subject, Trial

_RETURNED = 1e-5  # metres: the published reverse is not asked about a point that moves less


@dataclass
class Effect:
    metres: float  # infinite if the point has no result
    trial: Trial
    replay: Replay
    image: Sequence[Number]


class Declared:
    """The seeded points of the parameter sets."""

    def __init__(self, subjects: Sequence[Subject]) -> None:
        self.trials = list({id(trial.case): trial for subject in subjects for trial in subject.trials}.values())

    @cached_property
    def _replays(self) -> list[tuple[Trial, Replay]]:
        machines = [(trial, Machine(trial.formula, trial.binding.arguments, DIGITS)) for trial in self.trials]
        return [(trial, Replay(machine, point)) for trial, machine in machines for point in trial.points]

    def effects(self, mutant: Mutant) -> list[Effect]:
        """The largest first. None is sought after a point that has no result."""
        found = []
        for trial, replay in self._replays:
            if replay.machine.derivation.branch is mutant.site.branch and math.isfinite(replay.image[0]):
                image = replay.results(mutant.runnable)
                found.append(Effect(trial.target_distance(replay.image, image), trial, replay, image))
                if found[-1].metres == math.inf:
                    break
        return sorted(found, key=lambda effect: -effect.metres)


class PublishedReverse:
    """A witness only if it is a transcription of its own, and only of what it does not share with the forward."""

    def __init__(self, subject: Subject) -> None:
        method, formula = subject.method, subject.formula
        self.limit = float(method.approximate_reverse[0]) if method.approximate_reverse else consistency.PUBLISHED
        self._common: dict[int, Common] = {}
        for branch in formula.branches if method.published and not method.irreversible else ():
            assert branch.published is not None
            constants = split_constants(branch.forward.steps, (axis.symbol for axis in branch.forward.inputs))[0]
            own = [step for step in branch.published.steps if not any(step is x for x in constants)]
            self._common[id(branch)] = Common(own, set(formula.arguments).union(*map(writes, constants)))

    def notices(self, mutant: Mutant, effects: Sequence[Effect]) -> bool:
        common = self._common.get(id(mutant.site.branch))
        if not common or common.holds(mutant):
            return False
        machines: dict[int, Machine] = {}
        for effect in (x for x in effects if x.metres > _RETURNED):
            trial, replay = effect.trial, effect.replay
            if id(trial) not in machines:
                machines[id(trial)] = Machine(mutant.formula, trial.binding.arguments, DIGITS, mutant.derivation)
            given = replay.point[len(trial.formula.source) :]
            # Where the mutant has no result, the reverse refutes it by reaching that point from the true image.
            lost = effect.metres == math.inf
            back = machines[id(trial)].run("published_reverse", [*(replay.image if lost else effect.image), *given])
            if (trial.source_distance(back, replay.point) <= self.limit) == lost:
                return True
        return False
