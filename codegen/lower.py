"""From steps in sympy to a graph, through the optimiser's passes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import count

import sympy
from sympy import Add, Mul, S, Symbol

from geoproof.codegen.graph import DEGREE, Graph, Loop, Node
from geoproof.codegen.passes import angles, elliptic, exponentials, harmonics, newton, polynomials, series
from geoproof.formulas.language import functions
from geoproof.formulas.language.functions import Special, working_form
from geoproof.formulas.language.steps import Assign, Iterate, Require, Step, reads, rewrite, walk, writes
from geoproof.formulas.language.symbols import Expr, FormulaError

# Newton's error is the square of its last change, so that change need only be below 2e-9. Across the kinks of
# interpolated data, and in a published fixed-point iteration, the error shrinks by no more than a factor.
NEWTON, NEWTON_WITH_KINKS, FIXED_POINT = 2.0**-29, 2.0**-40, 2.0**-48
MOST_PASSES = 40
_METRES = 10**6  # what a change of length is judged against, as that of an angle is against a radian

_RELATIONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_LOGIC = {sympy.And: "and", sympy.Or: "or"}
_CALLS = {
    *(sympy.sin, sympy.cos, sympy.tan, sympy.asin, sympy.acos, sympy.atan, sympy.atan2),
    *(sympy.sinh, sympy.cosh, sympy.tanh, sympy.asinh, sympy.acosh, sympy.atanh, sympy.exp, sympy.log),
    *(sympy.Abs, sympy.sign, sympy.floor, sympy.Not, functions.angle, functions.within),
}


class PlainLowering:
    """Lowers steps as they are written. This is how the constants of an operation are computed."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.values: dict[Expr, Node] = {}
        self.lengths: dict[Expr, Expr] = {}  # each symbol's power of length
        self.checks: list[tuple[Node, str]] = []
        self._memo: dict[Expr, Node] = {}
        self._loop_keys = count()

    def set(self, symbol: Expr, node: Node) -> None:
        if symbol in self.values and self.values[symbol] is not node:
            self._memo = {}
        self.values[symbol] = node
        node.label = node.label or str(symbol)

    def run(self, steps: Iterable[Step]) -> None:
        for step in steps:
            if isinstance(step, Assign):
                self.assign(step.symbol, working_form(step.expr))
            elif isinstance(step, Require):
                self.checks.append((self.lower(working_form(step.condition)), step.cause))
            else:
                assert isinstance(step, Iterate)
                self.iterate(step)

    def assign(self, symbol: Expr, expr: Expr) -> None:
        self.lengths[symbol] = self._length(expr)
        self.set(symbol, self.lower(expr))

    def iterate(self, step: Iterate) -> None:
        self._loop(step, [self.lower(working_form(x)) for x in step.start])

    def lower(self, expr: Expr) -> Node:
        if expr.is_Symbol:
            return self.values[expr]
        if expr not in self._memo:
            self._memo[expr] = self._lower(expr)
        return self._memo[expr]

    def _lower(self, expr: Expr) -> Node:
        g = self.graph
        if expr.is_Number or isinstance(expr, sympy.logic.boolalg.BooleanAtom):
            return g.const(expr)
        if expr is S.Pi or expr is S.Exp1:
            return g.node("pi") if expr is S.Pi else g.node("exp", g.const(1))
        if expr.is_Add:
            return g.sum(map(self.lower, expr.args))
        if expr.is_Mul:
            return reduce(g.mul, sorted(map(self.lower, expr.args), key=lambda x: g.split(x)[1].op == "reciprocal"))
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, sympy.Piecewise):
            return self._select(expr.args)
        if isinstance(expr, sympy.ITE):
            return g.node("where", *map(self.lower, expr.args))
        if isinstance(expr, Special):
            return self.lower(working_form(expr.expanded()))
        if isinstance(expr, functions.elliptic_e):
            return self.lower(elliptic.second_kind(self.assign, *expr.args))
        if isinstance(expr, functions.lookup):
            file, query, index, *arguments = expr.args
            found = g.node("lookup", self.lower(file), *map(self.lower, arguments), value=str(query))
            return g.node("pick", found, value=int(index))
        return self._function(expr, [self.lower(x) for x in expr.args])

    def _function(self, expr: Expr, args: list[Node]) -> Node:
        g = self.graph
        if expr.is_Relational:
            return g.node(_RELATIONS[expr.rel_op], *args)
        if type(expr) in _LOGIC:
            return reduce(lambda x, y: g.node(_LOGIC[type(expr)], x, y), args)
        if isinstance(expr, functions.hypot):
            return g.hypot(*args)
        if isinstance(expr, sympy.cot):
            return g.reciprocal(self.lower(sympy.tan(expr.args[0], evaluate=False)))
        if isinstance(expr, functions.wrap):
            return g.node("wrap_radians", *args)
        if type(expr) not in _CALLS:
            raise FormulaError(f"The language has no function {type(expr).__name__}, as in {expr}.")
        return g.node(type(expr).__name__.lower(), *args)

    def _power(self, base: Expr, exponent: Expr) -> Node:
        g, x = self.graph, self.lower(base)
        if exponent.is_Rational and exponent.q <= 3:
            root = {1: lambda y: y, 2: g.sqrt, 3: lambda y: g.node("cbrt", y)}[exponent.q]
            return g.power(root(x), exponent.p)
        return self._general_power(x, self.lower(exponent))

    def _general_power(self, base: Node, exponent: Node) -> Node:
        return self.graph.node("pow", base, exponent)

    def _select(self, pieces: Sequence[tuple[Expr, Expr]]) -> Node:
        if not pieces:
            return self.graph.const(S.NaN)
        value, condition = pieces[0]
        if condition is S.true:
            return self.lower(value)
        return self.graph.node("where", self.lower(condition), self.lower(value), self._select(pieces[1:]))

    def _length(self, expr: Expr) -> Expr:
        if expr.is_Symbol or expr.is_Atom:
            return self.lengths.get(expr, 0)
        if expr.is_Pow:
            return self._length(expr.base) * expr.exp if expr.exp.is_Rational else 0
        if expr.is_Mul:
            return sum(map(self._length, expr.args))
        return max(map(self._length, expr.args)) if isinstance(expr, Add | sympy.Abs | functions.hypot) else 0

    def enter(self, step: Iterate, state: Sequence[Node]) -> list[Node]:
        """Run the body from these values of its variables; returns their next ones."""
        for symbol, node in zip(step.state, state, strict=True):
            self.set(symbol, node)
        self.run(step.body)
        return [self.lower(working_form(x)) for x in step.update]

    def _loop(self, step: Iterate, start: Sequence[Node]) -> None:
        g, key, checks = self.graph, next(self._loop_keys), len(self.checks)
        for symbol, first in zip(step.state, step.start, strict=True):
            self.lengths[symbol] = self._length(first) or self.lengths.get(symbol, int(first == 0))
        state = tuple(g.node("state", value=(key, place), loops=[key]) for place in range(len(start)))
        update = self.enter(step, state)
        found = self._shortcut(step, state) or self._head_start(step, start)
        del self.checks[checks:]
        if found and found.sufficient is None:
            results = found.values
        else:
            tolerance = None if step.times else FIXED_POINT
            if step.equations:
                tolerance = NEWTON_WITH_KINKS if newton.has_kinks(step) else NEWTON
            units = tuple(_METRES if self.lengths[symbol] == 1 else 1 for symbol in step.state)
            settled = found.sufficient if found and found.sufficient else g.const(S.false)
            start, variables = list(found.values if found else start), list(state)
            for place in newton.with_poles(step):
                start.append(newton.pole_gauge(g, start[place]))
                update.append(newton.pole_gauge(g, update[place]))
                variables.append(g.node("state", value=(key, len(variables)), loops=[key]))
                units += (1,)
            shape = Loop(key, tuple(variables), units, tolerance, step.times or MOST_PASSES)
            loop = g.node("loop", *start, *update, settled, value=shape)
            results = [g.node("pick", loop, value=place) for place in range(len(state))]
            if tolerance:
                self.checks.append((g.node("converged", loop), "the iteration did not converge"))
        for symbol, result in zip(step.state, results, strict=True):
            self.set(symbol, result)

    def _shortcut(self, step: Iterate, state: Sequence[Node]) -> series.Shortcut | None:
        return None

    def _head_start(self, step: Iterate, start: Sequence[Node]) -> series.Shortcut | None:
        return None


