"""Operations of EPSG v12.057 that pyproj's copy of the dataset lacks, or holds without all their values.

Some are newer than that copy. Others, such as the polynomials, PROJ leaves out because it cannot run them.
"""

import re
import warnings
from fractions import Fraction
from typing import Any

from geoproof import epsg, units
from geoproof.errors import GeoproofWarning
from geoproof.registry import database
from geoproof.registry.database import Json
from geoproof.runtime.quantities import read

_SEXAGESIMAL_DMS = 9110
_TERM = re.compile(r"[AB](0|u\d+v\d+)")

# Operations whose values, put in their method's formula, move points far from where every other way takes them.
_IN_ARC_SECONDS = {1052: Fraction("0.05235988") / 3600}  # what brings each coefficient to the formula's unit
_MISPLACING = {
    **dict.fromkeys(
        (15950, 15951),
        "its coefficients take the northing as first ordinate but give the change of easting first. In the method's "
        "formula they misplace points by hundreds of kilometres, in either axis order.",
    ),
    **dict.fromkeys(
        (1050, 6304, 6306),
        "its coefficient A1 holds the source coordinate, which the method's formula adds again, so it misplaces "
        "points by tens of kilometres. Operation 1044 or 1046 links the same datums.",
    ),
    6305: "its values misplace points by over 5000 km. Use the reverse of operation 1048, which it should undo.",
}


def operation_definition(key: Any) -> Json:
    """pyproj's, or else the supplement's. A CRS that pyproj does not know is listed under `unknown_crs`."""
    try:
        return database.operation_definition(key)
    except database.NotRegistered as error:
        if not (record := epsg.operations().get(error.code)):
            if carried := epsg.definition(error.code, of_crs=False):
                return carried
            raise
    code = record["code"]
    if code in _MISPLACING:
        message = f"{record['name']} ({code}) is built as registered, but do not use its results: {_MISPLACING[code]}"
        warnings.warn(message, GeoproofWarning, stacklevel=3)
    # The dataset leaves out the terms that a polynomial does not use.
    unused = sorted(set(epsg.methods()[record["method"]]["parameters"]) - {row[0] for row in record["values"]})
    zeros = [(code, "0", None) for code in unused if _TERM.fullmatch(epsg.parameter_names()[code])]
    definition: Json = _named(record["name"], record["code"]) | {
        "type": "Transformation" if record["source"] else "Conversion",
        "method": _named(epsg.methods()[record["method"]]["name"], record["method"]),
        "parameters": [_parameter(*row) for row in record["values"] + zeros],
    }
    if factor := _IN_ARC_SECONDS.get(code):
        message = f"{record['name']} ({code}): the dataset's coefficients are read as giving arc-seconds."
        warnings.warn(message, GeoproofWarning, stacklevel=3)
        for parameter in definition["parameters"]:
            if _TERM.fullmatch(parameter["name"]):
                parameter["value"] = Fraction(parameter["value"]) * factor
    positions = (int(float(value)) for code, value, _ in record["values"] if code in database.INTERPOLATION_CRS)
    codes = {"source_crs": record["source"], "target_crs": record["target"], "interpolation_crs": next(positions, None)}
    for member, code in codes.items():
        try:
            definition |= {member: _crs_definition(code)} if code else {}
        except database.NotRegistered:
            definition["unknown_crs"] = definition.get("unknown_crs", {}) | {member: code}
    return definition


def _crs_definition(code: int) -> Json:
    try:
        return database.crs_definition(code)
    except database.NotRegistered:
        if carried := epsg.definition(code, of_crs=True):
            return carried
        raise


def parameters(definition: Json) -> list[Json]:
    """A definition's parameters, with those that PROJ drops: its tables have only so many columns."""
    given = list(definition.get("parameters", []))
    codes, method = set(map(database.epsg_code, given)), database.epsg_code(definition["method"])
    if method in epsg.methods() and len(codes) < len(epsg.methods()[method]["parameters"]):
        for record in epsg.operations().values():
            same = record["source"] is None or record["code"] == database.epsg_code(definition)
            if same and (record["name"], record["method"]) == (definition["name"], method):
                return given + [_parameter(*row) for row in record["values"] if row[0] not in codes]
    return given


def _named(name: str, code: int) -> Json:
    return {"name": name, "id": {"authority": "EPSG", "code": code}}


def _parameter(code: int, value: str, unit_code: int | None) -> Json:
    named = _named(epsg.parameter_names()[code], code)
    if unit_code == _SEXAGESIMAL_DMS:
        return named | {"value": read(f"{value} sexagesimal DMS").number, "unit": "degree"}
    unit = units.unit(unit_code) if unit_code else None
    return named | ({"value": Fraction(value), "unit": unit.name} if unit else {"value": value})
