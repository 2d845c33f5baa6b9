"""The last resort for a reverse: Newton's method on all the steps at once."""

from collections.abc import Mapping, Sequence

from sympy import S

from geoproof import units
from geoproof.derive.calculus import Names
from geoproof.derive.solver import newton, resolve
from geoproof.formulas.language.functions import wrap
from geoproof.formulas.language.steps import Equation, Step, prune, rewrite
from geoproof.formulas.language.symbols import Axis, Expr


def whole_map(
    steps: Sequence[Step], origin: Mapping[Expr, Expr], target: Sequence[Axis], known: set[Expr], names: Names
) -> list[Step]:
    """Steps that find the inputs, the keys of `origin`, from the results. Implicit steps stay whole inside the loop."""
    reached = {axis.symbol: names(f"{axis.label}_reached") for axis in target}
    forward = rewrite(steps, lambda x: x.xreplace(reached))
    misses = [(axis.kind == units.LONGITUDE, reached[axis.symbol] - axis.symbol) for axis in target]
    equations = [Equation(S.Zero, wrap(miss) if turns else miss) for turns, miss in misses]
    note = f"Newton on {', '.join(map(str, origin))} through the whole map, from the origin"
    body = prune(forward, reached.values(), False)
    loop = newton(list(origin), list(origin.values()), body, equations, known, names, note)
    return [loop, *resolve(forward, known | set(origin), names)]  # the forward again, for its requirements
