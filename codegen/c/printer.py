"""Graph nodes as C statements. Every value is a real number; a stored condition is 1 or 0."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import S

from geoproof.codegen.graph import Node
from geoproof.codegen.printing import ATOM, COMPARISONS, PRODUCT, UNARY, InfixPrinter, Printed
from geoproof.formulas.language.symbols import Expr, FormulaError

_LOGIC = {"and": "&", "or": "|"}  # not && and ||, which are branches
_CONDITIONS = (*COMPARISONS, *_LOGIC, "not")

# Functions of <math.h>: those that are a call, and those that are one instruction.
_CALLED = {
    **{op: op for op in ["sin", "cos", "tan", "asin", "acos", "atan", "atan2", "exp", "log", "pow", "cbrt"]},
    **{op: op for op in ["sinh", "cosh", "tanh", "asinh", "acosh", "atanh"]},
    "angle": "atan2",
}
LIBM = _CALLED | {"sqrt": "sqrt", "abs": "fabs", "floor": "floor"}
# Functions of the support header, for a point and for the set-up.
SUPPORT = {op: op for op in ["within", "tan_latitude"]} | {"sign": "sign_of", "finite": "bounded"}
SETUP_SUPPORT = {op: f"setup_{op}" for op in ["sin", "cos", "tan", "sign", "within", "wrap_radians"]}
IN_PLACE = ("wrap_degrees",)  # these change a whole block of points at once
CALLS = (*_CALLED, "tan_latitude", *IN_PLACE)


@dataclass
class Assign:
    name: str
    text: str
    calls: bool = False  # it is a call to the maths library


@dataclass
class InPlace:
    function: str
    name: str


@dataclass
class Repeat:
    limit: int
    until: str | None  # the name of the condition that ends it early
    body: list[Statement]


Statement = Assign | InPlace | Repeat


class Printer(InfixPrinter):
    one = "1.0"

    @property
    def _select(self) -> str:
        return "setup_where" if self.extended else "where"

    def statements(self, key: int | None = None) -> Iterator[Statement]:
        for node in self.plan.statements.get(key, []):
            name = self.names[node]
            if node.op == "loop":
                yield from self._loop(node)
            elif node.op in IN_PLACE:
                yield from (Assign(name, self.text(node.args[0])), InPlace(node.op, name))
            elif node.op == "tan" and not self.extended:  # mended after the call's loop, which must stay bare
                yield Assign(f"{name}__angle", self.text(node.args[0]))
                yield Assign(name, f"tan({name}__angle)", calls=True)
                yield Assign(name, f"mended_tangent({name}, {name}__angle)")
            else:
                yield Assign(name, self._operation(node)[0], node.op in CALLS)

    def condition(self, node: Node) -> str:
        """As a C truth value."""
        return f"{self.text(node)} != 0" if node in self.names or node.op not in _CONDITIONS else self._test(node)

    def _test(self, node: Node) -> str:
        if node.op in COMPARISONS:
            return f" {COMPARISONS[node.op]} ".join(map(self.text, node.args))
        parts = [f"({self.condition(x)})" for x in node.args]
        return f"!{parts[0]}" if node.op == "not" else f" {_LOGIC[node.op]} ".join(parts)

    def _loop(self, node: Node) -> Iterator[Statement]:
        """The loop's own name holds whether the point has settled. A point that has is held."""
        loop, done, count = node.value, self.names[node], len(node.value.state)
        start, update, settled = node.args[:count], node.args[count:-1], node.args[-1]
        state = [self.names[x] for x in loop.state]
        following = [f"{done}_next{place + 1}" for place in range(count)]
        yield from map(Assign, state, map(self.text, start))
        body = [*self.statements(loop.key), *map(Assign, following, map(self.text, update))]
        if not loop.tolerance:
            yield Repeat(loop.limit, None, [*body, *map(Assign, state, following)])
            return
        yield Assign(done, "0.0" if settled.constant else self.text(settled))
        moving = " | ".join(
            f"moving({old}, {new}, {loop.tolerance!r}, {unit})"
            for old, new, unit in zip(state, following, loop.units, strict=True)
        )
        body.append(Assign(f"{done}_now", f"{self._select}({moving}, {done}, 1.0)"))
        for old, new in zip(state, following, strict=True):
            body.append(Assign(old, f"{self._select}({done} != 0, {old}, {new})"))
        yield Repeat(loop.limit, done, [*body, Assign(done, f"{done}_now")])

    def _number(self, value: Expr) -> Printed:
        if value is S.true or value is S.false:
            return f"{float(bool(value))}", ATOM
        if not value.is_finite:
            return {S.Infinity: "INFINITY", S.NegativeInfinity: "(-INFINITY)"}.get(value, "NAN"), ATOM
        if self.extended and value.q != 1:
            return f"{value.p}.0L / {value.q}.0L", PRODUCT
        text = f"{value}.0L" if self.extended else repr(float(value.evalf(30))).replace("inf", "INFINITY")
        return text, UNARY if text.startswith("-") else ATOM

    def _atom(self, node: Node) -> str:
        op, args = node.op, node.args
        if op in _CONDITIONS:
            return f"{self._select}({self._test(node)}, 1.0, 0.0)"
        match op:
            case "pi":
                return "SETUP_PI"
            case "where":
                return f"{self._select}({self.condition(args[0])}, {self.text(args[1])}, {self.text(args[2])})"
            case "converged":
                return self.names[args[0]]
            case "pick" if args[0].op == "loop":
                loop, done = args[0].value, self.names[args[0]]
                value = self.names[loop.state[node.value]]
                return f"{self._select}({done} != 0, {value}, NAN)" if loop.tolerance else value
        return f"{self._function(op)}({', '.join(map(self.text, args))})"

    def _function(self, op: str) -> str:
        if op in (support := SETUP_SUPPORT if self.extended else SUPPORT):
            return support[op]
        if op in LIBM:
            return LIBM[op] + "l" * self.extended
        raise FormulaError(f"The C target has no form of the operation {op!r}.")
