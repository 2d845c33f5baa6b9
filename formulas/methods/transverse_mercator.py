"""Transverse Mercator, by Krüger's series to n^4 (the JHS formulas), with its south orientated and 3D forms."""

from dataclasses import replace

from sympy import Abs, Rational, asin, asinh, atan2, atanh, cos, cosh, pi, sin, sinh, tanh

from geoproof.formulas import (
    CONFORMAL,
    GEOGRAPHIC_3D,
    PROJECTED,
    SOUTHING,
    WESTING,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e,
    exactly,
    f,
    hypot,
    maps,
    method,
    quotes,
    tan,
    true_scale,
    truncates,
    wrap,
)
from geoproof.formulas.blocks import transverse_sphere
from geoproof.formulas.geodesy import gudermannian, isometric_latitude
from geoproof.formulas.parameters import FE, FN, k0, lat0, lon0

ORDERS = 1, 2, 3, 4


def kruger_terms(s: Sheet, xi: Expr, eta: Expr, mark: str = "") -> tuple[Expr, Expr]:
    """The steps xi1, eta1 ... xi4, eta4, and their two sums. `mark` is "_p" for the primed ones."""
    for k in ORDERS:
        s[f"xi{k}{mark}"] = s[f"h{k}{mark}"] * sin(2 * k * xi) * cosh(2 * k * eta)
        s[f"eta{k}{mark}"] = s[f"h{k}{mark}"] * cos(2 * k * xi) * sinh(2 * k * eta)
    return sum(s[f"xi{k}{mark}"] for k in ORDERS), sum(s[f"eta{k}{mark}"] for k in ORDERS)


