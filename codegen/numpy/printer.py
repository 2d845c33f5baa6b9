"""Graph nodes as Python statements."""

from collections.abc import Iterator

from sympy import S

from geoproof.codegen.graph import Node
from geoproof.codegen.numpy.temporaries import outer_arrays
from geoproof.codegen.printing import AND, ARITHMETIC, ATOM, COMPARISON, COMPARISONS, OR, UNARY, InfixPrinter, Printed
from geoproof.formulas.language.symbols import Expr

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


class Printer(InfixPrinter):
    infix = ARITHMETIC | {"and": ("&", AND), "or": ("|", OR)} | {op: (x, COMPARISON) for op, x in COMPARISONS.items()}

    def statements(self, key: int | None = None, only: set[Node] | None = None) -> Iterator[str]:
        for node in self.plan.statements.get(key, []):
            if only is not None and node not in only:
                continue
            if node.op == "loop":
                yield from self._loop(node)
            else:
                yield f"{self.names[node]} = {self._operation(node)[0]}"

    def _tuple(self, nodes: tuple[Node, ...]) -> str:
        return f"({', '.join(map(self.text, nodes))}{',' * (len(nodes) == 1)})"

    def _loop(self, node: Node) -> Iterator[str]:
        loop, name, count = node.value, self.names[node], len(node.value.state)
        start, update, settled = node.args[:count], node.args[count:-1], node.args[-1]
        options = f", {loop.tolerance!r}, {loop.units}" * bool(loop.tolerance)
        options += f", settled={self.text(settled)}" * (not settled.constant)
        narrows = loop.tolerance and not self.extended
        outer = outer_arrays(self.plan, node) if narrows else None
        options += f", reads={self._tuple(tuple(outer))}" if outer is not None else ""
        yield f"{name} = Iteration({self._tuple(start)}, {loop.limit}{options})"
        names, self.names = self.names, dict(self.names)
        for array in outer or ():  # in the loop it may hold only some of the points, so it has another name
            while self.names[array] in names.values() or list(self.names.values()).count(self.names[array]) > 1:
                self.names[array] += "_"
        yield f"for {self._tuple((*loop.state, *(outer or ())))} in {name}:"
        yield from (f"    {line}" for line in self.statements(loop.key))
        yield f"    {name}.advance({', '.join(map(self.text, update))})"
        self.names = names

    def _number(self, value: Expr) -> Printed:
        if value is S.true or value is S.false:
            return f"np.{bool(value)}_", ATOM
        if not value.is_finite:
            return {S.Infinity: "np.inf", S.NegativeInfinity: "(-np.inf)"}.get(value, "np.nan"), ATOM
        if self.extended and not (value.is_Integer and abs(value) < 2**53):
            return f"ratio({value.p}, {value.q})", ATOM
        text = str(value) if self.extended else repr(float(value.evalf(30)))
        return text, UNARY if text.startswith("-") else ATOM

    def _atom(self, node: Node) -> str:
        op, args = node.op, node.args
        match op:
            case "pi":
                return "PI"
            case "pick":
                return f"{self.text(args[0])}{'.result' * (args[0].op == 'loop')}[{node.value}]"
            case "converged":
                return f"{self.text(args[0])}.converged"
            case "lookup":
                return f"{self.text(args[0])}.{node.value}({', '.join(map(self.text, args[1:]))})"
        function = "tangent" if op == "tan" and not self.extended else op if op in SUPPORT else f"np.{_NUMPY[op]}"
        # NumPy would take a bare integer as a double.
        plain = self.extended and op not in ("not", "where") and all(x.constant for x in args)
        texts = [f"ratio({x.value.p}, {x.value.q})" if plain else self.text(x) for x in args]
        if self.extended and op == "where":
            texts[1:] = [
                f"ratio({x.value}, 1)" if x.constant and x.value.is_Integer else self.text(x) for x in args[1:]
            ]
        return f"{function}({', '.join(texts)})"
