"""Graph nodes as Python statements."""

from collections.abc import Iterator

from sympy import S

from geoproof.codegen.graph import Node
from geoproof.codegen.schedule import Schedule
from geoproof.formulas.language.symbols import Expr

_COMPARISON, _OR, _AND, _SUM, _PRODUCT, _UNARY, _ATOM = range(7)
_INFIX = {
    "add": ("+", _SUM),
    "sub": ("-", _SUM),
    "mul": ("*", _PRODUCT),
    "div": ("/", _PRODUCT),
    "and": ("&", _AND),
    "or": ("|", _OR),
    **{
        op: (sign, _COMPARISON)
        for op, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items()
    },
}
_NUMPY = {
    **{op: op for op in ["sinh", "cosh", "tanh", "exp", "log", "sqrt", "cbrt", "abs", "sign", "floor", "where"]},
    **{op: f"arc{op[1:]}" for op in ["asin", "acos", "atan", "atan2", "asinh", "acosh", "atanh"]},
    "angle": "arctan2",
    "pow": "power",
    "not": "logical_not",
}
# Names that generated/support.py defines. The circular functions there are for the constants only.
SUPPORT = (
    *("PI", "Iteration", "choose", "cos", "finite", "floats", "ratio", "sin", "tan", "tan_latitude"),
    *("tangent", "within", "wrap_degrees", "wrap_radians"),
)


class Printer:
    """`names` has a name for every input and for each constant that is not a plain number.

    With `extended`, the code is that of the set-up: long doubles, and no rounded literal.
    """

    def __init__(self, plan: Schedule, names: dict[Node, str], extended: bool) -> None:
        self.plan, self.names, self.extended = plan, plan.names | names, extended

    def statements(self, key: int | None = None, only: set[Node] | None = None) -> Iterator[str]:
        for node in self.plan.statements.get(key, []):
            if only is not None and node not in only:
                continue
            if node.op == "loop":
                yield from self._loop(node)
            else:
                yield f"{self.names[node]} = {self._operation(node)[0]}"

    def text(self, node: Node, at_least: int = _COMPARISON) -> str:
        if node in self.names:
            return self.names[node]
        text, precedence = self._operation(node)
        return text if precedence >= at_least else f"({text})"

    def _tuple(self, nodes: tuple[Node, ...]) -> str:
        return f"({', '.join(map(self.text, nodes))}{',' * (len(nodes) == 1)})"

    def _loop(self, node: Node) -> Iterator[str]:
        loop, name, count = node.value, self.names[node], len(node.value.state)
        start, update, settled = node.args[:count], node.args[count:-1], node.args[-1]
        options = f", {loop.tolerance!r}, {loop.units}" * bool(loop.tolerance)
        options += f", settled={self.text(settled)}" * (not settled.constant)
        yield f"{name} = Iteration({self._tuple(start)}, {loop.limit}{options})"
        yield f"for {self._tuple(loop.state)} in {name}:"
        yield from (f"    {line}" for line in self.statements(loop.key))
        yield f"    {name}.advance({', '.join(map(self.text, update))})"

    def _number(self, value: Expr) -> tuple[str, int]:
        if value is S.true or value is S.false:
            return f"np.{bool(value)}_", _ATOM
        if not value.is_finite:
            return {S.Infinity: "np.inf", S.NegativeInfinity: "(-np.inf)"}.get(value, "np.nan"), _ATOM
        if self.extended and not (value.is_Integer and abs(value) < 2**53):
            return f"ratio({value.p}, {value.q})", _ATOM
        text = str(value) if self.extended else repr(float(value.evalf(30)))
        return text, _UNARY if text.startswith("-") else _ATOM

    def _scaled(self, factor: Node, x: Node) -> tuple[str, int]:
        value = factor.value
        if x.op == "reciprocal" and x not in self.names:
            return f"{self.text(factor, _PRODUCT)} / {self.text(x.args[0], _UNARY)}", _PRODUCT
        if value == -1:
            return f"-{self.text(x, _ATOM)}", _UNARY
        if self.extended and value.is_Rational and 1 < value.q < 2**53 and abs(value.p) < 2**53:
            top = {1: "", -1: "-"}.get(value.p, f"{value.p} * ")
            return f"{top}{self.text(x, _ATOM)} / {value.q}", _PRODUCT
        return f"{self.text(factor, _PRODUCT)} * {self.text(x, _UNARY)}", _PRODUCT

    def _operation(self, node: Node) -> tuple[str, int]:
        op, args = node.op, node.args
        if op in _INFIX:
            sign, precedence = _INFIX[op]
            left = self.text(args[0], precedence + (precedence == _COMPARISON))
            return f"{left} {sign} {self.text(args[1], precedence + 1)}", precedence
        match op:
            case "const":
                return self._number(node.value)
            case "pi":
                return "PI", _ATOM
            case "scale":
                return self._scaled(*args)
            case "shift":
                term, x = args
                if x.op == "scale" and x not in self.names and x.args[0].value == -1:
                    return f"{self.text(term, _SUM)} - {self.text(x.args[1], _PRODUCT)}", _SUM
                return f"{self.text(x, _SUM)} + {self.text(term, _PRODUCT)}".replace("+ -", "- "), _SUM
            case "reciprocal":
                return f"1 / {self.text(args[0], _UNARY)}", _PRODUCT
            case "unsigned_zero":
                return f"{self.text(args[0], _SUM)} + 0.0", _SUM
            case "pick":
                return f"{self.text(args[0])}{'.result' * (args[0].op == 'loop')}[{node.value}]", _ATOM
            case "converged":
                return f"{self.text(args[0])}.converged", _ATOM
            case "lookup":
                return f"{self.text(args[0])}.{node.value}({', '.join(map(self.text, args[1:]))})", _ATOM
        function = "tangent" if op == "tan" and not self.extended else op if op in SUPPORT else f"np.{_NUMPY[op]}"
        # NumPy would take a bare integer as a double.
        plain = self.extended and op not in ("not", "where") and all(x.constant for x in args)
        texts = [f"ratio({x.value.p}, {x.value.q})" if plain else self.text(x) for x in args]
        if self.extended and op == "where":
            texts[1:] = [
                f"ratio({x.value}, 1)" if x.constant and x.value.is_Integer else self.text(x) for x in args[1:]
            ]
        return f"{function}({', '.join(texts)})", _ATOM
