"""A method as plain data: its line in the generated table."""

from typing import Any

from geoproof import epsg
from geoproof.formulas.language.method import Method
from geoproof.formulas.language.symbols import Axis


def _axes(axes: tuple[Axis, ...]) -> list[dict[str, str]]:
    return [{"symbol": axis.label, "name": axis.name, "kind": axis.kind.name} for axis in axes]


def describe(method: Method) -> dict[str, Any]:
    formula = None if method.undefined else method.formula
    former = epsg.methods().get(method.code or 0, {}).get("name_2019")
    return {
        "code": method.code,
        "name": method.name,
        "deprecated": method.deprecated,
        "former_name": former if former != method.name else None,
        "successor": method.successor,
        "undefined": method.undefined,
        "irreversible": method.irreversible,
        "has_published_reverse": bool(formula and formula.branches[0].published),
        "module": method.root.slug if formula else None,
        "formula_hash": formula.hash if formula else None,
        "ellipsoids": formula.ellipsoids if formula else 0,
        "inputs": _axes(method.source),
        "outputs": _axes(formula.target if formula else ()),
        "given": _axes(method.given),
        "parameters": [
            {"code": p.code, "name": p.title, "symbol": p.name, "kind": p.kind.name}
            | ({"options": p.options} if p.options else {})
            for p in method.parameters
        ],
    }
