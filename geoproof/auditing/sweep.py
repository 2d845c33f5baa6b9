"""Auditing every method that PROJ has, on CRSs and operations from its own copy of the EPSG dataset."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from geoproof import units
from geoproof.auditing.findings import Audit, Skipped, Sweep
from geoproof.auditing.points import MOST, whole_number
from geoproof.auditing.proj import NotInProj, proj_versions
from geoproof.auditing.record import record
from geoproof.auditing.run import audit
from geoproof.errors import GeoproofError, GeoproofWarning
from geoproof.formulas.catalogue import definition
from geoproof.registry.database import query
from geoproof.registry.grid_files import MissingGrid, grid_folder
from geoproof.registry.lookup import from_crs, from_operation
from geoproof.registry.uniform import route_of
from geoproof.runtime import catalogue
from geoproof.runtime.operation import Operation
from geoproof.verify.subject import bind_values

COUNT = 40
_EACH = 3  # operations of a method
_EPOCH = 2020.0

_CRSS = """SELECT p.code, p.deprecated FROM projected_crs p JOIN conversion_table c
    ON (c.auth_name, c.code) = (p.conversion_auth_name, p.conversion_code)
    WHERE p.auth_name = 'EPSG' AND c.method_auth_name = 'EPSG' AND c.method_code = ?"""
_OPERATIONS = """SELECT code, deprecated FROM coordinate_operation_view
    WHERE auth_name = 'EPSG' AND method_auth_name = 'EPSG' AND method_code = ?"""

Outcome = list[Audit] | Skipped


def sweep(
    tolerance: float,
    count: int | None = None,
    seed: int | None = None,
    grids: Any = None,
    codes: Sequence[int] | None = None,
    each: Callable[..., Any] = map,
) -> Sweep:
    """`each` is like `map`, and may use other processes."""
    count = whole_number("count", COUNT if count is None else count, 1, MOST)
    seed, versions = whole_number("seed", seed or 0, 0, 2**63), proj_versions()
    codes = codes or [method.code for method in catalogue.methods() if method.code]
    outcomes: list[Outcome] = list(
        each(partial(_of_method, grids=grid_folder(grids), tolerance=tolerance, count=count, seed=seed), codes)
    )
    return Sweep(
        [found for outcome in outcomes if isinstance(outcome, list) for found in outcome],
        [outcome for outcome in outcomes if isinstance(outcome, Skipped)],
        record(versions, seed=seed, count=count),
    )


def _of_method(code: int, grids: Path | None, **settings: Any) -> Outcome:
    """Its EPSG operations; or, if none can be run, the first parameter set that it is verified with."""
    method = catalogue.method(code)
    if method.undefined:
        return Skipped(code, method.name, "it has no public definition")
    gridded = any(parameter.kind == units.FILE for parameter in method.parameters)
    audits: list[Audit] = []
    reasons: list[str] = []
    with warnings.catch_warnings(action="ignore", category=GeoproofWarning):
        for makers in [_with_grids(code, grids)] if gridded else [_registered(code), _own(code)]:
            for make in makers:
                try:
                    op = make()
                    epochs: dict[str, Any] = {x.name: _EPOCH for x in route_of(op).given if x.kind == units.EPOCH}
                    audits.append(audit(op, pyproj=True, **settings, **epochs))
                except MissingGrid:
                    continue
                except GeoproofError as error:
                    reasons.append("PROJ makes no pipeline for it" if isinstance(error, NotInProj) else str(error))
                if gridded and len(audits) == _EACH:
                    break
            if audits:
                return audits
    return Skipped(code, method.name, reasons[0] if reasons else "no grid file for it is at hand (--grids)")


def _codes(sql: str, method: int) -> list[int]:
    """Deprecated ones only if there is no other."""
    rows = query(sql, method)
    current = [key for key, deprecated in rows if not deprecated]
    return sorted(map(int, current or [key for key, _ in rows]))


def _registered(code: int) -> Iterator[Callable[[], Operation]]:
    """The first, the middle and the last by code."""
    for make, sql in ((from_crs, _CRSS), (from_operation, _OPERATIONS)):
        codes = _codes(sql, code)
        places = {round(n * (len(codes) - 1) / (_EACH - 1)) for n in range(_EACH)} if codes else set()
        yield from (partial(make, codes[place]) for place in sorted(places))


def _with_grids(code: int, grids: Path | None) -> Iterator[Callable[[], Operation]]:
    return (partial(from_operation, key, grids=grids) for key in (_codes(_OPERATIONS, code) if grids else []))


def _own(code: int) -> Iterator[Callable[[], Operation]]:
    for case in definition(code).cases[:1]:
        shapes = case.ellipsoid, case.target_ellipsoid
        yield partial(Operation, bind_values(catalogue.method(code), case.values, shapes))
