"""The suspect that follows a published formula where it is known to be wrong."""

from collections.abc import Iterator, Sequence

import numpy as np

from geoproof.auditing.findings import FORWARD
from geoproof.auditing.judge import by_reference, reverses
from geoproof.auditing.trial import Explanation, Trial
from geoproof.errors import GeoproofError
from geoproof.formulas.catalogue import definition, definitions
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.symbols import FormulaError
from geoproof.registry.reference import RouteReference
from geoproof.registry.uniform import route_of
from geoproof.verify import example_file

_POINTS, _DIGITS = 16, 20


def errata_followed(trial: Trial) -> Iterator[Explanation]:
    """Each misprint alone, then all together. These run in mpmath, so on a sample."""
    route, sample = route_of(trial.op), trial.sample(_POINTS)
    kinds = [False] if trial.leg.name == FORWARD else reverses(route)[::-1]
    for place, step in enumerate(route.steps):
        if step.binding.method.code not in definitions():
            continue
        method = definition(step.binding.method.code)
        keys = sorted(method.formula.misprints)
        for followed in [*([key] for key in keys), *[keys][: len(keys) > 1]]:
            try:
                formula = method.as_printed(*followed)
                reference = RouteReference(route, _DIGITS, {place: formula})
                # An exact reverse differs only if the forward does.
                moved = [x.forward for x in formula.branches] != [x.forward for x in method.formula.branches]
                results: list[np.ndarray] = [by_reference(reference, sample.leg, x) for x in kinds if x or moved]
            except (FormulaError, GeoproofError):
                continue
            if found := sample.explains("erratum", _text(method, followed), results):
                yield found


def _text(method: Method, keys: Sequence[str]) -> str:
    said = []
    for key in keys:
        code = key.split()[0]  # a key that another method shares opens with its owner's code
        owner = definitions().get(int(code), method) if code.isdigit() else method.root
        claim = next((x for x in example_file.load(example_file.path_of(owner)).errata if x.key == key), None)
        said.append(f"{claim.source} has {claim.printed} ({claim.where}); correct: {claim.correct}" if claim else key)
    return f"A known erratum of {method}, followed as printed. " + " ".join(f"{x.rstrip('.')}." for x in said)
