"""The polynomial from Madrid 1870 to ED50, which also moves the prime meridian to Greenwich."""

from sympy import Abs, Rational, pi

from geoproof.formulas import (
    COEFFICIENT,
    GEOGRAPHIC,
    LENGTH,
    ROTATION,
    Axis,
    Case,
    Expr,
    Results,
    Sheet,
    method,
    parameter,
    wrap,
)

A0, A1, A2, A3 = (parameter(8623 + n, f"A{n}", COEFFICIENT) for n in range(4))
B0, B1, B2, B3 = (parameter(8639 + n, f"B{n}", COEFFICIENT) for n in range(4))
B00 = parameter(8638, "B00", ROTATION)

_DEGREE, _SECOND = pi / 180, pi / 648000
_POSITION = *GEOGRAPHIC, Axis("H", "height", LENGTH)


@method(
    9617,
    parameters=(A0, A1, A2, A3, B00, B0, B1, B2, B3),
    source=_POSITION,
    target=_POSITION,
    notes=[
        "The source longitude is from Madrid and the target longitude from Greenwich. The height is gravity-related"
        " and is returned unchanged.",
        "EPSG marks this method irreversible, but given the height it has an inverse.",
        "The polynomial does not join across the antimeridian, so we end the domain half a degree from it.",
    ],
    unconfirmed=(
        "dLat dLon H_t lon_deg",
        "The example has a height of zero, so nothing confirms the terms in A3 and B3, or that the height is kept."
        " Its longitude is too small to pin down the terms in longitude.",
    ),
    cases=[
        Case(
            "northern Spain",
            (
                "11.328779",
                "-0.1674",
                "-0.03852",
                "0.0000379",
                "-13276.58",
                "2.5079425",
                "0.08352",
                "-0.00864",
                "-0.0000038",
            ),
            ((39.9, 43.8), (-5.7, 7.1), (0, 3400)),
        ),
        Case(
            "southern Spain's values, world-wide",
            (
                "6.2280987",
                "-0.03924",
                "-0.03276",
                "0.0000284",
                "-13276.58",
                "2.9368989",
                "0.07272",
                "0.00216",
                "-0.0000179",
            ),
            ((-85, 85), (-179, 179), (-100, 3500)),
        ),
    ],
)
def madrid(s: Sheet, lat: Expr, lon: Expr, H: Expr) -> Results:
    s.lat_deg, s.lon_deg = lat / _DEGREE, wrap(lon) / _DEGREE
    s.require(Abs(s.lon_deg) <= Rational(359, 2), "the polynomial does not join across the antimeridian")
    s.dLat = (A0 + A1 * s.lat_deg + A2 * s.lon_deg + A3 * H) * _SECOND
    s.dLon = B00 + (B0 + B1 * s.lat_deg + B2 * s.lon_deg + B3 * H) * _SECOND
    return lat + s.dLat, lon + s.dLon, H
