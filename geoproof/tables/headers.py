"""Which header names which axis."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from geoproof import units
from geoproof.errors import GeoproofError
from geoproof.registry.axes import Axis
from geoproof.tables.numbers import shown
from geoproof.tables.options import Group
from geoproof.units import Unit

# By the last word of an axis's name: words that name it anywhere in a header, then those that do so only alone.
_SPELLINGS = {
    "latitude": ("latitude latitudes lat latitud latitudine breite breitengrad phi φ", "b"),
    "longitude": ("longitude longitudes lon long lng longitud longitudine lange laenge langengrad lambda λ", "l lam"),
    "easting": ("easting eastings east rechtswert ostwert", "e este est ost rechts"),
    "northing": ("northing northings north hochwert nordwert", "n norte nord hoch"),
    "westing": ("westing westings west", "w"),
    "southing": ("southing southings south", "s"),
    "height": ("height heights elevation elev altitude alt hgt ht hohe hoehe hauteur altura", "h z el ellh"),
    "depth": ("depth depths", "d"),
    "east": ("east easting", "e u"),
    "north": ("north northing", "n v"),
    "up": ("up", "u w"),
    "epoch": ("epoch", "t year time"),
}
_GROUP_WORDS = {
    "input": {"in", "input", "source", "src", "from", "old", "1"},
    "output": {"out", "output", "target", "tgt", "dst", "to", "new", "result", "2"},
}
_UNCERTAINTY = {"sigma", "σ", "sd", "std", "stdev", "stddev", "uncertainty"}
_NOT_A_POSITION = {"error", "err", "accuracy", "rms", "residual", "delta", "diff", "correlation", "variance", "false"}
_NOT_A_POSITION |= {"antenna", "instrument", "velocity", "offset", "shift", "name", "id"}
_FILLERS = {"coord", "coordinate", "point", "pos", "grid", "utm", "decimal", "dec", "dd", "ecef", "geocentric"}
_SEXAGESIMAL = re.compile(r"\b(?:dms|dm|ddm|dmm|d+ ?mm ?(?:ss+|m*))\b")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT_WORDS = {"dd": "degree", "decimal degrees": "degree", "min": "arcmin", "us ft": "ftUS", "ft us": "ftUS"}
_UNIT_WORDS |= {"sft": "ftUS", "survey feet": "ftUS", "us feet": "ftUS", "ift": "foot", "gon": "grad"}


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...]  # without the unit
    unit: Unit | None
    sexagesimal: bool


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    plain = "".join(x for x in unicodedata.normalize("NFKD", text) if not unicodedata.combining(x))
    return re.findall(r"[^\W\d_]+|\d+", plain.casefold())


def unit_named(text: str) -> Unit | None:
    name = " ".join(_words(text))
    found = units.unit(text.strip("()[] ")) or units.unit(_UNIT_WORDS.get(name, name))
    return found if found and found.dimension in ("length", "angle") else None


@lru_cache(1024)
def heading(text: str) -> Heading:
    """`Easting (m)`, `lat_deg`, `Northing in feet`."""
    text = text[:200]
    sexagesimal = bool(_SEXAGESIMAL.search(" ".join(_words(text))))
    for found in _BRACKETED.finditer(text):
        if unit := unit_named(found[1]):
            return Heading(tuple(_words(text.replace(found[0], " "))), unit, sexagesimal)
    words = _words(text)
    for length in (3, 2, 1):
        for start in range(len(words) - length, 0, -1):
            if unit := unit_named(" ".join(words[start : start + length])):
                before = words[: start - 1] if words[start - 1] == "in" and length + start == len(words) else None
                if before and len(words[start]) < 4:
                    before = None  # `lat_in_deg` is an input
                return Heading((*(before or words[:start]), *words[start + length :]), unit, sexagesimal)
    return Heading(tuple(words), None, sexagesimal)


def _rank(text: str, axis: Axis, group: Group) -> int | None:
    """How surely the header names the axis: 0 by a word, 1 by a letter, 2 as x or y; None if it does not."""
    words, name = set(heading(text).words), _words(axis.name)
    if _words(text) == name or list(heading(text).words) == name:
        return 0
    if bool(words & _UNCERTAINTY) != bool(set(name) & _UNCERTAINTY) or words & _NOT_A_POSITION - set(name):
        return None
    if ("target" in name) != ("target" in words) and name[-1] == "epoch":
        return None
    key = "height" if axis.name == "height or depth" else name[-1]
    if key not in _SPELLINGS and len(key) > 1 and set(name) <= words | set(_words(text)):
        return 0
    anywhere, alone = (set(x.split()) for x in _SPELLINGS.get(key, ("", key if len(key) == 1 else "")))
    if words & (anywhere | {"depth"} if axis.name == "height or depth" else anywhere):
        return 0
    marks = set().union(*_GROUP_WORDS.values(), _words(group.name), _FILLERS, _UNCERTAINTY)
    if len(rest := words - marks) != 1:
        return None
    return 1 if rest <= alone else 2 if rest <= _as_x_or_y(axis, group.axes) else None


def _as_x_or_y(axis: Axis, axes: Sequence[Axis]) -> set[str]:
    """Where a grid's first axis is not its easting, x is the northing to surveyors and the easting to a GIS."""
    if axis.role in ("latitude", "longitude"):
        return {"y" if axis.role == "latitude" else "x"}
    if axis.name.endswith(" ordinate"):
        return {"x", "e", "east", "easting"} if axis.name.startswith("first") else {"y", "n", "north", "northing"}
    if axis.role in ("easting", "northing") and axes[0].role == "easting" and not any(x.reversed for x in axes[:2]):
        return {"x" if axis.role == "easting" else "y"}
    return set()


def names_an_axis(text: str, groups: Sequence[Group]) -> bool:
    return any(_rank(text, axis, group) is not None for group in groups for axis in group.axes)


def match(cells: Sequence[str], groups: Sequence[Group]) -> dict[tuple[int, int], int]:
    """The place of each axis that the header names, keyed by the places of its group and of itself in that."""
    wanted = {(g, a): (axis, group) for g, group in enumerate(groups) for a, axis in enumerate(group.axes)}
    ranks = {key: [_rank(cell, *pair) for cell in cells] for key, pair in wanted.items()}
    marks = [_GROUP_WORDS.get(group.name) or set(_words(group.name)) for group in groups]
    words = [set(heading(cell).words) for cell in cells]
    found: dict[tuple[int, int], int] = {}

    def candidates(key: tuple[int, int], rank: int) -> list[int]:
        free = [place for place, x in enumerate(ranks[key]) if x == rank and place not in found.values()]
        rivals = [g for g, a in wanted if g != key[0] and any(ranks[g, a][place] is not None for place in free)]
        if not rivals:
            return free
        own = [place for place in free if words[place] & marks[key[0]]]
        return own or [place for place in free if not any(words[place] & marks[g] for g in rivals)]

    for rank in range(3):
        # Those with one candidate go first, since that may leave only one for another.
        for sure in (True, False):
            for key, (axis, _) in wanted.items():
                if key in found or not (places := candidates(key, rank)):
                    continue
                sharing = [other for other in wanted if other not in found and candidates(other, rank) == places]
                if len(places) > 1 and sure:
                    continue
                if len(places) > len(sharing):
                    names = " and ".join(f"{shown(cells[place])} (column {place + 1})" for place in places[:4])
                    raise GeoproofError(f"{names} could each be the {axis.name}")
                found[key] = places[0]
    return found
