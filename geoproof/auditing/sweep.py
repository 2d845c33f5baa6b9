"""Auditing every method that PROJ has, on CRSs and operations from its own copy of the EPSG dataset."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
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
    codes: Sequence[int] | None = None,
    each: Callable[..., Any] = map,
) -> Sweep:
    """`each` is like `map`, and may use other processes."""
    count = whole_number("count", COUNT if count is None else count, 1, MOST)
    seed, versions = whole_number("seed", seed or 0, 0, 2**63), proj_versions()
    codes = codes or [method.code for method in catalogue.methods() if method.code]
    outcomes: list[Outcome] = list(each(partial(_of_method, tolerance=tolerance, count=count, seed=seed), codes))
    return Sweep(
        [found for outcome in outcomes if isinstance(outcome, list) for found in outcome],
        [outcome for outcome in outcomes if isinstance(outcome, Skipped)],
        record(versions, seed=seed, count=count),
    )


def _of_method(code: int, **settings: Any) -> Outcome:
    """Its EPSG operations; or, if none can be run, the first parameter set that it is verified with."""
    method, audits, reasons = catalogue.method(code), [], []
    if method.undefined or any(parameter.kind == units.FILE for parameter in method.parameters):
        return Skipped(code, method.name, "it has no public definition" if method.undefined else "it needs a grid file")
    with warnings.catch_warnings(action="ignore", category=GeoproofWarning):
        for makers in (_registered(code), _own(code)):
            for make in makers:
                try:
                    op = make()
                    epochs = {axis.name: _EPOCH for axis in route_of(op).given if axis.kind == units.EPOCH}
                    audits.append(audit(op, pyproj=True, **settings, **epochs))
                except GeoproofError as error:
                    reasons.append("PROJ does not run it" if isinstance(error, NotInProj) else str(error))
            if audits:
                return audits
    return Skipped(code, method.name, reasons[0] if reasons else "no parameter set is known")


def _registered(code: int) -> Iterator[Callable[[], Operation]]:
    """The first, the middle and the last by code; deprecated ones only if there is no other."""
    for make, sql in ((from_crs, _CRSS), (from_operation, _OPERATIONS)):
        rows = query(sql, code)
        codes = sorted(int(key) for key, deprecated in rows if deprecated == min(row[1] for row in rows))
        places = {round(n * (len(codes) - 1) / (_EACH - 1)) for n in range(_EACH)} if codes else set()
        yield from (partial(make, codes[place]) for place in sorted(places))


def _own(code: int) -> Iterator[Callable[[], Operation]]:
    for case in definition(code).cases[:1]:
        shapes = case.ellipsoid, case.target_ellipsoid
        yield partial(Operation, bind_values(catalogue.method(code), case.values, shapes))
