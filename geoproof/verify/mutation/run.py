"""The score of one formula, and what it means for the status of a method."""

import math
import random
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cache

from geoproof.derive.solver import DerivationError
from geoproof.findings import FAILED, SELF_CONSISTENT, VERIFIED, Check, MethodFindings, Mutation, Survivor
from geoproof.formulas.catalogue import definitions
from geoproof.formulas.language.method import Method
from geoproof.verify.mutation import claimed, figures
from geoproof.verify.mutation.claimed import LIMIT
from geoproof.verify.mutation.effects import Declared, PublishedReverse
from geoproof.verify.mutation.mutants import Mutant, mutants
from geoproof.verify.mutation.replay import NoSolution
from geoproof.verify.subject import SEED, Subject

NO_EFFECT = 1e-15  # metres
EXAMPLE, PROJ, REVERSE = "worked example", "PROJ", "published reverse"
RELATION, SERIES, PROPERTY = "relation", "series", "property"
EQUIVALENT, UNRUNNABLE = "equivalent", "unrunnable"


def family(method: Method) -> list[Method]:
    """The methods that share its formula, and so its evidence; the one that defines it first."""
    root = method.root
    return list(dict.fromkeys([root, method, *(x for x in definitions().values() if x.root is root)]))


class Jury:
    """Every independent check of one formula. The cheapest are asked first, and the first that notices decides."""

    def __init__(self, method: Method, borrows: bool = True) -> None:
        """Unless it `borrows`, it takes no account of the evidence that related methods have for shared steps."""
        subjects = [Subject(x) for x in family(method)]
        self.recorded = figures.Recorded(subjects)
        self.examples = [x for subject in subjects for x in figures.examples(subject)]
        self.declared, self.reverse = Declared(subjects), PublishedReverse(subjects[0])
        self.related = [x for subject in subjects for x in claimed.related(subject, _pinned if borrows else _never)]
        claimants = {(*x.method.claims, id(x.method.cases)): x for x in subjects if x.method.claims}.values()
        self.series = [x for subject in claimants for x in claimed.series(subject)]
        self.properties = [claimed.claimed_properties(subject) for subject in claimants]
        self.anchored = bool(self.examples or self.recorded.points)

    def fate(self, mutant: Mutant) -> str | Survivor:
        """The witness that notices it, EQUIVALENT, UNRUNNABLE, or the survivor."""
        try:
            return self._fate(mutant)
        except (DerivationError, NoSolution):
            return UNRUNNABLE

    def _fate(self, mutant: Mutant) -> str | Survivor:
        if any(x.plainly_notices(mutant) for x in self.examples):
            return EXAMPLE
        if mutant.idle:
            return EQUIVALENT
        if self.recorded.notices(mutant):
            return PROJ
        effects = self.declared.effects(mutant)
        if not effects or effects[0].metres <= NO_EFFECT:
            return EQUIVALENT
        if self.reverse.notices(mutant, effects):
            return REVERSE
        if any(x.notices(mutant) for x in self.examples):
            return EXAMPLE
        site, most = mutant.site, effects[0]
        if any(x.notices(mutant, most.metres) for x in self.related):
            return RELATION
        for name, witnesses in ((SERIES, self.series), (PROPERTY, self.properties)):
            if any(x.notices(mutant, most.metres == math.inf) for x in witnesses):
                return name
        size, where = float(f"{most.metres:.3g}"), most.trial.at(most.replay.point)
        return Survivor(site.branch.name, site.name, mutant.fault.kind, str(mutant.fault), size, where)


def _never(method: Method) -> bool:
    return False


@cache
def _pinned(method: Method) -> bool:
    """Whether it has outside figures, and its own evidence notices every fault that matters."""
    if method.unconfirmed or not (jury := Jury(method, borrows=False)).anchored:
        return False
    return not any(isinstance(x := jury.fate(m), Survivor) and x.effect_m > LIMIT for m in mutants(method.formula))


def mutate(method: Method, sample: int | None = None) -> Mutation:
    """Every mutant of the method's formula, or a seeded sample of them."""
    planted, jury = list(mutants(method.formula)), Jury(method)
    if sample is not None and sample < len(planted):
        planted = random.Random(f"{SEED} {method.root.name}").sample(planted, sample)
    fates = [jury.fate(mutant) for mutant in planted]
    survivors = sorted((x for x in fates if isinstance(x, Survivor)), key=lambda x: -x.effect_m)
    counts = Counter(x for x in fates if isinstance(x, str))
    equivalent, unrunnable = counts.pop(EQUIVALENT, 0), counts.pop(UNRUNNABLE, 0)
    killed = counts.total()
    score = killed / (killed + len(survivors)) if killed or survivors else None
    by = dict(counts.most_common())
    return Mutation(len(fates), killed, equivalent, unrunnable, score, by, jury.anchored, survivors)


def enter(method: Method, found: MethodFindings, mutation: Mutation) -> None:
    """Add the score to a method's findings, with the check of its status."""
    found.mutation = mutation
    gaps = [x for x in mutation.survivors if x.effect_m > LIMIT]
    if found.status == VERIFIED:
        found.checks.append(_no_gap(mutation.survivors, gaps))
    elif found.status == SELF_CONSISTENT and method.unconfirmed:
        found.checks.append(_as_declared(method.unconfirmed[0], gaps, mutation.anchored))
    if not all(check.passed for check in found.checks):
        found.status = FAILED


def _steps(survivors: Sequence[Survivor]) -> str:
    return ", ".join(dict.fromkeys(x.step for x in survivors))


def _no_gap(survivors: Sequence[Survivor], gaps: Sequence[Survivor]) -> Check:
    size, detail = 0.0, "No mutant that moves a result survives."
    if survivors:
        size, detail = (
            survivors[0].effect_m,
            f"Largest of {len(survivors)}: in {survivors[0].step}, {survivors[0].change}.",
        )
        detail += " It leaves a point without a result." * (size == math.inf)
    if gaps:
        detail += f" The evidence does not pin down {_steps(gaps)}: add more, or declare them `unconfirmed`."
    return Check("surviving mutants", not gaps, size, LIMIT, "m", detail, "mutation")


def _as_declared(patterns: Sequence[str], gaps: Sequence[Survivor], anchored: bool) -> Check:
    others = [x for x in gaps if not any(fnmatchcase(x.step, pattern) for pattern in patterns)]
    idle = [pattern for pattern in patterns if not any(fnmatchcase(x.step, pattern) for x in gaps)]
    faults = [f"Mutants also survive in {_steps(others)}."] * bool(others)
    faults += [f"The evidence pins down {', '.join(idle)}: take that out of `unconfirmed`."] * bool(idle)
    faults += ["The formula has no outside figure at all: take `unconfirmed` away."] * (not anchored)
    detail = " ".join(faults) or f"{len(gaps)} survivors move a result by more than 1 mm, all in the steps declared."
    return Check("the unconfirmed steps are as declared", not faults, len(faults), 0, "faults", detail, "mutation")
