"""Norway Offshore Interpolation: from ED50, blending two registered operations between 62°N and 65°N."""

from sympy import Abs, Or, Rational, pi

from geoproof.formulas import (
    GEOGRAPHIC,
    NAME,
    ON_TARGET_ELLIPSOID,
    OPERATION_CODE,
    Case,
    Expr,
    Results,
    Sheet,
    exact,
    method,
    parameter,
    where,
    wrap,
)
from geoproof.formulas.methods.helmert import HELMERT, position_vector_2d
from geoproof.formulas.polynomials import polynomial, powers_up_to

north, south = parameter(8659, "north", OPERATION_CODE), parameter(8660, "south", OPERATION_CODE)
NAMES = parameter(8661, "north_name", NAME), parameter(8662, "south_name", NAME)

_DEGREE = pi / 180
_ON_ONE_ELLIPSOID = {target: source for source, target in ON_TARGET_ELLIPSOID.items()}
# Position Vector operations by EPSG code, in metres, microradians and ppm.
_HELMERTS = {
    1146: "-82.981 -99.719 -110.709 -0.5076 0.1503 0.3898 -0.3143",  # ED87 to WGS 84 (1)
    1147: "-1.51 -0.84 -3.5 -1.893 -0.687 -2.764 0.609",  # ED50 to ED87 (2)
    1588: "-116.641 -56.931 -110.559 4.327 4.464 -4.444 -3.52",  # ED50 to ETRS89 (1)
}
# Operation 1043, ED50 to ED87 (1): the coefficients for latitude and for longitude, in degrees from 55°N, 0°E.
_POLYNOMIALS = (
    """-5.56098e-6 -1.55391e-6 -4.0262e-7 -5.09693e-7 -8.19775e-7 -2.47592e-7 1.36682e-7 1.86198e-7 1.2335e-7
    5.68797e-8 -2.32217e-9 -7.69931e-9 -7.86953e-9 -6.12216e-9 -4.01382e-9""",
    """1.48944e-5 2.68191e-6 2.4529e-6 2.944e-7 1.5226e-6 9.10592e-7 -3.82241e-7 -8.51732e-7 -5.66713e-7
    -1.85188e-7 2.84312e-8 6.84853e-8 5.00828e-8 4.15937e-8 7.62236e-9""",
)


def _among(code: Expr, *codes: int) -> Expr:
    """Codes are whole numbers. Unlike an equality, this still holds when a check nudges the parameter."""
    return Or(*(Abs(code - x) < Rational(1, 2) for x in codes))


def _helmert(s: Sheet, code: int, point: Results, suffix: str, same_ellipsoid: bool = False) -> Results:
    values = [exact(x) / (1 if place < 3 else 10**6) for place, x in enumerate(_HELMERTS[code].split())]
    bind = dict(zip(HELMERT, values, strict=True)) | (_ON_ONE_ELLIPSOID if same_ellipsoid else {})
    return s.apply(position_vector_2d, *point, suffix=suffix, bind=bind)


def _ed87_by_polynomial(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.U, s.V = lat / _DEGREE - 55, wrap(lon) / _DEGREE
    A, B = (dict(zip(powers_up_to(4), map(exact, x.split()), strict=True)) for x in _POLYNOMIALS)
    return lat + polynomial(A, s.U, s.V) * _DEGREE, lon + polynomial(B, s.U, s.V) * _DEGREE


@method(
    9620,
    parameters=(north, south, *NAMES),
    source=GEOGRAPHIC,
    target=GEOGRAPHIC,
    notes=[
        "The dataset gives no formula, and no example was found. The weight is our reading: it rises linearly with the"
        " source latitude, from the southern operation alone at 62°N and below to the northern alone from 65°N.",
        "The operations are those that EPSG uses with this method: 8047, 1588 or 8569 in the north, and 8046 or 8570 in"
        " the south. The step between ETRS89 and WGS 84 in some of them is null: the target ellipsoid stands for it.",
        "The southern operations hold the deprecated polynomial 1043, as registered. Its successor 15753 has another"
        " Bu3v0, and would move a point at 62°N east by 0.25 m.",
        "That polynomial diverges far from the North Sea, so we end the domain at 45°N, 85°N, 10°W and 40°E.",
        "EPSG marks the method irreversible, but an inverse exists, and is derived.",
    ],
    cases=[
        Case("ED50 to WGS 84 (20)", (8047, 8046, None, None), ((61, 66), (-1, 11)), "International 1924", "WGS 84"),
        Case("ED50 to ETRS89 (3)", (1588, 8570, None, None), ((62, 65), (-1, 11)), "International 1924", "GRS 1980"),
    ],
)
def norway_offshore(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(_among(north, 8047, 1588, 8569), "the northern operation must be 8047, 1588 or 8569")
    s.require(_among(south, 8046, 8570), "the southern operation must be 8046 or 8570")
    s.require(
        (Abs(lat / _DEGREE - 65) <= 20) & (Abs(wrap(lon) / _DEGREE - 15) <= 25),
        "the point is too far from Norway for the North Sea polynomial",
    )
    s.lat_S, s.lon_S = _helmert(s, 1146, _ed87_by_polynomial(s, lat, lon), suffix="_south")
    if s.when(_among(north, 8047), "through ED87"):
        ed87 = _helmert(s, 1147, (lat, lon), suffix="_ed87", same_ellipsoid=True)
        s.lat_N, s.lon_N = _helmert(s, 1146, ed87, suffix="_north")
    else:
        s.lat_N, s.lon_N = _helmert(s, 1588, (lat, lon), suffix="_north")
    s.rise = (lat / _DEGREE - 62) / 3
    s.w = where(s.rise < 0, 0, where(s.rise > 1, 1, s.rise))
    return s.lat_S + s.w * (s.lat_N - s.lat_S), s.lon_S + s.w * wrap(s.lon_N - s.lon_S)
