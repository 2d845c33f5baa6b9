"""Claims about series: that a method's steps quote a known one, and how far a truncated map holds."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from geoproof.formulas.language.claims import Claim, as_bound, as_expr
from geoproof.formulas.language.symbols import Expr, FormulaError

# Each series that can be derived, with the latitudes that it leads from and to.
SERIES = {
    "conformal latitude": ("geodetic", "conformal"),
    "latitude from conformal": ("conformal", "geodetic"),
    "authalic latitude": ("geodetic", "authalic"),
    "latitude from authalic": ("authalic", "geodetic"),
    "rectifying latitude": ("geodetic", "rectifying"),
    "footpoint latitude": ("rectifying", "geodetic"),
    "Krüger forward": ("conformal", "rectifying"),
    "Krüger reverse": ("rectifying", "conformal"),
    "meridian arc": ("geodetic", "arc"),
    "rectifying radius": ("geodetic", "radius"),
}
EXACT_MAPS = "Transverse Mercator", "Cassini-Soldner"


@dataclass(frozen=True, eq=False, kw_only=True)
class Quotation(Claim):
    read: Callable[[Any], Expr]
    of: str | None
    power: tuple[str, int]
    sines: int | None
    zero: tuple[str, ...]
    published: bool


def quotes(
    name: str,
    read: str | Callable[[Any], Expr],
    *,
    of: str | None = None,
    to: tuple[str, int],
    bound: str,
    sines: int | None = None,
    zero: tuple[str, ...] = (),
    published: bool = False,
) -> Quotation:
    """The step `read`, as a function of the step `of`, is the named series up to a power such as ("e", 8).

    The power's base is "e", or a step that is the third flattening. `read` may be a function of the sheet instead.
    On the Earth the series may be `bound` metres from the exact function. The steps in `zero` are taken as zero.
    `sines` is their number, if the series stops before its power does.
    With `published`, the steps are those of the published reverse.
    """
    if name not in SERIES:
        raise FormulaError(f"No series is called {name!r}. These are: {', '.join(SERIES)}.")
    if (of is None) != (SERIES[name][1] == "radius"):
        raise FormulaError(f"The {name} is {'no' if of else 'a'} function of an angle, which of= names.")
    if not (isinstance(to, tuple) and len(to) == 2 and isinstance(to[1], int) and to[1] >= 1 + (to[0] == "e")):
        raise FormulaError(f'to= is the last power of the series, such as ("e", 8) or ("n", 4), not {to!r}.')
    reader = read if callable(read) else lambda s: s[read]
    return Quotation(
        name=name, read=reader, of=of, power=to, sines=sines, zero=zero, published=published, bound=as_bound(bound)
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Truncation(Claim):
    origin: tuple[Expr, Expr]
    scale: Expr
    reach: tuple[tuple[float, float], ...]
    latitudes: int
    published: bool


def truncates(
    name: str,
    origin: tuple[Expr, Expr],
    *,
    scale: Expr = 1,
    reach: Mapping[str, int],
    latitudes: int = 89,
    published: bool = False,
) -> Truncation:
    """The method is a series for the named exact map, which has this origin and this scale on its central meridian.

    `reach` gives, for an error in metres, the kilometres from that meridian within which the forward, or else the
    published reverse, keeps to it on the Earth, up to `latitudes` degrees from the equator.
    """
    if name not in EXACT_MAPS:
        raise FormulaError(f"No exact map is called {name!r}. These are: {', '.join(EXACT_MAPS)}.")
    return Truncation(
        name=name,
        origin=(as_expr(origin[0]), as_expr(origin[1])),
        scale=as_expr(scale),
        reach=tuple((as_bound(error), as_bound(distance)) for error, distance in reach.items()),
        latitudes=latitudes,
        published=published,
    )
