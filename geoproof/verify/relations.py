"""Relations between methods: two formulas, run side by side on the parameter sets of the one that claims it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from sympy import Symbol, sympify

from geoproof.findings import Check
from geoproof.formulas.catalogue import relations_of
from geoproof.formulas.language.claims import Change, Relation
from geoproof.formulas.language.method import Formula, Method
from geoproof.formulas.language.symbols import FormulaError
from geoproof.verify import ground
from geoproof.verify.arithmetic import Number
from geoproof.verify.claims import Setting, judged, settings
from geoproof.verify.subject import POINTS, Subject, Trial

EXACT = 1e-40  # metres
_POINTS = 2  # of each parameter set, for a relation that is exact
_BY_CONSTRUCTION = " It holds by construction, from steps that the two share, and is no outside evidence."


def relations(subject: Subject) -> Iterator[Check]:
    return (compare(subject, *claim) for claim in relations_of(subject.method))


def compare(subject: Subject, first: Method, relation: Relation, second: Method) -> Check:
    """The subject is one of the two methods."""
    claims_it = first is subject.method
    formulas = (subject.formula, second.formula) if claims_it else (first.formula, subject.formula)
    other = second if claims_it else first
    return replace(_compared(first, relation, second, *formulas), related=other.code)


@lru_cache(maxsize=512)
def _compared(first: Method, relation: Relation, second: Method, mine: Formula, theirs: Formula) -> Check:
    plain = [(trial, Setting.of(trial, mine)) for trial in _trials(first)]
    gaps = [x for pair in settings(relation, plain) for x in _gaps(relation, *pair, theirs)]
    check = judged(relation, "relation", EXACT, gaps)
    sign = "≈" if relation.bound else "="
    return replace(
        check,
        name=f"{first} {sign} {second}: {relation.name}",
        detail=check.detail + _BY_CONSTRUCTION * relation.by_construction,
        by_construction=relation.by_construction,
    )


@lru_cache(maxsize=256)
def _trials(method: Method) -> list[Trial]:
    return Subject(method).trials


def _gaps(relation: Relation, trial: Trial, mine: Setting, formula: Formula) -> Iterator[tuple[float, str]]:
    names = {x.name for x in formula.arguments}
    if strangers := relation.parameters.keys() - names:
        raise FormulaError(f"The relation {relation.name!r} sets {min(strangers)}, which the other method lacks.")
    values = mine.values | {name: mine.value(expr) for name, expr in relation.parameters.items()}
    labels = {x.name for x in formula.parameters if x.kind.dimension == "label"}
    if missing := names - labels - values.keys():
        raise FormulaError(f"The relation {relation.name!r} gives no value for {', '.join(sorted(missing))}.")
    theirs = Setting(formula, values)
    for sample in trial.points[: POINTS if relation.bound and not relation.setting else _POINTS]:
        point = mine.placed(relation, sample)
        inputs = _changed(mine, relation.inputs, point)
        expected = _changed(mine, relation.results, mine.forward(point))
        if len(inputs) != len(formula.source + formula.given) or not 0 < len(expected) <= len(formula.target):
            raise FormulaError(f"The relation {relation.name!r} needs inputs= or results= that fit the other method.")
        axes = formula.target[: len(expected)]
        found, wanted = (theirs.bare(x, axes) for x in (theirs.forward(inputs), expected))
        yield ground.distance(axes, found, wanted, trial.radius), trial.at(mine.bare(point))


def _changed(setting: Setting, change: Change | None, point: Sequence[Number]) -> Sequence[Number]:
    if change is None:
        return point
    known = {f"coordinate {place}": x for place, x in enumerate(point)}
    try:
        changed = list(change(*map(Symbol, known)))
    except TypeError as error:
        raise FormulaError(f"A relation's change of coordinates must take and return coordinates: {error}.") from None
    return [setting.value(sympify(x), known) for x in changed]
