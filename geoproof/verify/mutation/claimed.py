"""A method's claims as witnesses: relations to other methods, quoted series and properties."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from geoproof.findings import Check
from geoproof.formulas.catalogue import relations_of
from geoproof.formulas.language.functions import exactly
from geoproof.formulas.language.method import Branch, Formula, Method
from geoproof.formulas.language.steps import rewrite
from geoproof.formulas.language.symbols import Expr, FormulaError
from geoproof.verify import properties, quoted_series, relations, truncated_maps
from geoproof.verify.mutation.common import Common
from geoproof.verify.mutation.faults import guarded
from geoproof.verify.mutation.mutants import Mutant
from geoproof.verify.subject import Subject

LIMIT = 1e-3  # metres that a survivor may move a result of a verified method


def _refutes(check: Check, lost: bool) -> bool:
    """A check that got no figure counts only if the mutant's own forward has no result."""
    return not check.passed and check.measured is not None and (lost or math.isfinite(check.measured))


@lru_cache(maxsize=4096)
def _as_printed(expr: Expr) -> Expr:
    return expr.replace(exactly, lambda printed, working: guarded(printed, printed, working))


def _printed(formula: Formula, branch: Branch) -> Formula:
    """With a branch whose derivatives are those of the printed forms. A fault can make the two forms part."""
    printed = replace(branch, forward=replace(branch.forward, steps=rewrite(branch.forward.steps, _as_printed)))
    return replace(formula, branches=tuple(printed if x is branch else x for x in formula.branches))


class Claimed:
    """The checks of one kind of claim. One that the sound formula fails is no witness."""

    def __init__(self, subject: Subject, checks: Callable[[Subject], Iterable[Check]], derives: bool = False) -> None:
        self.subject, self.checks, self.derives = subject, checks, derives
        self._sound: dict[int, list[bool]] = {}

    def _run(self, formula: Formula, branch: Branch) -> Iterable[Check]:
        return self.checks(self.subject.with_formula(_printed(formula, branch) if self.derives else formula))

    def notices(self, mutant: Mutant, lost: bool) -> bool:
        site = mutant.site
        try:
            if id(site.branch) not in self._sound:
                self._sound[id(site.branch)] = []
                self._sound[id(site.branch)] = [check.passed for check in self._run(site.formula, site.branch)]
            if not any(sound := self._sound[id(site.branch)]):
                return False
            checks = self._run(mutant.formula, mutant.branch)
            return any(passed and _refutes(x, lost) for passed, x in zip(sound, checks, strict=False))
        except FormulaError:  # the claim cannot be put to this mutant
            return False


def series(subject: Subject) -> list[Claimed]:
    return [Claimed(subject, quoted_series.quoted_series), Claimed(subject, truncated_maps.truncated_maps)]


def claimed_properties(subject: Subject) -> Claimed:
    return Claimed(subject, properties.claimed_properties, derives=True)


class Related:
    """One relation. Where the two methods share a step, a real fault would be in both, and the relation would hold.

    It then vouches only as far as the other method's own evidence does: to 1 mm, if that method is `pinned`.
    """

    def __init__(self, subject: Subject, claim: Sequence, pinned: Callable[[Method], bool]) -> None:
        self.subject, self.claim, self._pinned = subject, claim, pinned
        first, self.relation, second = claim
        self.other = second if first is subject.method else first

    @cached_property
    def _holds(self) -> bool:
        return self.other.root is not self.subject.method.root and relations.compare(self.subject, *self.claim).passed

    @cached_property
    def _common(self) -> Common:
        formula = self.other.formula
        return Common([step for branch in formula.branches for step in branch.forward.steps], formula.arguments)

    def notices(self, mutant: Mutant, effect: float) -> bool:
        apart = not self.relation.by_construction and not self._common.holds(mutant)
        if not ((apart or effect > LIMIT) and self._holds):
            return False
        check = relations.compare(self.subject.with_formula(mutant.formula), *self.claim)
        if not _refutes(check, effect == math.inf):
            return False
        return apart or ((check.measured or 0) > LIMIT + (check.limit or 0) and self._pinned(self.other))


def related(subject: Subject, pinned: Callable[[Method], bool]) -> list[Related]:
    return [Related(subject, claim, pinned) for claim in relations_of(subject.method)]
