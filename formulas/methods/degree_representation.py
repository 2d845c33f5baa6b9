"""The eight ways of writing a latitude and a longitude, each converted to degrees, minutes, seconds and hemisphere.

Each field is a coordinate of its own, in the order written. A hemisphere is EPSG's H: 1 for N or E, -1 for S or W.
"""

from collections.abc import Sequence

from sympy import Abs, Eq, floor, pi

from geoproof import units
from geoproof.formulas import GEOGRAPHIC, Axis, Case, Expr, Method, Results, Sheet, method, wrap
from geoproof.formulas.sexagesimal import joined_minutes, signed_fields, split_degrees, split_minutes, unsigned

Fields = dict[str, Expr]

_DMSH = "ideg", "imin", "sec", "H"
_ANGLES = {"lat": ("latitude", 90, units.NORTH_OR_SOUTH), "lon": ("longitude", 180, units.EAST_OR_WEST)}
_FIELDS = {
    "adeg": ("degrees", units.DEGREES),
    "ideg": ("degrees", units.WHOLE_DEGREES),
    "sdeg": ("signed degrees", units.WHOLE_DEGREES),
    "min": ("minutes", units.MINUTES),
    "imin": ("minutes", units.WHOLE_MINUTES),
    "sec": ("seconds", units.SECONDS),
}
_HEMISPHERES = "Each field is a coordinate. A hemisphere is returned as 1 (N, E) or -1 (S, W), and taken as either."
_SIGNS = (
    "The sign goes on the first field that is not zero, so that 0°30'S is 0 degrees and -30 minutes."
    " Degrees of -0.0 are read as negative too."
)


def _axes(layout: Sequence[str]) -> tuple[Axis, ...]:
    if "deg" in layout:
        return GEOGRAPHIC
    return tuple(
        Axis(f"{angle}_{field}", f"{name} {title}", kind)
        for angle, (name, _, hemisphere) in _ANGLES.items()
        for field in layout
        for title, kind in [_FIELDS.get(field, ("hemisphere", hemisphere))]
    )


def _cases(layout: Sequence[str]) -> list[Case]:
    def spans(degrees: int, H: int) -> list[tuple[float, float]]:
        """Of an angle below so many degrees."""
        size, signed = (0.001, degrees - 0.001), H if "sdeg" in layout and degrees == 1 else 1
        whole = int(degrees > 1), degrees - 1
        found = {"H": (H, H), "adeg": size, "deg": (H * size[0], H * size[1]), "sec": (0.001, 59.999)}
        found |= {"ideg": whole, "sdeg": (H * whole[0], H * whole[1])}
        found |= {"min": (signed * 0.001, signed * 59.999), "imin": (signed, signed * 59)}
        return [found[field] for field in layout]

    return [
        Case("north and west", (), spans(90, 1) + spans(180, -1)),
        Case("south and east", (), spans(90, -1) + spans(180, 1)),
        Case("under a degree south and west", (), spans(1, -1) + spans(1, -1)),
    ]


def _named(s: Sheet, angle: str, **steps: Expr) -> Fields:
    for field, step in steps.items():
        s[f"{field}_{angle}"] = step
    return {field: s[f"{field}_{angle}"] for field in steps}


def _to_dmsh(s: Sheet, code: int, angle: str, x: Fields) -> Results:
    if "deg" in x:
        s[f"deg_{angle}"] = (wrap(x["deg"]) if angle == "lon" else x["deg"]) * 180 / pi
        adeg, H = unsigned(1)(s[f"deg_{angle}"])
        x = _named(s, angle, adeg=adeg, H=H)
    if "sdeg" in x:
        sizes = unsigned(len(x), f"{code} sign")(*x.values())
        x = _named(s, angle, **dict(zip(("ideg", *list(x)[1:], "H"), sizes, strict=True)))
    if "adeg" in x:
        ideg, imin, sec = split_degrees(x["adeg"])
        x |= _named(s, angle, ideg=ideg, imin=imin, sec=sec)
    if "min" in x:
        imin, sec = split_minutes(x["min"])
        x |= _named(s, angle, imin=imin, sec=sec)
    return _required(s, angle, *(x[field] for field in _DMSH))


def _required(s: Sheet, angle: str, ideg: Expr, imin: Expr, sec: Expr, H: Expr) -> Results:
    name, limit, hemisphere = _ANGLES[angle]
    s.require(Eq(Abs(H), 1), f"the hemisphere of a {name} must be {', '.join(hemisphere.hemispheres)}, 1 or -1")
    s.require((ideg >= 0) & (imin >= 0) & (sec >= 0), f"the {name} has a hemisphere, so no field may be negative")
    s.require(Eq(floor(ideg), ideg) & Eq(floor(imin), imin), f"only the last field of the {name} may have decimals")
    s.require((imin < 60) & (sec < 60), f"the minutes and seconds of the {name} must be below 60")
    s.require((ideg < limit) | Eq(ideg, limit) & Eq(imin + sec, 0), f"the {name} is beyond {limit} degrees")
    return ideg, imin, sec, H


def _from_dmsh(s: Sheet, code: int, angle: str, layout: Sequence[str], dmsh: Sequence[Expr]) -> list[Expr]:
    ideg, imin, sec, H = _required(s, angle, *dmsh)
    adeg = ideg + imin / 60 + sec / 3600
    x = dict(zip(_DMSH, dmsh, strict=True)) | {"adeg": adeg, "deg": adeg * H * pi / 180, "sdeg": ideg}
    x["min"] = joined_minutes(imin, sec)
    fields = [x[field] for field in layout]
    if "sdeg" in layout:
        return s.misprint(f"{code} sign", printed=[ideg * H, *fields[1:]], correct=signed_fields(fields, H))
    return fields


def _representation(code: int, *layout: str) -> Method:
    count, notes = len(layout), [_HEMISPHERES, *[_SIGNS] * ("sdeg" in layout)]

    @method(code, source=_axes(layout), target=_axes(_DMSH), cases=_cases(layout), notes=notes)
    def conversion(s: Sheet, *fields: Expr) -> Results:
        lat, lon = (dict(zip(layout, part, strict=True)) for part in (fields[:count], fields[count:]))
        return *_to_dmsh(s, code, "lat", lat), *_to_dmsh(s, code, "lon", lon)

    @conversion.published_reverse
    def _(s: Sheet, *fields: Expr) -> Results:
        return *_from_dmsh(s, code, "lat", layout, fields[:4]), *_from_dmsh(s, code, "lon", layout, fields[4:])

    return conversion


representations = [
    _representation(9637, "deg"),
    _representation(9638, "adeg", "H"),
    _representation(9639, "H", "adeg"),
    _representation(9640, "sdeg", "min"),
    _representation(9641, "ideg", "min", "H"),
    _representation(9642, "H", "ideg", "min"),
    _representation(9643, "sdeg", "imin", "sec"),
    _representation(9644, "H", "ideg", "imin", "sec"),
]
