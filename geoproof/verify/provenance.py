"""What a verification was made with. It holds no time or place, so that two runs give the same report."""

import platform
from functools import cache
from importlib.metadata import version
from typing import Any

from geoproof._version import VERSION
from geoproof.verify.subject import DIGITS, SEED

CREDIT = (
    "The EPSG Geodetic Parameter Dataset is owned by IOGP, the International Association of Oil and Gas Producers."
    " IOGP has not reviewed this report and does not endorse it."
    " The transcriptions of formulas and examples are model-made."
)


@cache
def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("sympy", "mpmath", "numpy")}
    return {"geoproof": VERSION, "python": platform.python_version(), **libraries}


def provenance() -> dict[str, Any]:
    return {
        "versions": versions(),
        "processor": platform.machine(),
        "dataset": "EPSG 2019 and v12.057",
        "digits": DIGITS,
        "seed": SEED,
        "credit": CREDIT,
    }
