"""Which columns hold the coordinates: by the user's word, by the header, or by position."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from geoproof.errors import GeoproofError, suggestion
from geoproof.tables import headers
from geoproof.tables.numbers import Column, is_missing, is_number, shown
from geoproof.tables.options import Group
from geoproof.tables.rows import Row

Places = dict[tuple[int, int], tuple[int, ...]]  # the cells of each axis, by the places of its group and of itself


def required(groups: Sequence[Group]) -> list[tuple[int, int]]:
    return [(g, a) for g, group in enumerate(groups) if not group.optional for a in range(len(group.axes))]


def advice(groups: Sequence[Group]) -> str:
    names = ",".join(groups[g].axes[a].name.removeprefix("geodetic ") for g, a in required(groups))
    flags = [f"--{x.name.replace('_', '-')}" for x in groups if x.name.endswith("epoch") and not x.optional]
    instead = f" (or give all points one value with {' and '.join(flags)})" if flags else ""
    return f"give the columns' names or numbers with --columns, in the order {names}{instead}"


def _keys(groups: Sequence[Group], count: int) -> list[tuple[int, int]] | None:
    """The axes that this many columns stand for: those required, and whole optional groups from the first."""
    keys = required(groups)
    for g, group in enumerate(groups):
        if group.optional and len(keys) < count:
            keys += [(g, a) for a in range(len(group.axes))]
    return sorted(keys) if len(keys) == count else None


def as_stated(stated: Sequence[str | int], header: Sequence[str] | None, groups: Sequence[Group]) -> Places:
    if not (keys := _keys(groups, len(stated))):
        raise GeoproofError(f"--columns names {len(stated)}, not {len(required(groups))}: {advice(groups)}")
    names = [" ".join(cell.casefold().split()) for cell in header or ()]

    def places(item: str) -> tuple[int, ...]:
        name = " ".join(item.casefold().split())
        if name.isdecimal() and len(name) < 9:
            if int(name) == 0:
                raise GeoproofError("--columns counts from 1")
            return (int(name) - 1,)
        if names.count(name) > 1:
            raise GeoproofError(f"several columns are named {shown(item)}; give --columns their numbers")
        if name in names:
            return (names.index(name),)
        if "+" in name:
            return tuple(place for part in item.split("+") for place in places(part))
        raise GeoproofError(f"--columns: no column is named {shown(item)}.{suggestion(item, header or ())}".rstrip("."))

    found = {key: places(str(item)) for key, item in zip(keys, stated, strict=True)}
    used = [place for cells in found.values() for place in cells]
    if len(set(used)) < len(used):
        raise GeoproofError("--columns names one column twice")
    return found


def by_header(header: Sequence[str], groups: Sequence[Group]) -> Places:
    try:
        found = headers.match(header, groups)
    except GeoproofError as error:
        raise GeoproofError(f"{error}; {advice(groups)}") from None
    if missing := [groups[g].axes[a].name for g, a in required(groups) if (g, a) not in found]:
        cells = ", ".join(map(shown, header[:8])) + ", ..." * (len(header) > 8)
        raise GeoproofError(
            f"no column of the header ({cells}) is surely the {' or the '.join(dict.fromkeys(missing))}; "
            f"{advice(groups)}. If the line is not a header, add --no-header"
        )
    whole = [all((g, a) in found for a in range(len(group.axes))) for g, group in enumerate(groups)]
    return {key: (place,) for key, place in found.items() if whole[key[0]]}


def numeric_places(rows: Sequence[Row], missing_too: bool = False) -> list[int]:
    """The columns in which at least half of the rows have a number."""
    width = max((len(row.cells) for row in rows), default=0)
    counts = [0] * width
    for row in rows:
        for place, cell in enumerate(row.cells):
            counts[place] += is_number(cell) or (missing_too and bool(cell) and is_missing(cell))
    return [place for place, count in enumerate(counts) if 2 * count >= len(rows)]


def by_position(rows: Sequence[Row], groups: Sequence[Group], note: Callable[[str], None]) -> Places:
    numeric, needed = numeric_places(rows, any(x.may_fail for x in groups)), required(groups)
    keys = _keys(groups, len(numeric)) or needed
    if len(numeric) < len(needed):
        raise GeoproofError(f"{len(needed)} columns of numbers are needed, and {len(numeric)} found; {advice(groups)}")
    cells = [[row.cells[x] for row in rows if x < len(row.cells) and is_number(row.cells[x])] for x in numeric]
    # A whole number may be a point's number, or the degrees of an angle; what alone has colons may be a time.
    whole = all(cell.lstrip("+-−").isdigit() for cell in cells[0])
    unlike = len({any(":" in cell for cell in column) for column in cells[: len(keys)]}) > 1
    if len(numeric) > len(keys):
        if len(groups) > 1 or whole or unlike:
            raise GeoproofError(
                f"there is no header, and {len(numeric)} columns hold numbers where {len(keys)} are needed; "
                f"{advice(groups)} (2+3+4 joins degrees, minutes and seconds)"
            )
        taken = ",".join(str(place + 1) for place in numeric[: len(keys)])
        note(f"line {rows[0].line}: there is no header, so columns {taken} are taken; --columns names others")
    elif whole and len(numeric) > 1 and numeric[1] > numeric[0] + 1:
        between = {cell.upper() for row in rows for cell in row.cells[numeric[0] + 1 : numeric[1]]}
        if not between <= set("NSEW"):
            raise GeoproofError(
                f"there is no header, and column {numeric[0] + 1} may number the points; {advice(groups)}"
            )
    return {key: (place,) for key, place in zip(keys, numeric, strict=False)}


def make_columns(
    places: Places, groups: Sequence[Group], header: Sequence[str] | None, rows: Sequence[Row], stated: bool
) -> list[list[Column]]:
    """For each group its columns, with their headers' units; none for an optional group that is absent."""
    made: list[list[Column]] = [[] for _ in groups]
    for (g, a), cells in sorted(places.items()):
        column = Column(groups[g].axes[a], cells, may_fail=groups[g].may_fail)
        if header and len(cells) == 1 and cells[0] < len(header) and column.kind.dimension in ("angle", "length"):
            title = headers.heading(header[cells[0]])
            if title.unit and title.unit.dimension != column.kind.dimension:
                raise GeoproofError(
                    f"{shown(header[cells[0]])} is in {title.unit.name}, so it is not the {column.axis.name}; "
                    f"{advice(groups)}"
                )
            column = replace(column, unit=title.unit, sexagesimal=title.sexagesimal and column.angular)
        made[g].append(column)
    used = {place for cells in places.values() for place in cells}
    return [_with_letters(columns, rows, used, stated) for columns in made]