class Lowering(PlainLowering):
    """Lowers the steps of a kernel. What depends on parameters alone goes to `constants` instead.

    `decide` settles a condition on the parameters: the kernel is then valid for that outcome only.
    Without `series`, the auxiliary latitudes keep their closed forms, which hold for any flattening.
    """

    def __init__(self, arguments: Iterable[Expr], decide: Callable[[Expr], bool], series: bool = True) -> None:
        super().__init__(Graph())
        self._decide, self.series = decide, series
        self.assumed: dict[Expr, bool] = {}  # what follows from the decisions so far
        self.constants: list[Step] = []
        self._named: dict[Expr, Expr] = {}
        self._harmonics: dict[Expr, harmonics.Harmonic | None] = {}
        self._turned: set[Expr] = set()  # the arguments of sines and cosines
        self._taken = {str(symbol) for symbol in arguments}
        self.values = {symbol: self.graph.const(symbol) for symbol in arguments}

    def decide(self, condition: Expr) -> bool:
        return self.assumed[condition] if condition in self.assumed else self._decide(condition)

    def is_constant(self, expr: Expr) -> bool:
        return all(self.values[symbol].constant for symbol in expr.free_symbols)

    def constant(self, expr: Expr) -> Expr:
        """An expression in constant steps, in terms of the symbols of `constants`."""
        return S(expr.xreplace({x: self.values[x].value for x in expr.free_symbols if self.values[x].value != x}))

    def name_constant(self, label: str, expr: Expr) -> Expr:
        if expr.is_Atom:
            return expr
        if expr not in self._named:
            self._named[expr] = self._fresh(label)
            self.constants.append(Assign(self._named[expr], expr))
        return self._named[expr]

    def sort_terms(self, expr: Expr) -> tuple[list[list[harmonics.Harmonic]], list[Expr]]:
        """A sum's series of multiple angles, and its other terms."""
        groups: dict[object, list[tuple[harmonics.Harmonic, Expr]]] = {}
        others = []
        for term in Add.make_args(expr):
            if found := self._harmonic(term):
                groups.setdefault((found.part, found.angles), []).append((found, term))
            else:
                others.append(term)
        others += [group[0][1] for group in groups.values() if len(group) == 1]
        return [[found for found, _ in group] for group in groups.values() if len(group) > 1], others

    def set(self, symbol: Expr, node: Node) -> None:
        super().set(symbol, node)
        if symbol in self._turned and node.op in ("state", "pick"):
            angles.sincos(self.graph, node)  # first, so that its tangent and its multiples come from the same call

    def run(self, steps: Iterable[Step]) -> None:
        steps = list(steps)
        expressions = (step.expr for step in walk(steps) if isinstance(step, Assign))
        self._turned |= {x.args[0] for expr in expressions for x in expr.atoms(sympy.sin, sympy.cos)}
        for step in steps:
            if isinstance(step, Require) and self.is_constant(step.condition):
                self.constants.append(Require(self.constant(working_form(step.condition)), step.cause))
            else:
                super().run([step])

    def assign(self, symbol: Expr, expr: Expr) -> None:
        self.lengths[symbol], node = self._length(expr), self.lower(expr)
        self._harmonics[symbol] = self._harmonic(expr)
        self.set(symbol, self.graph.const(self.name_constant(str(symbol), node.value)) if node.constant else node)

    def iterate(self, step: Iterate) -> None:
        if all(self.values[symbol].constant for symbol in reads(step)):
            own = {x: self._fresh(str(x)) for x in sorted(set().union(*map(writes, walk([step]))), key=str)}
            outer = {x: self.values[x].value for x in reads(step)}
            self.constants += rewrite([step], lambda expr: expr.xreplace(outer | own))
            for symbol in step.state:
                self.set(symbol, self.graph.const(own[symbol]))
            return
        super().iterate(step)

    def _head_start(self, step: Iterate, start: Sequence[Node]) -> series.Shortcut | None:
        return newton.head_start(self, step, start) if step.equations and all(x.constant for x in start) else None

    def _fresh(self, label: str) -> Expr:
        name = next(x for x in (label if n == 1 else f"{label}_{n}" for n in count(1)) if x not in self._taken)
        self._taken.add(name)
        return Symbol(name)

    def _harmonic(self, term: Expr) -> harmonics.Harmonic | None:
        factors = Mul.make_args(term)
        moving = [x for x in factors if not self.is_constant(x)]
        if not 0 < len(moving) <= 2 or not all(x.is_Function or x.is_Symbol for x in moving):
            return None
        rest, factor = Mul(*moving), self.constant(Mul(*(x for x in factors if x not in moving)))
        if rest.is_Symbol:
            found = self._harmonics.get(rest)
            return found and found.times(factor)
        return harmonics.recognise(factor, rest, self.lower)

    def _shortcut(self, step: Iterate, state: Sequence[Node]) -> series.Shortcut | None:
        return series.shortcut(self, state, step.equations) if step.equations else None

    def _lower(self, expr: Expr) -> Node:
        g = self.graph
        if self.is_constant(expr):
            return g.const(self.constant(expr))
        if powers := polynomials.coefficients(expr):
            return polynomials.evaluate(g, powers, self.lower(*expr.free_symbols))
        if expr.is_Add:
            groups, others = self.sort_terms(expr)
            return g.sum([*(harmonics.total(g, group) for group in groups), *map(self.lower, others)])
        if isinstance(expr, Special) and (found := series.through_latitude(self, expr, self.lower(expr.args[0]))):
            return found
        return super()._lower(expr)

    def _select(self, pieces: Sequence[tuple[Expr, Expr]]) -> Node:
        if pieces and pieces[0][1] is not S.true and self.is_constant(pieces[0][1]):
            value, condition = pieces[0]
            return self.lower(value) if self.decide(self.constant(condition)) else self._select(pieces[1:])
        return super()._select(pieces)

    def _general_power(self, base: Node, exponent: Node) -> Node:
        return exponentials.power(self.graph, base, exponent)

    def _function(self, expr: Expr, args: list[Node]) -> Node:
        g, x = self.graph, args[0]
        if all(arg.constant for arg in args):  # its variables have cancelled
            return g.const(expr.func(*(arg.value for arg in args)))
        match expr:
            case sympy.sin() | sympy.cos():
                return angles.sincos(g, x)[isinstance(expr, sympy.cos)]
            case sympy.tan():
                return angles.tangent(g, x)
            case sympy.atan2():
                return angles.arctangent(g, *args)
            case sympy.sinh() | sympy.cosh():
                return exponentials.sinhcosh(g, x)[isinstance(expr, sympy.cosh)]
            case sympy.exp():
                return exponentials.exponential(g, x)
            case sympy.log():
                return exponentials.logarithm(g, x)
            case sympy.Abs() if g.split(x)[0].is_number and not g.positive(x):
                return g.scale(abs(g.split(x)[0]), g.node("abs", g.split(x)[1]))
            case functions.wrap():
                return g.scale(DEGREE, angles.wrap_degrees(g, angles.in_unit(g, x, DEGREE)))
            case functions.within() if args[1].constant and args[1].value.is_number and g.bound(x) <= g.bound(args[1]):
                return x
        if expr.is_Relational and args[1].constant and g.split(x)[0].is_positive:
            factor, base = g.split(x)
            args = [base, g.scale(1 / factor, args[1])]
        return super()._function(expr, args)
