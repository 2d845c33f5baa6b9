"""Whether a fault lies in something that another run of steps has in common with the forward.

Two formulas that call one Python function would both have its faults, so neither can witness them. Traced steps no
longer tell which function wrote them. They are compared by shape instead, which errs towards finding them common.
"""

from collections.abc import Hashable, Iterable
from functools import lru_cache

import sympy

from geoproof.formulas.language.functions import printed_form
from geoproof.formulas.language.steps import Assign, Step, walk
from geoproof.formulas.language.symbols import Expr
from geoproof.verify.mutation.faults import opened
from geoproof.verify.mutation.mutants import Mutant

_TELLING = 3  # operations: two smaller parts may have one shape by chance


@lru_cache(maxsize=2**16)
def _shape(expr: Expr) -> tuple[Hashable, int]:
    """Without its signs and the names of its symbols; and how many operations it has."""
    if expr.is_Atom:
        return (abs(expr) if expr.is_Number else "symbol" if expr.is_Symbol else expr), 0
    parts = [_shape(x) for x in expr.args if not (expr.is_Mul and x == -1)]
    if expr.is_Mul and len(parts) == 1:
        return parts[0]
    shapes = [hash(shape) for shape, _ in parts]
    order = sorted(shapes) if expr.is_Add or expr.is_Mul else shapes
    return (type(expr).__name__, *order), max(len(parts) - 1, 1) + sum(size for _, size in parts)


def _expressions(steps: Iterable[Step]) -> Iterable[Expr]:
    for step in walk(steps):
        yield from (step.expr,) if isinstance(step, Assign) else getattr(step, "update", ())
        yield from (side for x in getattr(step, "equations", ()) for side in (x.left, x.right))
        yield from (*_expressions(getattr(step, "inverse", ())), *getattr(step, "recovered", ()))


class Common:
    """What some steps are made of. `constants` are the symbols that they share with the forward."""

    def __init__(self, steps: Iterable[Step], constants: Iterable[Expr]) -> None:
        wholes, constants = [printed_form(opened(x)) for x in _expressions(steps)], set(constants)
        parts = {part for whole in wholes for part in sympy.preorder_traversal(whole) if not part.is_Atom}
        self._wholes = {_shape(x)[0] for x in wholes}
        self._shapes = {shape for shape, size in map(_shape, parts) if size >= _TELLING}
        self._constants = {x for x in parts if x.free_symbols and x.free_symbols <= constants}

    def holds(self, mutant: Mutant) -> bool:
        parts = [printed_form(x) for x in mutant.fault.surroundings(mutant.site.expr)]
        return any(_shape(x)[0] in self._wholes for x in parts[:1]) or any(
            x in self._constants or _shape(x)[0] in self._shapes for x in parts
        )