@method(
    9807,
    parameters=(lat0, lon0, k0, FE, FN),
    claims=CONFORMAL,
    notes=[
        "The domain ends 90 degrees from the central meridian, and at eta0 = 2 (74.6 degrees on the equator).",
        "For an origin within 2 arc-seconds of a pole, the text of 9807 offers a series to e^6 for Mo. It is not used:"
        " the general steps hold up to the pole, where that series is 0.2 mm longer on WGS 84.",
    ],
    cases=[
        Case("British National Grid", (49, -2, "0.9996012717", 400000, -100000), ((49, 61), (-9, 2)), "Airy 1830"),
        Case("UTM zone 31N, widened", (0, 3, "0.9996", 500000, 0), ((0, 90), (-32, 38)), "WGS 84"),
        Case(
            "New Zealand Transverse Mercator", (0, 173, "0.9996", 1600000, 10**7), ((-48, -34), (166, 184)), "GRS 1980"
        ),
        Case("Argentina zone 5", (-90, -60, 1, 5500000, 0), ((-55, -23), (-62, -58)), "GRS 1980"),
        Case("the Moon as a sphere", (0, 0, "0.999", 250000, 0), ((-80, 80), (-60, 60)), {"a": 1737400}),
        Case("Mars", (10, 20, 1, 0, 0), ((-80, 80), (10, 30)), {"a": 3396190, "b": 3376200}),
    ],
)
def transverse_mercator(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.n = f / (2 - f)
    n = s.n
    s.B = a / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
    s.h1 = n / 2 - Rational(2, 3) * n**2 + Rational(5, 16) * n**3 + Rational(41, 180) * n**4
    s.h2 = Rational(13, 48) * n**2 - Rational(3, 5) * n**3 + Rational(557, 1440) * n**4
    s.h3 = Rational(61, 240) * n**3 - Rational(103, 140) * n**4
    s.h4 = Rational(49561, 161280) * n**4

    # The text's three special values of M0, at the equator and the poles, are what these steps give there.
    s.QO = isometric_latitude(lat0)
    s.xiO0 = gudermannian(s.QO)
    for k in ORDERS:
        s[f"xiO{k}"] = s[f"h{k}"] * sin(2 * k * s.xiO0)
    s.xiO = s.xiO0 + s.xiO1 + s.xiO2 + s.xiO3 + s.xiO4
    s.M0 = s.B * s.xiO

    s.Q = isometric_latitude(lat)
    s.beta = gudermannian(s.Q)
    s.xi0, s.eta0 = transverse_sphere(s.beta, wrap(lon - lon0))
    s.require(Abs(s.eta0) <= 2, "the point is too far from the central meridian for the series")
    along, across = kruger_terms(s, s.xi0, s.eta0)
    s.xi = s.xi0 + along
    s.eta = s.eta0 + across
    return FE + k0 * s.B * s.eta, FN + k0 * (s.B * s.xi - s.M0)


@transverse_mercator.published_reverse
def transverse_mercator_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    n = s.n
    s.h1_p = n / 2 - Rational(2, 3) * n**2 + Rational(37, 96) * n**3 - n**4 / 360
    s.h2_p = n**2 / 48 + n**3 / 15 - Rational(437, 1440) * n**4
    s.h3_p = Rational(17, 480) * n**3 - Rational(37, 840) * n**4
    s.h4_p = Rational(4397, 161280) * n**4
    s.eta_p = (E - FE) / (s.B * k0)
    s.xi_p = ((N - FN) + k0 * s.M0) / (s.B * k0)
    along, across = kruger_terms(s, s.xi_p, s.eta_p, "_p")
    s.xi0_p = s.xi_p - along
    s.eta0_p = s.eta_p - across
    s.require(Abs(s.xi0_p) <= pi / 2, "the point is beyond a pole")
    s.beta_p = exactly(asin(sin(s.xi0_p) / cosh(s.eta0_p)), atan2(sin(s.xi0_p), hypot(sinh(s.eta0_p), cos(s.xi0_p))))
    s.Q_p = asinh(tan(s.beta_p))
    with s.iterate(Q_pp=s.Q_p):
        s.Q_pp = s.Q_p + e * atanh(e * tanh(s.Q_pp))
    dlon = exactly(asin(tanh(s.eta0_p) / cos(s.beta_p)), atan2(sinh(s.eta0_p), cos(s.xi0_p)))
    return gudermannian(s.Q_pp), lon0 + dlon


SERIES_NOTE = (
    "The text asks for the formulas of method 9807, but shows the change on the older series in the longitude"
    " difference, which 9807 no longer prints. Krüger's series is used."
)


@method(
    9808,
    parameters=transverse_mercator.parameters,
    target=(WESTING, SOUTHING),
    claims=CONFORMAL,
    notes=[SERIES_NOTE, *transverse_mercator.notes],
    cases=[
        Case("South African Lo29", (0, 29, 1, 0, 0), ((-34, -22), (28, 30)), "WGS 84"),
        Case("South West African 22/15", (-22, 15, 1, 0, 0), ((-29, -17), (14, 16)), "Bessel Namibia (GLM)"),
        Case("northern, on a sphere", (40, 178, "0.999", 1000, 2000), ((0, 90), (160, 200)), {"a": 6371000}),
    ],
)
def transverse_mercator_south(s: Sheet, lat: Expr, lon: Expr) -> Results:
    E, N = transverse_mercator(s, lat, lon)
    return FE - (E - FE), FN - (N - FN)


@transverse_mercator_south.published_reverse
def transverse_mercator_south_reverse(s: Sheet, W: Expr, S: Expr) -> Results:
    return transverse_mercator_reverse(s, FE - (W - FE), FN - (S - FN))


@method(
    1111,
    parameters=transverse_mercator.parameters,
    source=GEOGRAPHIC_3D,
    target=(*PROJECTED, GEOGRAPHIC_3D[2]),
    notes=transverse_mercator.notes,
    cases=[
        Case(
            "Luxembourg TM", ("49°50'", "6°10'", 1, 80000, 100000), ((49, 51), (5, 7), (0, 700)), "International 1924"
        ),
        *(replace(case, area=(*case.area, (-100, 9000))) for case in transverse_mercator.cases[2:5]),
    ],
)
def transverse_mercator_3d(s: Sheet, lat: Expr, lon: Expr, h: Expr) -> Results:
    return *transverse_mercator(s, lat, lon), h


@transverse_mercator_3d.published_reverse
def transverse_mercator_3d_reverse(s: Sheet, E: Expr, N: Expr, h: Expr) -> Results:
    return *transverse_mercator_reverse(s, E, N), h


_ARC = "The meridian arc is Krüger's series to n^4. On the Earth the departure is below 1e-12."
for _method in (transverse_mercator, transverse_mercator_south, transverse_mercator_3d):
    _method.claim(
        maps((lat0, lon0), (FE, FN)),
        maps((None, lon0), (FE, None)),
        true_scale(k0, lon=lon0, bearing=0).on_a_sphere(),
        true_scale(k0, lon=lon0, bearing=0).within("4e-12", _ARC),
    )
transverse_mercator_3d.claim(CONFORMAL, maps((None, None, 100), (None, None, 100), "the height is kept"))
KRUGER = (
    quotes("rectifying radius", "B", to=("n", 4), bound="1e-12"),
    quotes("Krüger forward", "xi", of="xi0", zero=("eta0",), to=("n", 4), bound="2e-7"),
    quotes("Krüger reverse", "xi0_p", of="xi_p", zero=("eta_p",), to=("n", 4), bound="6e-8", published=True),
)
for _method in (transverse_mercator, transverse_mercator_south, transverse_mercator_3d):
    _method.claim(
        *KRUGER,
        truncates("Transverse Mercator", (lat0, lon0), scale=k0, reach={"1e-3": 5700, "1e-6": 1800}),
        truncates("Transverse Mercator", (lat0, lon0), scale=k0, reach={"1e-3": 7000, "1e-6": 3800}, published=True),
    )
