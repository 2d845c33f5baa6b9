"""Everything that is asked of pyproj: definitions as PROJJSON, and a few facts from its copy of the EPSG dataset."""

import json
import numbers
import os
import re
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from geoproof.errors import GeoproofError

Json = dict[str, Any]

# EPSG's parameters that name the CRS in which a grid or a slope is given. PROJJSON has a member for it instead.
INTERPOLATION_CRS = 1037, 1048


class NotRegistered(GeoproofError):
    """pyproj knows nothing by this EPSG code."""

    code = 0


def load_pyproj() -> Any:
    try:
        import pyproj
    except ImportError:
        raise GeoproofError(
            "Definitions of CRSs and operations come from pyproj, which is not installed: pip install 'geoproof[proj]'."
        ) from None
    return pyproj


def query(sql: str, *arguments: Any) -> list[tuple[Any, ...]]:
    import sqlite3

    folders = load_pyproj().datadir.get_data_dir().split(os.pathsep)
    path = next(path for folder in folders if (path := Path(folder, "proj.db")).is_file())
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as connection:
        return connection.execute(sql, arguments).fetchall()


def epsg_version() -> str:
    return str(load_pyproj().database.get_database_metadata("EPSG.VERSION"))


def epsg_code(item: Mapping[str, Any], authority: str = "EPSG") -> int | None:
    """The code of a PROJJSON object."""
    for identifier in [item["id"]] if "id" in item else item.get("ids", []):
        if identifier["authority"] == authority and str(identifier["code"]).isdigit():
            return int(identifier["code"])
    return None


def crs_definition(key: Any) -> Json:
    pyproj = load_pyproj()
    return _definition(key, "CRS", pyproj.CRS.from_user_input, "from_operation (--operation)")


def operation_definition(key: Any) -> Json:
    def parse(text: str) -> Any:
        kind = load_pyproj().crs.CoordinateOperation
        if found := re.fullmatch(r"(\w+):(\w+)", text):
            return kind.from_authority(*found.groups())
        return kind.from_string(text)

    load_pyproj()
    return _definition(key, "operation", parse, "from_crs (--crs)")


def _definition(key: Any, what: str, parse: Any, other: str) -> Json:
    text = _as_text(key, what)
    if found := re.fullmatch(r"(?:EPSG:+)?([0-9]{1,9})", text, re.IGNORECASE):
        text = f"EPSG:{int(found[1])}"
    try:
        return dict(parse(text).to_json_dict())
    except (load_pyproj().exceptions.ProjError, ValueError, TypeError, KeyError) as error:
        if not found:
            cause = re.search(r"Internal Proj Error: (.*)\)", str(error), re.DOTALL)
            raise GeoproofError(
                f"{text!r:.70} defines no {what}: expected an EPSG code, WKT, PROJJSON or a pyproj object."
                + (f" PROJ says: {cause[1]:.200}" if cause else "")
            ) from None
        view = "coordinate_operation_with_conversion_view" if what == "CRS" else "crs_view"
        others = query(f"SELECT 1 FROM {view} WHERE auth_name = 'EPSG' AND code = ?", int(found[1]))
        hint = f"For the {'operation' if what == 'CRS' else 'CRS'} with that code use {other}." if others else ""
        unknown = NotRegistered(
            f"pyproj's copy of the EPSG dataset ({epsg_version()}) has no {what} {text}. "
            + (hint or "If it exists, give its definition as WKT or PROJJSON.")
        )
        unknown.code = int(found[1])
        raise unknown from None


def _as_text(key: Any, what: str) -> str:
    try:
        if isinstance(key, Mapping):
            return json.dumps(dict(key))
        if hasattr(key, "to_json") and isinstance(text := key.to_json(), str):
            return text
        if hasattr(key, "to_wkt"):
            return str(key.to_wkt())
    except (TypeError, ValueError, load_pyproj().exceptions.ProjError):
        pass
    if isinstance(key, str | numbers.Integral) and not isinstance(key, bool):
        return str(key).strip()
    raise GeoproofError(f"{key!r:.70} defines no {what}: expected an EPSG code, WKT, PROJJSON or a pyproj object.")


def ellipsoids_used_with(conversion: int) -> list[int]:
    """The ellipsoids of the projected CRSs that use a conversion; of deprecated ones only if there is no other."""
    rows = query(
        """SELECT DISTINCT p.deprecated, d.ellipsoid_code FROM projected_crs p
        JOIN geodetic_crs g ON (g.auth_name, g.code) = (p.geodetic_crs_auth_name, p.geodetic_crs_code)
        JOIN geodetic_datum d ON (d.auth_name, d.code) = (g.datum_auth_name, g.datum_code)
        WHERE p.auth_name = 'EPSG' AND p.conversion_auth_name = 'EPSG' AND p.conversion_code = ?""",
        conversion,
    )
    return sorted({int(code) for deprecated, code in rows if deprecated == min(rows)[0]})


def proj_grid_names(name: str) -> tuple[list[str], bool]:
    """What PROJ calls an EPSG grid file, and whether its file holds the opposite direction."""
    rows = query(
        """SELECT proj_grid_name, old_proj_grid_name, inverse_direction FROM grid_alternatives
        WHERE ? COLLATE NOCASE IN (original_grid_name, proj_grid_name, old_proj_grid_name)
        ORDER BY original_grid_name = ? COLLATE NOCASE DESC, inverse_direction""",
        name,
        name,
    )
    if not rows:
        return [], False
    names = [x for x in rows[0][:2] if x]
    return names, bool(rows[0][2]) and name.casefold() not in map(str.casefold, names)
