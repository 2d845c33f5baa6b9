"""The score of one formula, and what it means for the status of a method."""

import math
import random
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase

from geoproof.derive.solver import DerivationError
from geoproof.findings import FAILED, SELF_CONSISTENT, VERIFIED, Check, MethodFindings, Mutation, Survivor
from geoproof.formulas.catalogue import definitions
from geoproof.formulas.language.method import Method
from geoproof.verify.mutation import figures
from geoproof.verify.mutation.effects import Declared, PublishedReverse
from geoproof.verify.mutation.mutants import Mutant, mutants
from geoproof.verify.mutation.replay import NoSolution
from geoproof.verify.subject import SEED, Subject

LIMIT = 1e-3  # metres that a survivor may move a result of a verified method
NO_EFFECT = 1e-15  # metres
EXAMPLE, PROJ, REVERSE = "worked example", "PROJ", "published reverse"
EQUIVALENT, UNRUNNABLE = "equivalent", "unrunnable"


def family(method: Method) -> list[Method]:
    """The methods that share its formula, and so its evidence; the one that defines it first."""
    root = method.root
    return list(dict.fromkeys([root, method, *(x for x in definitions().values() if x.root is root)]))


class Jury:
    """Every independent check of one formula. The cheapest are asked first, and the first that notices decides."""

    def __init__(self, method: Method) -> None:
        subjects = [Subject(x) for x in family(method)]
        self.recorded = figures.Recorded(subjects)
        self.examples = [x for subject in subjects for x in figures.examples(subject)]
        self.declared, self.reverse = Declared(subjects), PublishedReverse(subjects[0])

    def fate(self, mutant: Mutant) -> str | Survivor:
        """The witness that notices it, EQUIVALENT, UNRUNNABLE, or the survivor."""
        try:
            return self._fate(mutant)
        except (DerivationError, NoSolution):
            return UNRUNNABLE

    def _fate(self, mutant: Mutant) -> str | Survivor:
        if any(x.plainly_notices(mutant) for x in self.examples):
            return EXAMPLE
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
        size, where = float(f"{most.metres:.3g}"), most.trial.at(most.replay.point)
        return Survivor(site.branch.name, site.name, mutant.fault.kind, str(mutant.fault), size, where)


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
    anchored = bool(jury.examples or jury.recorded.points)
    by = dict(counts.most_common())
    return Mutation(len(fates), killed, equivalent, unrunnable, score, by, anchored, survivors)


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