def _with_letters(columns: list[Column], rows: Sequence[Row], used: set[int], stated: bool) -> list[Column]:
    """Joins a latitude and a longitude to the columns that hold their hemispheres."""

    def holds_letters(place: int, column: Column) -> bool:
        cells = [row.cells[place].upper() for row in rows if 0 <= place < len(row.cells) and row.cells[place]]
        letters = sum(cell in tuple(column.kind.hemispheres) for cell in cells)
        return place not in used and 2 * letters > len(cells)

    angles = [x for x in columns if x.kind.dimension == "angle" and x.kind.hemispheres]
    for step in (1, -1):
        beside = [max(x.places) + 1 if step > 0 else min(x.places) - 1 for x in angles]
        if angles and all(map(holds_letters, beside, angles)):
            joined = {id(x): replace(x, places=(*x.places, place)) for x, place in zip(angles, beside, strict=True)}
            return [joined.get(id(x), x) for x in columns]
    width = max((len(row.cells) for row in rows), default=0)
    loose = [next((place for place in range(width) if holds_letters(place, x)), None) for x in angles]
    if not stated and angles and (None not in loose or any(holds_letters(x.places[0] + 1, x) for x in angles)):
        example = ",".join(
            "+".join(str(place + 1) for place in (x.places[0], letters) if place is not None)
            for x, letters in zip(angles, loose, strict=True)
        )
        raise GeoproofError(
            f"another column seems to hold a hemisphere; join it with --columns {example}, or leave it out of them"
        )
    return columns
