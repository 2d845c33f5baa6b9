"""Proving that a property's residuals are zero for all coordinates and parameters, on every branch."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from sympy import Eq, S, atan2

from geoproof import units
from geoproof.derive.calculus import Names, chain
from geoproof.formulas.language.claims import DERIVATIVES, RESULTS, Property
from geoproof.formulas.language.functions import Special, angle, printed_form, within, working_form
from geoproof.formulas.language.method import Branch, Formula
from geoproof.formulas.language.series import Series
from geoproof.formulas.language.steps import Assign, Iterate, Solve, Step, prune, rewrite, split_constants, symbols_in
from geoproof.formulas.language.symbols import Expr, FormulaError, Parameter
from geoproof.verify.arithmetic import Number
from geoproof.verify.claims import Setting
from geoproof.verify.proof.polynomial import GaveUp
from geoproof.verify.proof.translation import Translation

WORK = 400_000  # products of terms, for one form of one branch. A count, so that a loaded machine proves the same
FORMS = {"printed": printed_form, "working": working_form}

Witness = tuple[Setting, Sequence[Number]]  # a parameter set, and a point where the claim is made


def proved_form(claim: Property, residuals: Sequence[Expr], witnesses: Sequence[Witness]) -> str | None:
    """The form of the steps for which the residuals are proved to vanish, if any. Each branch needs a witness."""
    formula = witnesses[0][0].formula
    by_branch = {id(x[0].machine.derivation.branch): x for x in sorted(witnesses, key=_generality)}
    if len(by_branch) < len(formula.branches):
        return None
    for form in FORMS:
        if all(_vanish(claim, residuals, form, *witness) for witness in by_branch.values()):
            return form
    return None


def _generality(witness: Witness) -> tuple[bool, int]:
    """An ellipsoid serves better than a sphere, and unequal parameters better than round or equal ones."""
    setting, _ = witness
    numbers = {abs(x) for x in setting.values.values() if isinstance(x, setting.arithmetic.mp.mpf)}
    return bool(setting.values.get("f")), len(numbers - {0, 1, setting.arithmetic.pi / 2})


def _opened(expr: Expr) -> Expr:
    """With each special function replaced by its definition, so that no declared slope is taken on trust."""
    while specials := {x: x.expanded() for x in expr.atoms(Special) if not isinstance(x, Series)}:
        expr = working_form(expr.xreplace(specials))
    return expr.replace(within, lambda x, limit: x).replace(angle, atan2) if expr.has(within, angle) else expr


@lru_cache(maxsize=16)
def _differentiated(formula: Formula, place: int, form: str) -> tuple[list[Step], dict[Expr, Expr]]:
    """The steps with their derivatives, constants first, and what the symbols of a property stand for."""
    forward, inputs = formula.branches[place].forward, [axis.symbol for axis in formula.source[:2]]
    outputs = [axis.symbol for axis in formula.target]
    steps = prune(rewrite(forward.steps, lambda x: _opened(FORMS[form](x))), outputs, False)
    tangents = {x: {x: S.One} for x in inputs}
    chained = chain(steps, tangents, Names(forward.steps, [*formula.arguments, *inputs, *outputs]))
    slopes = [tangents.get(result, {}).get(x, S.Zero) for result in outputs[:2] for x in inputs]
    constant, moving = split_constants(chained, [axis.symbol for axis in forward.inputs])
    meanings = dict(zip(DERIVATIVES, slopes, strict=False)) | dict(zip(RESULTS, outputs, strict=False))
    return [*forward.steps[: 4 * formula.ellipsoids], *constant, *moving], meanings


def _fixed(claim: Property, branch: Branch) -> Mapping[Expr, Expr]:
    """The parameters that the claim or the branch holds at a number."""
    held = [x for x, holds in (*branch.conditions, (claim.condition, True)) if holds and isinstance(x, Eq)]
    return {x.lhs: x.rhs for x in held if x.lhs.is_Symbol and x.rhs.is_number} | dict(claim.setting)


def _vanish(claim: Property, residuals: Sequence[Expr], form: str, setting: Setting, point: Sequence[Number]) -> bool:
    formula, branch = setting.formula, setting.machine.derivation.branch
    fixed, translation = _fixed(claim, branch), Translation(setting.arithmetic, WORK)
    inputs = dict(zip(branch.forward.inputs, (*claim.place, *[None] * len(point)), strict=False))
    if not all(x.is_number for x in fixed.values()):
        return False
    try:
        steps, meanings = _differentiated(formula, formula.branches.index(branch), form)
        goals = [x.xreplace(meanings) for x in residuals]
        placed = [Assign(axis.symbol, x) for axis, x in inputs.items() if x is not None]
        steps = [*steps[: 4 * formula.ellipsoids], *placed, *steps[4 * formula.ellipsoids :]]
        for x in formula.arguments:
            if x in fixed:
                translation.assign(x, translation(fixed[x]))
            elif not isinstance(x, Parameter) or x.kind.numeric:
                translation.unknown(x, setting.values[x.name], getattr(x, "kind", None) == units.LATITUDE)
        for (axis, place), value in zip(inputs.items(), point, strict=True):
            if place is None:
                translation.unknown(axis.symbol, value, axis.kind == units.LATITUDE)
        for step in prune(steps, symbols_in(goals), False):
            if isinstance(step, Assign):
                translation.define(step.symbol, step.expr)
            elif isinstance(step, Solve | Iterate):
                _implicit(step, translation, setting, point)
        return all(translation.tower.is_zero(translation(goal)) for goal in goals)
    except (GaveUp, FormulaError):
        return False


def _implicit(step: Solve | Iterate, translation: Translation, setting: Setting, point: Sequence[Number]) -> None:
    """Its unknowns may be anything. The steps after it give their derivatives."""
    values = setting.machine.trace("forward", setting.bare(point)).values
    for unknown in step.unknowns if isinstance(step, Solve) else step.state:
        if unknown.name not in values:
            raise GaveUp
        translation.unknown(unknown, values[unknown.name])
