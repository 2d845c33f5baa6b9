"""What the checks of claims share: a formula under the parameter values that a claim is made for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from geoproof import units
from geoproof.findings import SAMPLED, Check
from geoproof.formulas.language.claims import Claim
from geoproof.formulas.language.method import Formula, Method
from geoproof.formulas.language.symbols import ELLIPSOID_STEPS, Axis, Expr, FormulaError, Parameter
from geoproof.verify.arithmetic import Number, Values, arithmetic
from geoproof.verify.machine import Machine
from geoproof.verify.subject import DIGITS, Trial, worst

_Kind = TypeVar("_Kind", bound=Claim)


def claims_of(method: Method, kind: type[_Kind]) -> list[_Kind]:
    """Its own and those of the method whose formula it shares."""
    return [x for x in dict.fromkeys(method.root.claims + method.claims) if isinstance(x, kind)]


def _kind(symbol: Expr) -> units.Kind:
    return symbol.kind if isinstance(symbol, Parameter) else units.COEFFICIENT


@lru_cache(maxsize=128)
def _known_images(formula: Formula, digits: int, values: tuple) -> dict[tuple[Number, ...], list[Number]]:
    """Every mutant of one method is compared with the same results of another."""
    return {}


class Setting:
    """A formula with values for its arguments. Here every number is in radians, metres or unity."""

    def __init__(self, formula: Formula, values: Mapping[str, Any], digits: int = DIGITS) -> None:
        self.formula, self.arithmetic = formula, arithmetic(digits)
        self.values: Values = {x.name: values.get(x.name) for x in formula.arguments}
        bare = [self._bare(x, _kind(symbol)) for symbol, x in zip(formula.arguments, self.values.values(), strict=True)]
        self.machine = Machine(formula, bare, digits)
        for symbol, expr in list(ELLIPSOID_STEPS.items())[: len(ELLIPSOID_STEPS) // 2 * formula.ellipsoids]:
            self.values[symbol.name] = self.value(expr)

    @classmethod
    def of(cls, trial: Trial, formula: Formula, digits: int = DIGITS) -> "Setting":
        number = arithmetic(digits).number
        pairs = zip(formula.arguments, trial.binding.arguments, strict=True)
        return cls(formula, {p.name: number(x * _kind(p).size) if _kind(p).numeric else x for p, x in pairs}, digits)

    def value(self, expr: Expr, more: Values | None = None) -> Any:
        try:
            return self.arithmetic.compile(expr)(self.values | more if more else self.values)
        except KeyError as error:
            raise FormulaError(f"A claim uses {error.args[0]}, which is not among the method's parameters.") from None

    def changed(self, setting: Mapping[Expr, Expr]) -> "Setting":
        if strangers := {str(x) for x in setting} - {x.name for x in self.formula.arguments}:
            raise FormulaError(f"A claim sets {min(strangers)}, which is not among the method's parameters.")
        values = {str(symbol): self.value(expr) for symbol, expr in setting.items()}
        return Setting(self.formula, self.values | values, self.arithmetic.digits) if values else self

    def point(self, bare: Sequence[Any], axes: Sequence[Axis] | None = None) -> list[Number]:
        """From the units of bare numbers."""
        pairs = zip(axes or self.formula.source + self.formula.given, bare, strict=True)
        return [self.arithmetic.mp.mpf(x) * self.arithmetic.number(axis.kind.size) for axis, x in pairs]

    def placed(self, claim: Claim, sample: Sequence[float]) -> list[Number]:
        """A sample point, moved to where the claim is made."""
        point = self.point(sample)
        if len(claim.place) > len(point):
            raise FormulaError(f"The claim {claim.name!r} fixes more inputs than the method has.")
        for place, expr in enumerate(claim.place):
            if expr is not None:
                point[place] = self.value(expr)
        return point

    def bare(self, point: Sequence[Number], axes: Sequence[Axis] | None = None) -> list[Number]:
        pairs = zip(axes or self.formula.source + self.formula.given, point, strict=False)
        return [self._bare(x, axis.kind) for axis, x in pairs]

    def forward(self, point: Sequence[Number]) -> list[Number]:
        if (key := tuple(point)) not in self._images:
            self._images[key] = self.point(self.machine.run("forward", self.bare(point)), self.formula.target)
        return list(self._images[key])

    @cached_property
    def _images(self) -> dict[tuple[Number, ...], list[Number]]:
        if any(x.kind == units.FILE for x in self.formula.parameters):
            return {}
        return _known_images(self.formula, self.arithmetic.digits, tuple(self.values.values()))

    def _bare(self, value: Any, kind: units.Kind) -> Any:
        return value / self.arithmetic.number(kind.size) if kind.numeric else value


def settings(claim: Claim, plain: Sequence[tuple[Trial, Setting]]) -> Iterator[tuple[Trial, Setting]]:
    """The parameter sets that a claim is made for, with the values that it puts in."""
    for trial, setting in plain:
        if setting.value(claim.condition):
            yield trial, setting.changed(claim.setting)


def judged(claim: Claim, group: str, exact: float, sizes: Sequence[tuple[float, str]], unit: str = "m") -> Check:
    check = worst(claim.name, claim.bound or exact, sizes, unit, f" {claim.reason}".rstrip())
    return replace(check, group=group, basis=SAMPLED)
