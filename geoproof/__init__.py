"""EPSG coordinate operation methods, written once in sympy, verified at 50 digits and compiled to NumPy.

The public interface is the names below and the formula language in `geoproof.formulas`. All else is private.
"""

import typing as _typing

from geoproof._version import VERSION as __version__
from geoproof.errors import GeoproofError, GeoproofWarning
from geoproof.runtime.catalogue import method, methods
from geoproof.runtime.ellipsoid import Ellipsoid
from geoproof.runtime.operation import Operation, operation

__all__ = [
    "Ellipsoid",
    "GeoproofError",
    "GeoproofWarning",
    "Grid",
    "Operation",
    "Wellbore",
    "__version__",
    "audit",
    "from_crs",
    "from_operation",
    "gigs",
    "method",
    "methods",
    "operation",
    "transform",
    "vectors",
]

# Loaded when first used. No module or package may have one of these names, since importing it would hide the function.
_LAZY = {
    "Grid": "geoproof.grids.grid",
    "Wellbore": "geoproof.wellbore",
    "audit": "geoproof.auditing.run",
    "from_crs": "geoproof.registry.lookup",
    "from_operation": "geoproof.registry.lookup",
    "gigs": "geoproof.gigs_suite.run",
    "transform": "geoproof.tables.transforming",
    "vectors": "geoproof.auditing.vector_set",
}

if _typing.TYPE_CHECKING:
    from geoproof.auditing.run import audit
    from geoproof.auditing.vector_set import vectors
    from geoproof.gigs_suite.run import gigs
    from geoproof.grids.grid import Grid
    from geoproof.registry.lookup import from_crs, from_operation
    from geoproof.tables.transforming import transform
    from geoproof.wellbore import Wellbore


def __getattr__(name: str) -> _typing.Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'geoproof' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY})
