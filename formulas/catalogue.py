"""Finding the definitions of the EPSG methods."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from itertools import chain
from types import ModuleType

from geoproof import epsg
from geoproof.errors import GeoproofError
from geoproof.formulas import methods
from geoproof.formulas.language.claims import Relation
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.symbols import FormulaError


def methods_in(module: ModuleType) -> list[Method]:
    """The methods that a module holds, by name or in a list."""
    found: list[Method] = []
    for value in vars(module).values():
        items = value if isinstance(value, list) else [value]
        found += [item for item in items if isinstance(item, Method) and item not in found]
    return found


def modules() -> list[ModuleType]:
    return [import_module(f"{methods.__name__}.{module.name}") for module in pkgutil.iter_modules(methods.__path__)]


@cache
def definitions() -> dict[int, Method]:
    """Every EPSG method by its code. Methods without one are parts of others."""
    by_code: dict[int, Method] = {}
    for module in modules():
        for method in methods_in(module):
            if method.code and by_code.setdefault(method.code, method) is not method:
                raise FormulaError(f"Method {method.code} is defined twice.")
    return dict(sorted(by_code.items()))


def definition(code: int) -> Method:
    if code not in definitions():
        known = f" ({epsg.methods()[code]['name']})" if code in epsg.methods() else ""
        raise GeoproofError(f"No formula defines method {code}{known}.")
    return definitions()[code]


def relations_of(method: Method) -> Iterator[tuple[Method, Relation, Method]]:
    """(first, relation, second) for each that it claims, or that the catalogue or its own file claims of it."""
    from geoproof.formulas.relations import RELATIONS

    known = definitions().get(method.code or 0)
    listed = known is not None and known.definition is method.definition

    def found(other: Method | int) -> Method:
        named = other if isinstance(other, Method) else definition(other)
        if named.undefined:
            raise FormulaError(f"{named} has no formula to be compared with.")
        return method if listed and named is known else named

    beside = getattr(method.definition, "__globals__", {}).values()
    owners = dict.fromkeys([method, *(found(x) for x in beside if isinstance(x, Method) and not x.undefined)])
    claimed: list[tuple[Method | int, Relation]] = [
        (owner, x) for owner in owners for x in owner.claims if isinstance(x, Relation)
    ]
    for claimant, relation in chain(claimed, RELATIONS):
        if method in (first := found(claimant), second := found(relation.other)):
            yield first, relation, second
