"""What the targets share: arithmetic in infix notation, and the settings of their templates."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import jinja2

from geoproof.codegen.graph import Node
from geoproof.codegen.schedule import Schedule
from geoproof.formulas.language.symbols import Expr

COMPARISON, OR, AND, SUM, PRODUCT, UNARY, ATOM = range(7)
ARITHMETIC = {"add": ("+", SUM), "sub": ("-", SUM), "mul": ("*", PRODUCT), "div": ("/", PRODUCT)}
COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}

Printed = tuple[str, int]  # text, and the precedence of its outermost operation


def templates(package: str, **filters: Callable[..., str]) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(filters)
    return environment


class InfixPrinter(ABC):
    """`names` has a name for every input and for each constant that is not a plain number.

    With `extended`, the code is that of the set-up: long doubles, and no rounded literal.
    """

    infix = ARITHMETIC
    one = "1"

    def __init__(self, plan: Schedule, names: dict[Node, str], extended: bool) -> None:
        self.plan, self.names, self.extended = plan, plan.names | names, extended

    def text(self, node: Node, at_least: int = COMPARISON) -> str:
        if node in self.names:
            return self.names[node]
        text, precedence = self._operation(node)
        return text if precedence >= at_least else f"({text})"

    @abstractmethod
    def _number(self, value: Expr) -> Printed: ...

    @abstractmethod
    def _atom(self, node: Node) -> str:
        """Whatever is not arithmetic: a call, a choice, the result of a loop."""

    def _operation(self, node: Node) -> Printed:
        op, args = node.op, node.args
        if op in self.infix:
            sign, precedence = self.infix[op]
            left = self.text(args[0], precedence + (precedence == COMPARISON))
            return f"{left} {sign} {self.text(args[1], precedence + 1)}", precedence
        match op:
            case "const":
                return self._number(node.value)
            case "scale":
                return self._scaled(*args)
            case "shift":
                term, x = args
                if x.op == "scale" and x not in self.names and x.args[0].value == -1:
                    return f"{self.text(term, SUM)} - {self.text(x.args[1], PRODUCT)}", SUM
                return f"{self.text(x, SUM)} + {self.text(term, PRODUCT)}".replace("+ -", "- "), SUM
            case "reciprocal":
                return f"{self.one} / {self.text(args[0], UNARY)}", PRODUCT
            case "unsigned_zero":
                return f"{self.text(args[0], SUM)} + 0.0", SUM
        return self._atom(node), ATOM

    def _scaled(self, factor: Node, x: Node) -> Printed:
        value = factor.value
        if x.op == "reciprocal" and x not in self.names:
            return f"{self.text(factor, PRODUCT)} / {self.text(x.args[0], UNARY)}", PRODUCT
        if value == -1:
            return f"-{self.text(x, ATOM)}", UNARY
        if self.extended and value.is_Rational and 1 < value.q < 2**53 and abs(value.p) < 2**53:
            top = {1: "", -1: "-"}.get(value.p, f"{value.p} * ")
            return f"{top}{self.text(x, ATOM)} / {value.q}", PRODUCT
        return f"{self.text(factor, PRODUCT)} * {self.text(x, UNARY)}", PRODUCT
